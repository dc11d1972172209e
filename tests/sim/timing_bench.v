// Plays +stimulus=FILE on the timing models chosen by +rig=N, and prints all that they do.
// A row of the file is: picoseconds to wait, delta cycles to wait, an input's number, its value.

`timescale `TIMESCALE

module timing_bench;
    reg [3:0] pins;  // oe_n, le, sclk, sdi
    reg [15:0] led_open = 0;
    real vdd = 5.0, tj = 25.0;
    integer rig = -1;

    wire [3:0] pins0 = rig == 0 ? pins : 4'b1000, pins1 = rig == 1 ? pins : 4'b1000;
    wire [3:0] pins2 = rig == 2 ? pins : 4'b1000, pins3 = rig == 3 ? pins : 4'b1000;
    tri1 [15:0] out0, out1, out2, out3;
    wire [3:0] sdo;
    wire link;

    a6275 chip0 (pins0[0], pins0[1], pins0[2], pins0[3], sdo[0], out0[7:0]);
    a6279 chip1 (pins1[0], pins1[1], pins1[2], pins1[3], sdo[1], out1);
    a6278 #(
        .STAGGER("min"), .T_W_OE(600), .T_W_OE_TEST(600), .T_HIGH(33.333), .T_HIGH_TEST(33.333),
        .IGNORE_T_SU_D(1), .IGNORE_NEAR_MISS(1), .IGNORE_LEFT_IN_TEST_MODE(1)
    ) chip2 (pins2[0], pins2[1], pins2[2], pins2[3], sdo[2], out2[7:0]);
    a6278 #(.STAGGER("max")) near (pins3[0], pins3[1], pins3[2], pins3[3], link, out3[7:0]);
    a6278 #(.STAGGER("max")) far (link, pins3[1], pins3[2], pins3[3], sdo[3], out3[15:8]);

    always @(vdd) begin
        case (rig)
            0: chip0.vdd = vdd;
            1: chip1.vdd = vdd;
            2: chip2.vdd = vdd;
            3: begin near.vdd = vdd; far.vdd = vdd; end
        endcase
    end
    always @(tj) begin
        chip0.tj = tj; chip1.tj = tj; chip2.tj = tj; near.tj = tj; far.tj = tj;
    end
    always @(led_open) begin
        chip1.led_open = led_open;
        chip2.led_open = led_open[7:0];
        {far.led_open, near.led_open} = led_open;
    end

    // Only the chosen rig leaves 0.
    wire [15:0] out = ~(out0 & out1 & out2 & out3);
    wire [15:0] latches = {8'b0, chip0.latches | chip2.latches} | chip1.latches | {far.latches, near.latches};
    wire test_mode = chip0.test_mode | chip1.test_mode | chip2.test_mode | near.test_mode;
    wire last_sdo = |sdo;
    always @(out) $display("= %t out %b", $realtime, out);
    always @(last_sdo) $display("= %t sdo %b", $realtime, last_sdo);
    always @(latches) $display("= %t latches %b", $realtime, latches);
    always @(test_mode) $display("= %t test_mode %b", $realtime, test_mode);

    reg ping = 0, pong = 0;
    always @(ping) pong <= ping;

    reg [8*512-1:0] name;
    reg [63:0] gap;
    integer file, deltas, which, value;
    initial begin
        $timeformat(-12, 0, "", 0);
        if (!$value$plusargs("rig=%d", rig) || !$value$plusargs("stimulus=%s", name)) $fatal;
        file = $fopen(name, "r");
        while ($fscanf(file, "%d %d %d %d", gap, deltas, which, value) == 4) begin
            if (gap != 0) #(gap / `UNIT_PS);
            repeat (deltas) begin
                ping = !ping;
                wait (pong == ping);
            end
            case (which)
`ifdef VERILATOR
                0, 1, 2, 3: pins[which] = value[0];
`else
                0, 1, 2, 3: pins[which] = value == 2 ? 1'bx : value == 3 ? 1'bz : value[0];
`endif
                4: led_open = value[15:0];
                5: tj = value / 1000.0;
                6: vdd = value / 1000.0;
                default: ;
            endcase
        end
        $display("errors %0d", chip0.errors + chip1.errors + chip2.errors + near.errors + far.errors);
        $finish;
    end
endmodule
