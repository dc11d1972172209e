// Gives the timing model (the macro MODEL) the ports of a core, so that the regression can run on it.

`timescale 1ps / 1ps

module model_adapter (
    input  wire clk, rst, sdi, sclk, le, oe_n, undervoltage,
`ifdef HAS_TEST_MODE
    input  wire [`OUTPUTS-1:0] led_open,
    output wire test_mode,
`endif
`ifdef HAS_THERMAL
    input  wire overtemp,
`endif
`ifdef HAS_SHORTS
    input  wire [`OUTPUTS-1:0] led_short,
`endif
`ifdef HAS_GAIN
    output wire [7:0] gain_code,
`endif
    output wire sdo,
    output wire [`OUTPUTS-1:0] out
);
    tri1 [`OUTPUTS-1:0] out_n;
    assign out = ~out_n;

    `MODEL chip (.sdi(sdi), .sclk(sclk), .le(le), .oe_n(oe_n), .sdo(sdo), .out_n(out_n));

    always @(rst or undervoltage) chip.vdd = rst || undervoltage ? 0.0 : 5.0;
`ifdef HAS_TEST_MODE
    always @(led_open) chip.led_open = led_open;
    assign test_mode = chip.test_mode;
`endif
`ifdef HAS_THERMAL
    always @(overtemp) chip.tj = overtemp ? 200.0 : 25.0;
`endif
`ifdef HAS_SHORTS
    always @(led_short) chip.led_short = led_short;
`endif
`ifdef HAS_GAIN
    assign gain_code = chip.gain_code;
`endif
endmodule
