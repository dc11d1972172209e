// The top of every proof: the core as it is exported, with all of its inputs free.
//
// There is no assumption in these files. The .sby file defines the part's numbers, and chooses
// the properties (MODE, DATA, OUTPUTS) and what goes with them (INVARIANTS, COVERS).
`default_nettype none

// A property, named rule__case: in every cycle with `trigger`, `claim` holds. Its cover must reach
// the trigger in a state that is `telling`, so not just with everything at 0.
`ifdef COVERS
`define PROPERTY(name, trigger, claim, telling) always @* name: cover ((trigger) && (telling));
`define COVER(name, state) always @* name: cover (state);
`else
`define PROPERTY(name, trigger, claim, telling) always @* if (trigger) name: assert (claim);
`define COVER(name, state)
`endif

module proof (
    input wire clk, rst, sdi, sclk, le, oe_n, undervoltage, overtemp,
    input wire [`N-1:0] led_open
);
    localparam N = `N;

    // The table of sequences, with edge 1 on the left.
    localparam EDGES = `EDGES, LEAD_IN = `LEAD_IN, DETECT_EDGES = `DETECT_EDGES;
    localparam [EDGES-1:0] ENTER_OE_N = `ENTER_OE_N, ENTER_LE = `ENTER_LE;
    localparam [EDGES-1:0] LEAVE_OE_N = `LEAVE_OE_N, LEAVE_LE = `LEAVE_LE;

    // Latencies in cycles of `clk`, from the sample of the pins to its effect.
    localparam MODE = `MODE_LATENCY, REGISTER = `REGISTER_LATENCY, LATCH = `LATCH_LATENCY;
    localparam SDO = `SDO, ON = `ON, OFF = `OFF, STEP = `STEP;

    // Beside the ports, the properties see the two registers that the data sheet names, and no more.
    wire sdo, test_mode;
    wire [N-1:0] out, register, latches;
`ifdef TEST_MODE
    localparam HAS_TEST_MODE = 1;
`else
    localparam HAS_TEST_MODE = 0;
    assign test_mode = 0;
`endif

    // Each `old_` signal is its namesake one cycle ago.
    reg started = 0, old_test_mode = 0;
    reg [N-1:0] old_register = 0, old_latches = 0, old_out = 0, old_led_open = 0;
    always @(posedge clk) begin
        {started, old_test_mode, old_led_open} <= {1'b1, test_mode, led_open};
        {old_register, old_latches, old_out} <= {register, latches, out};
    end

`include "record.svh"
    `HISTORY(in_test, test_mode, MODE, 0)

`ifdef MODE
`include "mode.svh"
`endif
`ifdef DATA
`include "register.svh"
`include "latches.svh"
`include "clearing.svh"
`endif
`ifdef OUTPUTS
`include "outputs.svh"
`endif
`ifdef INVARIANTS
`include "invariants.svh"
`endif
`ifdef COVERS
`include "story.svh"
`endif

    // The .sby file has made each register of the core an output.
    `CORE core (
`ifdef TEST_MODE
        .overtemp, .led_open, .test_mode,
`endif
`ifdef INVARIANTS
        `SEQUENCE_PROBES `STAGGER_PROBES
`endif
        .clk, .rst, .sdi, .sclk, .le, .oe_n, .undervoltage, .sdo, .out,
        .register_bits(register), .latches_bits(latches)
    );
endmodule
