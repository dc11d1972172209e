// Helper invariants: how the core's inner state stands to the record. They are what makes the
// induction go through. Each is asserted and proved with the properties, never assumed, so a wrong
// one can fail a proof but cannot pass one.
//
// Only state that can outlast the induction's depth needs one. The synchronisers and the pipeline
// flip-flops are flushed within it, so they can change with no edit here.

`define INVARIANT(name, claim) always @* invariant__``name: assert (claim);

`INVARIANT(record_of_pulse, (old_pulse != NO_PULSE) == le_old && old_pulse <= SECOND_EDGE)

`ifdef TEST_MODE
wire mode_seen1, mode_seen2, mode_seen3, mode_enter4, mode_leave4, mode_entry_pulse;
wire [DETECT_EDGES-1:0] detector_count;
`define SEQUENCE_PROBES .mode_seen1, .mode_seen2, .mode_seen3, .mode_enter4, .mode_leave4, \
                        .mode_entry_pulse, .detector_count,

`INVARIANT(seen1, mode_seen1 == `MATCH(old, ENTER, 1))
`INVARIANT(seen2, mode_seen2 == `MATCH(old, ENTER, 2))
`INVARIANT(seen3, mode_seen3 == `MATCH(old, ENTER, 3))
`INVARIANT(enter4, mode_enter4 == `MATCH(old, ENTER, 4))
`INVARIANT(leave4, mode_leave4 == `MATCH(old, LEAVE, 4))

`ifndef MODE
`INVARIANT(held_pulse, !le_old || mode_seen3 == (old_pulse == HELD))
`INVARIANT(entry_pulse, !le_old || mode_entry_pulse == (old_pulse == ENTRY))
`endif

`ifdef DATA
`INVARIANT(record_of_low_edges, old_low_edges <= (oe_n_old ? 0 : DETECT_EDGES))
`INVARIANT(low_edges, detector_count == (test_mode ? (1 << old_low_edges) - 1 : 0))
`endif
`else
`define SEQUENCE_PROBES
`INVARIANT(no_held_pulse, old_pulse <= ORDINARY)
`endif

`ifdef OUTPUTS
// The stagger's delay lines. Stage 0 of the first two has latency FIRST, and of the chain OFF.
localparam FIRST = MODE + 1, LEAD = OFF - FIRST, CHAIN = AGE - OFF;
wire [LEAD-2:0] stagger_enable_delay;
wire [LEAD-1:0] stagger_wave_delay;
wire [CHAIN-1:0] stagger_chain;
`define STAGGER_PROBES .stagger_enable_delay, .stagger_wave_delay, .stagger_chain,

wire [LEAD-1:0] alive;
wire [CHAIN-1:0] travelling;
for (genvar i = 0; i < LEAD; i++) begin : each_lead_stage
    assign alive[i] = enabled[FIRST+i] && cleared[FIRST+i:FIRST] == 0;
end
for (genvar i = 0; i < CHAIN; i++) begin : each_chain_stage
    assign travelling[i] = wave[OFF+i] && &enabled[OFF+i:OFF] && !blanked;
end
`INVARIANT(enable_delay, stagger_enable_delay == alive[LEAD-2:0])
`INVARIANT(wave_delay, ((stagger_wave_delay ^ wave[OFF-1:FIRST]) & alive) == 0)
`INVARIANT(chain, stagger_chain == travelling)
`else
`define STAGGER_PROBES
`endif
