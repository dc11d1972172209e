"""`a627x check`: a file is read, and handed on to be judged."""

from collections.abc import Iterable, Mapping
from os import PathLike

from ..report.recording import Progress
from ..report.report import Report, judge
from ..sim import Chain, Checker
from ..spec import Part
from .reading import read_capture


def check_capture(
    path: str | PathLike[str],
    part: str | Part,
    *,
    chain: int = 1,
    pins: Mapping[str, str] | None = None,
    limits: Mapping[str, int | str] | None = None,
    ignore: Iterable[str] = (),
    sample_rate: str | float | None = None,
    progress: Progress | None = None,
) -> Report:
    """Check a recording of a host that drives `chain` chips. The options are `a627x check`'s."""
    ignored = [ignore] if isinstance(ignore, str) else list(ignore)
    Checker(Chain(part, chain), limits=limits, ignore=ignored)  # Refuses before a long read.
    capture = read_capture(path, pins=pins, sample_rate=sample_rate, progress=progress)
    return judge(capture, part, chain=chain, limits=limits, ignore=ignored, progress=progress)
