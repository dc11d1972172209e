# amaranth: UnusedElaboratable=no
"""The Amaranth components, in Amaranth's own simulator, as a user would try them."""

from fractions import Fraction

import pytest
from amaranth import ClockDomain, Module
from amaranth.sim import Simulator
from hypothesis import given
from hypothesis import strategies as st

from a627x.rtl import Core, CoreChain
from a627x.rtl.timing import Latencies
from a627x.spec import PARTS, InputError

#: In ns, written out from docs/behaviour.md: t_do, t_on, t_off, t_d.
DELAYS = {"a6275": (40, 350, 300, 0), "a6278": (30, 75, 75, 20), "a6279": (30, 75, 75, 20)}


class Pins:
    """A host that holds each level for four cycles."""

    def __init__(self, ctx, dut, reset):
        self.ctx, self.dut, self.reset = ctx, dut, reset

    async def set(self, cycles=4, **levels):
        for pin, level in levels.items():
            self.ctx.set(getattr(self.dut, pin), level)
        await self.ctx.tick().repeat(cycles)

    async def edge(self, **levels):
        await self.set(sclk=0, **levels)
        await self.set(sclk=1)

    async def shift(self, value, bits):
        """Returns what came out."""
        seen = 0
        for place in reversed(range(bits)):
            await self.set(sclk=0, sdi=value >> place & 1)
            seen = seen << 1 | self.get("sdo")
            await self.set(sclk=1)
        return seen

    async def write(self, value):
        await self.shift(value, len(self.dut.out))
        await self.set(le=1)
        await self.set(le=0)

    async def sequence(self, le):
        for oe_n, level in (1, 0), (0, 0), (1, 0), (1, le), (1, 0):
            await self.edge(oe_n=oe_n, le=level)

    async def watch(self, port, **levels):
        """Change pins. Returns the cycle, from 1, at which each bit of `port` then changed."""
        before, changed = self.get(port), {}
        for cycle in range(1, 200):
            await self.set(1, **levels)
            for bit in range(len(getattr(self.dut, port))):
                if (self.get(port) ^ before) >> bit & 1:
                    changed.setdefault(bit, cycle)
        return [changed[bit] for bit in sorted(changed)]

    def get(self, port):
        return self.ctx.get(getattr(self.dut, port))


def simulate(dut, bench):
    top = Module()
    top.domains.sync = sync = ClockDomain()
    top.submodules.dut = dut

    async def testbench(ctx):
        pins = Pins(ctx, dut, sync.rst)
        await pins.set()
        await bench(pins)

    simulator = Simulator(top)
    simulator.add_clock(1 / dut.clock)
    simulator.add_testbench(testbench)
    simulator.run()


def within(cycles, period, earliest, latest):
    """A pin may change at any phase, so a latency of k is anything from k - 1 to k periods."""
    return earliest <= (cycles - 1) * period and cycles * period <= latest


@pytest.mark.parametrize("part", PARTS)
@pytest.mark.parametrize("period", [5, 4])
def test_measured_delays_are_within_the_tolerances(part, period):
    t_do, t_on, t_off, t_d = DELAYS[part]
    core = Core(part, clock=1e9 / period)
    width = len(core.out)

    async def bench(pins):
        await pins.shift((1 << width - 1) - 1, width - 1)
        await pins.set(sclk=0)
        (sdo,) = await pins.watch("sdo", sclk=1)
        await pins.set(le=1)
        on, off = await pins.watch("out", oe_n=0), await pins.watch("out", oe_n=1)

        assert within(sdo, period, t_do - 10, t_do)
        assert within(on[0], period, t_on - 10, t_on + 10)
        assert [(cycle - on[0]) * period for cycle in on] == [t_d * bit for bit in range(width)]
        assert off == [off[0]] * width
        assert within(off[0], period, t_off - 10, t_off + 10)
        assert Latencies.of(core.part, core.clock) == Latencies(sdo, on[0], off[0], on[1] - on[0])

    simulate(core, bench)


@given(st.sampled_from(list(PARTS)), st.integers(200_000, 1_000_000))
def test_no_clock_at_full_speed_or_above_leaves_the_tolerances(part, kilohertz):
    t_do, t_on, t_off, t_d = DELAYS[part]
    latencies, period = Latencies.of(PARTS[part], kilohertz * 1e3), Fraction(10**6, kilohertz)
    assert within(latencies.sdo, period, t_do - 10, t_do)
    assert within(latencies.on, period, t_on - 10, t_on + 10)
    assert within(latencies.off, period, t_off - 10, t_off + 10)
    assert abs(latencies.step * period - t_d) <= period / 2


@pytest.mark.parametrize("clock", ["10MHz", "48MHz", "108MHz", "200MHz"])
@pytest.mark.parametrize("chips", [1, 3])
def test_a_detection_finds_the_open_leds(clock, chips):
    dut = Core("A6278", clock=clock) if chips == 1 else CoreChain("a6278", chips, clock=clock)
    width = 8 * chips
    lit, broken = 0x7FEEFB % (1 << width), 0x011080 % (1 << width)

    async def bench(pins):
        await pins.write(lit)
        await pins.sequence(le=1)
        assert pins.get("test_mode") == (1 << chips) - 1
        for _ in range(3):
            await pins.edge(oe_n=0, led_open=broken)
        await pins.set(60)
        assert pins.get("out") == lit
        await pins.set(oe_n=1)
        assert await pins.shift(0, width) == lit & ~broken
        await pins.sequence(le=0)
        assert pins.get("test_mode") == 0

    simulate(dut, bench)


def test_each_chip_of_a_chain_has_its_own_faults():
    async def bench(pins):
        await pins.write(0x123456)
        await pins.set(60, oe_n=0, overtemp=0b001, undervoltage=0b100)
        assert pins.get("out") == 0x003400
        await pins.set(60, overtemp=0, undervoltage=0)
        assert pins.get("out") == 0x003456

    simulate(CoreChain("a6278", 3), bench)


@pytest.mark.parametrize("part", PARTS)
def test_one_cycle_of_reset_clears_the_core(part):
    async def bench(pins):
        await pins.write(0xA5)
        await pins.set(100, oe_n=0)
        assert pins.get("out") == 0xA5
        pins.ctx.set(pins.reset, 1)
        await pins.ctx.tick()
        pins.ctx.set(pins.reset, 0)
        await pins.set(100)
        assert pins.get("out") == 0
        assert await pins.shift(0, len(pins.dut.out)) == 0

    simulate(Core(part), bench)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Core("a6277"), "unknown part 'a6277': choose one of a6275"),
        (lambda: Core("a6279", clock="9MHz"), "9 MHz is too slow to work: give 10 MHz"),
        (lambda: CoreChain("a6279", 0), "a chain of 0 chips is not possible: give 1 to 256"),
    ],
)
def test_a_component_that_cannot_work_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
