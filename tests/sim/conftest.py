import pytest

from a627x.sim import Chain, Checker
from a627x.spec import NS, US


class Board:
    """A checked chain, driven so slowly that no timing rule is near."""

    ENTER = ((1, 0), (0, 0), (1, 0), (1, 1), (1, 0))
    LEAVE = ((1, 0), (0, 0), (1, 0), (1, 0), (1, 0))

    def __init__(self, part="a6279", chips=1, *, track_outputs=False, **options):
        self.chain = Chain(part, chips, track_outputs=track_outputs)
        self.checker = Checker(self.chain, **options)

    def set(self, **levels):
        for pin, level in levels.items():
            self.chain.set(**{pin: level})
            self.chain.wait(5 * US)

    def say(self, changes):
        """Changes written as "le=1 sclk=0"."""
        for word in changes.split():
            self.set(**{word[:-2]: int(word[-1])})

    def span(self, changes, time):
        """Make such changes, evenly spread over `time`."""
        start, words = self.chain.now, changes.split()
        for count, word in enumerate(words):
            self.chain.run_until(start + time * count // (len(words) - 1))
            self.chain.set(**{word[:-2]: int(word[-1])})

    def shift(self, value, bits=None):
        for place in reversed(range(self.chain.width if bits is None else bits)):
            self.set(sdi=value >> place & 1, sclk=1)
            self.set(sclk=0)

    def latch(self):
        self.set(le=1)
        self.set(le=0)

    def write(self, value):
        self.shift(value)
        self.latch()

    def steps(self, steps, sdi=0):
        for oe_n, le in steps:
            self.set(oe_n=oe_n, le=le)
            self.shift(sdi, 1)

    def detect(self, edges=3):
        self.steps([(0, 0)] * edges)
        self.set(oe_n=1)

    def watch(self, name):
        """Each (ns from now, new value) of an attribute of the chain, to the picosecond."""
        chain, changes = self.chain, []
        start, last = chain.now, getattr(chain, name)
        while times := [t for t in (chain.next_output_change, chain.next_sdo_change) if t]:
            chain.run_until(min(times) - 1)
            assert getattr(chain, name) == last
            chain.wait(1)
            if getattr(chain, name) != last:
                changes.append(((chain.now - start) / NS, last := getattr(chain, name)))
        return changes

    def rules(self):
        return {finding.rule: finding.count for finding in self.checker.findings}


@pytest.fixture
def board():
    return Board
