// What a detection loads into the register, and what heat does to that.

reg [N-1:0] old_open = 0, old_short = 0;
always @(posedge clk) old_open <= led_open;
`ifdef FINDS_SHORTS
always @(posedge clk) old_short <= led_short;
`endif
wire [N-1:0] healthy = old_out & ~old_open & ~old_short;

// When heat makes a detection load 0.
`ifdef CLEARS_REGISTER
wire spoiled = hot[REGISTER];
`else
`ifdef STICKS_IN_STATUS
wire spoiled = overheated[REGISTER+1];
`else
wire spoiled = 0;
`endif
`endif

`PROPERTY(detect__loads, detected && !spoiled, register == healthy,
          healthy != 0 && (old_out & old_open & ~old_short) != 0)
`PROPERTY(detect__not_with_fewer_edges, too_soon_to_load[REGISTER] && in_test[REGISTER] && !wiped,
          as_usual, has_data)
`PROPERTY(detect__not_in_normal_mode, time_to_load[REGISTER] && !in_test[REGISTER], as_usual,
          has_data)

`ifdef LOADS_AT_EDGES
`PROPERTY(detect__at_each_later_edge, detected && later_low_edge[REGISTER] && !spoiled,
          register == healthy, healthy != 0 && healthy != old_register && healthy != shifted)
`PROPERTY(detect__not_as_oe_rises, long_oe_ends[REGISTER] && !rising[REGISTER],
          register == old_register, in_test[REGISTER] && (healthy & ~old_register) != 0)
`endif

`ifdef FINDS_SHORTS
`PROPERTY(detect__finds_shorts, detected, (register & old_short) == 0,
          !spoiled && (old_out & ~old_open & old_short) != 0)
`endif

`ifdef CLEARS_REGISTER
`PROPERTY(thermal_in_test__wipes, wiped, register == 0, has_data)
`PROPERTY(thermal_in_test__only_once, hot[REGISTER] && in_test[REGISTER] && undisturbed, as_usual,
          has_data && rising[REGISTER])
`PROPERTY(thermal_in_test__detects_nothing, detected && spoiled, register == 0,
          healthy != 0 && !wiped)
`endif

`ifdef STICKS_IN_STATUS
`PROPERTY(thermal_in_test__sticks, detected && spoiled, register == 0,
          healthy != 0 && !hot[REGISTER])

// That a switch to Normal mode ends it is part of detect__loads, and this shows the way there.
reg forgiven = 0;
always @(posedge clk)
    forgiven <= !cleared[REGISTER] && (forgiven || spoiled && !overheated[REGISTER]);
`COVER(thermal_in_test__ends_with_a_switch, forgiven && detected && (register & healthy) != 0)
`endif
