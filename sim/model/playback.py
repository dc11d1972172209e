"""Plays a trace on a chain: plain stretches in bulk, and all else one change at a time."""

from collections.abc import Callable
from itertools import pairwise
from typing import Protocol

import numpy as np

from ...spec import Mode
from ..trace import PINS, PULLS, Trace, X, Z
from .cascade import Cascade
from .chip import Chip, Pulse
from .events import LE, OE_N, SCLK, SDI
from .stretch import Rows, Stretch, changes
from .switched_chip import SwitchedChip

#: Rows looked at together. It bounds the memory, and keeps the arrays in the processor's cache.
BLOCK = 1 << 17

#: Fewer rows than this are quicker taken singly.
SHORTEST_STRETCH = 100

#: Rows taken singly before asking again whether the chain is in a plain state.
_STRIDE = 15


class Listener(Protocol):
    """What a checker must hear of a trace, beside what a chain tells its `Watcher`."""

    #: The recorded `sdo`, as of the last row that was taken.
    sdo: int

    def on_stretch(self, stretch: Stretch) -> None:
        """A plain stretch was taken in bulk."""


def play(
    chain: Cascade, trace: Trace, listener: Listener | None, progress: Callable[[int], None] | None
) -> None:
    """See `Chain.play`."""
    resumptions = {row for row in trace.resumptions().tolist() if trace.time[row] > chain.resumed}
    for start, stop in pairwise([*sorted({0, *resumptions}), len(trace)]):
        chain.now = int(trace.time[start])
        levels = [int(getattr(trace, pin)[start]) for pin in PINS]
        if not chain.started:
            chain.start(levels)
        elif start in resumptions:
            chain.resume(levels)
        _take_singly(chain, trace[start : start + 1], listener)
        for first in range(start, stop, BLOCK):
            _play_block(chain, trace[first : min(first + BLOCK + 1, stop)], listener)
            if progress:
                progress(min(first + BLOCK, stop))


def _play_block(chain: Cascade, block: Trace, listener: Listener | None) -> None:
    """Take the rows of `block` after its first."""
    if chain.timed or len(block) < SHORTEST_STRETCH:
        _take_singly(chain, block[1:], listener)
        return
    pulled = _with_pulls(block)
    hazards = _hazards(chain, pulled)
    # Where hazards come thick in either mode, there is no need to keep asking.
    last_of_runs = np.unique(np.concatenate([_last_of_runs(rows) for rows in hazards.values()]))
    row = 1
    while row < len(block):
        ahead = hazards[chain.mode]
        hazard = int(ahead[ahead.searchsorted(row)])
        if hazard - row < SHORTEST_STRETCH:
            stop = int(last_of_runs[last_of_runs.searchsorted(row)]) + 1
        elif _is_plain(chain):
            # The outputs depend on no more than two waves' time of the past, so taking that much
            # singly makes them exact again before anything can look at them.
            end = int(block.time.searchsorted(block.time[hazard - 1] - 2 * chain.part.wave_time))
            if end - row >= SHORTEST_STRETCH:
                stretch = Stretch(chain, pulled[row - 1 : end])
                stretch.take()
                if listener:
                    listener.on_stretch(stretch)
                row = end
            stop = hazard + 1
        else:
            stop = row + _STRIDE
        _take_singly(chain, block[row:stop], listener)
        row = stop


def _last_of_runs(hazards: Rows) -> Rows:
    """Those that a stretch could follow, and the last."""
    return hazards[np.append(np.diff(hazards) > SHORTEST_STRETCH, True)]


def _take_singly(chain: Cascade, trace: Trace, listener: Listener | None) -> None:
    columns = [getattr(trace, pin).tolist() for pin in ("time", *PINS)]
    columns.append([X] * len(trace) if trace.sdo is None else trace.sdo.tolist())
    given, change = chain.given, chain.change
    for chain.now, sdi, sclk, le, oe_n, sdo in zip(*columns, strict=True):
        if sdi != given[SDI]:
            change(SDI, sdi)
        if sclk != given[SCLK]:
            change(SCLK, sclk)
        if le != given[LE]:
            change(LE, le)
        if oe_n != given[OE_N]:
            change(OE_N, oe_n)
        if listener:
            listener.sdo = sdo


def _is_plain(chain: Cascade) -> bool:
    """Whether all chips are alike, well, and not part-way through a sequence or a detection."""
    return all(chain.seen) and not any(
        chip.hot
        or chip.locked
        or chip.in_sequence
        or chip.mode is not chain.mode
        or chip.pulse not in (Pulse.LOW, Pulse.OPEN)
        or (chip.le and chip.wrote_gain)
        or (not chip.oe_n and _counts_edges(chip))
        for chip in chain.chips
    )


def _counts_edges(chip: Chip) -> bool:
    """Whether, with `oe_n` low, the next edge may load the status or be a switch's second."""
    detector = chip.part.detector
    loading = chip.mode is Mode.TEST and detector is not None and detector.loads_at_edges
    return loading or (isinstance(chip, SwitchedChip) and not chip.low_edges)


def _with_pulls(trace: Trace) -> Trace:
    columns = {pin: getattr(trace, pin) for pin in PINS}
    pulled = False
    for pin in (LE, OE_N):
        if (levels := columns[PINS[pin]]).max() == Z:
            columns[PINS[pin]], pulled = np.where(levels == Z, np.uint8(PULLS[pin]), levels), True
    return Trace(trace.time, **columns, sdo=trace.sdo) if pulled else trace


def _hazards(chain: Cascade, trace: Trace) -> dict[Mode, Rows]:
    """For each mode, the rows that must be taken singly. The last is just past the end."""
    always = [np.array([len(trace)])]
    unknown = np.flatnonzero((trace.sdi | trace.sclk | trace.le | trace.oe_n) > 1)
    always += [unknown, unknown + 1]
    edges = np.flatnonzero(trace.sclk[1:] > trace.sclk[:-1]) + 1
    if len(chain.chips) > 1 and not chain.recorded:
        # An edge this soon after an edge, or perhaps a detection, finds a stale bit on the links.
        moves = np.union1d(edges, np.flatnonzero(trace.oe_n[1:] != trace.oe_n[:-1]) + 1)
        always += [edges[:1], moves[1:][np.diff(trace.time[moves]) < chain.part.t_do]]
    if not chain.part.modes:
        return {Mode.NORMAL: np.sort(np.concatenate(always))}

    # In Normal mode, every sequence shows as an `oe_n` pulse that spans exactly one edge.
    rises, falls = changes((trace.oe_n != 0).view(np.uint8))
    later = rises[1:]
    began = falls[np.searchsorted(falls, later) - 1]
    spans = np.searchsorted(edges, later, side="right") - np.searchsorted(edges, began, "right")
    # While a pin is unknown the chips keep its last level, so then any pulse may be one.
    suspects = [rises] if len(unknown) else [rises[:1], later[spans == 1]]
    testing = [rises]
    if isinstance(chain.lead, SwitchedChip):  # Its pulse is timed from the fall.
        suspects += [falls] if len(unknown) else [falls[:1], began[spans == 1], falls[-1:]]
    if chain.part.detector and chain.part.detector.loads_at_edges:
        testing.append(falls)
    if chain.part.gain:
        testing.append(np.flatnonzero(trace.le[1:] != trace.le[:-1]) + 1)
    return {
        Mode.NORMAL: np.sort(np.concatenate([*always, *suspects])),
        Mode.TEST: np.sort(np.concatenate([*always, *testing])),
    }
