// A chain of copies of one core, with its inputs and its outputs each packed as recording.py has them.
//
//   Macros    CORE (the module), OUTPUTS, CHIPS (at most 8, and 64 outputs), and HAS_TEST_MODE where it applies

`timescale 1ps / 1ps

module harness_chain (
    input  wire clk,
    input  wire [24 + `OUTPUTS * `CHIPS - 1:0] inputs,
    output wire [16 + `OUTPUTS * `CHIPS - 1:0] outputs
);
    localparam WIDTH = `OUTPUTS * `CHIPS;

    wire rst, oe_n, le, sclk;
    wire [7:0] undervoltage, overtemp, test_mode;
    wire [WIDTH-1:0] led_open, out;
    wire [`CHIPS:0] link;
    assign {rst, oe_n, le, sclk, link[0], undervoltage, overtemp, led_open} = inputs[WIDTH+20:0];
    assign outputs = {7'b0, link[`CHIPS], test_mode, out};

    genvar index;
    generate
        for (index = 0; index < `CHIPS; index = index + 1) begin : chips
            `CORE core (
                .clk(clk), .rst(rst), .sclk(sclk), .le(le), .oe_n(oe_n),
                .sdi(link[index]), .sdo(link[index + 1]),
                .undervoltage(undervoltage[index]),
`ifdef HAS_TEST_MODE
                .overtemp(overtemp[index]), .test_mode(test_mode[index]),
                .led_open(led_open[index * `OUTPUTS +: `OUTPUTS]),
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
    endgenerate
endmodule
