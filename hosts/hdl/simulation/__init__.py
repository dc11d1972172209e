"""Runs a controller on a simulator, in closed loop with a board."""
