"""Works out when a host may make each change of a pin, from the checker's own intervals."""

from collections.abc import Mapping

from ..sim.model.events import Event
from ..sim.rules.intervals import intervals
from ..spec import Mode, Part
from ..spec.sequences import DETECT_EDGES, ENTER, LEAVE, OE_PULSE, Step

_EVENTS = {
    ("sdi", 0): Event.SDI_CHANGE,
    ("sdi", 1): Event.SDI_CHANGE,
    ("sclk", 0): Event.SCLK_FALL,
    ("sclk", 1): Event.EDGE,
    ("le", 0): Event.LE_FALL,
    ("le", 1): Event.LE_RISE,
    ("oe_n", 0): Event.OE_FALL,
    ("oe_n", 1): Event.OE_RISE,
}


class Pacer:
    """Remembers what the host has done. `limits` has the least time for each rule, by mode."""

    def __init__(
        self, part: Part, limits: Mapping[Mode, Mapping[str, int]], levels: dict[str, int], now: int
    ) -> None:
        self.limits = limits
        self.levels = levels
        self.mode = Mode.NORMAL
        self._has_modes = part.has_test_mode
        self._steps: tuple[Step, ...] = ()
        self._low_edges = 0
        table = intervals(part)
        self._starts = {e: [r for r, i in table.items() if e in i.starts] for e in Event}
        self._breaks = {e: [r for r, i in table.items() if e in i.breaks] for e in Event}
        self._waits = {
            (mode, event): [(r, time) for r, time in column.items() if event in table[r].ends]
            for mode, column in limits.items()
            for event in Event
        }
        # The pins may have changed just now, as the host took them over.
        self.began = {rule: now for rule in table if rule != "t_bypass"}
        # No rule limits `le` low or `oe_n` high, but a level must last to be seen.
        self._free = dict.fromkeys(levels, now)

    def earliest(self, pin: str, level: int) -> int:
        """The first time at which `pin` may go to `level`."""
        began, waits = self.began, self._waits[self.mode, self._event(pin, level)]
        return max([self._free[pin], *[began[r] + time for r, time in waits if r in began]])

    def note(self, pin: str, level: int, now: int) -> None:
        """`pin` has gone to `level`."""
        event, levels = self._event(pin, level), self.levels
        for rule in self._breaks[event]:
            self.began.pop(rule, None)
        for rule in self._starts[event]:
            self.began[rule] = now
        levels[pin] = level
        if pin in ("le", "oe_n"):
            self._free[pin] = now + self.limits[self.mode]["t_w_le"]
        if event is Event.OE_FALL:
            self._low_edges = 0
        elif pin == "sclk" and level and self._has_modes:
            self._low_edges += 1
            self._steps = (*self._steps[1 - len(ENTER) :], Step(levels["oe_n"], levels["le"]))
            if self._steps in (ENTER, LEAVE):
                self.mode = Mode.TEST if self._steps == ENTER else Mode.NORMAL

    def _event(self, pin: str, level: int) -> Event:
        event = _EVENTS[pin, level]
        if event is Event.EDGE and self.levels["le"] and not self.levels["oe_n"]:
            return Event.BYPASS_EDGE
        if event is Event.OE_RISE:
            if self.mode is Mode.TEST and self._low_edges >= DETECT_EDGES:
                return Event.DETECTION_END
            if self._low_edges == 1 and self._steps[-len(OE_PULSE) :] == OE_PULSE:
                return Event.SEQUENCE_PULSE_END
        return event
