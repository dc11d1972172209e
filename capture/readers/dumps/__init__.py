"""The files that simulators dump."""
