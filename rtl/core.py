"""One chip: the blocks of the data sheet's diagram, joined."""

from types import SimpleNamespace
from typing import TypeVar

from amaranth import Const, Module, Mux, ResetSignal, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ..spec import Part, get_part
from ..spec.sampling import FULL_SPEED_CLOCK, check_clock
from ..spec.traits import Drive, Overheat
from .blocks.detector import Detector
from .blocks.flop import flop
from .blocks.follower import Follower
from .blocks.latch_stagger import LatchStagger
from .blocks.latches import Latches
from .blocks.mode_fsm import ModeFSM
from .blocks.shift_register import ShiftRegister
from .blocks.stagger import Stagger
from .blocks.synchroniser import Synchroniser
from .timing import Latencies

#: The inputs that all chips of a chain share.
SHARED = ("sclk", "le", "oe_n")

_Block = TypeVar("_Block", bound=wiring.Component)

#: The samples of `overtemp` on a part with no thermal shutdown.
_COOL = SimpleNamespace(now=Const(0), last=Const(0))

_OUTPUT_STAGES: dict[Drive, tuple[str, type[Stagger | Follower | LatchStagger]]] = {
    Drive.WAVES: ("stagger", Stagger),
    Drive.FOLLOW: ("follower", Follower),
    Drive.STAGGERED_LATCH: ("stagger", LatchStagger),
}


def ports(part: Part, chips: int = 1) -> wiring.Signature:
    """The ports of a chain of `chips`, in the order of the exported module, after `clk`, `rst`."""
    width = part.outputs * chips
    members = {
        "sdi": In(1),
        "sclk": In(1),
        "le": In(1),
        "oe_n": In(1, init=1),
        "undervoltage": In(chips),
        "overtemp": part.thermal and In(chips),
        "led_open": part.detector and In(width),
        "led_short": part.detector and part.detector.finds_shorts and In(width),
        "sdo": Out(1),
        "out": Out(width),
        "test_mode": part.modes and Out(chips),
        "gain_code": part.gain and Out(part.gain.bits * chips),
    }
    return wiring.Signature({name: member for name, member in members.items() if member})


class Core(wiring.Component):
    """One chip of any part, which samples its pins in the `sync` domain, running at `clock`.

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
        part, latencies = self.part, Latencies.of(self.part, self.clock)

        def sample(pin: str, init: int = 0) -> Synchroniser:
            return _add(m, f"{pin}_in", Synchroniser(init=init), pin=getattr(self, pin))

        sdi, sclk, le, oe_n = sample("sdi"), sample("sclk", 1), sample("le"), sample("oe_n", 1)
        overtemp = sample("overtemp") if part.thermal else _COOL
        edge = Signal(name="rising")
        m.d.comb += edge.eq(sclk.now & ~sclk.last)

        lockout = flop("lockout")
        m.d.sync += lockout.eq(sample("undervoltage").now | ResetSignal(allow_reset_less=True))

        # The same two at latency 3, for the register, the latches and the outputs.
        late_edge, late_lockout = flop("late_rising"), flop("late_lockout")
        m.d.sync += [late_edge.eq(edge), late_lockout.eq(lockout)]

        pins = {
            "clear": lockout,
            "edge": edge,
            "sclk": sclk.now,
            "oe_n": oe_n.now,
            "oe_n_last": oe_n.last,
        }
        holding = refusing = load = Const(0)
        if part.modes:
            mode = _add(m, "mode", ModeFSM(part.modes), le=le.now, le_last=le.last, **pins)
            holding, refusing = mode.holding, mode.refusing
            m.d.comb += self.test_mode.eq(mode.test)

        code = Const(0)
        if part.detector:
            load = _add(m, "detector", Detector(part.detector), test=mode.test, **pins).done
            # Each bit of these reaches one flip-flop, which then rests for cycles, so the register
            # is its synchroniser.
            faulty = self.led_open | self.led_short if part.detector.finds_shorts else self.led_open
            code = self.out & ~faulty

        zero = lockout
        if part.thermal and part.thermal.effect is Overheat.CLEARS_REGISTER:
            # Rule thermal-in-test: as shutdown begins, and when a detection ends during it.
            zero |= overtemp.now & ~overtemp.last & mode.test_next
            code = Mux(overtemp.last, 0, code)
        if part.thermal and part.thermal.effect is Overheat.STICKS_IN_STATUS:
            overheated, forgets = flop("overheated"), mode.leaving & ~overtemp.last
            m.d.sync += overheated.eq(~lockout & (overtemp.now | overheated & ~forgets))
            zero |= overheated & load

        register = _add(
            m,
            "register",
            ShiftRegister(part.outputs, sdo_latency=latencies.sdo, loads=bool(part.detector)),
            shift=late_edge, sdi=sdi.last, load=load, code=code,
            zero=zero, clear_sdo=late_lockout,
        )  # fmt: skip

        feed = {"clear": late_lockout, "edge": late_edge, "le": le.last, "register": register.value}
        if part.gain:  # In Test mode, `le` opens it in place of the pattern's latches.
            gain = Latches(part.gain.bits, init=part.gain.power_up)
            _add(m, "gain", gain, refusing=refusing | ~mode.test, **feed)
            m.d.comb += self.gain_code.eq(gain.value)
            refusing |= mode.test
        latches = Latches(part.outputs)
        _add(m, "latches", latches, holding=holding, refusing=refusing, **feed)

        name, stage = _OUTPUT_STAGES[part.drive]
        outputs = _add(
            m,
            name,
            stage(part.outputs, latencies=latencies),
            clear=late_lockout, enabled=~oe_n.last & ~overtemp.last,
            refresh=latches.refresh, latches=latches.value,
        )  # fmt: skip
        m.d.comb += [self.sdo.eq(register.sdo), self.out.eq(outputs.out)]
        return m


def _add(m: Module, name: str, block: _Block, **inputs: Value) -> _Block:
    """Make `block` a submodule, and drive its inputs, which take its name for the export."""
    m.submodules[name] = block
    for port, source in inputs.items():
        signal = getattr(block, port)
        signal.name = f"{name}_{port}"
        m.d.comb += signal.eq(source)
    return block
