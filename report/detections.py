"""What each detection found, read from the recorded `sdo`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..sim import Chain, Detection, X
from ..sim.trace import Levels, Trace
from .recording import Capture, edge_rows


@dataclass(frozen=True)
class Reading:
    """One detection. Each output is in exactly one of `ok`, `open`, `unread` and `unlit`."""

    time: int
    #: Lit, and read 1.
    ok: tuple[int, ...]
    #: Lit, and read 0: the LED is open, or shorted if the part finds that, or its chip is too hot.
    open: tuple[int, ...]
    #: Lit, but the capture does not show the bit. `why_unread` says why.
    unread: tuple[int, ...]
    #: Not known to be on. An output that is off reads 0 whatever its LED is like.
    unlit: tuple[int, ...]
    #: Those of `unlit` whose latches hold data from before the capture.
    unknown: tuple[int, ...]
    why_unread: str = ""


def read_detections(capture: Capture, chain: Chain) -> list[Reading]:
    """A reading for each detection of `chain`, which has played `capture`."""
    if not (detections := chain.detections):
        return []
    edges = edge_rows(capture.trace)
    ends = _last_rows(capture.trace, chain, edges)
    return [
        _read(capture, chain, detection, _shown(capture, chain, edges, detection, *end))
        for detection, end in zip(detections, ends, strict=True)
    ]


def _last_rows(trace: Trace, chain: Chain, edges: NDArray[np.intp]) -> list[tuple[int, bool]]:
    """For each detection: the row at which its code is last seen, and whether the next loads then.

    If not, the recording breaks off there.
    """
    times = np.array([detection.time for detection in chain.detections])
    loads = np.searchsorted(trace.time, times[1:])
    if (detector := chain.part.detector) and detector.loads_at_edges:
        # A detection is known by its last load, and it is the first that ends the one before.
        highs = np.append(0, np.flatnonzero(trace.oe_n == 1))
        falls = highs[np.searchsorted(highs, loads) - 1] + 1
        firsts = np.searchsorted(edges, falls, side="right") + detector.edges - 1
        loads = np.minimum(loads, edges[np.minimum(firsts, len(edges) - 1)])
    breaks = np.append(trace.resumptions() - 1, len(trace) - 1)
    ahead = breaks[np.searchsorted(trace.time[breaks], times).clip(max=len(breaks) - 1)]
    loads = np.append(loads, len(trace))
    return list(zip(np.minimum(loads, ahead).tolist(), (loads <= ahead).tolist(), strict=True))


def _read(capture: Capture, chain: Chain, detection: Detection, shown: Levels) -> Reading:
    width = chain.width
    levels = [X] * (width - len(shown)) + shown[::-1].tolist()
    lit = set_bits(detection.lit, width)
    unread = tuple(output for output in lit if levels[output] >= X)
    if not unread:
        why = ""
    elif capture.trace.sdo is None:
        why = "sdo was not recorded"
    elif unread[-1] < width - len(shown):
        why = f"only {len(shown)} of {width} bits were clocked out"
    else:
        why = "no sample shows sdo settled"
    return Reading(
        time=detection.time,
        ok=tuple(output for output in lit if levels[output] == 1),
        open=tuple(output for output in lit if levels[output] == 0),
        unread=unread,
        unlit=set_bits(~detection.lit, width),
        unknown=set_bits(~detection.lit & ~detection.known, width),
        why_unread=why,
    )


def _shown(
    capture: Capture,
    chain: Chain,
    edges: NDArray[np.intp],
    detection: Detection,
    last_row: int,
    reloaded: bool,
) -> Levels:
    """The bits that reached `sdo`, top bit first, with X for one that no sample is sure to show.

    A bit stands from one move of the register to the next, and is read as late as possible.
    """
    trace, resolution, t_do = capture.trace, capture.sampling.resolution, chain.part.t_do
    if trace.sdo is None:
        return np.empty(0, dtype=np.uint8)
    ends = edges[detection.edges : detection.edges + chain.width]
    ends = ends[ends <= last_row]
    levels = trace.sdo[ends - 1]
    if len(ends) < chain.width and last_row not in ends[-1:]:
        ends, levels = np.append(ends, last_row), np.append(levels, trace.sdo[last_row - reloaded])
    stood = np.diff(trace.time[ends], prepend=detection.time)
    # If the sample before the next move may be too early, that of the move itself may serve,
    # provided that it is too soon to show the next bit.
    late = np.where((stood >= t_do) & (resolution <= t_do), trace.sdo[ends], X)
    return np.where(stood >= t_do + max(resolution, 1), levels, late).astype(np.uint8)


def set_bits(value: int, width: int) -> tuple[int, ...]:
    """The places of the 1s in `value`."""
    return tuple(bit for bit in range(width) if value >> bit & 1)


def spans(outputs: Sequence[int]) -> str:
    """Rising numbers with their runs shortened, as in `0-3, 7`."""
    members = set(outputs)
    firsts = [output for output in outputs if output - 1 not in members]
    lasts = [output for output in outputs if output + 1 not in members]
    return ", ".join(f"{a}" if a == b else f"{a}-{b}" for a, b in zip(firsts, lasts, strict=True))
