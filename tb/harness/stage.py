"""What stimulus is written against: a host, the fault inputs, and a seeded source of chance."""

from collections.abc import Iterable
from math import ceil
from random import Random

from ...spec import NS, Part
from ...spec.sequences import Step
from ..host import Host
from ..scoreboard.tolerance import slowdown
from ..wires import Wires

#: Rules that guard the look of the LEDs. The chip's behaviour is defined when they are broken.
_COSMETIC = ("t_w_oe", "t_w_detect", "t_bypass")


class Stage:
    """A chain of `chips` behind `wires`, with a sample clock of `period`.

    For a slow sample clock, the host's limits and each `wait` are stretched to as many cycles as
    they take at full speed. A `hasty` host keeps to every rule but those on the width of `oe_n`
    and on clocking with open latches, so that waves overlap and are cut short.
    """

    def __init__(
        self, wires: Wires, part: Part, chips: int, *, period: int, seed: str, hasty: bool
    ) -> None:
        self.wires, self.part, self.chips, self.period = wires, part, chips, period
        self.width = part.outputs * chips
        self.ones = (1 << self.width) - 1
        self.every_chip = (1 << chips) - 1
        self.random = Random(seed)
        self._slowdown = slowdown(period)
        limits = {}
        if self._slowdown > 1:
            limits = {
                rule: ceil(time * self._slowdown)
                for column in part.limits.values()  # The stricter column comes last.
                for rule, time in column.items()
            }
        if hasty:
            limits |= dict.fromkeys(_COSMETIC, 0)
        self.host = Host(wires, part, chips, limits=limits)

    @property
    def now(self) -> int:
        """The present time."""
        return self.wires.now()

    async def wait(self, time: int) -> None:
        """Let time pass."""
        await self.host.wait(ceil(time * self._slowdown))

    async def settle(self) -> None:
        """Wait until the outputs are at rest."""
        await self.wait(self.part.wave_time + 50 * NS)

    async def fault(self, **inputs: int) -> None:
        """Change `rst`, `undervoltage`, `overtemp` or `led_open`, clear of any race."""
        await self.wait(80 * NS)
        for port, value in inputs.items():
            self.wires.set(port, value)
        await self.wait(80 * NS)

    async def steps(self, steps: Iterable[tuple[int, int]], sdi: int = 0) -> None:
        """One edge for each (`oe_n`, `le`)."""
        for step in map(Step._make, steps):
            await self.host.drive(le=step.le, oe_n=step.oe_n)
            await self.host.shift(sdi, 1)

    def pattern(self) -> int:
        """A random value for the whole chain."""
        return self.random.getrandbits(self.width)
