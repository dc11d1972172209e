// Verilog-2005, in which `bit` and `do` are names. Its divider is a clock, and has no reset.
module shifter #(parameter SLOW = 0) (
    input clk, input run, input [15:0] word, output do, output reg sck, output reg lat, output reg en
);
    reg [SLOW:0] divider;
    reg [5:0] bit;
    initial divider = 0;
    always @(posedge clk) divider <= #1 divider + 1;

    reg [15:0] sending;
    assign do = sending[15];
    always @(posedge divider[SLOW] or negedge run)
        if (!run) begin
            {sck, lat, en, sending} <= 0;
            bit <= 35;
        end else begin
            bit <= bit == 35 ? 0 : bit + 1;
            sck <= bit < 32 && !bit[0];
            lat <= bit == 32;
            if (bit == 33) en <= 1;
            sending <= bit == 35 ? word : sending << sck;
        end
endmodule
