"""Allegro's output stage and its stagger-delay chain: rules wave-start, stagger and blank."""

from amaranth import Cat, Module, Mux, Signal
from amaranth.lib import wiring

from ..timing import MODE_LATENCY, Latencies
from .flop import delay_line, flop
from .output_stage import output_stage


class Stagger(wiring.Component):
    """Each wave runs along a delay line, so any number can be under way.

    A wave and the enable travel side by side until a blanking would take effect. There the
    delayed enable darkens the outputs and the rest of the line, which holds exactly the waves that
    started before the blanking.
    """

    def __init__(self, width: int, *, latencies: Latencies) -> None:
        self._latencies = latencies
        super().__init__(output_stage(width))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        latencies, width = self._latencies, len(self.out)
        lead = latencies.off - 1 - MODE_LATENCY
        taps = [latencies.on - latencies.off + index * latencies.step for index in range(width)]

        enabled = delay_line(m, "enable_delay", self.enabled, lead - 1, clear=self.clear)
        dark = flop("dark")
        m.d.sync += dark.eq(~enabled[-1] | self.clear)

        # A wave that starts while the outputs are not enabled meets `dark` and goes no further.
        wave = delay_line(m, "wave_delay", ~enabled[1] | self.refresh, lead)
        chain = delay_line(m, "chain", wave[-1], taps[-1], clear=dark)
        arriving = Signal(width, name="arriving")
        m.d.comb += arriving.eq(Cat(chain[tap] for tap in taps))

        # Gates, not a clock enable for each output: an iCE40 has one enable for eight cells.
        drivers = flop("drivers", width)
        m.d.sync += drivers.eq(Mux(dark, 0, arriving & self.latches | ~arriving & drivers))
        m.d.comb += self.out.eq(drivers)
        return m
