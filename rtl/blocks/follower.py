"""The output stage of a part with no stagger: rule follow."""

from amaranth import Const, Module, Mux, Signal
from amaranth.lib import wiring

from ..timing import MODE_LATENCY, Latencies
from .flop import delay_line, flop
from .output_stage import output_stage


class Follower(wiring.Component):
    """Each cause runs along a delay line, and passes a tap for turning on and one for turning off.

    At a tap the outputs move towards their targets as these then stand. So a cause that follows
    another within the longer delay can show early, but nothing ever shows late.
    """

    def __init__(self, width: int, *, latencies: Latencies) -> None:
        self._latencies = latencies
        super().__init__(output_stage(width))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        on, off = (each - 1 - MODE_LATENCY for each in (self._latencies.on, self._latencies.off))
        was_enabled, dark = flop("was_enabled"), flop("dark")
        m.d.sync += [was_enabled.eq(self.enabled), dark.eq(self.clear)]

        cause = self.refresh | (self.enabled ^ was_enabled)
        causes = delay_line(m, "causes", cause, max(on, off), clear=self.clear)

        drivers, target = flop("drivers", len(self.out)), Signal.like(self.out, name="target")
        m.d.comb += target.eq(Mux(was_enabled, self.latches, 0))
        lit = drivers & Mux(causes[off], target, ~Const(0, len(target)))
        m.d.sync += drivers.eq(Mux(dark, 0, lit | Mux(causes[on], target, 0)))
        m.d.comb += self.out.eq(drivers)
        return m
