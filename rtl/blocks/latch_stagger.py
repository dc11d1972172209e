"""The CAT4016's output stage: rule stagger, which there applies to the latches alone."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring

from ..timing import LATCH_LATENCY, MODE_LATENCY, Latencies
from .flop import delay_line, flop
from .output_stage import output_stage


class LatchStagger(wiring.Component):
    """Each latch has a delay line of its own, and so has the enable, which gates them all."""

    def __init__(self, width: int, *, latencies: Latencies) -> None:
        self._latencies = latencies
        super().__init__(output_stage(width))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        dark = flop("dark")
        m.d.sync += dark.eq(self.clear)

        lead = self._latencies.off - 1 - MODE_LATENCY
        enabled = delay_line(m, "enable_delay", self.enabled, lead, clear=self.clear)[-1]
        delayed = Cat(
            delay_line(m, f"delay{bit}", self.latches[bit], due - 1 - LATCH_LATENCY, clear=dark)[-1]
            for bit, due in enumerate(self._latencies.from_latch)
        )

        drivers = flop("drivers", len(self.out))
        m.d.sync += drivers.eq(Mux(dark, 0, Mux(enabled, delayed, 0)))
        m.d.comb += self.out.eq(drivers)
        return m
