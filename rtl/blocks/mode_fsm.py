"""The OE/LE mode-detection FSM of the A6278 and A6279: rules enter and leave."""

from amaranth import Module, Mux, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ...spec.sequences import ENTER, LEAD_IN, LEAVE, Step
from .flop import flop


class ModeFSM(wiring.Component):
    """Mode FSM: one flip-flop for each way of being part-way through a sequence.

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
    #: The last edges were the lead-in, so an `le` pulse is held.
    holding: Out(1)
    #: The present `le` pulse was the entry sequence's, so it does not latch.
    refusing: Out(1)

    def elaborate(self, platform: object) -> Module:
        m = Module()
        seen = {
            row[:length]: flop(f"{name if length > len(LEAD_IN) else 'seen'}{length}")
            for name, row in (("enter", ENTER), ("leave", LEAVE))
            for length in range(1, len(row))
        }
        test, armed, refusing = flop("in_test"), flop("armed"), flop("entry_pulse")

        def completes(steps: tuple[Step, ...], oe_n: Value, le: Value) -> Value:
            """Whether an edge that sees these levels is the last of `steps`."""
            match = (oe_n if steps[-1].oe_n else ~oe_n) & (le if steps[-1].le else ~le)
            return seen[steps[:-1]] & match if steps[:-1] else match

        # `armed` says a cycle early that `sclk` high would be an edge that changes the mode. That
        # keeps the path through `test_next` short.
        enters, leaves = (completes(row, self.oe_n, self.le) for row in (ENTER, LEAVE))
        m.d.comb += self.test_next.eq(test ^ (armed & self.sclk))
        m.d.sync += [
            armed.eq(~self.sclk & Mux(test, leaves, enters)),
            test.eq(self.test_next),
            refusing.eq(refusing & self.le_last),
        ]
        with m.If(self.edge):
            levels = self.oe_n_last, self.le_last
            m.d.sync += [state.eq(completes(steps, *levels)) for steps, state in seen.items()]
            m.d.sync += refusing.eq(completes(ENTER[: len(LEAD_IN) + 1], *levels))
        with m.If(self.clear):
            m.d.sync += [state.eq(0) for state in (*seen.values(), armed, test, refusing)]

        m.d.comb += [
            self.test.eq(test),
            self.holding.eq(seen[LEAD_IN]),
            self.refusing.eq(refusing),
        ]
        return m
