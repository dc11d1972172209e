"""A plain stretch of a trace, taken in bulk: shifting, latching and dimming, but no sequence."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ...spec.traits import Step
from ..records import Frame
from ..trace import PINS, Levels, Trace, X
from .cascade import Cascade
from .chip import Pulse
from .events import LE, OE_N, SCLK, SDI, Event

Rows = NDArray[np.intp]


def changes(levels: Levels) -> tuple[Rows, Rows]:
    """The rows at which a column of 0s and 1s rises, and those at which it falls."""
    rows = np.flatnonzero(levels[1:] != levels[:-1]) + 1
    high = int(levels[0] == 1)
    return rows[high::2], rows[1 - high :: 2]


class Stretch:
    """The rows of `trace` after its first, which `chain` has taken already. All levels are 0 or 1.

    The register after *k* edges is a window, *k* bits along, on one long run of bits: the register
    as it was and then `sdi` at each edge.
    """

    def __init__(self, chain: Cascade, trace: Trace) -> None:
        self.trace = trace
        self.edges, self.falls = changes(trace.sclk)
        self.data = np.flatnonzero(trace.sdi[1:] != trace.sdi[:-1]) + 1
        self.le_rises, self.le_falls = changes(trace.le)
        self.oe_rises, self.oe_falls = changes(trace.oe_n)
        self._chain = chain
        self._unknown = chain.unknown
        self.bits = np.concatenate([self._unpack(chain.register), trace.sdi[self.edges]])
        #: The number of edges up to the end of each frame.
        self.frame_edges = np.searchsorted(self.edges, self.le_falls, side="right")

    @cached_property
    def events(self) -> dict[Event, tuple[int, Rows]]:
        """Each kind of event: its pin, and the rows at which it happens."""
        trace, edges, bypassing = self.trace, self.edges, self.edges[:0]
        if (passing := trace.le > trace.oe_n).any():
            passing = passing[edges - 1]
            edges, bypassing = edges[~passing], edges[passing]
        return {
            Event.SDI_CHANGE: (SDI, self.data),
            Event.EDGE: (SCLK, edges),
            Event.BYPASS_EDGE: (SCLK, bypassing),
            Event.SCLK_FALL: (SCLK, self.falls),
            Event.LE_RISE: (LE, self.le_rises),
            Event.LE_FALL: (LE, self.le_falls),
            Event.OE_FALL: (OE_N, self.oe_falls),
            Event.OE_RISE: (OE_N, self.oe_rises),
        }

    def tops(self) -> tuple[Levels, NDArray[np.bool_]]:
        """The register's top bit before each edge, and whether it is known."""
        count = len(self.edges)
        known = np.ones(count, dtype=bool)
        known[: self._chain.width] = self._unpack(self._unknown)[:count] == 0
        return self.bits[:count], known

    def take(self) -> None:
        """Bring the chain to the end of the stretch, with `sdo` and the outputs as if at rest."""
        chain, trace = self._chain, self.trace
        times = trace.time[self.le_falls].tolist()
        values, knowns = self._registers([*self.frame_edges.tolist(), len(self.edges)])
        chain.frames += map(Frame, times, values, knowns)
        chain.detecting &= not len(self.oe_falls)
        chain.edges += len(self.edges)
        chain.now = int(trace.time[-1])
        chain.levels = [int(getattr(trace, pin)[-1]) for pin in PINS]
        chain.given = list(chain.levels)

        le, oe_n = chain.levels[LE], chain.levels[OE_N]
        last = self.edges[len(self.edges) - min(len(chain.lead.steps), len(self.edges)) :] - 1
        steps = tuple(map(Step, trace.oe_n[last].tolist(), trace.le[last].tolist()))
        low_from = self.oe_falls[-1] if len(self.oe_falls) else 0
        low_edges = len(self.edges) - int(np.searchsorted(self.edges, low_from, side="right"))
        register = list(zip(chain.split(values[-1]), chain.split(~knowns[-1]), strict=True))
        latches = register
        if times and not le:
            latches = list(zip(chain.split(values[-2]), chain.split(~knowns[-2]), strict=True))
        for chip, shifted, latched in zip(chain.chips, register, latches, strict=True):
            chip.le, chip.oe_n, chip.enabled = le, oe_n, not oe_n
            chip.pulse = Pulse.OPEN if le else Pulse.LOW
            chip.wrote_pattern, chip.wrote_gain = bool(le), False
            chip.low_edges = low_edges if low_from else chip.low_edges + low_edges
            chip.uncounted *= not low_from
            chip.steps = (chip.steps + steps)[len(steps) :]
            if le or times:
                chip.outputs.latch(chain.now, *latched)
            chip.restore(chain.now, *shifted)
        if log := chain.chips[-1].sdo_log:
            bits, known = self.tops()
            tops = np.append(np.where(known, bits, X), chain.chips[-1].top).astype(np.uint8)
            moved = np.flatnonzero(tops[1:] != tops[:-1])
            log.times.frombytes((trace.time[self.edges[moved]] + chain.part.t_do).tobytes())
            log.levels.extend(tops[moved + 1].tobytes())

    def _registers(self, counts: list[int]) -> tuple[list[int], list[int]]:
        """The register, and its known bits, after each number of edges."""
        width, mask, unknown = self._chain.width, self._chain.mask, self._unknown
        packed = np.packbits(self.bits).tobytes() + bytes(8)
        if width <= 56:  # Each then lies within the 64-bit word that begins at its first byte.
            first = np.array(counts, dtype=np.uint64)
            words: NDArray[np.uint64] = np.ndarray(len(packed) - 7, ">u8", packed, strides=(1,))
            values = (words[first >> 3] << (first & 7) >> 64 - width).tolist()
        else:
            values = [
                int.from_bytes(packed[at >> 3 : at + width + 7 >> 3]) >> (-at - width & 7) & mask
                for at in counts
            ]
        return values, [mask & ~(unknown << count) if count < width else mask for count in counts]

    def _unpack(self, value: int) -> Levels:
        """The bits of one of the chain's values, top bit first."""
        width = self._chain.width
        return np.unpackbits(np.frombuffer(value.to_bytes(width + 7 >> 3), np.uint8))[-width:]
