// A board for bus_cases.py. The test drives `host`, and reads the chips' answers from `back`.

`timescale 1ns / 1ps

/* verilator lint_off ASCRANGE */
module bus_pins (
    /*verilator public_flat_rw_on*/
    input  wire [4:0] host,
    output wire [7:4] gpio,
    output wire [0:1] data,
    output wire       enable,
    input  wire [2:0] answers,
    output wire [2:0] back
);
    assign gpio = {host[0], 1'b0, host[1], host[4]};
    assign data = {host[2], host[3]};
    assign enable = !host[4];
    assign back = answers;
endmodule
