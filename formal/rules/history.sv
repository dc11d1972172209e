// Remembers a signal. `taps` is indexed by latency: `taps[k]` is what `value`, which has latency
// FROM, was k - FROM cycles ago. Before the first cycle it is taken to have been BEFORE.
module history #(
    parameter FROM = 0,
    parameter TO = 1,
    parameter [0:0] BEFORE = 0
) (
    input clk,
    input value,
    output [TO:FROM] taps
);
    reg [TO:FROM+1] line = {(TO - FROM){BEFORE}};
    assign taps = {line, value};
    always @(posedge clk) line <= taps[TO-1:FROM];
endmodule
