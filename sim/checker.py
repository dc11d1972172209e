"""The rule checker: tells a host, in the data sheet's terms, what it got wrong."""

from collections.abc import Callable, Collection, Iterable, Mapping
from difflib import get_close_matches

from ..spec import InputError, Mode, Part
from ..spec.rules import HOST_RULES, TIMING
from ..spec.units import parse_time
from .chain import Chain
from .findings import Finding, Severity, Tally
from .rules.intervals import Stopwatch
from .rules.protocol import ProtocolRules


class Checker:
    """Watches a new `chain`, however it is driven, and applies every rule of docs/rules.md.

    `limits` overrides timing rules in every mode, with picoseconds or text such as "600ns", and
    `ignore` turns rules off. `resolution` is the sample period of a recording, in picoseconds: a
    rule is then an error only if it is broken whatever happened between samples. `on_finding` is
    called at the first occurrence of each finding. Nothing is checked during a lockout.
    """

    def __init__(
        self,
        chain: Chain,
        *,
        limits: Mapping[str, int | str] | None = None,
        ignore: Iterable[str] = (),
        resolution: int = 0,
        on_finding: Callable[[Finding], None] | None = None,
    ) -> None:
        cascade = chain._cascade
        if cascade.watcher or cascade.started:
            raise InputError("give each Checker a new Chain, before any of its pins is set")
        names = [ignore] if isinstance(ignore, str) else ignore
        ignored = {_known(rule, HOST_RULES, "rule") for rule in names}
        off = ignored | ({"t_cascade"} if chain.chips == 1 else set())
        columns = {
            mode: {rule: time for rule, time in column.items() if rule not in off}
            for mode, column in limits_by_mode(chain.part, limits or {}).items()
        }
        self.chain = chain
        self._tally = Tally(ignored, on_finding)
        stopwatch = Stopwatch(chain.part, columns, parse_time(resolution), self._tally)
        cascade.watcher = self._rules = ProtocolRules(cascade, stopwatch, self._tally)
        self._finished = False

    @property
    def findings(self) -> list[Finding]:
        """One for each rule and severity, the most serious first and then the earliest."""
        return self._tally.findings()

    @property
    def errors(self) -> list[Finding]:
        """The findings that are errors."""
        return [finding for finding in self.findings if finding.severity is Severity.ERROR]

    def finish(self) -> list[Finding]:
        """End the run: apply the rules about its end, and return `findings`.

        An `le` pulse that is still latching becomes the chain's last frame.
        """
        if not self._finished:
            self._finished = True
            self._rules.on_end()
        return self.findings


def limits_by_mode(part: Part, overrides: Mapping[str, int | str]) -> dict[Mode, dict[str, int]]:
    """The part's limits, with `overrides` put in for every mode."""
    given = {_known(rule, TIMING, "timing rule"): parse_time(t) for rule, t in overrides.items()}
    return {mode: {**column, **given} for mode, column in part.limits.items()}


def _known(rule: str, rules: Collection[str], kind: str) -> str:
    if (name := rule.strip().lower()) in rules:
        return name
    near = get_close_matches(name, rules, n=1)
    hint = f"did you mean {near[0]}? The rules are" if near else "choose from"
    raise InputError(f"there is no {kind} {rule!r}: {hint} {', '.join(rules)}")
