// A chain of copies of one core, with its inputs and its outputs each packed as recording.py has them.
//
//   Macros    CORE (the module), OUTPUTS, CHIPS (at most 8, and 64 outputs), and those that apply of
//             HAS_TEST_MODE, HAS_THERMAL, HAS_SHORTS and HAS_GAIN

`timescale 1ps / 1ps

module harness_chain (
    input  wire clk,
    input  wire [24 + 2 * `OUTPUTS * `CHIPS - 1:0] inputs,
    output wire [16 + 2 * `OUTPUTS * `CHIPS - 1:0] outputs
);
    localparam WIDTH = `OUTPUTS * `CHIPS;

    wire rst, oe_n, le, sclk;
    wire [7:0] undervoltage, overtemp, test_mode;
    wire [WIDTH-1:0] led_open, led_short, gain_code, out;
    wire [`CHIPS:0] link;
    assign {rst, oe_n, le, sclk, link[0], undervoltage, overtemp, led_open, led_short} = inputs[2*WIDTH+20:0];
    assign outputs = {gain_code, 7'b0, link[`CHIPS], test_mode, out};

    genvar index;
    generate
        for (index = 0; index < `CHIPS; index = index + 1) begin : chips
            `CORE core (
                .clk(clk), .rst(rst), .sclk(sclk), .le(le), .oe_n(oe_n),
                .sdi(link[index]), .sdo(link[index + 1]),
                .undervoltage(undervoltage[index]),
`ifdef HAS_TEST_MODE
                .test_mode(test_mode[index]), .led_open(led_open[index * `OUTPUTS +: `OUTPUTS]),
`endif
`ifdef HAS_THERMAL
                .overtemp(overtemp[index]),
`endif
`ifdef HAS_SHORTS
                .led_short(led_short[index * `OUTPUTS +: `OUTPUTS]),
`endif
`ifdef HAS_GAIN
                .gain_code(gain_code[index * 8 +: 8]),
`endif
                .out(out[index * `OUTPUTS +: `OUTPUTS])
            );
        end
`ifdef HAS_TEST_MODE
        for (index = `CHIPS; index < 8; index = index + 1) begin : spare
`else
        for (index = 0; index < 8; index = index + 1) begin : spare
`endif
            assign test_mode[index] = 1'b0;
        end
`ifdef HAS_GAIN
        for (index = 8 * `CHIPS; index < WIDTH; index = index + 1) begin : no_gain
`else
        for (index = 0; index < WIDTH; index = index + 1) begin : no_gain
`endif
            assign gain_code[index] = 1'b1;
        end
    endgenerate
endmodule
