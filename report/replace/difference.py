"""One way in which a candidate differs from the part that it would replace."""

from enum import StrEnum, auto
from typing import NamedTuple


class Kind(StrEnum):
    """What it concerns."""

    FRAMES = auto()
    MODES = auto()
    DETECTIONS = auto()
    FINDING = auto()
    CURRENT = auto()
    SUPPLY = auto()
    VOLTAGE = auto()
    FEATURE = auto()


class Weight(StrEnum):
    """From the most serious down."""

    #: It can destroy the chip or the LEDs.
    DANGER = auto()
    #: The board would not work.
    FAILS = auto()
    #: The run cannot show that all is well. With `strict`, that fails.
    DOUBT = auto()
    NOTE = auto()


class Difference(NamedTuple):
    """`message` is about the candidate, and gives the present part's figure after it."""

    kind: Kind
    message: str
    weight: Weight = Weight.NOTE
    #: Of a danger, the few words for the summary.
    headline: str = ""
