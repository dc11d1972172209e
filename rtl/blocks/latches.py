"""The latches: rules latch, no-latch-on-entry and no-latch-in-switch, and TI's gain latch."""

from amaranth import Module, Mux, Signal
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from .flop import delay_line, flop


class Latches(wiring.Component):
    """They follow the register while they are open, and a clear sets them to `init`.

    `register` has latency 4 and `value` latency 5; all else has latency 3. `holding` and
    `refusing` come from the mode FSM, and stay low on a part without one. `refresh` strobes when
    the latches open, and at each edge while they are open.
    """

    def __init__(self, width: int, *, init: int = 0) -> None:
        self._init = init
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
        bits = flop("bits", len(self.value), init=self._init)
        le_last, following = flop("le_last"), flop("following")

        # A held pulse latches as it falls. Any other includes the sample in which it falls,
        # because an edge in that sample comes first.
        is_open = Signal(name="open")
        opens = ~le_last | self.holding
        m.d.comb += [
            is_open.eq(~self.refusing & Mux(self.holding, le_last & ~self.le, le_last | self.le)),
            self.refresh.eq(is_open & (opens | self.edge)),
        ]

        # A clear empties the register, so latches that start at 0 need only follow it.
        m.d.sync += [le_last.eq(self.le), following.eq(is_open | self.clear)]
        presetting = delay_line(m, "presetting", self.clear, 1)[1] if self._init else 0
        with m.If(following):
            m.d.sync += bits.eq(Mux(presetting, self._init, self.register))
        m.d.comb += self.value.eq(bits)
        return m
