"""Says which of a script's findings, and which of its passes, hang on the cost of a call."""

from collections.abc import Collection, Sequence

import numpy as np

from ..report import Report
from ..sim import Chain, Checker, Finding, Trace
from ..sim.trace import PINS, Times
from ..spec.rules import TIMING
from ..spec.units import format_time
from .board import Board

#: Changes with no time between them cannot be taken in bulk, so only so many are tried that way.
_REPLAYED = 50_000


def on_call_time(
    report: Report, board: Board, cost: int, spent: Sequence[int], pulses: Collection[int]
) -> str:
    """`spent` has the start and end of each run of calls. `pulses` are the lengths of PWM's."""
    starts, ends = np.array([0, 0, *spent], dtype=np.int64).reshape(-1, 2).T
    found = {finding.rule: finding for finding in report.findings if finding.rule in TIMING}
    broken = [
        rule
        for rule, finding in found.items()
        if finding.measured not in pulses and _spans_a_call(finding, starts[1:], ends[1:])
    ]
    free = _with_free_calls(report.capture.trace[:_REPLAYED], board, starts, ends) if cost else []
    kept = [finding for finding in free if finding.rule not in found]
    note = f"A call to a pin is taken to cost {format_time(cost)} (--call-time)."
    if broken:
        note += (
            f" These findings hang on that, and slower calls would mend them: {', '.join(broken)}."
        )
    else:
        note += " No finding hangs on that."
    if kept:
        safe = format_time(min(max(round(finding.limit or 0) for finding in kept), cost))
        rules = ", ".join(finding.rule for finding in kept)
        note += f" Calls quicker than {safe} could break {rules}."
    return note


def _spans_a_call(finding: Finding, starts: Times, ends: Times) -> bool:
    first, last = finding.time - round(finding.measured or 0), finding.time
    inside = (starts < last) & (ends > first)
    return bool((inside | (starts == ends) & (starts >= first) & (ends <= last)).any())


def _with_free_calls(trace: Trace, board: Board, starts: Times, ends: Times) -> list[Finding]:
    """The timing rules that the same changes would break if calls took no time."""
    run = np.searchsorted(starts, trace.time, side="right") - 1
    paid = np.cumsum(ends - starts)[run] - np.maximum(ends[run] - trace.time, 0)
    checker = Checker(Chain(board.part, board.chips), limits=board.limits, ignore=board.ignored)
    checker.chain.play(Trace(trace.time - paid, **{pin: getattr(trace, pin) for pin in PINS}))
    return [finding for finding in checker.findings if finding.rule in TIMING]
