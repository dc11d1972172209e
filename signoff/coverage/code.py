"""Verilator's line and toggle coverage of the exported core."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple


class Point(NamedTuple):
    """One thing that Verilator counts."""

    #: "line" (blocks and branches) or "toggle".
    kind: str
    line: int
    column: int
    name: str


def read_points(files: Iterable[Path], source: str) -> Counter[Point]:
    """The counts for the Verilog file `source`, summed over its instances and over `files`."""
    counts: Counter[Point] = Counter()
    for file in files:
        for keys, count in re.findall(r"^C '(.*)' (\d+)$", file.read_text(), re.MULTILINE):
            fields = dict(field.split("\x02") for field in keys.split("\x01")[1:])
            if fields["f"] == source:
                kind = "toggle" if fields["page"].startswith("v_toggle") else "line"
                counts[Point(kind, int(fields["l"]), int(fields["n"]), fields["o"])] += int(count)
    return counts
