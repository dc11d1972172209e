// Helper invariants: how each chip's inner state stands to the record. They are what makes the
// induction go through. Each is asserted and proved with the properties, never assumed, so a wrong
// one can fail a proof but cannot pass one.
//
// Only state that can outlast the induction's depth needs one. The synchronisers and the pipeline
// flip-flops are flushed within it, so they can change with no edit here.

// A flip-flop of the core, by its name there. In `each_output` the name ends in the output's number.
`define PROBE(name, width) wire [width-1:0] name;
`ifdef INVARIANTS
// A label can be given only once, so the last chip asserts for all.
`define INVARIANT(name, claim) \
    wire name``_holds; \
    if (chip == 0) assign name``_holds = claim; \
    else assign name``_holds = (claim) && chips[chip-1].name``_holds; \
    if (chip == CHIPS - 1) always @* invariant__``name: assert (name``_holds);
`else
`define INVARIANT(name, claim)
`endif

`INVARIANT(record_of_pulse, (old_pulse != NO_PULSE) == le_old && old_pulse <= SECOND_EDGE)

`ifdef MODES
`PROBE(mode_seen1, 1)
`PROBE(mode_seen2, 1)
`PROBE(mode_seen3, 1)
`PROBE(mode_enter4, 1)
`PROBE(mode_leave4, 1)
`INVARIANT(seen1, mode_seen1 == `MATCH(old, ENTER, 1))
`INVARIANT(seen2, mode_seen2 == `MATCH(old, ENTER, 2))
`INVARIANT(seen3, mode_seen3 == `MATCH(old, ENTER, 3))
`INVARIANT(enter4, mode_enter4 == `MATCH(old, ENTER, 4))
`INVARIANT(leave4, mode_leave4 == `MATCH(old, LEAVE, 4))
`INVARIANT(same_mode, test_modes[chip] == test_mode)

`ifdef LOADS_AT_EDGES
localparam COUNTED = DETECT_EDGES - 1;
`else
localparam COUNTED = DETECT_EDGES;
`endif
`PROBE(detector_count, COUNTED)
wire [COUNTED-1:0] counted = test_mode ? (1 << old_low_edges) - 1 : 0;
`INVARIANT(record_of_low_edges, old_low_edges <= (oe_n_old ? 0 : DETECT_EDGES)
                                && (old_oe_n & (1 << old_low_edges) - 1) == 0)
`INVARIANT(low_edges, detector_count == counted || old_test_mode && !test_mode && rising[MODE])
`endif

`ifdef WHOLE_ROW
`PROBE(mode_entry_pulse, 1)
`INVARIANT(held_pulse, !le_old || mode_seen3 == (old_pulse == HELD))
`INVARIANT(entry_pulse, !le_old || mode_entry_pulse == (old_pulse == ENTRY))
`else
`INVARIANT(no_held_pulse, old_pulse <= ORDINARY)
`endif

`ifdef STICKS_IN_STATUS
`PROBE(overheated, 1)
`INVARIANT(overheated, overheated == overheated_line[MODE])
`endif

// The output stage's delay lines. Most begin at this latency.
localparam FIRST = MODE + 1;

`ifdef WAVES
localparam LEAD = OFF - FIRST, STAGES = SLOWEST - OFF;
`PROBE(stagger_enable_delay, LEAD - 1)
`PROBE(stagger_wave_delay, LEAD - 1)
`PROBE(stagger_chain, STAGES / STRIDE)
`ifdef BEATS
`PROBE(stagger_beat, 1)
`endif
`ifdef OUTPUTS
wire [LEAD-1:0] alive;
for (genvar i = 0; i < LEAD; i++) begin : each_lead_stage
    assign alive[i] = enabled[FIRST+i] && cleared[FIRST+i:FIRST] == 0;
end
wire [STAGES:0] travelling = blanked ? 0 : sets_off[SLOWEST:OFF] & still_enabled[SLOWEST:OFF];
wire [STAGES:0] spread;  // The chain, with a stage for every cycle.
for (genvar i = 0; i < STAGES; i++) begin : each_stage
    assign spread[i] = stagger_chain[i/STRIDE] && (STRIDE == 1 || i % 2 == next_beat);
end
wire [LEAD-2:0] starting = stagger_wave_delay | ~enabled[OFF-1:FIRST+1];
`INVARIANT(enable_delay, stagger_enable_delay == alive[LEAD-2:0])
`INVARIANT(wave_delay, ((starting ^ wave[OFF-2:FIRST]) & alive[LEAD-2:0]) == 0)
`INVARIANT(chain, STAGES == 0 || spread[STAGES-1:0] == travelling[STAGES-1:0])
`ifdef BEATS
`INVARIANT(beat, !started || stagger_beat == next_beat)
`endif
`endif
`endif

`ifdef FOLLOW
`PROBE(follower_causes, SLOWEST - FIRST)
`ifdef OUTPUTS
`INVARIANT(record_of_clears, (uncleared >> 1 & ~uncleared) == 0)
`INVARIANT(causes,
           follower_causes == (cleared[FIRST] ? 0 : {pending[SLOWEST-1:LATCH], cause[FIRST]}))
`endif
`endif

`ifdef STAGGERED_LATCH
`PROBE(stagger_enable_delay, OFF - FIRST)
wire [WIDTH-1:0] in_step;
for (genvar i = 0; i < WIDTH; i++) begin : each_output
    localparam LAST = LATCH_DELAYS[16*i+:16] - 1;
    `PROBE(stagger_delay, LAST - LATCH)
`ifdef OUTPUTS
    wire [AGE:LATCH] latch = each_latch[chip*WIDTH+i].latch & uncleared;
    assign in_step[i] = LAST == LATCH || stagger_delay == latch[LAST:LATCH+1];
`endif
end
`ifdef OUTPUTS
`INVARIANT(latch_delays, &in_step)
`INVARIANT(enable_delay, stagger_enable_delay
           == (cleared[FIRST] ? 0 : enabled[OFF-1:FIRST] & {uncleared[OFF-1:LATCH], 1'b1}))
`endif
`endif
