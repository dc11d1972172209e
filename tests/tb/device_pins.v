// Bare pins, for a host and a device to meet on, under several names.

`timescale `TIMESCALE

module device_pins;
    /*verilator public_flat_rw_on*/
    reg sdi, sclk, le, oe_n, sdo;
    reg LED_MOSI, led_sclk, strobe;
    reg [7:0] gpio;

    // The same sdi, some delta cycles later.
    reg sdi_1, sdi_2, late_sdi;
    /*verilator public_off*/
    always @(sdi) sdi_1 <= sdi;
    always @(sdi_1) sdi_2 <= sdi_1;
    always @(sdi_2) late_sdi <= sdi_2;

    // Icarus drops a variable that nothing uses.
    wire used = ^{sclk, le, oe_n, sdo, LED_MOSI, led_sclk, strobe, gpio};
endmodule
