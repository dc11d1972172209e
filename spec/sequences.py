"""The OE/LE sequences that change the mode of an A6278 or A6279.

This table is an assumption: docs/behaviour.md gives its grounds. The RTL, the models, the host and
the proofs all read it from here.
"""

from enum import StrEnum
from typing import NamedTuple


class Mode(StrEnum):
    """Normal mode, or Test mode (open-circuit detection, OCD)."""

    NORMAL = "normal"
    TEST = "test"


class Step(NamedTuple):
    """The levels of the two control pins at one rising edge of `sclk`."""

    oe_n: int
    le: int


ENTER = (Step(1, 0), Step(0, 0), Step(1, 0), Step(1, 1), Step(1, 0))
LEAVE = (Step(1, 0), Step(0, 0), Step(1, 0), Step(1, 0), Step(1, 0))

#: The edges before the entry sequence's `le` pulse. A pulse that rises after them is held.
LEAD_IN = ENTER[: [step.le for step in ENTER].index(1)]

#: The edges up to the end of a sequence's `oe_n` pulse, which is exempt from the width rules.
OE_PULSE = ENTER[: [step.oe_n for step in ENTER].index(0) + 1]

#: Edges for which `oe_n` must be low to make a detection.
DETECT_EDGES = 3
