"""The shift register: rules shift and serial-out, and the loading of the error code."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..timing import REGISTER_LATENCY
from .flop import delay_line, flop


class ShiftRegister(wiring.Component):
    """It shifts, loads the error code or goes to 0, in rising priority.

    The strobes `load` and `zero` have latency 2, and are registered here. The other inputs have
    latency 3, `value` has latency 4, and `sdo` has `sdo_latency`.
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
        loading, zeroing = flop("loading"), flop("zeroing")
        m.d.sync += zeroing.eq(self.zero)
        following = Cat(self.sdi, bits[:-1])
        if self._loads:
            m.d.sync += loading.eq(self.load)
            following = Mux(loading, self.code, following)
        # The enable goes outside the reset, as it does in an iCE40 flip-flop.
        with m.If(self.shift | loading | zeroing):
            m.d.sync += bits.eq(Mux(zeroing, 0, following))

        top = delay_line(m, "sdo_delay", bits[-1], self._sdo_delay, clear=self.clear_sdo)
        m.d.comb += [self.value.eq(bits), self.sdo.eq(top[-1])]
        return m
