"""Plays a trace on a chain: plain stretches in bulk, and all else one change at a time."""

from collections.abc import Callable

import numpy as np

from ...spec import Mode
from ..trace import PINS, PULLS, Trace, Z
from .cascade import Cascade
from .chip import Pulse
from .events import LE, OE_N
from .stretch import Rows, Stretch, changes

#: Rows looked at together. It bounds the memory, and keeps the arrays in the processor's cache.
BLOCK = 1 << 17

#: Fewer rows than this are quicker taken singly.
SHORTEST_STRETCH = 100

#: Rows taken singly before asking again whether the chain is in a plain state.
_STRIDE = 8


def play(chain: Cascade, trace: Trace, progress: Callable[[int], None] | None) -> None:
    """See `Chain.play`."""
    if not chain.started:
        chain.start(int(getattr(trace, pin)[0]) for pin in PINS)
    _take_singly(chain, trace[:1])
    for first in range(0, len(trace), BLOCK):
        _play_block(chain, trace[first : first + BLOCK + 1])
        if progress:
            progress(min(first + BLOCK, len(trace)))


def _play_block(chain: Cascade, block: Trace) -> None:
    """Take the rows of `block` after its first."""
    if chain.timed or len(block) < SHORTEST_STRETCH:
        _take_singly(chain, block[1:])
        return
    pulled = _with_pulls(block)
    hazards = _hazards(chain, pulled)
    row = 1
    while row < len(block):
        stop = row + _STRIDE
        if _is_plain(chain):
            ahead = hazards[chain.mode]
            hazard = int(ahead[np.searchsorted(ahead, row)])
            # The outputs depend on no more than two waves' time of the past, so taking that much
            # singly makes them exact again before anything can look at them.
            horizon = block.time[hazard - 1] - 2 * chain.part.wave_time
            end = int(np.searchsorted(block.time, horizon))
            if end - row >= SHORTEST_STRETCH:
                stretch = Stretch(chain, pulled[row - 1 : end])
                stretch.take()
                if chain.watcher:
                    chain.watcher.on_stretch(stretch)
                row = end
            stop = hazard + 1
        _take_singly(chain, block[row:stop])
        row = stop


def _take_singly(chain: Cascade, trace: Trace) -> None:
    columns = [getattr(trace, pin).tolist() for pin in PINS]
    sdo = trace.sdo.tolist() if trace.sdo is not None else None
    for row, (time, *levels) in enumerate(zip(trace.time.tolist(), *columns, strict=True)):
        chain.now = time
        for pin, level in enumerate(levels):
            if level != chain.given[pin]:
                chain.change(pin, level)
        if sdo and chain.watcher:
            chain.watcher.on_sdo(sdo[row])


def _is_plain(chain: Cascade) -> bool:
    """Whether all chips are alike, well, and not part-way through a sequence."""
    return all(chain.seen) and not any(
        chip.hot
        or chip.locked
        or chip.in_sequence
        or chip.mode is not chain.mode
        or chip.pulse not in (Pulse.LOW, Pulse.OPEN)
        for chip in chain.chips
    )


def _with_pulls(trace: Trace) -> Trace:
    columns = {pin: getattr(trace, pin) for pin in PINS}
    for pin in (LE, OE_N):
        if (levels := columns[PINS[pin]]).max() == Z:
            columns[PINS[pin]] = np.where(levels == Z, np.uint8(PULLS[pin]), levels)
    return Trace(trace.time, **columns, sdo=trace.sdo)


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
    if not chain.part.has_test_mode:
        return {Mode.NORMAL: np.sort(np.concatenate(always))}

    # In Normal mode, every sequence shows as an `oe_n` pulse that spans exactly one edge.
    rises, falls = changes((trace.oe_n != 0).view(np.uint8))
    later = rises[1:]
    spans = np.searchsorted(edges, later, side="right")
    spans -= np.searchsorted(edges, falls[np.searchsorted(falls, later) - 1], side="right")
    # While a pin is unknown the chips keep its last level, so then any pulse may be one.
    suspects = rises if len(unknown) else np.concatenate([rises[:1], later[spans == 1]])
    return {
        Mode.NORMAL: np.sort(np.concatenate([*always, suspects])),
        Mode.TEST: np.sort(np.concatenate([*always, rises])),
    }
