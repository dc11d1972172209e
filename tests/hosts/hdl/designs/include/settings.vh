`define SLOW 1
`ifndef LOW_BYTE
`define LOW_BYTE 8'h01
`endif
