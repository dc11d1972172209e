"""The plan of functional coverage: every situation that the regression must bring about."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from ...spec import Part
from ...spec.rules import BEHAVIOUR
from ...spec.sequences import DETECT_EDGES, ENTER, LEAVE, Step

ROWS = {"enter": ENTER, "leave": LEAVE}
LEVELS = [Step(oe_n, le) for oe_n in (0, 1) for le in (0, 1)]
LOCKOUTS = ("undervoltage", "rst")

#: Rules that a core's ports cannot show, and why.
EXCLUDED = {"pulls": "a core has no Z; the timing model and the cocotb device are tested for it"}


class Bin(NamedTuple):
    """One situation, under the rule that says what must happen in it."""

    rule: str
    name: str


def levels(step: Step) -> str:
    """A step, as it stands in the name of a bin."""
    return f"oe_n={step.oe_n} le={step.le}"


def plan(part: Part) -> list[Bin]:
    """All bins of one part."""
    bins = (Bin(rule, name) for rule, name in _situations(part))
    return [each for each in bins if part.has_test_mode or not BEHAVIOUR[each.rule]]


def _situations(part: Part) -> Iterator[tuple[str, str]]:
    modes, outputs = list(part.limits), range(part.outputs)
    places = [f"after step {done} of {row}" for row in ROWS for done in range(1, len(ENTER))]
    places = ["outside a sequence", *places * part.has_test_mode]

    for mode, step, bit in product(modes, LEVELS, (0, 1)):
        yield "shift", f"{bit} in {mode} mode with {levels(step)}"
    for mode, level in product(modes, (0, 1)):
        yield "serial-out", f"to {level} in {mode} mode"
    for name in "opens", "closes", "follows an edge", "ignores an edge", "ignores oe_n":
        yield "latch", name

    causes = ["oe_n falls", "le rises", "an edge while open", "a lockout ends"]
    if part.has_test_mode:
        causes += ["a shutdown ends", "a held pulse falls", "an edge opens a held pulse"]
    yield from (("wave-start", cause) for cause in causes)
    yield from (("stagger", f"out[{bit}] goes {way}") for bit in outputs for way in ("on", "off"))
    for name in "2 waves at once", "3 or more waves at once", "latches change in mid-wave":
        yield "stagger", name
    yield from (
        ("blank", f"drops a wave before out[{bit}]") for bit in outputs[: part.t_d and None]
    )
    yield from (("blank", name) for name in ("by oe_n", "drops a wave", "ends before it shows"))

    for (rule, row), mode in product(ROWS.items(), modes):
        yield rule, f"whole, in {mode} mode"
        for (place, right), wrong in product(enumerate(row), LEVELS):
            if wrong != right:
                yield rule, f"step {place + 1} is {levels(wrong)}, in {mode} mode"
    yield from ((rule, "overlaps the one before") for rule in ROWS)
    for name in "falls with no edge", "first edge has oe_n high", "first edge has oe_n low":
        yield "no-latch-on-entry", name
    yield from (("no-latch-on-entry", name) for name in ("second edge", "falls after one edge"))

    for bit, result in product(outputs, ("good", "open", "unlit")):
        yield "detect", f"out[{bit}] read {result}"
    for mode, edges in product(modes, range(DETECT_EDGES + 2)):
        yield "detect", f"oe_n low for {edges} edges in {mode} mode"
    yield from (("detect", name) for name in ("repeated", "in mid-wave", "with open latches"))
    yield "program-in-test", "a frame"

    for name in "sclk high", "le high", "oe_n low":
        yield "power-on", name
        yield from (("undervoltage", f"{port} ends with {name}") for port in LOCKOUTS)
    yield "power-on", "all idle"
    for mode, where in product(modes, places):
        yield from (("undervoltage", f"{port} in {mode} mode, {where}") for port in LOCKOUTS)
        yield "thermal", f"in {mode} mode, {where}"
    for name in "in mid-wave", "an edge during it", *["with a held pulse"] * part.has_test_mode:
        yield "undervoltage", name
    for name in "blanks the outputs", "an edge during it", "a frame during it":
        yield "thermal", name
    for name in "closed latches", "open latches", "entered while hot", "a detection during it":
        yield "thermal-in-test", name
