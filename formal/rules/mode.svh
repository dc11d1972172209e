// Entering and leaving Test mode, in both directions, at the port `test_mode`.

`ifdef MODES
wire entered = test_mode && !old_test_mode;
wire left = !test_mode && old_test_mode;

`PROPERTY(enter__if, entry_sequence[MODE], test_mode, !old_test_mode)
`PROPERTY(enter__only_if, entered, entry_sequence[MODE], 1)
`COVER(enter__in_test_mode, entry_sequence[MODE] && old_test_mode)

`PROPERTY(leave__if, exit_sequence[MODE] || cleared[MODE], !test_mode,
          old_test_mode && exit_sequence[MODE])
`PROPERTY(leave__only_if, left, exit_sequence[MODE] || cleared[MODE], cleared[MODE])
`COVER(leave__in_normal_mode, exit_sequence[MODE] && !old_test_mode)

`ifdef OE_THEN_LE
// The levels that do not count, and a switch that begins inside another.
`COVER(enter__with_other_levels, entered && old_oe_n[1:0] == 0 && &old_le)
`COVER(leave__with_other_levels, left && exit_sequence[MODE] && old_oe_n[1:0] == 0 && old_le[0])
`COVER(enter__in_overlapping_switches, entered && led_in[MODE])
`endif

`ifdef CHAIN
`PROPERTY(enter__all_chips_together, 1, test_modes == {CHIPS{test_mode}}, entered)
`endif
`endif
