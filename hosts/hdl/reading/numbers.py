"""Whole numbers as people type them, in the manner of C, Verilog or VHDL."""

import re

_BASES = {"x": 16, "h": 16, "d": 10, "o": 8, "b": 2, "": 10}
_WORDS = {"true": 1, "high": 1, "false": 0, "low": 0, "'1'": 1, "'0'": 0}
_FORMS = (r"0([xob])(\w+)", r"\d*'s?([hdob])(\w+)", r'([xob])"(\w+)"', r"()(-?\d[\d_]*)")


def parse_integer(text: str) -> int | None:
    """Read `0xDAAD`, `16'hDAAD`, `x"DAAD"`, `-3` or `true`. None if it is no such number."""
    typed = text.strip().lower()
    for form in _FORMS:
        if match := re.fullmatch(form, typed):
            try:
                return int(match[2], _BASES[match[1]])
            except ValueError:
                return None
    return _WORDS.get(typed)
