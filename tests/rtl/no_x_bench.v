// Fails if an output of `CORE is ever X or Z, from time 0, with rst tied low. The inputs have their
// levels from their declarations, so under -g2012 they make no event to wake a lazy always block.
`timescale 1ns / 1ps

module no_x_bench;
    reg clk = 0, sdi = 1, sclk = 0, le = 0, oe_n = 1;
    wire sdo;
    wire [`CHIPS*`OUTPUTS-1:0] out;
    wire [`CHIPS-1:0] test_mode;
    wire [`CHIPS*8-1:0] gain_code;

    `CORE core (
`ifdef HAS_overtemp
        .overtemp({`CHIPS{1'b0}}),
`endif
`ifdef HAS_led_open
        .led_open({`CHIPS*`OUTPUTS{1'b0}}), .test_mode(test_mode),
`endif
`ifdef HAS_led_short
        .led_short({`CHIPS*`OUTPUTS{1'b0}}),
`endif
`ifdef HAS_gain_code
        .gain_code(gain_code),
`endif
        .clk(clk), .rst(1'b0), .sdi(sdi), .sclk(sclk), .le(le), .oe_n(oe_n),
        .undervoltage({`CHIPS{1'b0}}), .sdo(sdo), .out(out)
    );
`ifndef HAS_test_mode
    assign test_mode = 0;
`endif
`ifndef HAS_gain_code
    assign gain_code = 0;
`endif

    wire unknown = ^{sdo, out, test_mode, gain_code} === 1'bx;
    initial begin
        $strobe("unknown at time 0: %b", unknown);
        #0.001 wait (unknown) $display("unknown later");
    end

    always #1 clk = !clk;
    initial begin
        #100 repeat (2 * `CHIPS * `OUTPUTS) #100 sclk = !sclk;
        le = 1;
        oe_n = 0;
        #2000 $display("all on: %b", &{sdo, out});
        $finish;
    end
endmodule
