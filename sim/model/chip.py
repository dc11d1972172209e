"""One chip of the reference model, rule by rule as docs/behaviour.md gives them."""

from collections import deque
from enum import Enum, auto

from ...spec import Mode, Part
from ...spec.parts import NOMINAL_VDD, RECOVERY_CELSIUS, SHUTDOWN_CELSIUS
from ...spec.sequences import DETECT_EDGES, ENTER, LEAD_IN, LEAVE, OE_PULSE, Step
from ..records import Journal
from ..trace import X
from .outputs import Outputs

_NO_EDGES: tuple[Step | None, ...] = (None,) * len(ENTER)
_STEPS = [[Step(oe_n, le) for le in (0, 1)] for oe_n in (0, 1)]


class Pulse(Enum):
    """What the present level of `le` means for the latches."""

    LOW = auto()
    OPEN = auto()
    #: It rose after the lead-in, and has seen no edge.
    HELD = auto()
    #: It was held, and its first edge had `oe_n` high.
    REFUSED = auto()


class Chip:
    """Each method is one change of one input, at `now`. `Cascade` keeps the time and the order.

    A bit that is set in `unknown` is not known, and is 0 in `register`.
    """

    def __init__(self, part: Part, journal: Journal | None, *, timed: bool) -> None:
        self.part = part
        self.mask = (1 << part.outputs) - 1
        self._top_place = part.outputs - 1
        self.journal = journal
        self.outputs = Outputs(part, journal, timed=timed)
        self.register = self.unknown = 0
        self.mode = Mode.NORMAL
        #: The levels at the last five edges, oldest first.
        self.steps = _NO_EDGES
        self.pulse = Pulse.LOW
        #: Edges since `oe_n` fell.
        self.low_edges = 0
        self.le, self.oe_n = 0, 1
        self.vdd = NOMINAL_VDD
        self.hot = self.locked = self.enabled = False
        self.open_leds = 0
        #: LEDs that may or may not conduct, and outputs that a detection may find on or off.
        self.doubtful_leds = self.doubtful_outputs = 0
        #: The register's top bit, and its changes on their way to `sdo`.
        self.top = self._sdo = 0
        self._to_sdo: deque[tuple[int, int]] = deque()

    def sdo(self, now: int) -> int:
        """The level of `sdo`: 0, 1 or X."""
        while self._to_sdo and self._to_sdo[0][0] <= now:
            self._sdo = self._to_sdo.popleft()[1]
        return self._sdo

    def next_sdo_time(self, now: int) -> int | None:
        """When the next change of `sdo` is due."""
        self.sdo(now)
        return self._to_sdo[0][0] if self._to_sdo else None

    @property
    def in_sequence(self) -> bool:
        """Whether the next edges could end a sequence whose `oe_n` pulse has been seen."""
        starts = range(1, len(ENTER) - len(OE_PULSE) + 1)
        return any(self.steps[start : start + len(OE_PULSE)] == OE_PULSE for start in starts)

    def edge(self, now: int, sdi: int) -> None:
        """`sclk` rises."""
        if self.locked:
            return
        if self.pulse is Pulse.HELD and self.oe_n:
            self.pulse = Pulse.REFUSED
        elif self.le:
            self.pulse = Pulse.OPEN
        register = (self.register << 1 | sdi & 1) & self.mask
        self.load(now, register, (self.unknown << 1 | sdi >> 1) & self.mask)
        if self.le and self.enabled and self.pulse is Pulse.OPEN:
            self.outputs.start_wave(now)
        if not self.oe_n:
            self.low_edges += 1
        if self.part.has_test_mode:
            self.steps = (*self.steps[1:], _STEPS[self.oe_n][self.le])
            if self.steps == ENTER:
                self._set_mode(now, Mode.TEST)
            elif self.steps == LEAVE:
                self._set_mode(now, Mode.NORMAL)

    def set_le(self, now: int, le: int) -> bool:
        """`le` changes. Returns whether that ended a pulse which latched."""
        self.le = le
        if self.locked:
            return False
        if le and self.steps[-len(LEAD_IN) :] == LEAD_IN:
            self.pulse = Pulse.HELD
        elif le or self.pulse is Pulse.HELD:
            self._open(now)
        if le:
            return False
        latched, self.pulse = self.pulse is Pulse.OPEN, Pulse.LOW
        return latched

    def set_oe_n(self, now: int, oe_n: int) -> int | None:
        """`oe_n` changes. If that ended a detection, returns the outputs that were on."""
        self.oe_n = oe_n
        lit = None
        if not oe_n:
            self.low_edges = 0
        elif self.mode is Mode.TEST and self.low_edges >= DETECT_EDGES:
            self.outputs.advance(now)
            lit = 0 if self.hot else self.outputs.out
            unknown = (self.outputs.out_unknown | self.doubtful_outputs) & ~self.open_leds
            unknown |= lit & self.doubtful_leds
            unknown = 0 if self.hot else unknown
            self.load(now, lit & ~self.open_leds & ~unknown, unknown)
            if self.journal:
                self.journal.detections.append(now)
        self._update_enabled(now)
        return lit

    def set_temperature(self, now: int, celsius: float) -> None:
        """The junction temperature changes."""
        was_hot = self.hot
        too_hot = celsius >= (RECOVERY_CELSIUS if was_hot else SHUTDOWN_CELSIUS)
        self.hot = too_hot and self.part.has_test_mode
        if self.hot and not was_hot and self.mode is Mode.TEST:
            self.load(now, 0, 0)
            if self.journal:
                self.journal.overheats.append(now)
        self._update_enabled(now)

    def set_supply(self, now: int, volts: float) -> None:
        """The supply changes."""
        self.vdd = volts
        if self.locked and volts >= self.part.lockout_ends.middle:
            self.locked = False
            if self.le:
                self._open(now)
            self._update_enabled(now)
            if self.journal:
                self.journal.releases.append(now)
        elif not self.locked and volts < self.part.lockout_begins.middle:
            self.locked, self.enabled = True, False
            self.steps, self.pulse, self.low_edges = _NO_EDGES, Pulse.LOW, 0
            self._set_mode(now, Mode.NORMAL)
            self.outputs.latch(now, 0, 0)
            self.restore(now, 0, 0)
            if self.journal:
                self.journal.lockouts.append(now)

    def load(self, now: int, register: int, unknown: int) -> None:
        """The register changes, and `sdo` and open latches follow."""
        self.register, self.unknown = register, unknown
        top = X if unknown >> self._top_place else register >> self._top_place
        if self.journal and (top != self.top or top == X):
            self.journal.top.append((now, top))
        if top != self.top:
            self.top = top
            self._to_sdo.append((now + self.part.t_do, top))
        if self.pulse is Pulse.OPEN:
            self.outputs.latch(now, register, unknown)

    def restore(self, now: int, register: int, unknown: int) -> None:
        """Set the register, with `sdo` and the outputs at rest and nothing under way."""
        self.register, self.unknown = register, unknown
        self.top = self._sdo = X if unknown >> self._top_place else register >> self._top_place
        self._to_sdo.clear()
        self.outputs.settle(now, enabled=self.enabled)

    def _open(self, now: int) -> None:
        self.pulse = Pulse.OPEN
        self.outputs.latch(now, self.register, self.unknown)
        if self.enabled:
            self.outputs.start_wave(now)

    def _update_enabled(self, now: int) -> None:
        was_enabled, self.enabled = self.enabled, not (self.oe_n or self.hot or self.locked)
        if self.enabled and not was_enabled:
            self.outputs.start_wave(now)
        elif was_enabled and not self.enabled:
            self.outputs.start_blanking(now)

    def _set_mode(self, now: int, mode: Mode) -> None:
        if mode is not self.mode and self.journal:
            self.journal.modes.append((now, mode is Mode.TEST))
        self.mode = mode
