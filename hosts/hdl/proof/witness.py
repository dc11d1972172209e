"""A failed rule as a waveform, which the checker has confirmed."""

import io
from dataclasses import dataclass

import numpy as np
from vcd import VCDWriter

from ....sim import Finding, Trace
from ....sim.trace import PINS
from ....spec import US
from .problem import Problem
from .properties import Properties

#: The pulse on `le` that marks power-up, and the rest on each side of it.
_MARK = 10 * US


@dataclass(frozen=True)
class Witness:
    """The text of a VCD, and what `a627x check` finds in it."""

    vcd: str
    finding: Finding
    notes: list[str]


def witness(
    problem: Problem, properties: Properties, rule: str, steps: list[str]
) -> Witness | None:
    """The waveform of the inputs `steps`, or None if the checker finds `rule` kept in it."""
    notes = []
    trace, inputs = problem.replay(steps)
    finding = _finding(properties, trace, rule)
    if not finding and rule == "frame_length":
        # In a recording the first frame may have begun unseen, so the checker lets it be short.
        longer, more = problem.replay(steps + steps[-1:] * 2 * len(steps))
        if finding := _finding(properties, longer, rule):
            trace, inputs = longer, more
        else:
            trace, inputs = _marked(trace), {name: [v[0]] * 3 + v for name, v in inputs.items()}
            finding = _finding(properties, trace, rule)
            notes.append("The first le pulse in the trace is not the design's: it marks power-up.")
    if not finding:
        return None
    if high := problem.powered_up_high(steps):
        notes.append(
            f"The trace starts with other than 0 in {', '.join(high[:6])}, as registers with no "
            "initial value may. If that is the cause, reset them or give them one."
        )
    return Witness(_as_vcd(trace, inputs, problem.widths), finding, notes)


def _finding(properties: Properties, trace: Trace, rule: str) -> Finding | None:
    checker = properties.checker(recorded=True)
    checker.chain.play(trace)
    return next((finding for finding in checker.finish() if finding.rule == rule), None)


def _marked(trace: Trace) -> Trace:
    """`trace` after a latch of nothing."""
    time = np.concatenate([np.arange(3) * _MARK, trace.time + 3 * _MARK])
    levels = {pin: np.insert(getattr(trace, pin), 0, [getattr(trace, pin)[0]] * 3) for pin in PINS}
    levels["le"][:3] = 0, 1, 0
    return Trace(time, **levels)


def _as_vcd(trace: Trace, inputs: dict[str, list[int]], widths: dict[str, int]) -> str:
    text = io.StringIO()
    with VCDWriter(text, timescale="1 ps", date="") as writer:
        columns = [
            (writer.register_var("chip", pin, "wire", size=1), getattr(trace, pin).tolist())
            for pin in PINS
        ]
        # The suffix keeps `check` from taking a free input for one of the chip's pins.
        columns += [
            (writer.register_var("inputs", f"{name}_given", "wire", size=widths[name]), values)
            for name, values in inputs.items()
        ]
        for row, time in enumerate(trace.time.tolist()):
            for variable, values in columns:
                writer.change(variable, time, values[row])
        writer.flush(int(trace.time[-1]))
    return text.getvalue()
