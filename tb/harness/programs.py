"""Constrained-random stimulus. It reads nothing back, so it runs live or on tape."""

from ...spec import NS
from ...spec.traits import Detector, Modes, Switch
from .stage import Stage


async def random_program(stage: Stage, length: int) -> None:
    """`length` random doings of a hasty host, with faults. Each seed has its own mix of them."""
    doings = [_frame, _bits, _pulse, _dim, _bypass, _sequence, _held, _detection, _noise, _fault]
    if stage.part.modes and stage.part.modes.switch is Switch.OE_THEN_LE:
        doings.append(_switch)
    weights = [stage.random.choice((1, 2, 6)) for _ in doings]
    for doing in stage.random.choices(doings, weights, k=length):
        await doing(stage)
        await _pause(stage)


async def _pause(stage: Stage) -> None:
    """Mostly no time, and otherwise any number of picoseconds, so that the phase drifts."""
    longest = stage.random.choice((0, 0, 5 * NS, 60 * NS, stage.part.wave_time + 50 * NS))
    await stage.wait(stage.random.randint(0, longest))


async def _frame(stage: Stage) -> None:
    await stage.host.drive(le=0)
    sparse, dense = stage.pattern() & stage.pattern(), stage.pattern() | stage.pattern()
    await stage.host.write(stage.random.choice((stage.pattern(), sparse, dense, stage.ones)))


async def _bits(stage: Stage, most: int = 40) -> None:
    count = stage.random.randint(1, most)
    await stage.host.shift(stage.random.getrandbits(count), count)


async def _pulse(stage: Stage) -> None:
    await stage.host.drive(le=1)
    await _pause(stage)
    await stage.host.drive(le=0)


async def _dim(stage: Stage) -> None:
    for _ in range(stage.random.randint(1, 4)):
        await stage.host.blank()
        await _pause(stage)
        await stage.host.enable()
        await _pause(stage)


async def _bypass(stage: Stage) -> None:
    await stage.host.drive(le=1, oe_n=0)
    for _ in range(stage.random.randint(1, 6)):
        await _bits(stage, 3)
        await _pause(stage)
    await stage.host.drive(le=0)


async def _sequence(stage: Stage) -> None:
    """Whole, or overlapping the last, or with one thing wrong or in the way."""
    random, modes = stage.random, stage.part.modes or Modes()  # Others must take no notice.
    for step in random.choice((modes.enter, modes.enter, modes.leave))[
        random.choice((0, 0, 0, 1)) :
    ]:
        if random.random() < 0.1:
            await random.choice((_noise, _pulse, _dim, _fault, _pause))(stage)
        wrong = random.getrandbits(1), random.getrandbits(1)
        await stage.steps([wrong if random.random() < 0.05 else step], random.getrandbits(1))


async def _switch(stage: Stage) -> None:
    """A switch in which each level that does not count is left to chance."""
    chance = stage.random.getrandbits
    for oe_n in 1, 0, 1, chance(1), chance(1):
        await stage.steps([(oe_n, chance(1))], chance(1))
        if stage.random.random() < 0.2:
            await _pulse(stage)


async def _held(stage: Stage) -> None:
    await stage.steps((stage.part.modes or Modes()).lead_in, stage.random.getrandbits(1))
    await stage.host.drive(le=1)
    for _ in range(stage.random.randint(0, 2)):
        await stage.steps([(stage.random.getrandbits(1), 1)], stage.random.getrandbits(1))
    await stage.host.drive(oe_n=stage.random.getrandbits(1))
    await _pause(stage)
    await stage.host.drive(le=0)


async def _detection(stage: Stage) -> None:
    detector = stage.part.detector or Detector()
    for port in ["led_open"] * bool(stage.part.detector) + ["led_short"] * detector.finds_shorts:
        if stage.random.random() < 0.3:
            await stage.fault(**{port: stage.pattern() & stage.pattern()})
    await stage.host.enable()
    await _bits(stage, detector.edges + 3)
    await (stage.settle() if stage.random.random() < 0.9 else _pause(stage))
    if detector.loads_at_edges:
        await _bits(stage, 2)
    await stage.host.blank()
    await stage.host.shift(stage.pattern())


async def _noise(stage: Stage) -> None:
    for _ in range(stage.random.randint(1, 12)):
        pin = stage.random.choice(("sdi", "sclk", "sclk", "le", "oe_n"))
        await stage.host.drive(**{pin: stage.random.getrandbits(1)})
        # A part without modes may have no limits to keep these from racing an edge.
        await stage.wait(0 if stage.part.modes else 35 * NS)


async def _fault(stage: Stage) -> None:
    ports = ["undervoltage", "rst", *["overtemp"] * 4 * bool(stage.part.thermal)]
    port = stage.random.choice(ports)
    await stage.fault(**{port: 1 if port == "rst" else stage.random.randint(1, stage.every_chip)})
    for _ in range(stage.random.randint(0, 2)):
        await stage.random.choice((_bits, _pulse, _dim, _noise, _held, _detection))(stage)
    await stage.fault(**{port: 0})
