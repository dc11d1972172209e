"""Open-circuit detection: when rule detect loads the error code."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...spec.sequences import DETECT_EDGES
from .flop import flop


class Detector(wiring.Component):
    """Detector: counts edges while oe_n is low in Test mode, and strobes as it rises.

    All has latency 2 but `test`, which may be a cycle later: the mode cannot change while `oe_n`
    is low. An edge sees `oe_n_last`, the sample before `oe_n`.
    """

    clear: In(1)
    test: In(1)
    edge: In(1)
    sclk: In(1)
    oe_n: In(1)
    oe_n_last: In(1)

    done: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # A thermometer code: bit k is set once k + 1 edges have been counted.
        count = flop("count", DETECT_EDGES)
        counted = Mux(self.edge, Cat(self.test & ~self.oe_n_last, count[:-1]), count)
        m.d.sync += count.eq(Mux(self.oe_n | self.clear, 0, counted))

        # The last edge may share its sample with the rise of `oe_n`. `armed` says a cycle early
        # that `sclk` high would be that edge, which leaves `done` with four inputs.
        armed = flop("armed")
        m.d.sync += armed.eq(~self.sclk & count[-2] & ~self.oe_n & ~self.clear)
        m.d.comb += self.done.eq(self.oe_n & (count[-1] | armed & self.sclk))
        return m
