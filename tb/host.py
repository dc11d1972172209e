"""A host that drives a chain, and keeps to the data sheet unless it is asked not to."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import ceil

from ..sim.checker import limits_by_mode
from ..spec import NS, InputError, Mode, Part, get_part
from ..spec.parts import check_chain
from ..spec.sequences import DETECT_EDGES, ENTER, LEAVE, Step
from ..spec.units import SECOND, format_frequency, format_time, parse_frequency, parse_time
from .bus import Bus
from .pacer import Pacer
from .violations import VIOLATIONS
from .wires import SimulatedWires, Wires


@dataclass(frozen=True)
class LedReport:
    """What a detection found, as numbers of outputs. An LED that was not lit cannot be tested."""

    ok: list[int]
    open: list[int]
    unlit: list[int]
    #: The bits as they were read.
    code: int


class Host:
    """Drives `chips` of `part` on `bus`, from `oe_n` high and the other pins low.

    Each change of a pin waits until every timing rule allows it, so whatever is asked is legal,
    even if one task dims with `enable` and `blank` while another writes.
    `rate` is that of `sclk`, by default the part's fastest. `limits` overrides timing rules in
    every mode, as for a `Checker`.
    """

    def __init__(
        self,
        bus: Bus | Wires,
        part: str | Part,
        chips: int = 1,
        *,
        rate: str | float | None = None,
        limits: Mapping[str, int | str] | None = None,
    ) -> None:
        self.part = get_part(part)
        self.width = self.part.outputs * check_chain(chips)
        self._mask = (1 << self.width) - 1
        self.log = logging.getLogger("cocotb.a627x.host")
        self._wires = wires = SimulatedWires(bus) if isinstance(bus, Bus) else bus
        # What the host believes the chain to hold, and a count of its own changes of pins.
        self._register = self._latched = self._changes = 0
        levels = {"sdi": 0, "sclk": 0, "le": 0, "oe_n": int(wires.has("oe_n"))}
        for pin in filter(wires.has, levels):
            wires.set(pin, levels[pin])
        self._stated = limits_by_mode(self.part, limits or {})
        self._pacer = Pacer(self.part, self._paced(rate, chips), levels, wires.now())

    async def write(self, value: int) -> None:
        """Shift `value` into the whole chain, top bit first, and latch it."""
        await self.shift(value)
        await self.latch()
        self.log.debug("wrote %#x", value)

    async def shift(self, value: int, bits: int | None = None) -> None:
        """Shift in `bits` bits of `value`, by default as many as the chain has, top bit first."""
        for bit in self._bits(value, bits):
            await self._clock(bit)

    async def read(self, bits: int | None = None, *, fill: int = 0) -> int:
        """As `shift(fill, bits)`, returning what came out of `sdo`."""
        self._need("sdo", "read")
        value, limits = 0, self._stated[self._pacer.mode]
        for bit in self._bits(fill, bits):
            await self.drive(sclk=0, sdi=bit)
            settled = self._pacer.began["t_cascade"] + max(limits["t_cascade"], self.part.t_do + 1)
            await self._wires.wait_until(max(settled, self._pacer.earliest("sclk", 1)))
            value = value << 1 | self._wires.sdo()
            await self._clock(bit)
        return value

    async def latch(self) -> None:
        """Pulse `le`."""
        await self.drive(le=1)
        await self.drive(le=0)

    async def enable(self) -> None:
        """Lower `oe_n`."""
        await self.drive(oe_n=0)

    async def blank(self) -> None:
        """Raise `oe_n`."""
        await self.drive(oe_n=1)

    async def enter_test_mode(self) -> None:
        """Send the entry sequence. It leaves `oe_n` high and the latches as they were."""
        await self._sequence(ENTER)

    async def leave_test_mode(self) -> None:
        """Send the sequence that returns to Normal mode. It leaves `oe_n` high."""
        await self._sequence(LEAVE)

    async def detect(self) -> LedReport:
        """In Test mode, light the LEDs that were last latched, and read which are open."""
        if self._pacer.mode is not Mode.TEST:
            raise InputError("detect() works only in Test mode: await enter_test_mode() first")
        self._need("sdo", "detect")
        await self.enable()
        await self.shift(0, DETECT_EDGES)
        await self.wait(self.part.wave_time)
        await self.blank()
        # At a coarse timescale sdo comes late, and must not be read in the step in which it does.
        await self.wait(self.part.t_do)
        await self.wait(1)
        code = await self.read()

        def outputs(mask: int) -> list[int]:
            return [bit for bit in range(self.width) if mask >> bit & 1]

        lit = self._latched
        return LedReport(outputs(code), outputs(lit & ~code), outputs(~lit & ~code), code)

    async def drive(
        self,
        *,
        sclk: int | None = None,
        sdi: int | None = None,
        le: int | None = None,
        oe_n: int | None = None,
    ) -> None:
        """Change pins in the order of the arguments, each as soon as the timing rules allow."""
        for pin, level in ("sclk", sclk), ("sdi", sdi), ("le", le), ("oe_n", oe_n):
            if level is not None and level != self._pacer.levels[pin]:
                if level not in (0, 1):
                    raise InputError(f"{pin} cannot be driven to {level!r}: give 0 or 1")
                changes = None
                while changes != self._changes:  # Another task may change a pin meanwhile.
                    changes = self._changes
                    now = await self._wires.wait_until(self._pacer.earliest(pin, level))
                if level != self._pacer.levels[pin]:
                    self._change(pin, level, now)

    async def wait(self, duration: int | str) -> None:
        """Rest for `duration`: picoseconds, or text such as "1.2us"."""
        await self._wires.wait_until(self._wires.now() + parse_time(duration))

    async def violate(self, rule: str, by: int | str = NS) -> None:
        """Break the timing rule `rule` once, falling short `by` this much.

        It keeps to the others where it can: a `t_cascade` of no more than `t_high` and `t_low`
        together cannot be broken alone. It may shift and latch, and leaves `oe_n` high.
        """
        limits = self._stated[self._pacer.mode]
        if rule not in limits:
            known = f"in {self._pacer.mode} mode the {self.part.name} has {', '.join(limits)}"
            raise InputError(f"there is no timing rule {rule!r} to break: {known}")
        if not 0 < (shortfall := parse_time(by)) < limits[rule]:
            raise InputError(f"{rule} can fall short by between 0 and {format_time(limits[rule])}")
        before, start, between, end = VIOLATIONS[rule]
        rest = max(max(column.values()) for column in self._pacer.limits.values())
        await self.drive(sclk=0, sdi=0, le=0, oe_n=int(self._wires.has("oe_n")))
        for pin, level in before:
            await self.drive(**{pin: level})
        await self.wait(rest)
        await self.drive(**{start[0]: start[1]})
        began = self._wires.now()
        # The changes between are spread evenly, at the data sheet's pace and not at `rate`.
        for count, (pin, level) in enumerate([*between, end], 1):
            elapsed = (limits[rule] - shortfall) * count // (len(between) + 1)
            self._change(pin, level, await self._wires.wait_until(began + elapsed))
        if self._wires.now() - began >= limits[rule]:
            raise InputError(
                f"the simulator's time step is too coarse to break {rule} by "
                f"{format_time(shortfall)}: give a finer timescale, or a larger `by`"
            )
        await self.wait(rest)
        await self.drive(sclk=0, le=0, oe_n=int(self._wires.has("oe_n")))

    async def _clock(self, bit: int) -> None:
        await self.drive(sclk=0, sdi=bit)
        await self.drive(sclk=1)
        await self.drive(sclk=0)

    async def _sequence(self, steps: Iterable[Step]) -> None:
        if not self.part.has_test_mode:
            raise InputError(f"the {self.part.name} has no Test mode: use an a6278 or a6279")
        self._need("oe_n", "change the mode")
        latched = self._latched
        for step in steps:
            await self.drive(sclk=0, le=step.le, oe_n=step.oe_n)
            await self._clock(0)
        self._latched = latched

    def _change(self, pin: str, level: int, now: int) -> None:
        if pin == "oe_n":
            self._need(pin, "change it")
        elif pin == "sclk" and level:
            self._register = (self._register << 1 | self._pacer.levels["sdi"]) & self._mask
        elif pin == "le":
            self._latched = self._register
        self._changes += 1
        self._wires.set(pin, level)
        self._pacer.note(pin, level, now)

    def _need(self, pin: str, purpose: str) -> None:
        if not self._wires.has(pin):
            raise InputError(f"the bus has no {pin}, which the host needs to {purpose}: add it")

    def _bits(self, value: int, count: int | None) -> list[int]:
        count = self.width if count is None else count
        if count < 0 or not 0 <= value < 1 << count:
            raise InputError(f"{value:#x} does not fit in {count} bits: check the chain's length")
        return [value >> place & 1 for place in reversed(range(count))]

    def _paced(self, rate: str | float | None, chips: int) -> dict[Mode, dict[str, int]]:
        """The limits, with `sclk` slowed to `rate`."""
        hertz = self.part.max_rate if rate is None else parse_frequency(rate)
        if hertz > self.part.max_rate:
            raise InputError(
                f"{format_frequency(hertz)} is too fast for the {self.part.name}: "
                f"give at most {format_frequency(self.part.max_rate)}"
            )
        period, paced = ceil(SECOND / hertz), {}
        for mode, column in self._stated.items():
            paced[mode] = {r: time for r, time in column.items() if r != "t_cascade" or chips > 1}
            # Where a data sheet gives no time for `le` or `oe_n`, they keep to that of `sdi`.
            for rule, like in ("t_su_le", "t_su_d"), ("t_su_oe", "t_su_d"), ("t_h_oe", "t_h_d"):
                paced[mode].setdefault(rule, column[like])
            if rate is not None:
                paced[mode]["t_high"] = max(column["t_high"], period // 2)
                paced[mode]["t_low"] = max(column["t_low"], period - period // 2)
        return paced
