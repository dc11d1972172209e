"""The OE/LE mode-detection FSM: rules enter and leave, and which `le` pulses they keep back."""

from functools import reduce
from operator import or_

from amaranth import Const, Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...spec.traits import Modes, Step, Switch
from .flop import choose, flop


class ModeFSM(wiring.Component):
    """One flip-flop for each way of being part-way through a sequence.

    Several states are set at once where sequences overlap, so no wrong step needs a way back.
    Within one sample an edge comes first, so it sees the levels of the last sample. The inputs
    have latency 2 and the outputs latency 3, except `test_next`.
    """

    clear: In(1)
    edge: In(1)
    sclk: In(1)
    le: In(1)
    oe_n: In(1)
    le_last: In(1)
    oe_n_last: In(1)

    test: Out(1)
    #: What `test` is about to be, unless it is cleared.
    test_next: Out(1)
    #: This edge ends the sequence for Normal mode, whatever the mode is. It has latency 2.
    leaving: Out(1)
    #: The last edges were the lead-in, so an `le` pulse is held. Never on TI's parts.
    holding: Out(1)
    #: `le` opens no latch: this is the entry sequence's pulse, or the middle of a switch of TI's.
    refusing: Out(1)

    def __init__(self, modes: Modes) -> None:
        self._modes = modes
        super().__init__()

    def elaborate(self, platform: object) -> Module:
        m = Module()
        enter, leave, lead_in = self._modes.enter, self._modes.leave, self._modes.lead_in
        whole_row = self._modes.switch is Switch.WHOLE_ROW
        seen = {
            row[:length]: flop(f"{name if length > len(lead_in) else 'seen'}{length}")
            for name, row in (("enter", enter), ("leave", leave))
            for length in range(1, len(row))
        }
        test, armed = flop("in_test"), flop("armed")
        levels = self.oe_n_last, self.le_last

        def completes(steps: tuple[Step, ...], oe_n: Value, le: Value) -> Value:
            """Whether an edge that sees these levels is the last of `steps`."""
            match = seen[steps[:-1]] if steps[:-1] else Const(1)
            if whole_row or len(steps) <= len(lead_in):
                match &= oe_n if steps[-1].oe_n else ~oe_n
            if whole_row or len(steps) == len(lead_in) + 1:
                match &= le if steps[-1].le else ~le
            return match

        # `armed` says a cycle early that `sclk` high would be an edge that changes the mode. That
        # keeps the path through `test_next` short.
        enters, leaves = (completes(row, self.oe_n, self.le) for row in (enter, leave))
        m.d.comb += [
            self.test.eq(test),
            self.test_next.eq(test ^ (armed & self.sclk)),
            self.leaving.eq(self.edge & completes(leave, *levels)),
        ]
        m.d.sync += [armed.eq(~self.sclk & Mux(test, leaves, enters)), test.eq(self.test_next)]
        for steps, state in seen.items():
            m.d.sync += state.eq(choose(self.edge, completes(steps, *levels), state))
        with m.If(self.clear):
            m.d.sync += [state.eq(0) for state in (*seen.values(), armed, test)]

        if whole_row:
            pulse, begins = flop("entry_pulse"), completes(enter[: len(lead_in) + 1], *levels)
            m.d.sync += pulse.eq(Mux(self.clear, 0, Mux(self.edge, begins, pulse & self.le_last)))
            m.d.comb += [self.holding.eq(seen[lead_in]), self.refusing.eq(pulse)]
        else:
            switching = [state for steps, state in seen.items() if len(steps) >= len(lead_in)]
            m.d.comb += self.refusing.eq(reduce(or_, switching))
        return m
