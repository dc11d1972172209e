"""Seeded constrained-random programs. The scoreboard alone judges these."""

from ...harness.bench import Bench
from ...harness.programs import random_program
from ..case import Clock, case


@case(hasty=True)
async def random_programs(bench: Bench) -> None:
    """On one chip."""
    for _ in range(6):
        await random_program(bench, 60)


@case(chips=4, hasty=True)
async def random_programs_on_a_chain(bench: Bench) -> None:
    """With faults that strike some chips and not others."""
    for _ in range(2):
        await random_program(bench, 50)


@case(clock=Clock.SLOW, hasty=True)
async def random_programs_at_a_slow_sample_clock(bench: Bench) -> None:
    """Where each delay is rounded to whole cycles."""
    for _ in range(2):
        await random_program(bench, 50)
