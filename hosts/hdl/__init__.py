"""A user's controller in Verilog, SystemVerilog or VHDL, simulated or proved with no bench.

`reading` outlines the files, `wiring` settles what drives each input and where the pins are, and
`controller` puts the two together. `simulation` runs the result on a board, and `proof` proves it.
"""
