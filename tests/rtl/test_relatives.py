# amaranth: UnusedElaboratable=no
"""What the relatives' cores do that Allegro's do not, with values written out from the rules."""

import pytest

from a627x.rtl import Core, CoreChain
from a627x.rtl.timing import Latencies
from a627x.spec import ALL_PARTS, PARTS

#: In ns: t_on and t_off, or 30 where the part is faster than a core can be.
FOLLOW = {
    "tlc5916": (300, 65),
    "stp16dp05": (32, 30),
    "stp16cp05": (43, 30),
    "mbi5026": (50, 100),
    "tb62706": (1200, 700),
}


def near(cycles, times):
    """Whether each latency is within 10 ns of its time, at any phase to a clock of 200 MHz."""
    return all(t - 10 <= 5 * k - 5 and 5 * k <= t + 10 for k, t in zip(cycles, times, strict=True))


async def detect(pins):
    for _ in range(3):
        await pins.edge(oe_n=0)
        await pins.set(40)
    await pins.set(oe_n=1)
    return await pins.shift(0, len(pins.dut.out))


@pytest.mark.parametrize("part", FOLLOW)
def test_outputs_follow_the_enable_and_the_latches(part, simulate):
    on, off = FOLLOW[part]

    async def bench(pins):
        await pins.write(0x0F)
        await pins.set(250)
        assert near(await pins.watch("out", oe_n=0), [on] * 4)
        await pins.shift(0x3C, len(pins.dut.out))
        assert near(await pins.watch("out", le=1), [off, off, on, on])
        assert near(await pins.watch("out", oe_n=1), [off] * 4)

    simulate(Core(part), bench)


def test_the_cat4016_staggers_its_latches_and_not_its_enable(simulate):
    async def bench(pins):
        await pins.set(20, oe_n=0)
        await pins.shift(0xFFFF, 16)
        assert near(await pins.watch("out", le=1), [40 + 17 * bit for bit in range(16)])
        for change in {"oe_n": 1}, {"oe_n": 0}, {"overtemp": 1}, {"overtemp": 0}:
            assert near(await pins.watch("out", **change), [60] * 16)

    simulate(Core("cat4016"), bench)


def test_a_ti_switch_looks_at_four_levels_and_latches_nothing(simulate):
    async def bench(pins):
        await pins.write(0x01)
        await pins.shift(0x55, 8)
        await pins.edge(oe_n=1)
        await pins.edge(oe_n=0)
        await pins.edge(oe_n=1)
        await pins.edge(oe_n=0, le=1)
        assert pins.get("test_mode") == 0
        await pins.edge(le=0)
        await pins.set(80)
        assert [pins.get(port) for port in ("test_mode", "out", "gain_code")] == [1, 0x01, 0xFF]

    simulate(Core("tlc5916"), bench)


def test_in_special_mode_each_chip_latches_its_gain_and_keeps_its_pattern(simulate):
    async def bench(pins):
        await pins.write(0x1234_5678)
        await pins.sequence(le=1)
        await pins.write(0xAA07_BB83)
        await pins.set(80, oe_n=0)
        assert (pins.get("gain_code"), pins.get("out")) == (0x0783, 0x1234_5678)
        await pins.set(10, undervoltage=0b10)
        assert pins.get("gain_code") == 0xFF83

    simulate(CoreChain("tlc5926", 2), bench)


@pytest.mark.parametrize(("part", "after_heat"), [("tlc5917", 0), ("stp16dp05", 0x66)])
def test_opens_shorts_and_heat_show_in_the_status(part, after_heat, simulate):
    async def bench(pins):
        await pins.write(0x7E)
        await pins.sequence(le=1)
        await pins.set(led_open=0x10, led_short=0x08)
        assert await detect(pins) == 0x66
        await pins.set(overtemp=1)
        await pins.set(overtemp=0)
        assert await detect(pins) == after_heat
        await pins.sequence(le=0)
        await pins.sequence(le=1)
        assert await detect(pins) == 0x66

    simulate(Core(part), bench)


def test_the_manual_gives_their_latencies(page):
    rows = page("core.md").table("| Core")
    stated = {name: (int(on), int(off)) for names, on, off in rows for name in names.split(", ")}
    real = {
        name: Latencies.of(part, 200e6) for name, part in ALL_PARTS.items() if name not in PARTS
    }
    assert stated == {name.upper(): (each.on, each.off) for name, each in real.items()}
