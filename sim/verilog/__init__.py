"""The Verilog timing model, and what fills in its templates."""
