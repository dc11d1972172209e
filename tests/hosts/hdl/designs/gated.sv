// sclk is the clock itself, through a gate that must move while the clock is low.
module gated import gated_types::*; #(parameter EARLY_GATE = 0) (
    input  logic  clk_i,
    input  word_t word_i,
    output logic  sdo_o,
    output logic  sck_o,
    output logic  latch_o
);
    logic [4:0] step = 0;
    logic early = 0, late = 0, data = 0, latch = 0;
    assign {sdo_o, latch_o} = {data, latch};
    assign sck_o = clk_i & (EARLY_GATE ? early : late);

    always_ff @(posedge clk_i) begin
        step  <= step + 1;
        early <= step < 16;
    end
    always_ff @(negedge clk_i) begin
        late  <= early;
        data  <= word_i[4'(16 - step)];
        latch <= step == 20;
    end
endmodule
