"""Where the edges, pulses and mode sequences of a trace are, found for all its rows at once."""

import numpy as np
from numpy.typing import NDArray

from ...spec import Mode
from ...spec.traits import Step, Switch
from ..trace import Levels, Trace
from .cascade import Cascade

Rows = NDArray[np.intp]
Flags = NDArray[np.bool_]

#: Stands for an edge from before power-up, or from after the trace.
_NO_STEP = Step(2, 0)


def changes(levels: Levels) -> tuple[Rows, Rows]:
    """The rows at which a column of 0s and 1s rises, and those at which it falls."""
    rows = np.flatnonzero(levels[1:] != levels[:-1]) + 1
    high = int(levels[0] == 1)
    return rows[high::2], rows[1 - high :: 2]


class Survey:
    """The rows of `trace` after its first, which `chain` has taken and which is in no sequence.

    All levels are 0 or 1. A *start* is an edge with `oe_n` high and then one with it low.
    """

    def __init__(self, chain: Cascade, trace: Trace) -> None:
        self.trace = trace
        self.edges, self.falls = changes(trace.sclk)
        self.le_rises, self.le_falls = changes(trace.le)
        self.oe_rises, self.oe_falls = changes(trace.oe_n)
        fell = np.append([-chain.lead.low_edges][trace.oe_n[0] :], self.edges_to(self.oe_falls))
        #: For each of `oe_rises`, the edges since the fall before it.
        self.low_edges: Rows = self.edges_to(self.oe_rises) - fell[: len(self.oe_rises)].astype(int)
        #: For each start, the number of its second edge, and the (`oe_n`, `le`) of five edges.
        self.starts: Rows = self.edges[:0]
        self._steps: Levels = np.empty((0, 5, 2), dtype=np.uint8)
        #: Which starts go on to choose a mode, and which of those choose Test mode.
        self.completes = self.enters = np.zeros(0, dtype=bool)
        if (modes := chain.part.modes) and self._may_start(chain):
            self._find_starts(chain.lead.steps[-1] or _NO_STEP, len(modes.enter))
            self.enters = self.begin_as(modes.enter)
            self.completes = self.enters | self.begin_as(modes.leave)
            if modes.switch is Switch.OE_THEN_LE:
                oe_n, le = self._steps.T
                self.completes = (oe_n[2] == 1) & (oe_n[4] != _NO_STEP.oe_n)
                self.enters = self.completes & (le[3] == 1)
        #: The row at which each whole sequence ends, and whether Test mode holds before the first
        #: and after each.
        self.sequence_ends = self.edges[self.starts[self.completes] + 3]
        self.testing: Flags = np.append(chain.mode is Mode.TEST, self.enters[self.completes])

    def edges_to(self, rows: Rows) -> Rows:
        """The number of edges up to and including each row."""
        return self.edges.searchsorted(rows, "right")

    def in_test_mode(self, rows: Rows) -> Flags:
        """Whether Test mode holds after the edge, if any, of each row."""
        ended: Rows = self.sequence_ends.searchsorted(rows, "right")
        return self.testing[ended]

    def begin_as(self, row: tuple[Step, ...]) -> Flags:
        """Which starts begin with the edges of `row`."""
        matches: Flags = (self._steps[:, : len(row)] == row).all(axis=(1, 2))
        return matches

    def sequence_pulses(self, oe_pulse: tuple[Step, ...]) -> Flags:
        """Which of `oe_rises` end the short pulse of what may be a sequence."""
        seconds = self.starts[self.begin_as(oe_pulse)]
        ending: Flags = (self.low_edges == 1) & self._follow(self.oe_rises, seconds)
        return ending

    @property
    def may_switch(self) -> Flags:
        """Which starts do not have `oe_n` low at a second edge."""
        flags: Flags = self._steps[:, 2, 0] != 0
        return flags

    def without_entries(self, rows: Rows, edge: int) -> Rows:
        """Changes of `le`, less those that come `edge` edges after an entry sequence's second."""
        if not self.enters.any():
            return rows
        return rows[~self._follow(rows, self.starts[self.enters] + edge)]

    def _may_start(self, chain: Cascade) -> bool:
        """Whether an edge with `oe_n` high could be followed by one with it low."""
        last = chain.lead.steps[-1]
        return len(self.oe_falls) > 0 or bool(last and last.oe_n > self.trace.oe_n[0])

    def _follow(self, rows: Rows, edges: Rows) -> Flags:
        """Whether the last edge up to each row is one of those with these numbers."""
        marked = np.zeros(len(self.edges) + 1, dtype=bool)
        marked[edges + 1] = True
        return marked[self.edges_to(rows)]

    def _find_starts(self, before: Step, length: int) -> None:
        oe_n, le = (np.full(len(self.edges) + length - 1, level, np.uint8) for level in _NO_STEP)
        rows = self.edges - 1  # An edge sees the levels of the row before its own.
        for column, first, pin in (oe_n, before.oe_n, "oe_n"), (le, before.le, "le"):
            column[0], column[1 : 2 - length] = first, getattr(self.trace, pin).take(rows)
        self.starts = np.flatnonzero((oe_n[:-1] == 1) & (oe_n[1:] == 0))
        window = self.starts[:, None] + np.arange(length)
        self._steps = np.stack([oe_n[window], le[window]], axis=-1)
