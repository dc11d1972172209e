"""The latches: rules latch and no-latch-on-entry."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .flop import flop


class Latches(wiring.Component):
    """Latches: follow the register while they are open.

    `register` has latency 4 and `value` latency 5; all else has latency 3. `holding` and
    `refusing` come from the mode FSM, and stay low on a part without one. `refresh` strobes when
    the latches open, and at each edge while they are open.
    """

    def __init__(self, width: int) -> None:
        super().__init__(
            {
                "clear": In(1),
                "edge": In(1),
                "le": In(1),
                "holding": In(1),
                "refusing": In(1),
                "register": In(width),
                "value": Out(width),
                "refresh": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits = flop("bits", len(self.value))
        le_last, following = flop("le_last"), flop("following")

        # A held pulse latches as it falls. Any other includes the sample in which it falls,
        # because an edge in that sample comes first.
        is_open = Signal(name="open")
        opens = ~le_last | self.holding
        m.d.comb += [
            is_open.eq(~self.refusing & Mux(self.holding, le_last & ~self.le, le_last | self.le)),
            self.refresh.eq(is_open & (opens | self.edge)),
        ]

        # A clear empties the register, so the latches need only follow it.
        m.d.sync += [le_last.eq(self.le), following.eq(is_open | self.clear)]
        with m.If(following):
            m.d.sync += bits.eq(self.register)
        m.d.comb += self.value.eq(bits)
        return m
