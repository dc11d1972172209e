"""What the reference model notes as it runs."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..spec import Mode


class Frame(NamedTuple):
    """An `le` pulse that latched: the latches as it ends. `known` masks the bits that are known."""

    time: int
    value: int
    known: int


class ModeChange(NamedTuple):
    """The chain entered `mode`."""

    time: int
    mode: Mode


class Detection(NamedTuple):
    """The end of a detection: the outputs known to be on, and the code that was loaded.

    `edges` is the number of edges before it. A bit of `code` outside `known` reads 0.
    """

    time: int
    lit: int
    code: int
    known: int
    edges: int


@dataclass
class Journal:
    """One chip's inner events, each at the time of its cause. The scoreboard works from these."""

    #: (time, value, unknown bits)
    latches: list[tuple[int, int, int]] = field(default_factory=list)
    #: (start, the number of blankings before it)
    waves: list[tuple[int, int]] = field(default_factory=list)
    blankings: list[int] = field(default_factory=list)
    lockouts: list[int] = field(default_factory=list)
    #: The ends of lockouts. Power-up is one.
    releases: list[int] = field(default_factory=lambda: [0])
    #: (time, level) of the register's top bit
    top: list[tuple[int, int]] = field(default_factory=list)
    #: The times at which a thermal shutdown cleared the register.
    overheats: list[int] = field(default_factory=list)
    #: (time, whether in Test mode)
    modes: list[tuple[int, int]] = field(default_factory=list)
    detections: list[int] = field(default_factory=list)
