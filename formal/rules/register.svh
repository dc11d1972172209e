// The shift register and `sdo`. In each cycle the register is cleared (see clearing.svh), wiped by
// a shutdown, loaded by a detection, shifted or left alone, so these leave it no freedom.

wire wiped = shutdown_begins[REGISTER] && in_test[REGISTER];
wire detected = long_oe_ends[REGISTER] && in_test[REGISTER];
wire undisturbed = !cleared[REGISTER] && !wiped && !detected;
wire [N-1:0] shifted = {old_register, sdi_at[REGISTER]};
wire as_usual = register == (rising[REGISTER] ? shifted : old_register);
wire has_data = old_register != 0;

`PROPERTY(shift__at_an_edge, undisturbed && rising[REGISTER], register == shifted, has_data)
`PROPERTY(shift__only_at_an_edge, undisturbed && !rising[REGISTER], register == old_register,
          has_data)

`HISTORY(top_bit, register[N-1], REGISTER, 0)
`PROPERTY(serial_out__top_bit, 1, sdo == (top_bit[SDO] && cleared[SDO:REGISTER] == 0), sdo)

`ifdef TEST_MODE
`COVER(shift__in_test_mode, undisturbed && rising[REGISTER] && in_test[REGISTER+1] && has_data)
`COVER(shift__in_a_sequence, undisturbed && entry_sequence[REGISTER] && has_data)
`COVER(serial_out__in_test_mode, sdo && !top_bit[SDO+1] && in_test[SDO+1])
`COVER(serial_out__in_a_sequence, sdo && !top_bit[SDO+1] && entry_sequence[SDO])

wire [N-1:0] conducting = old_out & ~old_led_open;
`PROPERTY(detect__loads, detected && !hot[REGISTER], register == conducting,
          conducting != 0 && conducting != old_out)
`PROPERTY(detect__not_with_fewer_edges, short_oe_ends[REGISTER] && in_test[REGISTER] && !wiped,
          as_usual, has_data)
`PROPERTY(detect__not_in_normal_mode, long_oe_ends[REGISTER] && !in_test[REGISTER], as_usual,
          has_data)

`PROPERTY(thermal__keeps_the_register, hot[REGISTER] && !in_test[REGISTER] && !cleared[REGISTER],
          as_usual, has_data && shutdown_begins[REGISTER])
`PROPERTY(thermal_in_test__wipes, wiped, register == 0, has_data)
`PROPERTY(thermal_in_test__only_once, hot[REGISTER] && in_test[REGISTER] && undisturbed, as_usual,
          has_data && rising[REGISTER])
`PROPERTY(thermal_in_test__detects_nothing, detected && hot[REGISTER], register == 0,
          conducting != 0 && !wiped)
`endif
