// Power-up, reset and lockout. What they do to past edges, a held pulse and waves is in the
// record, so every other property proves that too.

// Whether each thing was 0 at its own latency after one sample.
`HISTORY(sdo_at, sdo, REGISTER, 0)
wire all_clear = !in_test[LATCH] && old_register == 0 && !sdo_at[LATCH] && latches == 0 && out == 0;
`ifdef MODES
wire was_busy = old_latches != 0 && old_out != 0 && in_test[LATCH+1];
`else
wire was_busy = old_latches != 0 && old_out != 0;
`endif

`PROPERTY(power_on__initial_values, 1, started || {test_mode, register, sdo, latches, out} == 0, 1)
`PROPERTY(power_on__reset, reset[LATCH], all_clear, was_busy)
`PROPERTY(undervoltage__clears, low_supply[LATCH], all_clear, was_busy)
`COVER(undervoltage__ends_with_sclk_high,
       low_supply[REGISTER+1] && !sclk_at[REGISTER+2] && &sclk_at[REGISTER+1:REGISTER]
       && !cleared[REGISTER] && sdi_at[REGISTER])

`ifdef GAIN
`PROPERTY(gain__at_power_up, !started || cleared[LATCH], gain_code == {CHIPS{GAIN_BITS'(FIRST_GAIN)}},
          gain_code != old_gain_code)
`endif
