"""What a dump's times mean: a simulator's exact ones, an analyser's, or counts of samples."""

import re
from collections.abc import Callable, Sequence

from ....report.recording import Basis, Sampling
from ....sim.trace import Times
from ....spec import NS
from ....spec.units import SECOND
from ...sampling import Steps, counting_note, counts_samples, known_sampling, stated_rate
from ...source import Channel

_RATE = re.compile(r"(?:Acquisition with \S+ channels at|META samplerate:) *([\d.]+ ?(?:\w?Hz)?)")
_ANALYSER = re.compile(r"sigrok|saleae|dsview|kingst|scanastudio", re.IGNORECASE)
_ILA = re.compile(r"Vivado v\d|ChipScoPy", re.IGNORECASE)
_SIMULATOR = re.compile(
    r"icarus|verilat|ghdl|nvc|questa|modelsim|vcs|xmsim|amaranth", re.IGNORECASE
)


class Timebase:
    """`tick` is the picoseconds that one count of time stands for.

    `unit` is what the file says of that, and `remarks` is its date, version and comments.
    `first_ticks` gives some early times, and is called only if they matter.
    """

    def __init__(
        self,
        unit: float | None,
        remarks: str,
        channels: Sequence[Channel],
        given: float | None,
        first_ticks: Callable[[], Times],
    ) -> None:
        self._given, self._steps = given, Steps()
        self._stated = stated_rate(match[1]) if (match := _RATE.search(remarks)) else None
        rate, scopes = given or self._stated, {channel.scope for channel in channels}
        analyser = bool(self._stated or _ANALYSER.search(remarks))
        simulator = bool(_SIMULATOR.search(remarks))
        # Saleae Logic 1 signs nothing, so it is known by its habits.
        bits = all(len(channel.indices) == 1 and not channel.analog for channel in channels)
        self._unsigned = bits and not remarks
        logic_1 = self._unsigned and unit == NS and scopes == {("top",)}
        logic_1 |= bits and any(re.fullmatch(r"Channel_\d+", channel.name) for channel in channels)
        self._sampled = bool(rate or analyser or (logic_1 and not simulator))
        self.notes: list[str] = []
        self._counts = unit is None or bool(
            unit == 1 and _ILA.search(remarks) and scopes == {("dut",)}
        )
        if unit and given and not (self._counts or analyser or simulator):
            self._counts = counts_samples(first_ticks(), unit, given)
            self.notes += [counting_note(given)] * self._counts
        self.tick = unit if unit and not self._counts else SECOND / rate if rate else NS

    def restart(self) -> None:
        """Forget the times seen."""
        self._steps = Steps()

    def see(self, time: Times) -> None:
        """The next rows' times."""
        if (self._sampled or self._unsigned) and not self._counts:
            self._steps.add(time)

    def sampling(self) -> Sampling:
        """See `Source`."""
        if self._counts:
            return known_sampling(self._given, self._stated)
        if self._sampled or (self._unsigned and self._steps.are_rounded()):
            return self._steps.sampling(self._given, self._stated)
        return Sampling(Basis.EXACT)
