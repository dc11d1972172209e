"""Input synchronisation: one asynchronous pin, brought into the sample clock's domain."""

from typing import Any

from amaranth import Module
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .flop import flop

#: Tells Vivado, Synplify and Quartus to keep the two stages as they are, side by side.
_LEAVE_ALONE: dict[str, Any] = {
    "ASYNC_REG": "TRUE",
    "syn_preserve": 1,
    "altera_attribute": "-name SYNCHRONIZER_IDENTIFICATION FORCED",
}


class Synchroniser(wiring.Component):
    """Two flip-flops against metastability, and a third to show changes.

    `now` is the pin at latency 2, and `last` is the sample before it. Both read `init` until the
    first samples arrive, so a pin that powers up at that level shows no change.
    """

    pin: In(1)
    now: Out(1)
    last: Out(1)

    def __init__(self, *, init: int = 0) -> None:
        self._init = init
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        first, second = (flop(f"sync{n}", init=self._init, **_LEAVE_ALONE) for n in (1, 2))
        third = flop("sampled", init=self._init)
        m.d.sync += [first.eq(self.pin), second.eq(first), third.eq(second)]
        m.d.comb += [self.now.eq(second), self.last.eq(third)]
        return m
