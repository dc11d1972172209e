"""How finely a recording's times were taken: as stated, or as the times themselves show."""

from math import ceil, floor, gcd

import numpy as np

from ..report.recording import Basis, Sampling
from ..sim.trace import Times
from ..spec import NS, US, InputError
from ..spec.units import SECOND, format_frequency, parse_frequency

MIN_RATE, MAX_RATE = 1.0, 1e12

#: What a sample counts as where no rate is known.
NOMINAL_PERIOD = US

#: The rates that logic analysers offer, slowest first, from 1 MHz to 9.6 GHz.
_USUAL_RATES = [
    leading * 10.0**power
    for power in range(4, 8)
    for leading in (100, 120, 125, 150, 160, 200, 240, 250, 300, 320, 400, 480, 500, 600, 640, 720,
                    750, 800, 960)
]  # fmt: skip

#: How many different steps between rows are remembered.
_KEPT_STEPS = 4096

#: An unusual rate is found only if the shortest step has fewer samples than this.
_MOST_SAMPLES = 64


def parse_rate(rate: str | float) -> float:
    """A sample rate in hertz."""
    hertz = parse_frequency(rate)
    if not MIN_RATE <= hertz <= MAX_RATE:
        raise InputError(f"a sample rate of {rate} is not possible: give 1 Hz to 1000 GHz")
    return hertz


def stated_rate(text: str | None) -> float | None:
    """The rate that a file's header spells as `text`, if that is one."""
    try:
        return parse_rate(text.replace(",", ".")) if text else None
    except InputError:
        return None


def known_sampling(given: float | None, stated: float | None) -> Sampling:
    """For a file that counts samples. The user's rate overrides the file's."""
    if rate := given or stated:
        return Sampling(Basis.OPTION if given else Basis.FILE, rate, int(SECOND / rate))
    return Sampling(Basis.UNKNOWN)


def counts_samples(ticks: Times, unit: float, rate: float) -> bool:
    """Whether times that claim to be in `unit` picoseconds must be counts of samples at `rate`."""
    steps = np.diff(ticks)
    steps = steps[steps > 0]
    if not len(steps) or unit == SECOND / rate:
        return False
    if unit >= SECOND or (len(steps) > _MOST_SAMPLES and steps.max() == 1):
        return True
    shortest = int(steps.min())
    # An analyser whose rate the user has mistaken has many ticks to a sample.
    return shortest * unit < SECOND / rate / 2 and (shortest < 32 or shortest * unit < NS)


def counting_note(rate: float) -> str:
    """What the user is told when `counts_samples` overrules a file's unit."""
    return (
        f"The file's times do not fit {format_frequency(rate)}, so they are taken as counts of "
        "samples, whatever their unit."
    )


class Steps:
    """The steps from each written time to the next, which betray the rate and any rounding.

    The first and the last are left out: they may be the ends of a range that the user chose.
    """

    def __init__(self) -> None:
        self._steps: Times = np.empty(0, dtype=np.int64)
        self._first: Times = self._steps
        self._last: Times = self._steps
        self._divisor = 0

    def add(self, times: Times) -> None:
        """The next rows' times."""
        if not len(self._first):
            self._first, times = times[:1], times[1:]
        joined = np.concatenate([self._last, times])
        self._last = joined[-2:]
        self._keep(np.diff(joined[:-1]))

    def sampling(self, given: float | None, stated: float | None) -> Sampling:
        """For a file that writes times. Their rounding is added to the resolution."""
        if not self._divisor:
            self._keep(np.diff(np.concatenate([self._first, self._last])))
        known = known_sampling(given, stated)
        if not self._divisor:
            return known
        rate = known.rate or self._likely_rate()
        period = SECOND / rate
        rounding = min(self._distance(period), 2 * self._divisor)
        resolution = int(period + 1e-3) + (ceil(rounding) if rounding > 2 else 0)
        return Sampling(known.basis if known.rate else Basis.TIMES, rate, resolution)

    def are_rounded(self) -> bool:
        """Whether the times are those of a sample clock that their last digit cannot express."""
        return len(self._steps) > 2 and SECOND / self._likely_rate() > 4 * self._divisor

    def _keep(self, steps: Times) -> None:
        # Sorting is several times as fast as `np.unique`.
        steps = np.sort(np.concatenate([[0], self._steps, steps]))
        steps = steps[1:][steps[1:] != steps[:-1]]
        self._divisor = gcd(self._divisor, int(np.gcd.reduce(steps)))
        self._steps = steps[:_KEPT_STEPS]

    def _likely_rate(self) -> float:
        """The slowest rate that fits, which is the one that claims the least."""
        grid = SECOND / self._divisor
        if self._divisor > 10 * NS:  # A finer grid may be only the last digit written.
            return grid
        digit = max(self._divisor, 2)
        usual = next((rate for rate in _USUAL_RATES if self._fits(SECOND / rate, digit)), grid)
        periods = (self._fit_period(samples, digit) for samples in range(1, _MOST_SAMPLES))
        odd = next((SECOND / period for period in periods if period), grid)
        return odd if odd < 0.9 * usual else usual

    def _fits(self, period: float, digit: int) -> bool:
        """Whether every step is near a whole number of periods, and hardly by chance."""
        slack = min(max(period / 10, digit), 2 * digit)
        by_chance = min(2 * slack / period, 1.0) ** len(self._steps)
        near = period < self._steps[0] + slack and self._distance(period) < slack
        return bool(near and by_chance < 0.01)

    def _fit_period(self, samples: int, digit: int) -> float | None:
        """Any period that fits, if the shortest step is `samples` long. Each step narrows it."""
        shortest, *others = self._steps.tolist()
        low, high, by_chance = (shortest - digit) / samples, (shortest + digit) / samples, 1.0
        if low < 2 * digit:
            return None
        for step in others:
            fewest, most = ceil((step - digit) / high), floor((step + digit) / low)
            if fewest > most:
                return None
            if fewest == most:
                by_chance *= min((2 * digit + most * (high - low)) / low, 1.0)
                low, high = max(low, (step - digit) / most), min(high, (step + digit) / most)
        period = (low + high) / 2
        return period if by_chance < 1e-4 and self._distance(period) < 2 * digit else None

    def _distance(self, period: float) -> float:
        """The furthest that any step is from a whole number of periods."""
        return float(np.abs(self._steps - np.rint(self._steps / period) * period).max())
