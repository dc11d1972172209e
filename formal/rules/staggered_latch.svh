// Outputs that each show their latch after a delay of their own, while the enable moves them all
// together. Every output is fixed in every cycle.

`UNBROKEN(uncleared, !cleared[LATCH], LATCH)
wire lit = enabled[OFF] && uncleared[OFF];

wire [N-1:0] shown;
for (genvar i = 0; i < N; i++) begin : each_latch
    localparam DELAY = LATCH_DELAYS[16*(i%WIDTH)+:16];
    `HISTORY(latch, latches[i], LATCH, 0)
    assign shown[i] = latch[DELAY] && uncleared[DELAY];
end

`PROPERTY(stagger__from_the_latch, lit, out == shown,
          out[N-1] && !old_out[N-1] && enabled[OFF+1])
`COVER(stagger__turns_off, old_out[0] && !out[0] && lit)
`COVER(stagger__not_by_the_enable, old_out[1:0] == 0 && &out[1:0] && oe_n_at[OFF+1])

`PROPERTY(blank__by_oe, oe_n_at[OFF], out == 0, &old_out[1:0] && uncleared[OFF])
`PROPERTY(blank__by_a_clear, !uncleared[OFF], out == 0, old_out != 0 && enabled[OFF])

`ifdef THERMAL
`PROPERTY(thermal__blanks, hot[OFF], out == 0, old_out != 0 && !oe_n_at[OFF] && uncleared[OFF])
`PROPERTY(thermal__recovers, lit && hot[OFF+1], out == shown, out != 0 && !oe_n_at[OFF+1])
`endif
