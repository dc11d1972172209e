"""What every reader gives: the file's channels, and the levels of any of them over time."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..report.recording import Sampling
from ..sim.trace import MAX_TIME, Levels, Times, X, Z
from ..spec import InputError
from ..spec.units import SECOND

#: Stands for a character that is no level.
NO_LEVEL = 255

#: The level of each character. Beside Verilog's four there are VHDL's weak and unset ones.
LEVEL_OF = np.full(256, NO_LEVEL, dtype=np.uint8)
for _characters, _level in ((b"0lL", 0), (b"1hH", 1), (b"xXuUwW-", X), (b"zZ", Z)):
    LEVEL_OF[list(_characters)] = _level


@dataclass(frozen=True)
class Channel:
    """One recorded signal."""

    name: str
    #: What the reader finds it by.
    key: int
    scope: tuple[str, ...] = ()
    #: For a simulator's vector: the indices of its bits, least significant first.
    indices: range = range(1)
    #: Which of them is meant.
    bit: int = 0
    #: Why it cannot serve as a pin, if it cannot.
    flaw: str = ""

    @property
    def identity(self) -> tuple[int, int]:
        """What a signal's aliases have in common."""
        return self.key, self.bit

    @property
    def path(self) -> str:
        """The name with its scopes."""
        return ".".join((*self.scope, self.name))


class Block(NamedTuple):
    """Some rows: picoseconds, a column for each channel, and the share of the file read so far."""

    time: Times
    levels: list[Levels]
    done: float


class Source(ABC):
    """An open file whose header has been read. `rate` is the user's word on its sample rate."""

    format: str
    channels: list[Channel]

    def __init__(self, path: Path, rate: float | None) -> None:
        self.path = path
        self.given_rate = rate
        #: What the user should know about how the file was read.
        self.notes: list[str] = []

    @abstractmethod
    def blocks(self, channels: Sequence[Channel]) -> Iterator[Block]:
        """The levels from start to end. A row need not differ from the one before."""

    @abstractmethod
    def sampling(self) -> Sampling:
        """How finely the times were taken. To be asked after `blocks` has ended."""


def distinct(channels: list[Channel]) -> list[Channel]:
    """The channels, with `@` and its position after each name that is missing or repeated."""
    counts = Counter(channel.name for channel in channels)
    return [
        replace(c, name=f"{c.name}@{c.key + 1}") if counts[c.name] > 1 or not c.name else c
        for c in channels
    ]


def picoseconds(ticks: Times, tick: float) -> Times:
    """Rising counts of a period of `tick` picoseconds, as times."""
    if len(ticks) and int(ticks.max()) * tick > MAX_TIME:
        raise too_long("at its rate the capture")
    whole = int(tick)
    time = ticks * whole
    if whole != tick:
        time += np.rint(ticks * (tick - whole)).astype(np.int64)
    return time


def too_long(what: str) -> InputError:
    """The refusal of a time that no trace can hold."""
    days = MAX_TIME // (86400 * SECOND)
    return InputError(f"{what} goes past the limit of {days} days: check the rate or time unit")
