"""Which of a program's lines moved, and a guess from how they moved at the pins that they are."""

from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from ..capture.behaviour import guess_pins
from ..capture.pins import NEEDED
from ..sim import Z
from .wiring import Wiring

#: A time, a line, and its new level.
Move = tuple[int, str, int]

_MOST_LISTED = 20


def survey(wiring: Wiring, counts: Mapping[str, int], moves: Sequence[Move]) -> str:
    """The lines with their `counts` of changes, and the options that the first `moves` suggest."""
    if not counts:
        return "No pin moved. If the program is slow to start, run it for longer with --for."
    busiest = sorted(counts, key=lambda line: -counts[line])[:_MOST_LISTED]
    listed = ", ".join(f"{line} ({counts[line]:,})" for line in busiest)
    kept = {pin: line for pin, line in wiring.lines.items() if counts.get(line, 0) > 1}
    guess = _guess(kept, counts, moves)
    options = [
        f"--pin {pin}={guess.get(pin, 'PIN')}"
        for pin in (*NEEDED, "oe_n")
        if guess.get(pin) != wiring.lines.get(pin) or pin in wiring.missing
        if pin in guess or pin in wiring.missing
    ]
    advice = f" A guess: {' '.join(options)}" if options else ""
    return f"The pins that moved, with their counts of changes: {listed}.{advice}"


def _guess(
    known: Mapping[str, str], counts: Mapping[str, int], moves: Sequence[Move]
) -> dict[str, str]:
    times, lines, levels = map(np.array, zip((0, "", Z), *moves, strict=True))
    rows = np.arange(len(times))
    columns = {line: levels[np.maximum.accumulate(rows * (lines == line))] for line in counts}
    # The record of a busy line stops early. Judge up to there, or failing that up to the next's.
    told = Counter(lines.tolist())
    ends = [int(rows[lines == line][-1]) for line in counts if told[line] < counts[line]]
    for end in [*sorted(ends), len(times)]:
        early = {line: column[:end] for line, column in columns.items()}
        guess = guess_pins(np.arange(end) + times[:end], early, known)
        if all(pin in guess for pin in NEEDED):
            break
    others = [line for line in counts if line not in guess.values()]
    return {"oe_n": others[0], **guess} if len(others) == 1 and len(guess) == 3 else guess
