// The top for loops.py: the core, or with the macro BARE only its pins.

`timescale 1ps / 1ps

module bench_top;
    /*verilator public_flat_rw_on*/
    reg clk = 0, rst = 0, sdi = 0, sclk = 0, le = 0, oe_n = 0, undervoltage = 0, overtemp = 0;
    reg [15:0] led_open = 0;
`ifdef BARE
    reg sdo = 0;
    /*verilator public_off*/
`else
    wire sdo, test_mode;
    wire [15:0] out;
    /*verilator public_off*/
    a6279_core core (.*);
`endif
endmodule
