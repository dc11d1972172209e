"""Records what a chain puts on `sdo`, whether it takes its pins singly or in bulk."""

from array import array
from typing import Any

import numpy as np

from ..sim import Chain, X
from ..sim.model.stretch import Stretch
from ..sim.trace import Levels, Times


class SdoProbe:
    """Stands between a new chain and its checker, and notes each change of the top bit."""

    def __init__(self, chain: Chain) -> None:
        cascade = chain._cascade
        assert cascade.watcher
        self._cascade, self._checker = cascade, cascade.watcher
        self._times, self._levels = array("q", [0]), bytearray([cascade.chips[-1].top])
        cascade.watcher = self

    def changes(self, end: int) -> tuple[Times, Levels]:
        """The level at time 0, and each change up to `end`."""
        times = np.array(self._times)
        times[1:] += self._cascade.part.t_do
        count = np.searchsorted(times, end, side="right")
        return times[:count], np.array(self._levels)[:count]

    def on_change(self, pin: int, level: int, first: bool) -> None:
        """See `Watcher`."""
        self._checker.on_change(pin, level, first)
        self._look()

    def on_fault(self) -> None:
        """See `Watcher`."""
        self._checker.on_fault()
        self._look()

    def on_stretch(self, stretch: Stretch) -> None:
        """See `Watcher`."""
        self._checker.on_stretch(stretch)
        bits, known = stretch.tops()
        tops = np.append(np.where(known, bits, X), self._cascade.chips[-1].top).astype(np.uint8)
        moved = np.flatnonzero(tops[1:] != tops[:-1])
        self._times.frombytes(stretch.trace.time[stretch.edges[moved]].tobytes())
        self._levels += tops[moved + 1].tobytes()

    def __getattr__(self, call: str) -> Any:
        return getattr(self._checker, call)

    def _look(self) -> None:
        if (top := self._cascade.chips[-1].top) != self._levels[-1]:
            self._times.append(self._cascade.now)
            self._levels.append(top)
