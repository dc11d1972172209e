// The latches. Unless they are cleared, every sample is in just one of the record's seven states
// of the `le` pulse, so these leave them no freedom.

wire follows = latches == old_register;
wire holds = latches == old_latches;
wire differs = old_latches != old_register;

`PROPERTY(latch__follows, ordinary_pulse[LATCH], follows, differs)
`PROPERTY(latch__holds, no_pulse[LATCH], holds, differs && old_latches != 0)

`ifdef TEST_MODE
`PROPERTY(no_latch_on_entry__held, held_pulse[LATCH], holds, differs)
`PROPERTY(no_latch_on_entry__falls_with_no_edge, held_pulse_falls[LATCH], follows, differs)
`PROPERTY(no_latch_on_entry__first_edge_oe_high, entry_pulse[LATCH], holds, differs)
`PROPERTY(no_latch_on_entry__first_edge_oe_low, opened_by_oe_low[LATCH], follows, differs)
`PROPERTY(no_latch_on_entry__second_edge, opened_by_second_edge[LATCH], follows, differs)

`PROPERTY(program_in_test__latches, ordinary_pulse[LATCH] && in_test[LATCH], follows, differs)
`PROPERTY(thermal__keeps_latching, ordinary_pulse[LATCH] && hot[LATCH], follows, differs)
`else
// Stated on the bare pin. The cover is the pulse that a part with Test mode would refuse.
`PROPERTY(latch__no_hidden_mode, le_at[LATCH], follows,
          differs && led_in[LATCH+1] && rising[LATCH] && le_at[LATCH+1] && oe_n_at[LATCH+1])
`endif
