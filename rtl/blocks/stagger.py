"""Allegro's output stage and its stagger-delay chain: rules wave-start, stagger and blank."""

from amaranth import Cat, Module, Mux
from amaranth.lib import wiring

from ..timing import MODE_LATENCY, Latencies
from .flop import choose, delay_line, flop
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
        lead = latencies.off - 2 - MODE_LATENCY
        delays = (latencies.on - latencies.off + index * latencies.step for index in range(width))
        taps = [delay // latencies.stride for delay in delays]

        enabled = delay_line(m, "enable_delay", self.enabled, lead, clear=self.clear)[-1]
        refresh = delay_line(m, "wave_delay", self.refresh, lead)[-1]
        dark, waiting = flop("dark"), flop("waiting")
        chain, drivers = flop("chain", taps[-1]), flop("drivers", width)

        # A wave waits at the head of the chain throughout the dark, and sets off as it ends.
        starts, stages = refresh | dark, Cat(waiting, chain)
        moved, arriving = stages[:-1], Cat(stages[tap] for tap in taps)
        if latencies.stride == 2:
            # The chain moves only on a beat. The dark holds it high, so that wave never waits.
            beat = flop("beat")
            m.d.sync += beat.eq(~beat | dark)
            starts |= waiting & ~beat
            moved, arriving = choose(beat, moved, chain), arriving & beat.replicate(width)

        m.d.sync += [
            dark.eq(~enabled | self.clear),
            waiting.eq(starts),
            chain.eq(Mux(dark, 0, moved)),
            drivers.eq(Mux(dark, 0, choose(arriving, self.latches, drivers))),
        ]
        m.d.comb += self.out.eq(drivers)
        return m
