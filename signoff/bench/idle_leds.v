// A mostly idle controller: a frame of a count every 65,536 cycles, with the last one read back.
module idle_leds (input clk, input sdo, output sdi, output reg sclk = 0, output reg le = 0);
    reg [15:0] cycle = 0, count = 0, frame = 0;
    assign sdi = frame[15];
    always @(posedge clk) begin
        cycle <= cycle + 1;
        sclk <= cycle >= 8 && cycle < 136 && cycle[2];
        le <= cycle[15:2] == 35;
        if (cycle == 0) {frame, count} <= {count, count + 1'b1};
        else if (sclk && !cycle[2]) frame <= {frame[14:0], sdo};
    end
endmodule
