// Gives chain.v its sample clock and its inputs, and records its ports.
//
//   +period=  the sample clock's period in ps; 0 for a model that needs none
//   +record=  the file to write: a line of hex digits for each change. See recording.py
//   +play=    a file of input rows to play before finishing. Without it, cocotb drives the inputs
//   +waves=   a VCD file to write, on Icarus

`timescale 1ps / 1ps

module harness;
    localparam WIDTH = `OUTPUTS * `CHIPS;
    localparam INPUT_BITS = 24 + 2 * WIDTH, OUTPUT_BITS = 16 + 2 * WIDTH;

    /*verilator public_flat_rw_on*/
    reg rst = 0, sdi = 0, sclk = 0, le = 0, oe_n = 1;
    reg [7:0] undervoltage = 0, overtemp = 0;
    reg [WIDTH-1:0] led_open = 0, led_short = 0;
    wire sdo;
    wire [7:0] test_mode;
    wire [WIDTH-1:0] gain_code, out;
    // A change writes a row and flushes the file.
    reg flush = 0;
    /*verilator public_off*/

    reg clk = 0;
    reg [63:0] period;
    initial if ($value$plusargs("period=%d", period) && period != 0) forever begin
        #(period - period / 2) clk = 1;
        #(period / 2) clk = 0;
    end

    wire [INPUT_BITS-1:0] inputs = {3'b0, rst, oe_n, le, sclk, sdi, undervoltage, overtemp, led_open, led_short};
    wire [OUTPUT_BITS-1:0] outputs;
    harness_chain chain (.clk(clk), .inputs(inputs), .outputs(outputs));
    assign {sdo, test_mode, out} = outputs[WIDTH+8:0];
    assign gain_code = outputs[OUTPUT_BITS-1 -: WIDTH];

    wire [INPUT_BITS + OUTPUT_BITS - 1:0] row = {inputs, outputs};

    // File names are relative to the working folder.
    reg [8*200-1:0] name;
    integer record = 0, play;
    reg [63:0] due;
    reg [64 + INPUT_BITS - 1:0] next;

    task write_row;
        reg [63:0] now;  // Icarus does not pad $time itself.
        begin
            now = $time;
            $fwrite(record, "%h%h\n", now, row);
        end
    endtask

    always @(row) if (record != 0) write_row;

    always @(flush) if (record != 0) begin
        write_row;
        $fflush(record);
    end

    initial begin
`ifndef VERILATOR
        if ($value$plusargs("waves=%s", name)) begin
            $dumpfile(name);
            $dumpvars(0, harness);
        end
`endif
        if ($value$plusargs("record=%s", name)) begin
            record = $fopen(name, "w");
            $fstrobe(record, "%h%h", 64'd0, row);
        end
        if ($value$plusargs("play=%s", name)) begin
            play = $fopen(name, "rb");
            while ($fread(next, play) != 0) begin
                due = next[INPUT_BITS +: 64];
                if (due != $time) #(due - $time);
                {rst, oe_n, le, sclk, sdi, undervoltage, overtemp, led_open, led_short} = next[INPUT_BITS-4:0];
            end
            write_row;
            $finish;
        end
    end
endmodule
