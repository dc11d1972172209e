// The baseline: the same design with only a clock.
`timescale 1ns / 1ps
module idle_alone;
    reg clk = 0;
    wire sdi, sclk, le;
    idle_leds leds (clk, sdi, sdi, sclk, le);
    always #10 clk = !clk;
    initial begin
        #(`MILLISECONDS * 64'd1000000) $display(sdi, sclk, le);
        $finish;
    end
endmodule
