"""Detection of faulty LEDs: when rule detect loads the register."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...spec import traits
from .flop import choose, flop


class Detector(wiring.Component):
    """Counts edges while `oe_n` is low in Test mode, and strobes `done` for each load.

    All has latency 2 but `test`, which is a cycle later and so is the mode before this edge. An
    edge sees `oe_n_last`, the sample before `oe_n`.
    """

    clear: In(1)
    test: In(1)
    edge: In(1)
    sclk: In(1)
    oe_n: In(1)
    oe_n_last: In(1)

    done: Out(1)

    def __init__(self, trait: traits.Detector) -> None:
        self._trait = trait
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        # A thermometer code: bit k is set once k + 1 edges have been counted.
        count = flop("count", self._trait.edges - self._trait.loads_at_edges)
        counted = choose(self.edge, Cat(self.test & ~self.oe_n_last, count[:-1]), count)

        if self._trait.loads_at_edges:
            # A switch of TI's can end Test mode while `oe_n` is low.
            m.d.sync += count.eq(Mux(self.oe_n | self.clear | ~self.test, 0, counted))
            m.d.comb += self.done.eq(self.edge & count[-1])
            return m

        # The last edge may share its sample with the rise of `oe_n`. `armed` says a cycle early
        # that `sclk` high would be that edge, which leaves `done` with four inputs.
        armed = flop("armed")
        m.d.sync += [
            count.eq(Mux(self.oe_n | self.clear, 0, counted)),
            armed.eq(~self.sclk & count[-2] & ~self.oe_n & ~self.clear),
        ]
        m.d.comb += self.done.eq(self.oe_n & (count[-1] | armed & self.sclk))
        return m
