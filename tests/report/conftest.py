"""A host on a reference chain, with an analyser on all five pins."""

from pathlib import Path
from random import Random

import numpy as np
import pytest

from a627x.report.recording import Basis, Capture, Sampling
from a627x.report.report import judge, make_report
from a627x.sim import Chain, Checker, Trace

PINS = ("sdi", "sclk", "le", "oe_n", "sdo")


class Board:
    """Durations are samples of `period`. The default suits every part."""

    def __init__(self, part="a6279", chips=1, *, period=100_000, open_leds=0):
        self.period, self.times, self.rows = period, [], []
        self.chain = Chain(part, chips)
        self.checker = Checker(self.chain)
        self.chain.set_open_leds(open_leds)
        self.pins = {"sdi": 0, "sclk": 0, "le": 0, "oe_n": 1}
        self.hold(3)

    def hold(self, count=2, **pins):
        self.pins |= pins
        self.chain.set(**pins)
        for samples in (1, count - 2, 1)[: count + (count == 2)]:
            if samples:
                self.times.append(self.chain.now)
                self.rows.append([*self.pins.values(), self.chain.sdo])
                self.chain.wait(samples * self.period)

    def clock(self, count=1, **pins):
        for _ in range(count):
            self.hold(**pins)
            self.hold(sclk=1)
            self.hold(0, sclk=0)

    def write(self, value, bits=None):
        for bit in reversed(range(bits or self.chain.width)):
            self.clock(sdi=value >> bit & 1)
        self.hold(le=1)
        self.hold(8, le=0)

    def enter(self):
        for step in self.chain.part.modes.enter:
            self.clock(**step._asdict())

    def leave(self):
        for step in self.chain.part.modes.leave:
            self.clock(**step._asdict())

    def detect(self, edges=3):
        self.hold(2_200_000 // self.period, oe_n=0)
        self.clock(edges)
        self.hold(oe_n=1)

    def capture(self, *, columns=None, gaps=(), **fields):
        levels = dict(zip(PINS, np.array(self.rows).T, strict=True)) | (columns or {})
        sampling = Sampling(Basis.FILE, 1e12 / self.period, self.period)
        pins = {pin: pin.upper() for pin in PINS if levels[pin] is not None}
        usual = {"path": Path("board.sr"), "format": "sigrok session", "origin": 0, "notes": []}
        trace = Trace(self.times, **levels, gaps=gaps)
        return Capture(**usual | {"pins": pins, "sampling": sampling} | fields, trace=trace)

    def judge(self, part=None, chain=None, *, strict=False, vdd=None, **fields):
        """The report on the analyser's recording."""
        part, chain = part or self.chain.part, chain or self.chain.chips
        return judge(self.capture(**fields), part, chain=chain, strict=strict, vdd=vdd)

    def report(self, **fields):
        """The report on the run itself, as `a627x run` makes it."""
        return make_report(self.capture(sampling=Sampling(Basis.EXACT), **fields), self.checker)


@pytest.fixture(scope="session")
def board():
    return Board


@pytest.fixture(scope="session")
def noise(board):
    """A report with nearly every kind of finding."""
    random, host = Random(1), board(period=20_000)
    for _ in range(4000):
        host.hold(1, **{pin: random.getrandbits(1) for pin in host.pins})
    return host.judge(chain=20, columns={"sdo": None})
