"""Outlines a design: its possible tops, and their ports and signals."""
