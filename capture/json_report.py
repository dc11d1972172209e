"""A report as one JSON object."""

import json

from ..sim import Finding
from ..spec import NS
from ..spec.rules import TIMING
from .report import Report


def as_json(report: Report) -> str:
    """One key a line, and the frames last. docs/check.md lists the keys."""
    capture = report.capture

    def ns(time: int) -> float:
        return (time + capture.origin) / NS

    keys = {
        "part": report.part.name,
        "chain": report.chain,
        "file": str(capture.path),
        "format": capture.format,
        "pins": dict(capture.pins),
        "sample_rate_hz": capture.sampling.rate,
        "sample_rate_from": capture.sampling.basis,
        "resolution_ns": capture.sampling.resolution / NS,
        "resolving_rate_hz": report.resolving_rate,
        "suggested_chain": report.suggested_chain,
        "notes": report.notes,
        "edges": report.edges,
        "findings": [_finding(finding, ns(finding.time)) for finding in report.findings],
        "modes": [{"time_ns": ns(time), "mode": mode} for time, mode in report.modes],
        "detections": [
            {
                "time_ns": ns(d.time),
                "ok": d.ok,
                "open": d.open,
                "unlit": d.unlit,
                "unread": d.unread,
            }
            for d in report.detections
        ],
    }
    # There may be millions of frames, and this is four times as fast as `json` on them.
    digits = report.width // 4
    frame = f'{{"time_ns": %r, "value": "0x%0{digits}X", "known": "0x%0{digits}X"}}'
    frames = ",\n  ".join(
        [frame % (ns(time), value, known) for time, value, known in report.frames]
    )
    lines = [f'"{key}": {json.dumps(value)}' for key, value in keys.items()]
    return "{" + ",\n ".join([*lines, f'"frames": [\n  {frames}]']) + "}"


def _finding(finding: Finding, time_ns: float) -> dict[str, object]:
    keys: dict[str, object] = {
        "rule": finding.rule,
        "severity": finding.severity,
        "count": finding.count,
        "time_ns": time_ns,
        "message": finding.message,
    }
    if finding.rule in TIMING and finding.measured is not None and finding.limit is not None:
        keys |= {"measured_ns": finding.measured / NS, "limit_ns": finding.limit / NS}
    return keys
