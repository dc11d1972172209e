"""Functional coverage: the plan, and its sampling from a recording."""
