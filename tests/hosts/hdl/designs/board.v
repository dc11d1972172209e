// A top as boards have them: pins on a header, a key for the reset, and no timescale.
`include "settings.vh"

module board (CLOCK_50, KEY, SW, GPIO);
    input CLOCK_50;
    input [1:0] KEY;
    input [0:7] SW;
    inout [7:3] GPIO;

    wire lit;
    shifter #(.SLOW(`SLOW)) led (CLOCK_50, KEY[1], {SW, `LOW_BYTE}, GPIO[3], GPIO[4], GPIO[5], lit);
    assign GPIO[6] = lit ? 1'b0 : 1'bz;  // open drain
    initial $display("board is up");
endmodule
