"""What to try next: another length of chain, or a faster sample rate."""

from collections import Counter
from collections.abc import Sequence
from math import floor, log10

import numpy as np

from ..sim import Chain, Finding, Severity
from ..spec import ALL_PARTS
from ..spec.parts import MAX_CHAIN
from ..spec.units import SECOND
from .recording import Capture, edge_rows

_FRAMES_JUDGED = 10_000


def usual_frame_length(capture: Capture, chain: Chain) -> int | None:
    """The number of edges that most frames have, if most agree."""
    times = [frame.time for frame in chain.frames[:_FRAMES_JUDGED]]
    rows = np.searchsorted(capture.trace.time, times, side="right")
    edges = edge_rows(capture.trace[: rows.max(initial=1)])
    lengths = np.diff(np.searchsorted(edges, rows), prepend=0)
    # A sequence or a detection adds edges to the frame that follows it, and a gap takes some away.
    others = [each.time for each in chain.mode_changes] + [each.time for each in chain.detections]
    others += [stop for _, stop in capture.trace.gaps]
    if chain.part.modes:  # A sequence may change no mode, but has an `oe_n` pulse of one edge.
        blank = capture.trace.oe_n[edges - 1] != 0
        others += capture.trace.time[edges[2:][blank[:-2] & ~blank[1:-1] & blank[2:]]].tolist()
    plain = ~np.isin(np.arange(len(times)), np.searchsorted(times, others))
    lengths = lengths[plain & (lengths > 0)]
    # The capture may have begun in the middle of the first frame.
    lengths = lengths[1:] if len(lengths) > 1 else lengths
    if not len(lengths):
        return None
    usual, count = Counter[int](lengths.tolist()).most_common(1)[0]
    return usual if 2 * count > len(lengths) else None


def chain_advice(bits: int | None, chain: Chain) -> tuple[int | None, list[str]]:
    """The chain that frames of `bits` suggest, if it is another, and a note that says so."""
    if bits is None or bits == chain.width:
        return None, []
    seen = f"This chain has {chain.width} bits, and most frames have {bits}."
    kin = [part for part in ALL_PARTS.values() if part.maker == chain.part.maker][::-1]
    for part in (chain.part, *sorted(kin, key=lambda part: part.detector != chain.part.detector)):
        chips, left_over = divmod(bits, part.outputs)
        if not left_over and chips <= MAX_CHAIN:
            if part is chain.part:
                return chips, [f"{seen} They would fit --chain {chips}."]
            return None, [f"{seen} They would fit --part {part.name} --chain {chips}."]
    return None, [f"{seen} No chain of whole chips fits them."]


def resolving_rate(findings: Sequence[Finding], resolution: int) -> float | None:
    """A round sample rate that would settle the unresolved findings, if there are any.

    At two samples to a limit, changes in the same or the next sample are surely too close. An
    interval that was measured better than that needs two samples to its distance from the limit.
    """
    periods = []
    for finding in findings:
        if finding.severity is Severity.UNRESOLVED and finding.limit:
            margin = abs((finding.measured or 0) - finding.limit) or resolution / 2
            periods.append(finding.limit if 2 * resolution > finding.limit else margin)
    if not periods:
        return None
    needed = 2 * SECOND / max(min(*periods, resolution), 1)
    decade: float = 10.0 ** floor(log10(needed))
    return next(step * decade for step in (1, 2, 5, 10) if step * decade >= needed * 0.999)
