"""What surrounds a core under test: the Verilog harness, stimulus, and the recording."""
