"""One VCD of the chips' pins, the LEDs and all the design's signals."""

import re
from collections.abc import Iterator
from pathlib import Path

from ....sim.trace import PINS
from ...board import Board
from ...waves import changes

_FEMTOSECONDS = {"fs": 1, "ps": 10**3, "ns": 10**6, "us": 10**9, "ms": 10**12, "s": 10**15}


def merged(dump: Path, board: Board) -> Iterator[str]:
    """The lines of the simulator's `dump`, with a scope `chip` beside its own. Times become ps."""
    with dump.open(encoding="utf-8", errors="replace") as lines:
        header = ""
        while "$enddefinitions" not in (line := next(lines, "$enddefinitions")):
            header += line
        scale = re.search(r"\$timescale\s*(\d+)\s*(\w+)\s*\$end", header)
        step = int(scale[1]) * _FEMTOSECONDS[scale[2]] if scale else 1000
        yield "$timescale 1 ps $end\n$scope module chip $end\n"
        # No simulator's own codes grow as long as these.
        yield from (f"$var wire 1 chip.{pin} {pin} $end\n" for pin in (*PINS, "sdo"))
        yield f"$var wire {board.width} chip.out out $end\n$upscope $end\n"
        yield header[scale.end() :] if scale else header
        yield "$enddefinitions $end\n#0\n"

        ours, shown = changes(board), 0
        waiting = next(ours, None)

        def until(end: int) -> Iterator[str]:
            nonlocal waiting, shown
            while waiting and waiting[0] <= end:
                time, name, value = waiting
                if time > shown:
                    yield f"#{(shown := time)}\n"
                yield f"b{value:b} chip.out\n" if name == "out" else f"{'01xz'[value]}chip.{name}\n"
                waiting = next(ours, None)
            if end > shown:
                yield f"#{(shown := end)}\n"

        for line in lines:
            if line.startswith("#"):
                yield from until(min(int(line[1:]) * step // 1000, board.now))
            else:
                yield line
        yield from until(board.now)
