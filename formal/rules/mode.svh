// Entering and leaving Test mode, in both directions, at the port `test_mode`.

`ifdef TEST_MODE
wire entered = test_mode && !old_test_mode;
wire left = !test_mode && old_test_mode;

`PROPERTY(enter__if, entry_sequence[MODE], test_mode, !old_test_mode)
`PROPERTY(enter__only_if, entered, entry_sequence[MODE], 1)
`COVER(enter__in_test_mode, entry_sequence[MODE] && old_test_mode)

`PROPERTY(leave__if, exit_sequence[MODE] || cleared[MODE], !test_mode,
          old_test_mode && exit_sequence[MODE])
`PROPERTY(leave__only_if, left, exit_sequence[MODE] || cleared[MODE], cleared[MODE])
`COVER(leave__in_normal_mode, exit_sequence[MODE] && !old_test_mode)
`endif
