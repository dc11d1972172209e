"""The geometry of the waveform around a finding."""

from dataclasses import dataclass
from math import floor, log10

import numpy as np

from ...sim import Finding
from ...sim.trace import Levels, Times, X
from ...spec.rules import TIMING
from ...spec.units import format_time
from ..recording import edge_rows
from ..report import Report
from .led_chart import COLUMNS

#: The height of a pin's swing.
SWING = 16

#: Changes shown on each side of the marked interval, where they are near enough.
_CONTEXT = 8


@dataclass(frozen=True)
class Axis:
    """A range of a trace's times, laid along `COLUMNS` pixels."""

    start: int
    stop: int
    origin: int

    def x(self, time: float) -> float:
        """Where a time is drawn, or the edge if it is outside."""
        share = (time - self.start) / max(self.stop - self.start, 1)
        return round(COLUMNS * min(max(share, 0), 1), 1)

    def ticks(self) -> list[tuple[float, str]]:
        """A few round times as the file shows them: where, and the label."""
        rough = max((self.stop - self.start) / 7, 1)
        decade = 10 ** floor(log10(rough))
        step = next(size * decade for size in (1, 2, 5, 10) if size * decade >= rough)
        first = -(-(self.start + self.origin) // step) * step
        times = range(first, self.stop + self.origin + 1, step)
        return [(self.x(time - self.origin), format_time(time)) for time in times]


@dataclass(frozen=True)
class Lane:
    """A pin: the SVG path of its known levels, and that of the boxes where it is X or Z."""

    pin: str
    path: str
    unknown: str


@dataclass(frozen=True)
class Waveform:
    """`marked` is the interval that the finding is about; `needed` is where its limit ends."""

    axis: Axis
    lanes: list[Lane]
    marked: tuple[float, float]
    needed: float | None
    #: The same three, as times.
    times: tuple[int, int, int | None]
    label: str


def draw_finding(report: Report, finding: Finding) -> Waveform:
    """The pins around the first occurrence of `finding`."""
    trace, end = report.capture.trace, finding.time
    begin = _beginning(report, finding)
    limit = int(finding.limit or 0) if finding.rule in TIMING else 0
    reach = max(end, begin + limit)
    before, after = np.searchsorted(trace.time, [begin, reach])
    earlier = begin - int(trace.time[max(before - _CONTEXT, 0)])
    later = int(trace.time[min(after + _CONTEXT, len(trace) - 1)]) - reach
    # The context must neither vanish nor shrink the interval to nothing.
    span = max(reach - begin, report.capture.sampling.resolution if limit else 0)
    margin = min(max(min(earlier, later), span // 3), 12 * span) if span else max(earlier, later)
    start, stop = max(begin - margin, int(trace.time[0])), min(reach + margin, int(trace.time[-1]))
    axis = Axis(start, max(stop, reach), report.capture.origin)

    first, last = np.searchsorted(trace.time, [axis.start, axis.stop], side="right")
    shown = trace[max(first - 1, 0) : last]
    lanes = [
        _lane(pin, axis, shown.time, levels)
        for pin in ("sdi", "sclk", "le", "oe_n", "sdo")
        if (levels := getattr(shown, pin)) is not None
    ]
    label = f"{format_time(end - begin)}, needs {format_time(limit)}" if limit else finding.rule
    needed = axis.x(begin + limit) if limit else None
    times = begin, end, begin + limit if limit else None
    return Waveform(axis, lanes, (axis.x(begin), axis.x(end)), needed, times, label)


def _beginning(report: Report, finding: Finding) -> int:
    """The start of what a finding is about. It ends at the finding's time."""
    trace, rule, end = report.capture.trace, finding.rule, finding.time
    if rule in ("no_traffic", "never_latched"):  # These are about the whole run.
        return int(trace.time[0])
    if rule in TIMING:
        return end - int(finding.measured or 0)
    if rule in ("frame_length", "near_miss"):
        edges = trace.time[edge_rows(trace)]
        modes = report.part.modes
        count = int(finding.measured or (len(modes.enter) if modes else 1))
        return int(edges[max(int(np.searchsorted(edges, end, side="right")) - count, 0)])
    if rule in ("short_detect", "detect_unlit"):
        high = np.flatnonzero(trace.oe_n[: np.searchsorted(trace.time, end)])
        return min(int(trace.time[high[-1] + 1 if len(high) else 0]), end)
    if rule == "left_in_test_mode" and report.modes:
        return report.modes[-1].time
    return end


def _lane(pin: str, axis: Axis, time: Times, levels: Levels) -> Lane:
    rows = np.flatnonzero(np.insert(levels[1:] != levels[:-1], 0, True))
    scale = COLUMNS / max(axis.stop - axis.start, 1)
    places = np.maximum(np.round((time[rows] - axis.start) * scale * 2) / 2, 0)
    # Of many changes in half a pixel the last is enough, as each is drawn across the whole swing.
    last = np.diff(places, append=np.inf) > 0
    starts = places[last].tolist()
    path, unknown = [], []
    for start, stop, level in zip(starts, [*starts[1:], COLUMNS], levels[rows[last]], strict=True):
        if level >= X:
            unknown.append(f"M{start:g} 0H{stop:g}V{SWING}H{start:g}Z")
        elif start:
            path.append(f"M{start:g} {SWING if level else 0}V{0 if level else SWING}H{stop:g}")
        else:
            path.append(f"M0 {0 if level else SWING}H{stop:g}")
    return Lane(pin, "".join(path), "".join(unknown))
