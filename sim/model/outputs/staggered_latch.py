"""`Drive.STAGGERED_LATCH`: the latches reach the outputs in turn, and the enable all at once."""

from collections import deque
from dataclasses import dataclass

from ....spec import Part
from ...records import Journal
from .base import Outputs


@dataclass(slots=True)
class _Change:
    #: When it reaches OUT0.
    first: int
    latches: int
    unknown: int
    reached: int = 0


class StaggeredLatch(Outputs):
    """An output is on when both its latch and the enable have arrived as 1."""

    def __init__(self, part: Part, journal: Journal | None, *, timed: bool) -> None:
        super().__init__(part, journal, timed=timed)
        self._changes: deque[_Change] = deque()
        self._gatings: deque[tuple[int, int]] = deque()
        #: What has arrived. The gate is all ones or all zeros.
        self._pattern = self._pattern_unknown = self._gate = 0
        self._was_enabled = False

    def advance(self, now: int) -> None:
        """See `Outputs`."""
        while self._gatings and self._gatings[0][0] <= now:
            self._arrive(self._gatings[0][0] - 1)
            time, self._gate = self._gatings.popleft()
            self._show(self._pattern & self._gate, time, 0)
        self._arrive(now)
        self.out_unknown = self._pattern_unknown & self._gate

    def next_time(self) -> int | None:
        """See `Outputs`."""
        times = [change.first + change.reached * self._part.t_d for change in self._changes]
        return min([*times, *(time for time, _ in self._gatings)], default=None)

    def _follow(self, now: int) -> None:
        part = self._part
        if self._enabled == self._was_enabled:
            self._changes.append(_Change(now + part.t_latch, self.latches, self.latches_unknown))
        else:
            self._gatings.append((now + part.t_on, -1) if self._enabled else (now + part.t_off, 0))
        self._was_enabled = self._enabled

    def _rest(self) -> None:
        self._changes.clear()
        self._gatings.clear()
        self._pattern, self._pattern_unknown = self.latches, self.latches_unknown
        self._gate, self._was_enabled = -self._enabled, self._enabled

    def _arrive(self, now: int) -> None:
        for change in self._changes:
            if now < change.first:
                break
            reached = self._reached(change.first, now)
            run = (1 << reached) - (1 << change.reached) if reached > change.reached else 0
            self._pattern = self._pattern & ~run | change.latches & run
            self._pattern_unknown = self._pattern_unknown & ~run | change.unknown & run
            self._show(self._pattern & self._gate, change.first, self._part.t_d)
            change.reached = max(reached, change.reached)
        while self._changes and self._changes[0].reached == self._part.outputs:
            self._changes.popleft()
