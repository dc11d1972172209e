"""The rules' numbers, written out a second time so that a slip in `spec` cannot hide."""

from typing import NamedTuple

from ....spec import NS
from ...harness.bench import Bench

#: (oe_n, le) at each edge.
ENTER = ((1, 0), (0, 0), (1, 0), (1, 1), (1, 0))
LEAVE = ((1, 0), (0, 0), (1, 0), (1, 0), (1, 0))
LEAD_IN = ENTER[:3]
LEVELS = ((0, 0), (0, 1), (1, 0), (1, 1))


class Delays(NamedTuple):
    """In picoseconds."""

    t_do: int
    t_on: int
    t_off: int
    t_d: int


def delays(bench: Bench) -> Delays:
    """Those of the part on the bench."""
    if bench.part.name == "a6275":
        return Delays(40 * NS, 350 * NS, 300 * NS, 0)
    return Delays(30 * NS, 75 * NS, 75 * NS, 20 * NS)


def expect(seen: int, expected: int, what: str) -> None:
    """Fail, saying what was expected and what was seen, unless they are equal."""
    if seen != expected:
        raise AssertionError(f"{what}: expected {expected:#x}, saw {seen:#x}")


async def expect_changes(bench: Bench, bit: int, since: int, times: list[int]) -> None:
    """Fail unless an output's changes after `since` are within 10 ns of `times`, one for one."""
    seen = await bench.toggles("out", bit, since=since)
    if len(seen) != len(times) or any(
        abs(a - b) > 10 * NS for a, b in zip(seen, times, strict=True)
    ):
        expected, saw = ([time / NS for time in each] for each in (times, seen))
        raise AssertionError(
            f"out[{bit}]: expected changes {expected} ns after the cause, saw {saw}"
        )
