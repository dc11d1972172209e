"""The phrases that the terminal's summary and the HTML page share."""

from collections import Counter

from ..sim import Frame, Severity
from ..spec.units import format_frequency, format_time
from .detections import Reading, spans
from .recording import Basis, printable
from .report import Report


def counted(count: int, noun: str) -> str:
    """`1 frame`, `2 frames`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def moment(report: Report, time: int) -> str:
    """A time as the file shows it, to the nanosecond if it was sampled more coarsely than that."""
    coarse = report.capture.sampling.resolution >= 1000
    return format_time(round(time + report.capture.origin, -3 if coarse else 0))


def overview(report: Report) -> str:
    """What kind of file it is, and what it was played on."""
    capture, time = report.capture, report.capture.trace.time
    length = int(float(f"{time[-1] - time[0]:.4g}"))
    return (
        f"{capture.format}, {capture.sampling}, {format_time(length)}, "
        f"{counted(report.edges, 'clock edge')}, as {report.chain} × {report.part.name.upper()}"
    )


def pin_choice(report: Report) -> str:
    """Which channel is which pin."""
    return "  ".join(f"{pin}={printable(name, 40)}" for pin, name in report.capture.pins.items())


def frame_value(frame: Frame, width: int) -> str:
    """In hexadecimal, with `?` for a digit that the capture has not wholly shown."""
    digits = zip(*(f"{number:0{width // 4}X}" for number in frame[1:]), strict=True)
    return "0x" + "".join(digit if known == "F" else "?" for digit, known in digits)


def reasons(reading: Reading) -> list[str]:
    """Each group of outputs with the reason for its bit."""
    unknown = set(reading.unknown)
    groups = {
        "open": reading.open,
        "ok": reading.ok,
        "not lit, so 0": [output for output in reading.unlit if output not in unknown],
        "not known to be lit (not latched in this capture)": reading.unknown,
        f"lit, but {reading.why_unread}": reading.unread,
    }
    return [f"{reason}: OUT {spans(outputs)}" for reason, outputs in groups.items() if outputs]


def rate_advice(report: Report) -> str:
    """What to do about the unresolved findings, or nothing if there are none."""
    if report.resolving_rate is None:
        return ""
    return (
        f"Sample at {format_frequency(report.resolving_rate)} or more to settle these, unless a "
        "time is then within a sample of its limit."
    )


def verdict(report: Report) -> str:
    """Passed or failed, with the number of findings of each severity."""
    count = Counter(finding.severity for finding in report.findings)
    untimed = report.capture.sampling.basis is Basis.UNKNOWN
    return (
        f"{'PASSED' if report.passed else 'FAILED'}{', with timing unchecked' * untimed}: "
        f"{counted(count[Severity.ERROR], 'error')}, "
        f"{counted(count[Severity.WARNING], 'warning')}, {count[Severity.UNRESOLVED]} unresolved"
    )
