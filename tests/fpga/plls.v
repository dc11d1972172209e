// Each PLL as a plain clock. Its rate comes from the reference and the dividers, as the vendor
// defines them. It runs for LOCK_CYCLES of the reference before it says that it has locked.
`timescale 1ps / 1ps

module plain_clock #(parameter MULTIPLY = 1, DIVIDE = 1) (
    input reference, run,
    output reg clock = 0,
    output reg locked = 0
);
    localparam LOCK_CYCLES = 200;
    integer cycles = 0;
    realtime last = 0, period = 0;
    always @(posedge reference) if (run) begin
        if (cycles > 0) period = $realtime - last;
        last = $realtime;
        cycles = cycles + 1;
        locked <= cycles > LOCK_CYCLES;
    end
    initial begin
        wait (cycles > 2);
        forever #(period * DIVIDE / MULTIPLY / 2) clock = !clock;
    end
endmodule

module SB_PLL40_CORE #(parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0) (
    input REFERENCECLK, RESETB, BYPASS,
    output PLLOUTGLOBAL, LOCK
);
    plain_clock #(DIVF + 1, (DIVR + 1) << DIVQ) model (
        REFERENCECLK, RESETB && !BYPASS && FEEDBACK_PATH == "SIMPLE", PLLOUTGLOBAL, LOCK);
endmodule

module SB_PLL40_PAD #(parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0) (
    input PACKAGEPIN, RESETB, BYPASS,
    output PLLOUTGLOBAL, LOCK
);
    SB_PLL40_CORE #(FEEDBACK_PATH, DIVR, DIVF, DIVQ) core (
        PACKAGEPIN, RESETB, BYPASS, PLLOUTGLOBAL, LOCK);
endmodule

module EHXPLLL #(
    parameter FEEDBK_PATH = "", CLKOP_ENABLE = "", CLKI_DIV = 1, CLKFB_DIV = 1, CLKOP_DIV = 1,
    CLKOP_CPHASE = 0
) (
    input CLKI, CLKFB, RST, STDBY,
    output CLKOP, LOCK
);
    wire run = !RST && !STDBY && FEEDBK_PATH == "CLKOP" && CLKOP_ENABLE == "ENABLED";
    plain_clock #(CLKFB_DIV, CLKI_DIV) model (CLKI, run, CLKOP, LOCK);
    always @(posedge CLKOP) #1 if (CLKFB !== 1) $fatal(1, "the PLL's loop is open");
endmodule
