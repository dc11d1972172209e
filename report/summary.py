"""A report as text that fits one screen."""

from collections.abc import Sequence
from dataclasses import replace
from textwrap import shorten, wrap

from ..sim import Finding, Severity
from ..spec.units import format_time
from .detections import Reading
from .recording import printable
from .report import Report
from .wording import (
    counted,
    frame_value,
    moment,
    overview,
    pin_choice,
    rate_advice,
    reasons,
    verdict,
)

COLUMNS, LINES = 100, 40

#: How many frames, mode changes and kinds of detection are shown, if there is room.
_FRAMES, _MODES, _DETECTIONS = 6, 4, 3


def as_text(report: Report, *, everything: bool = False) -> str:
    """At most `LINES` lines, unless `everything` is asked for."""
    if everything:
        return "\n".join(_lines(report, None, len(report.findings)))
    # Make room first by showing fewer examples, then by only naming the least serious findings.
    attempts = [(False, len(report.findings))]
    attempts += [(True, explained) for explained in range(len(report.findings), -1, -1)]
    for tight, explained in attempts:
        lines = _lines(report, tight, explained)
        if len(lines) <= LINES:
            break
    return "\n".join(lines)


def _lines(report: Report, tight: bool | None, explained: int) -> list[str]:
    """With `tight` None, nothing is left out."""
    top = _wrap(f"{printable(report.capture.path.name, 60)}: {overview(report)}", "")
    top += _wrap(f"Pins: {pin_choice(report)}", "")
    top += [line for note in report.notes for line in _wrap(f"Note: {note}", "")]
    events = [*_frames(report, tight), *_modes(report, tight), *_detections(report, tight)]
    return [*top, "", *events, "", *_findings(report, explained), verdict(report)]


def _frames(report: Report, tight: bool | None) -> list[str]:
    frames, most = report.frames, 2 if tight else _FRAMES
    hidden = 0 if tight is None else max(len(frames) - most, 0)
    lines = []
    for frame in [*frames[: most // 2], *frames[-most // 2 :]] if hidden else frames:
        value = frame_value(frame, report.width)
        lines.append(_event(report, frame.time, value if tight is None else printable(value, 76)))
    if hidden:
        lines.insert(most // 2, f"{'…':>16}  {hidden:,} more (--all lists them)")
    return [counted(len(frames), "frame"), *lines]


def _modes(report: Report, tight: bool | None) -> list[str]:
    shown = report.modes[: None if tight is None else 2 if tight else _MODES]
    changes = [f"{mode.title()} at {moment(report, time)}" for time, mode in shown]
    changes += ["…"] * (len(shown) < len(report.modes))
    heading = counted(len(report.modes), "mode change")
    return _wrap(f"{heading}: {', '.join(changes)}", "") if changes else []


def _detections(report: Report, tight: bool | None) -> list[str]:
    if not report.detections:
        return []
    alike: dict[Reading, list[int]] = {}
    for reading in report.detections:
        alike.setdefault(reading if tight is None else replace(reading, time=0), []).append(
            reading.time
        )
    kinds = list(alike)
    if tight is not None:  # An open LED is what the user is looking for.
        kinds = sorted(kinds, key=lambda kind: not kind.open)[: 1 if tight else _DETECTIONS]
    lines = [counted(len(report.detections), "detection")]
    for kind in sorted(kinds, key=lambda kind: alike[kind][0]):
        first, *others = alike[kind]
        parts = [
            part if tight is None else shorten(part, 78, placeholder=" …") for part in reasons(kind)
        ]
        text = "; ".join(parts) + (f" (and {len(others):,} more alike)" if others else "")
        lines += wrap(
            _event(report, first, text), COLUMNS, subsequent_indent=" " * 18, break_on_hyphens=False
        )
    if hidden := len(report.detections) - sum(len(alike[kind]) for kind in kinds):
        lines.append(f"{'…':>16}  {hidden:,} more (--all lists them)")
    return lines


def _findings(report: Report, explained: int) -> list[str]:
    certain = [f for f in report.findings if f.severity is not Severity.UNRESOLVED]
    lines = []
    for finding in certain[:explained]:
        repeats = f"{finding.count:,} times, first " if finding.count > 1 else ""
        when = moment(report, finding.time)
        lines += [f"{finding.severity} {finding.rule}, {repeats}at {when}"]
        lines += _wrap(finding.message, "    ")
    for severity in (Severity.ERROR, Severity.WARNING):
        if rest := [f for f in certain[explained:] if f.severity is severity]:
            lines += _wrap(f"{severity} {_named(rest)} (--all explains them)", "")
    if unresolved := report.findings[len(certain) :]:
        resolution = format_time(round(report.capture.sampling.resolution, -1))
        lines += _wrap(f"{Severity.UNRESOLVED} {_named(unresolved)}", "")
        doubt = f"With times good to {resolution}, these may have been kept or broken."
        lines += _wrap(f"{doubt} {rate_advice(report)}", "    ")
    return [*lines, ""] if lines else []


def _named(findings: Sequence[Finding]) -> str:
    return ", ".join(f"{finding.rule} ×{finding.count:,}" for finding in findings)


def _event(report: Report, time: int, text: str) -> str:
    return f"{moment(report, time):>16}  {text}"


def _wrap(text: str, indent: str) -> list[str]:
    return wrap(
        text, COLUMNS, initial_indent=indent, subsequent_indent="    ", break_on_hyphens=False
    )
