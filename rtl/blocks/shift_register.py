"""The shift register: rules shift and serial-out, and the loading of the error code."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..timing import REGISTER_LATENCY
from .flop import delay_line, flop


class ShiftRegister(wiring.Component):
    """It shifts, loads the error code or goes to 0, in rising priority.

    The strobes `shift`, `load` and `zero` have latency 2. They are registered here, so that each
    wide enable comes straight from a flip-flop. `sdi` and `clear_sdo` have latency 3, `value` has
    latency 4, and `sdo` has `sdo_latency`.
    """

    def __init__(self, width: int, *, sdo_latency: int, loads: bool) -> None:
        self._loads = loads
        self._sdo_delay = sdo_latency - REGISTER_LATENCY
        super().__init__(
            {
                "shift": In(1),
                "load": In(1),
                "zero": In(1),
                "sdi": In(1),
                "code": In(width),
                "clear_sdo": In(1),
                "value": Out(width),
                "sdo": Out(1),
            }
        )

    def elaborate(self, platform: object) -> Module:
        m = Module()
        bits = flop("bits", len(self.value))
        changing, loading, zeroing = flop("changing"), flop("loading"), flop("zeroing")
        m.d.sync += [
            changing.eq(self.shift | self.load | self.zero),
            loading.eq(self.load),
            zeroing.eq(self.zero),
        ]
        shifted = Cat(self.sdi, bits[:-1])
        following = Mux(loading, self.code, shifted) if self._loads else shifted
        # The enable goes outside the reset, as it does in an iCE40 flip-flop.
        with m.If(changing):
            m.d.sync += bits.eq(Mux(zeroing, 0, following))

        top = delay_line(m, "sdo_delay", bits[-1], self._sdo_delay, clear=self.clear_sdo)
        m.d.comb += [self.value.eq(bits), self.sdo.eq(top[-1])]
        return m
