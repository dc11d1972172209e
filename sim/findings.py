"""What the checker reports, and the tally that counts repeats."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from enum import StrEnum

from ..spec.rules import ERRORS, HOST_RULES
from ..spec.units import format_time


class Severity(StrEnum):
    """From the most serious down. `UNRESOLVED` means that the sample rate cannot tell."""

    ERROR = "error"
    WARNING = "warning"
    UNRESOLVED = "unresolved"


@dataclass(frozen=True)
class Finding:
    """A rule that a host broke: its first occurrence, and how many there were.

    For a timing rule, `measured` and `limit` are picoseconds, and the interval ends at `time`.
    For `frame_length` and `short_detect` they are edges, and for `test_mode_supply` volts.
    """

    rule: str
    severity: Severity
    count: int
    time: int
    measured: float | None
    limit: float | None
    message: str

    def __str__(self) -> str:
        repeats = f" ({self.count:,} times)" if self.count > 1 else ""
        return f"{self.severity} {self.rule} at {format_time(self.time)}{repeats}: {self.message}"


class Tally:
    """Keeps the first finding of each rule and severity, and counts the rest."""

    def __init__(self, ignored: set[str], on_first: Callable[[Finding], None] | None) -> None:
        self._ignored = ignored
        self._on_first = on_first
        self._first: dict[tuple[str, Severity], Finding] = {}
        self._counts: dict[tuple[str, Severity], int] = {}

    def findings(self) -> list[Finding]:
        """The most serious first, and then the earliest."""
        found = [replace(first, count=self._counts[key]) for key, first in self._first.items()]
        return sorted(found, key=lambda f: (list(Severity).index(f.severity), f.time, f.rule))

    def note(
        self,
        rule: str,
        time: int,
        detail: str = "",
        *,
        count: int = 1,
        measured: float | None = None,
        limit: float | None = None,
    ) -> None:
        """A rule other than a timing rule was broken, first at `time`."""
        severity = Severity.ERROR if rule in ERRORS else Severity.WARNING
        if self._is_first(rule, severity, count):
            what, advice = HOST_RULES[rule]
            message = f"{what} ({detail}). {advice}." if detail else f"{what}. {advice}."
            self._keep(Finding(rule, severity, count, time, measured, limit, message))

    def too_short(
        self, rule: str, time: int, measured: int, limit: int, *, certain: bool, count: int = 1
    ) -> None:
        """An interval that ended at `time` was, or may have been, too short."""
        severity = Severity.ERROR if certain else Severity.UNRESOLVED
        if self._is_first(rule, severity, count):
            what, advice = HOST_RULES[rule]
            if not certain:
                advice = "That is within one sample of the limit, so it may be either side"
            message = (
                f"{what} measured {format_time(measured)}, "
                f"and must be at least {format_time(limit)}. {advice}."
            )
            self._keep(Finding(rule, severity, count, time, measured, limit, message))

    def _is_first(self, rule: str, severity: Severity, count: int) -> bool:
        if rule in self._ignored:
            return False
        self._counts[rule, severity] = self._counts.get((rule, severity), 0) + count
        return (rule, severity) not in self._first

    def _keep(self, finding: Finding) -> None:
        self._first[finding.rule, finding.severity] = finding
        if self._on_first:
            self._on_first(finding)
