"""A host in Amaranth's own simulator."""

import pytest
from amaranth import ClockDomain, Module
from amaranth.sim import Simulator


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
        for cycle in range(1, 260):
            await self.set(1, **levels)
            for bit in range(len(getattr(self.dut, port))):
                if (self.get(port) ^ before) >> bit & 1:
                    changed.setdefault(bit, cycle)
        return [changed[bit] for bit in sorted(changed)]

    def get(self, port):
        return self.ctx.get(getattr(self.dut, port))


def _simulate(dut, bench):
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


@pytest.fixture
def simulate():
    """Runs `bench(pins)` on a core or a chain."""
    return _simulate
