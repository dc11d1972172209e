"""A chain of chips for a cocotb test: the reference model and the rule checker, on a `Bus`."""

import logging
from asyncio import CancelledError
from collections.abc import Iterable, Mapping
from typing import Any

import cocotb
from cocotb.task import Task
from cocotb.triggers import Event, ReadOnly, Timer, current_gpi_trigger

from ..sim import Chain, Checker, Detection, Finding, Frame, Severity, X, Z
from ..sim.trace import PINS
from ..spec import InputError, Mode, Part
from .bus import Bus
from .wires import SimulatedWires

_LEVELS = {"0": 0, "L": 0, "1": 1, "H": 1, "Z": Z}
_FATAL = {
    None: (),
    "error": (Severity.ERROR,),
    "warning": (Severity.ERROR, Severity.WARNING),
}


class Device:
    """`chips` of `part` on `bus`, powered up now. It starts itself, and stops with the test.

    The first finding as serious as `fail_on` ("error", "warning" or None) fails the test, and the
    others are logged. `limits` and `ignore` are those of a `Checker`.

    Pins are read as each time step ends, so the order of its delta cycles does not matter, and
    the state shows their changes only from then on. Times are picoseconds of simulated time.
    """

    def __init__(
        self,
        bus: Bus,
        part: str | Part,
        chips: int = 1,
        *,
        limits: Mapping[str, int | str] | None = None,
        ignore: Iterable[str] = (),
        fail_on: str | None = "error",
    ) -> None:
        if fail_on not in _FATAL:
            raise InputError(f"fail_on cannot be {fail_on!r}: give 'error', 'warning' or None")
        self._chain = chain = Chain(part, chips, track_outputs=True)
        self._fresh: list[Finding] = []
        self._checker = Checker(chain, limits=limits, ignore=ignore, on_finding=self._fresh.append)
        self.bus, self.part, self.width = bus, chain.part, chain.width
        self.log = logging.getLogger("cocotb.a627x.device")
        self._fatal: tuple[Severity, ...] = _FATAL[fail_on]
        self._wires = SimulatedWires(bus)
        self._pins = {pin: getattr(bus, pin) for pin in PINS if self._wires.has(pin)}
        #: The pins that have changed in this time step, and have not been read yet.
        self._changed = dict(self._pins)
        self._started = self._finished = False
        self._time_on_before = [0] * self.width
        self._new_frame, self._sdo_due = Event(), Event()
        self._sdo_task: Task[None] | None = None
        self._tasks = [cocotb.start_soon(self._watch(*pin)) for pin in self._pins.items()]
        self._tasks.append(cocotb.start_soon(self._live()))
        self._restart_sdo()

    @property
    def register(self) -> int:
        """The shift register. In a value, chip 0 has the lowest bits."""
        return self._present().register

    @property
    def latches(self) -> int:
        """The latches."""
        return self._present().latches

    @property
    def out(self) -> int:
        """The outputs: 1 is sinking current."""
        return self._present().out

    @property
    def mode(self) -> Mode:
        """Test mode if any chip is in it."""
        return self._present().mode

    @property
    def frames(self) -> list[Frame]:
        """Each `le` pulse so far that latched."""
        return self._present().frames

    @property
    def detections(self) -> list[Detection]:
        """Each detection so far."""
        return self._present().detections

    @property
    def findings(self) -> list[Finding]:
        """The rules broken so far, the most serious first."""
        self._present()
        return self._checker.findings

    @property
    def time_on(self) -> list[int]:
        """How long each output has been on, since the start or since `clear_time_on`."""
        totals = zip(self._present().time_on, self._time_on_before, strict=True)
        return [total - before for total, before in totals]

    def clear_time_on(self) -> None:
        """Count `time_on` from now."""
        self._time_on_before = self._present().time_on

    async def next_frame(self) -> Frame:
        """Wait for an `le` pulse that latches. Returns one time step after it ends."""
        seen = len(self.frames)
        while len(self._chain.frames) == seen:
            self._new_frame.clear()
            await self._new_frame.wait()
        await Timer(1, "step")  # The caller may want to write, and this step is over for that.
        return self._chain.frames[seen]

    def set_open_leds(self, mask: int) -> None:
        """Open the LEDs whose bits are set, and mend all others."""
        self._present().set_open_leds(mask)

    def set_supply(self, volts: float, chip: int | None = None) -> None:
        """Change the supply of one chip, or of all."""
        self._present().set_supply(volts, chip)
        self._restart_sdo()
        self._report()

    def set_temperature(self, celsius: float, chip: int | None = None) -> None:
        """Change the junction temperature of one chip, or of all."""
        self._present().set_temperature(celsius, chip)
        self._restart_sdo()

    def finish(self) -> list[Finding]:
        """Leave the bus, apply the rules about the end of a run, and return `findings`.

        The end of the test does this too, but then it is too late for a warning to fail it.
        """
        for task in filter(None, [*self._tasks, self._sdo_task]):
            task.cancel()
        self._read_pins()
        self._conclude()
        return self._checker.findings

    async def _live(self) -> None:
        try:
            if not _step_is_over():
                await ReadOnly()
            self._read_pins()
            await Event().wait()
        except CancelledError:
            self._fatal = ()
            self._conclude()
            raise

    async def _watch(self, pin: str, handle: Any) -> None:
        change, changed = handle.value_change, self._changed
        while True:
            await change
            is_first = not changed
            changed[pin] = handle
            if is_first:
                await ReadOnly()
                self._read_pins()

    def _read_pins(self) -> None:
        if not self._changed:
            return
        chain, frames = self._chain, len(self._chain.frames)
        levels = {pin: _LEVELS.get(str(handle.value), X) for pin, handle in self._changed.items()}
        self._changed.clear()
        chain.run_until(self._wires.now())
        if self._started:
            chain.set(**levels)
        else:
            self._started = True
            chain.start(**{"oe_n": 0, **levels})
        if self._sdo_task and chain.next_sdo_change is not None:
            self._sdo_due.set()
        if len(chain.frames) > frames:
            self.log.debug("latched %#x", chain.frames[-1].value)
            self._new_frame.set()
        if self._fresh:
            self._report()

    def _present(self) -> Chain:
        """The chain, brought up to the present."""
        if not self._finished:
            if _step_is_over():
                self._read_pins()
            self._chain.run_until(self._wires.now())
        return self._chain

    def _restart_sdo(self) -> None:
        """A fault can change `sdo` sooner than the time for which its driver is waiting."""
        if self._sdo_task:
            self._sdo_task.cancel()
        if self._wires.has("sdo") and not self._finished:
            self._sdo_task = cocotb.start_soon(self._drive_sdo())

    async def _drive_sdo(self) -> None:
        chain = self._chain
        if _step_is_over():
            await Timer(1, "step")
        while True:
            chain.run_until(self._wires.now())
            self.bus.sdo.value = "X" if chain.sdo == X else chain.sdo
            while (due := chain.next_sdo_change) is None:
                self._sdo_due.clear()
                await self._sdo_due.wait()
            await self._wires.wait_until(due)

    def _conclude(self) -> None:
        if not self._finished:
            self._chain.run_until(self._wires.now())
            self._finished = True
            for finding in self._checker.finish():
                if finding.count > 1:
                    self.log.warning("%s was broken %d times in all", finding.rule, finding.count)
            self._report()

    def _report(self) -> None:
        """Log the new findings, and fail on those that are serious enough."""
        fresh = self._fresh.copy()
        self._fresh.clear()
        for finding in fresh:
            level = logging.ERROR if finding.severity is Severity.ERROR else logging.WARNING
            self.log.log(level, "%s", finding)
        if fatal := [str(finding) for finding in fresh if finding.severity in self._fatal]:
            raise AssertionError("\n".join(fatal))


def _step_is_over() -> bool:
    return isinstance(current_gpi_trigger(), ReadOnly)
