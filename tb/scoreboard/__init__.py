"""Holds a recording of a core's ports against the reference model."""
