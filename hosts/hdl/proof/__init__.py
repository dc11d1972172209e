"""Proves that a controller keeps the rules, whatever its inputs do."""
