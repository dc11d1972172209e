// The properties' own record of the pins. Nothing here looks at the core.
//
// One sample of the pins is one instant of the contract. Within it `sdi` changes first, then
// `sclk`, so an edge sees the new `sdi` and the old `le` and `oe_n`. A falling `le` comes last.

localparam SAMPLE = 2;                   // The latency at which this file works.
localparam AGE = ON + (N - 1) * STEP;    // The longest latency that a property looks back.

// `name[k]` is true when the sample whose effect has latency k had `value`.
`define HISTORY(name, value, from, before) \
    wire [AGE:from] name; \
    history #(from, AGE, before) name``_history (clk, value, name);

`HISTORY(sdi_at, sdi, 0, 0)
`HISTORY(sclk_at, sclk, 0, 1)  // So `sclk` high at power-up is no edge.
`HISTORY(le_at, le, 0, 0)
`HISTORY(oe_n_at, oe_n, 0, 1)
`HISTORY(hot, HAS_TEST_MODE && overtemp, 0, 0)
// A lockout counts one sample after the pins that were sampled with it, and a reset one before.
`HISTORY(low_supply, undervoltage, -1, 0)
`HISTORY(reset, rst, 1, 0)
wire [AGE:SAMPLE] cleared = low_supply[AGE:SAMPLE] | reset[AGE:SAMPLE];
wire [AGE:SAMPLE] enabled = ~(oe_n_at[AGE:SAMPLE] | hot[AGE:SAMPLE] | cleared);

wire le_now = le_at[SAMPLE], le_old = le_at[SAMPLE+1];
wire oe_n_now = oe_n_at[SAMPLE], oe_n_old = oe_n_at[SAMPLE+1];
wire is_edge = sclk_at[SAMPLE] && !sclk_at[SAMPLE+1] && !cleared[SAMPLE];

// The last edges since power-up or a clear, the newest in bit 0: whether there was one, and the
// levels that it saw.
reg [EDGES-1:0] old_seen = 0, old_oe_n = 0, old_le = 0;
wire [EDGES-1:0] edges_seen = cleared[SAMPLE] ? 0 : is_edge ? {old_seen, 1'b1} : old_seen;
wire [EDGES-1:0] edges_oe_n = is_edge ? {old_oe_n, oe_n_old} : old_oe_n;
wire [EDGES-1:0] edges_le = is_edge ? {old_le, le_old} : old_le;
always @(posedge clk) {old_seen, old_oe_n, old_le} <= {edges_seen, edges_oe_n, edges_le};

// Whether the last `count` edges were the first `count` of a row of the table of sequences.
`define MATCH(edges, row, count) \
    (&edges``_seen[count-1:0] && edges``_oe_n[count-1:0] == row``_OE_N[EDGES-1-:count] \
                              && edges``_le[count-1:0] == row``_LE[EDGES-1-:count])

// What has become of the present `le` pulse. It includes the sample in which `le` falls.
localparam [2:0] NO_PULSE = 0, ORDINARY = 1, HELD = 2, ENTRY = 3, OE_LOW = 4, SECOND_EDGE = 5;
reg [2:0] pulse, old_pulse = NO_PULSE;
always @* begin
    pulse = old_pulse;
    if (is_edge && old_pulse == HELD) pulse = oe_n_old ? ENTRY : OE_LOW;
    if (is_edge && old_pulse == ENTRY) pulse = SECOND_EDGE;
    if (le_now && !le_old) pulse = HAS_TEST_MODE && `MATCH(edges, ENTER, LEAD_IN) ? HELD : ORDINARY;
    if (le_now && cleared[SAMPLE]) pulse = ORDINARY;
end
always @(posedge clk) old_pulse <= le_now ? pulse : NO_PULSE;

function automatic is_open(input [2:0] state);
    is_open = state == ORDINARY || state == OE_LOW || state == SECOND_EDGE;
endfunction

// Edges since `oe_n` fell, counted as far as a detection needs.
reg [3:0] old_low_edges = 0;
wire [3:0] low_edges = old_low_edges + (is_edge && !oe_n_old && old_low_edges < DETECT_EDGES);
always @(posedge clk) old_low_edges <= oe_n_now || cleared[SAMPLE] ? 0 : low_edges;

// The events and states that the properties speak of.
`define EVENT(name, value) `HISTORY(name, (value) && !cleared[SAMPLE], SAMPLE, 0)

`EVENT(rising, is_edge)
`EVENT(entry_sequence, is_edge && `MATCH(edges, ENTER, EDGES))
`EVENT(exit_sequence, is_edge && `MATCH(edges, LEAVE, EDGES))
`EVENT(led_in, `MATCH(edges, ENTER, LEAD_IN))

`EVENT(no_pulse, pulse == NO_PULSE)
`EVENT(ordinary_pulse, pulse == ORDINARY)
`EVENT(held_pulse, pulse == HELD && le_now)
`EVENT(held_pulse_falls, pulse == HELD && !le_now)
`EVENT(entry_pulse, pulse == ENTRY)
`EVENT(opened_by_oe_low, pulse == OE_LOW)
`EVENT(opened_by_second_edge, pulse == SECOND_EDGE)

`EVENT(long_oe_ends, oe_n_now && !oe_n_old && low_edges >= DETECT_EDGES)
`EVENT(short_oe_ends, oe_n_now && !oe_n_old && low_edges < DETECT_EDGES)
`EVENT(shutdown_begins, hot[SAMPLE] && !hot[SAMPLE+1])

`EVENT(enable_wave, enabled[SAMPLE] && !enabled[SAMPLE+1])
`EVENT(latch_wave,
       enabled[SAMPLE] && (is_open(pulse) && !is_open(old_pulse) || held_pulse_falls[SAMPLE]))
`EVENT(edge_wave, enabled[SAMPLE] && is_edge && is_open(pulse))
`EVENT(wave, enable_wave[SAMPLE] || latch_wave[SAMPLE] || edge_wave[SAMPLE])
