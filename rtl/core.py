"""One chip: the blocks of the data sheet's diagram, joined."""

from amaranth import Module, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..spec import Part, get_part
from ..spec.sampling import FULL_SPEED_CLOCK, check_clock
from .blocks.detector import Detector
from .blocks.flop import flop
from .blocks.latches import Latches
from .blocks.mode_fsm import ModeFSM
from .blocks.shift_register import ShiftRegister
from .blocks.stagger import Stagger
from .blocks.synchroniser import Synchroniser
from .timing import Latencies


def ports(part: Part, chips: int = 1) -> wiring.Signature:
    """The ports of a chain of `chips`, in the order of the exported module, after `clk`, `rst`."""
    width = part.outputs * chips
    members = {"sdi": In(1), "sclk": In(1), "le": In(1), "oe_n": In(1, init=1)}
    members["undervoltage"] = In(chips)
    if part.has_test_mode:
        members |= {"overtemp": In(chips), "led_open": In(width)}
    members |= {"sdo": Out(1), "out": Out(width)}
    if part.has_test_mode:
        members["test_mode"] = Out(chips)
    return wiring.Signature(members)


class Core(wiring.Component):
    """An A6275, A6278 or A6279 that samples its pins in the `sync` domain, running at `clock`.

    Every input may be asynchronous, and every output comes from a flip-flop. The core works from
    its initial values; the domain's reset acts as a lockout does, and one cycle of it is enough.
    docs/core.md gives the ports, the latencies and the fastest host for each clock.
    """

    def __init__(self, part: str | Part, *, clock: str | float = FULL_SPEED_CLOCK) -> None:
        self.part = get_part(part)
        self.clock = check_clock(clock)
        super().__init__(ports(self.part))

    def elaborate(self, platform: object) -> Module:
        m = Module()
        width, latencies = self.part.outputs, Latencies.of(self.part, self.clock)

        sdi, le = self._sample(m, "sdi"), self._sample(m, "le")
        sclk, oe_n = self._sample(m, "sclk", init=1), self._sample(m, "oe_n", init=1)
        edge = Signal(name="rising")
        m.d.comb += edge.eq(sclk.now & ~sclk.last)

        lockout = flop("lockout")
        reset = ResetSignal(allow_reset_less=True)
        m.d.sync += lockout.eq(self._sample(m, "undervoltage").now | reset)

        # The same two at latency 3, for the latches and the outputs.
        late_edge, late_lockout = flop("late_rising"), flop("late_lockout")
        m.d.sync += [late_edge.eq(edge), late_lockout.eq(lockout)]

        m.submodules.register = register = ShiftRegister(width, sdo_latency=latencies.sdo)
        m.submodules.latches = latches = Latches(width)
        m.submodules.stagger = stagger = Stagger(width, latencies=latencies)
        zero: Value = lockout
        enabled = ~oe_n.last

        if self.part.has_test_mode:
            overtemp = self._sample(m, "overtemp")
            m.submodules.mode = mode = ModeFSM()
            m.submodules.detector = detector = Detector()
            m.d.comb += [
                mode.clear.eq(lockout),
                mode.edge.eq(edge),
                mode.sclk.eq(sclk.now),
                mode.le.eq(le.now),
                mode.oe_n.eq(oe_n.now),
                mode.le_last.eq(le.last),
                mode.oe_n_last.eq(oe_n.last),
                detector.clear.eq(lockout),
                detector.test.eq(mode.test),
                detector.edge.eq(edge),
                detector.sclk.eq(sclk.now),
                detector.oe_n.eq(oe_n.now),
                detector.oe_n_last.eq(oe_n.last),
                register.load.eq(detector.done),
                # Each bit of `led_open` reaches one flip-flop, which then rests for cycles, so
                # the register is its synchroniser.
                register.code.eq(stagger.out & ~self.led_open),
                latches.holding.eq(mode.holding),
                latches.refusing.eq(mode.refusing),
                self.test_mode.eq(mode.test),
            ]
            # Rule thermal-in-test: as shutdown begins, and when a detection ends during it.
            zero |= overtemp.now & (~overtemp.last & mode.test_next | detector.done)
            enabled &= ~overtemp.last

        m.d.comb += [
            register.shift.eq(edge),
            register.zero.eq(zero),
            register.sdi.eq(sdi.last),
            register.clear_sdo.eq(late_lockout),
            latches.clear.eq(late_lockout),
            latches.edge.eq(late_edge),
            latches.le.eq(le.last),
            latches.register.eq(register.value),
            stagger.clear.eq(late_lockout),
            stagger.enabled.eq(enabled),
            stagger.refresh.eq(latches.refresh),
            stagger.latches.eq(latches.value),
            self.sdo.eq(register.sdo),
            self.out.eq(stagger.out),
        ]
        return m

    def _sample(self, m: Module, pin: str, *, init: int = 0) -> Synchroniser:
        m.submodules[f"{pin}_in"] = synchroniser = Synchroniser(init=init)
        m.d.comb += synchroniser.pin.eq(getattr(self, pin))
        return synchroniser
