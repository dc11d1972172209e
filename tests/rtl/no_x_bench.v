// Fails if an output of `CORE is ever X or Z, from time 0, with rst tied low. The inputs have their
// levels from their declarations, so under -g2012 they make no event to wake a lazy always block.
`timescale 1ns / 1ps

module no_x_bench;
    reg clk = 0, sdi = 1, sclk = 0, le = 0, oe_n = 1;
    wire sdo;
    wire [`CHIPS*`OUTPUTS-1:0] out;
    wire [`CHIPS-1:0] test_mode;

    `CORE core (
        .clk(clk), .rst(1'b0), .sdi(sdi), .sclk(sclk), .le(le), .oe_n(oe_n),
        .undervoltage({`CHIPS{1'b0}}), .sdo(sdo), .out(out)
`ifdef HAS_TEST_MODE
        , .overtemp({`CHIPS{1'b0}}), .led_open({`CHIPS*`OUTPUTS{1'b0}}), .test_mode(test_mode)
`endif
    );
`ifndef HAS_TEST_MODE
    assign test_mode = 0;
`endif

    wire unknown = ^{sdo, out, test_mode} === 1'bx;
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
