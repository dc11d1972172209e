"""The rules for a controller as a Verilog module, from the part's limits and traits.

What each timing rule measures comes from the checker's own table, so the two cannot differ.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from ....sim import Chain, Checker
from ....sim.checker import limits_by_mode
from ....sim.model.events import Event
from ....sim.rules.intervals import Interval, intervals
from ....spec import Mode, Part
from ....spec.identifiers import check_module_name
from ....spec.packaged import render
from ....spec.rules import TIMING, describe
from ....spec.traits import Switch
from ....spec.units import format_frequency, format_time, parse_time
from ..wiring import half_period

#: The events of each pin, in the order in which the changes of one instant count.
_ORDER = (
    (Event.SDI_CHANGE,),
    (Event.EDGE, Event.BYPASS_EDGE, Event.SCLK_FALL, Event.LAST_LOAD),
    (Event.LE_RISE, Event.LE_FALL),
    (Event.OE_FALL, Event.OE_RISE, Event.DETECTION_END, Event.SEQUENCE_PULSE_END),
)

#: The rules beside those of timing, as they are proved.
PROMISES = {
    "frame_length": "every latch follows a whole frame",
    "left_in_test_mode": "Test mode is never entered by accident",
    "near_miss": "no five edges nearly make a mode sequence",
    "lost_latch": "no le pulse is lost in a mode switch",
}


class _Step(NamedTuple):
    """What one pin's change does to an interval, as Verilog expressions."""

    ends: str
    limit: str
    stops: str
    starts: str


class _Timer(NamedTuple):
    about: str
    most: int
    steps: list[_Step]


@dataclass(frozen=True)
class Properties:
    """The rules of `chain` chips of `part`. The other fields are as a `Checker` takes them."""

    part: Part
    chain: int = 1
    limits: Mapping[str, int | str] | None = None
    ignore: Iterable[str] = ()

    def __post_init__(self) -> None:
        self.checker()

    def checker(self, *, recorded: bool = False) -> Checker:
        """A new checker of the same rules."""
        chain = Chain(self.part, self.chain, recorded=recorded)
        return Checker(chain, limits=self.limits, ignore=self.ignore)

    @property
    def rules(self) -> list[str]:
        """Those that apply."""
        part, switch = self.part, self.part.modes and self.part.modes.switch
        timed = {rule for column in self._columns.values() for rule in column}
        rules = [rule for rule in TIMING if rule in timed or rule in part.switch_limits]
        rules.append("frame_length")
        if switch:
            rules += [
                "left_in_test_mode",
                "near_miss" if switch is Switch.WHOLE_ROW else "lost_latch",
            ]
        off = {rule.strip().lower() for rule in self.ignore}
        return [
            rule for rule in rules if rule not in off and (rule != "t_cascade" or self.chain > 1)
        ]

    def about(self, rule: str) -> str:
        """What `rule` asks, in a few words."""
        if rule in PROMISES:
            return PROMISES[rule]
        columns = [column[rule] for column in self._columns.values() if rule in column]
        times = " or ".join(map(format_time, sorted(set(columns or [self._in_switch[rule]]))))
        return f"{describe(rule, self.part)[0]}, {times}"

    def verilog(self, name: str, step: int, *, uses_test_mode: bool = False) -> str:
        """The module `name`, whose clock has a period of `step` picoseconds."""
        part, rules, table = self.part, self.rules, intervals(self.part)
        either_way = intervals(replace(part, le_timed_at_fall=False))
        timers = {}
        for rule in rules:
            if limits := {mode: c[rule] for mode, c in self._columns.items() if rule in c}:
                timers[rule] = self._timer(rule, table[rule], limits, step)
            if rule in self._in_switch:
                limits = dict.fromkeys(Mode, self._in_switch[rule])
                timers[f"{rule}_in_switch"] = self._timer(rule, either_way[rule], limits, step)
        return render(
            "hosts/hdl/proof/properties.sv.j2",
            name=check_module_name(name),
            part=part,
            chain=self.chain,
            width=self.chain * part.outputs,
            clock=f"{format_time(step)} ({format_frequency(1e12 / step)})",
            switched=bool(part.modes and part.modes.switch is Switch.OE_THEN_LE),
            uses_test_mode=uses_test_mode,
            rules=rules,
            intervals=timers,
        )

    @property
    def _columns(self) -> dict[Mode, dict[str, int]]:
        """The limits outside a switch."""
        only_inside = self.part.switch_limits.keys() - self.part.limits[Mode.NORMAL].keys()
        return {
            mode: {rule: time for rule, time in column.items() if rule not in only_inside}
            for mode, column in limits_by_mode(self.part, self.limits or {}).items()
        }

    @property
    def _in_switch(self) -> dict[str, int]:
        given = {rule.strip().lower(): time for rule, time in (self.limits or {}).items()}
        return {r: parse_time(given.get(r, time)) for r, time in self.part.switch_limits.items()}

    def _timer(
        self, rule: str, interval: Interval, limits: Mapping[Mode, int], step: int
    ) -> _Timer:
        normal, test = (-(-limits.get(mode, 0) // step) for mode in Mode)
        loads = self.part.detector is not None and self.part.detector.loads_at_edges
        ends = interval.ends if loads else interval.ends - {Event.LAST_LOAD}
        stops = (ends | interval.breaks) - {Event.LAST_LOAD}
        steps = []
        for place, events in enumerate(_ORDER):
            # A mode holds from just after its edge.
            mode = "test" if place > 1 else "test_was"
            limit = (
                f"({mode} ? {test} : {normal})" if self.part.modes and test != normal else normal
            )
            ending, stopping, starting = (
                " || ".join(_wire(event) for event in events if event in chosen)
                for chosen in (ends, stops, interval.starts)
            )
            steps.append(_Step(ending, str(limit), stopping, starting))
        times = " or ".join(map(format_time, sorted(set(limits.values()))))
        return _Timer(f"{describe(rule, self.part)[0]}: {times}", max(normal, test, 1), steps)


def properties_verilog(part: Part, clock: float, *, chain: int = 1, name: str | None = None) -> str:
    """The rules as a module for a SymbiYosys run, on a controller's clock of `clock` hertz."""
    return Properties(part, chain).verilog(
        name or f"{part.name}_properties", 2 * half_period(clock)
    )


def _wire(event: Event) -> str:
    return "plain_edge" if event is Event.EDGE else event.name.lower()
