"""Plays a capture on the reference model under the checker, and gathers what they found."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike

from ..sim import Chain, Checker, Finding, Frame, ModeChange, Severity
from ..spec import Part
from ..spec.rules import TIMING
from .advice import chain_advice, resolving_rate, usual_frame_length
from .detections import Reading, read_detections
from .reading import Capture, read_capture
from .sampling import Basis
from .source import Progress


@dataclass(frozen=True)
class Report:
    """What a capture did to a chain. Times are picoseconds in `capture.trace`."""

    capture: Capture
    part: Part
    chain: int
    edges: int
    frames: Sequence[Frame]
    modes: Sequence[ModeChange]
    detections: Sequence[Reading]
    #: The most serious first.
    findings: Sequence[Finding]
    #: What had to be assumed, and what to try next.
    notes: Sequence[str]
    #: The length of chain that most frames fit, if it is not `chain`.
    suggested_chain: int | None
    #: A sample rate, in hertz, that would settle the unresolved findings.
    resolving_rate: float | None

    @property
    def width(self) -> int:
        """The number of outputs."""
        return self.part.outputs * self.chain

    @property
    def errors(self) -> list[Finding]:
        """The findings that are errors."""
        return [finding for finding in self.findings if finding.severity is Severity.ERROR]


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
    if capture.sampling.basis is Basis.UNKNOWN:
        ignored += TIMING
    model, resolution = Chain(part, chain, recorded=True), capture.sampling.resolution
    checker = Checker(model, limits=limits, ignore=ignored, resolution=resolution)
    rows = len(capture.trace)
    model.play(
        capture.trace, (lambda done: progress("checking", done / rows)) if progress else None
    )
    findings = checker.finish()

    suggested, advice = chain_advice(usual_frame_length(capture, model), model)
    if not model.edges:
        advice.append("sclk never rises, so there was little to check. Are the pins right?")
    elif not model.frames:
        advice.append("le never latches, so none of the data reached the LEDs.")
    return Report(
        capture=capture,
        part=model.part,
        chain=chain,
        edges=model.edges,
        frames=model.frames,
        modes=model.mode_changes,
        detections=read_detections(capture, model),
        findings=findings,
        notes=[*capture.notes, *advice],
        suggested_chain=suggested,
        resolving_rate=resolving_rate(findings, resolution),
    )
