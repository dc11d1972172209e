"""Finding a simulator, building for it, and running cocotb on it."""
