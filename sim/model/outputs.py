"""One chip's latches and outputs: rules stagger and blank, by arithmetic on the waves' times."""

from collections import deque
from dataclasses import dataclass

from ...spec import Part
from ..records import Journal


@dataclass(slots=True)
class _Wave:
    #: When it reaches OUT0.
    first: int
    #: The number of blankings that began before it. The next one ends it.
    era: int
    reached: int = 0


class Outputs:
    """The latches, and what the waves have copied from them. Nothing is done until it is asked."""

    def __init__(self, part: Part, journal: Journal | None, *, timed: bool) -> None:
        self._part = part
        self._journal = journal
        self._timed = timed
        self.latches = self.latches_unknown = 0
        self.out = self.out_unknown = 0
        self._waves: deque[_Wave] = deque()
        self._blankings: deque[tuple[int, int]] = deque()
        self._era = 0
        # For each output, the sum of the times at which it went off less those at which it came on.
        self._balance = [0] * part.outputs

    def latch(self, now: int, value: int, unknown: int) -> None:
        """The latches change."""
        if value != self.latches or unknown != self.latches_unknown:
            self.advance(now)
            self.latches, self.latches_unknown = value, unknown
            if self._journal:
                self._journal.latches.append((now, value, unknown))

    def start_wave(self, now: int) -> None:
        """A wave starts."""
        self.advance(now)
        self._waves.append(_Wave(now + self._part.t_on, self._era))
        if self._journal:
            self._journal.waves.append((now, self._era))

    def start_blanking(self, now: int) -> None:
        """The outputs stop being enabled."""
        self._blankings.append((now + self._part.t_off, self._era))
        self._era += 1
        if self._journal:
            self._journal.blankings.append(now)

    def settle(self, now: int, *, enabled: bool) -> None:
        """Drop all that is under way, and show at once what the outputs show at rest."""
        self.advance(now)
        self._waves.clear()
        self._blankings.clear()
        self._show(self.latches if enabled else 0, now, 0)
        self.out_unknown = self.latches_unknown if enabled else 0

    def advance(self, now: int) -> None:
        """Carry out what is due up to and including `now`."""
        while self._blankings and self._blankings[0][0] <= now:
            time, era = self._blankings.popleft()
            self._arrive(time - 1)
            self._show(0, time, 0)
            self.out_unknown = 0
            while self._waves and self._waves[0].era <= era:
                self._waves.popleft()
        if self._waves:
            self._arrive(now)

    def next_time(self) -> int | None:
        """When the next arrival or blanking is due."""
        times = [wave.first + wave.reached * self._part.t_d for wave in self._waves]
        return min([*times, *(time for time, _ in self._blankings)], default=None)

    def time_on(self, now: int) -> list[int]:
        """How long each output has been on."""
        self.advance(now)
        return [total + now * (self.out >> bit & 1) for bit, total in enumerate(self._balance)]

    def _arrive(self, now: int) -> None:
        # The latches have not changed since the last call, so each wave copies a run of them.
        width, t_d = self._part.outputs, self._part.t_d
        for wave in self._waves:
            if now < wave.first:
                break
            reached = min((now - wave.first) // t_d + 1, width) if t_d else width
            if reached > wave.reached:
                run = (1 << reached) - (1 << wave.reached)
                self._show(self.out & ~run | self.latches & run, wave.first, t_d)
                self.out_unknown = self.out_unknown & ~run | self.latches_unknown & run
                wave.reached = reached
        while self._waves and self._waves[0].reached == width:
            self._waves.popleft()

    def _show(self, out: int, first: int, step: int) -> None:
        changed = out ^ self.out if self._timed else 0
        while changed:
            bit = changed.bit_length() - 1
            time = first + bit * step
            self._balance[bit] += -time if out >> bit & 1 else time
            changed ^= 1 << bit
        self.out = out
