"""Which of a program's lines moved, and a guess from how they moved at the pins that they are."""

from bisect import bisect, bisect_left
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

from .wiring import Wiring

#: A time, a line, and its new level.
Move = tuple[int, str, int]


def survey(wiring: Wiring, counts: Mapping[str, int], moves: Sequence[Move]) -> str:
    """The lines with their `counts` of changes, and the options that the first `moves` suggest."""
    if not counts:
        return "No pin moved. If the program is slow to start, run it for longer with --for."
    busiest = sorted(counts, key=lambda line: -counts[line])
    listed = ", ".join(f"{line} ({counts[line]:,})" for line in busiest[:20])
    kept = {pin: line for pin, line in wiring.lines.items() if counts.get(line, 0) > 1}
    guess = _guess(kept, counts, moves)
    options = [
        f"--pin {pin}={guess.get(pin, 'PIN')}"
        for pin in ("sdi", "sclk", "le", "oe_n")
        if pin not in kept and (pin in guess or pin in wiring.missing)
    ]
    advice = f" A guess: {' '.join(options)}" if options else ""
    return f"The pins that moved, with their counts of changes: {listed}.{advice}"


def _guess(
    known: Mapping[str, str], counts: Mapping[str, int], moves: Sequence[Move]
) -> dict[str, str]:
    """Data stays high across edges of the clock, and a latch pulses between them."""
    found, busiest = dict(known), sorted(counts, key=lambda line: -counts[line])

    def choose(pin: str, ranked: Sequence[str]) -> None:
        if free := [line for line in ranked if line not in found.values()]:
            found.setdefault(pin, free[0])

    rises: dict[str, list[int]] = defaultdict(list)
    for time, line, level in moves:
        if level == 1:
            rises[line].append(time)
    choose("sclk", sorted(rises, key=lambda line: _unlikeness_to_a_clock(rises[line])))
    edges = rises.get(found.get("sclk", ""), [])
    whole = counts.get(found.get("sclk", ""), 0) <= 2 * len(edges) + 2
    # For each line, how long each pulse lasted that spanned an edge, and each that did not.
    clocked, idle = defaultdict[str, list[int]](list), defaultdict[str, list[int]](list)
    rose: dict[str, int] = {}
    for time, line, level in moves:
        if level == 1:
            rose[line] = time
        elif line in rose and edges and edges[0] <= time and (whole or time <= edges[-1]):
            spanned = bisect(edges, time) > bisect_left(edges, rose[line])
            (clocked if spanned else idle)[line].append(time - rose.pop(line))
    # An enable that blanks around the latch, or dims, has longer pulses than the latch.
    pulsing = [line for line in idle if len(idle[line]) > len(clocked.get(line, ()))]
    choose(
        "le",
        sorted(pulsing, key=lambda line: (len(idle[line]) * 4 > len(edges), median(idle[line]))),
    )
    choose("sdi", sorted(clocked, key=lambda line: (len(idle[line]) > 0, -len(clocked[line]))))
    for pin in ("le", "sdi", "oe_n") if len(busiest) <= 4 else ():
        choose(pin, busiest)
    return found


def _unlikeness_to_a_clock(rises: Sequence[int]) -> tuple[bool, float]:
    """A clock rises at least eight times, quickly, and in bursts: PWM has no pauses."""
    gaps = [later - earlier for earlier, later in pairwise(rises)] or [0]
    return len(rises) < 8, median(gaps) * (100 if _is_steady(rises) else 1)


def _is_steady(rises: Sequence[int]) -> bool:
    gaps = sorted(later - earlier for earlier, later in pairwise(rises))
    trimmed = gaps[len(gaps) // 50 : len(gaps) - len(gaps) // 50]
    return len(gaps) > 50 and trimmed[-1] < 1.2 * trimmed[0]
