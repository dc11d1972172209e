// Yosys's multiplexer as gates. A solver sees at once that these give 0 when both choices are 0, so
// it need not try each way of clearing a long delay line to learn that the line is empty.
module \$mux #(parameter WIDTH = 1) (input [WIDTH-1:0] A, B, input S, output [WIDTH-1:0] Y);
    assign Y = A & {WIDTH{~S}} | B & {WIDTH{S}};
endmodule
