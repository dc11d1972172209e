"""Verilator's line and toggle coverage of the exported core."""

import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from ...spec import Part

_NO_MODES = "the A6275 has no Test mode, so this input of a block that it shares is tied low"

#: For parts without Test mode: the signals that cannot toggle, and why.
_EXCLUDED = {
    "latches_holding": _NO_MODES,
    "latches_refusing": _NO_MODES,
    "register_code": _NO_MODES,
    "register_load": _NO_MODES,
    "register_loading": "it is register_load, a cycle later",
}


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


def exclusion(part: Part, point: Point, verilog: str) -> tuple[str, str] | None:
    """What is excluded and why, if `point` of `verilog` is."""
    if point.kind == "toggle":
        signal, what = re.split(r"[\[:]", point.name)[0], "toggles of"
    else:
        before = verilog.splitlines()[point.line - 1][: point.column - 1]
        chooser = re.search(r"(\w+) \? $", before) if point.name == "cond_then" else None
        signal, what = chooser[1] if chooser else "", "the branch on"
    if part.has_test_mode or signal not in _EXCLUDED:
        return None
    return f"{what} `{signal}`", _EXCLUDED[signal]
