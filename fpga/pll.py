"""The PLLs of the iCE40 and the ECP5: every setting within Lattice's ranges, and the primitive."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from typing import Self

from amaranth import Instance, Signal, Value

from ..spec import InputError
from ..spec.units import format_frequency

#: How far a PLL may be from the clock that the core's delays were counted for.
_TOLERANCE = 0.01


@dataclass(frozen=True)
class Pll(ABC):
    """One setting. Frequencies are in hertz, and dividers are what they divide by."""

    reference: float
    input_divider: int
    feedback_divider: int
    output_divider: int

    @classmethod
    def for_clock(cls, reference: float, clock: float) -> Self:
        """The setting that makes `clock` from `reference`, as nearly as can be."""
        settings = list(cls.settings(reference))
        best = min(settings, key=lambda pll: (abs(pll.frequency - clock), pll.input_divider))
        if abs(best.frequency - clock) > _TOLERANCE * clock:
            raise InputError(
                f"this board's PLL cannot make {format_frequency(clock)} from "
                f"{format_frequency(reference)}: the nearest is {format_frequency(best.frequency)}"
            )
        return best

    @classmethod
    @abstractmethod
    def settings(cls, reference: float) -> Iterator[Self]:
        """All that are within the vendor's ranges, the better first where two give one clock."""

    @property
    def compared(self) -> float:
        """The frequency at the phase detector."""
        return self.reference / self.input_divider

    @property
    @abstractmethod
    def vco(self) -> float:
        """The frequency of the oscillator."""

    @property
    def frequency(self) -> float:
        """The frequency of the output."""
        return self.vco / self.output_divider

    @abstractmethod
    def instance(self, source: object, clock: Value, locked: Signal) -> Instance:
        """The primitive, fed by `source`: a signal, or a pad that belongs to the PLL."""


class Ice40Pll(Pll):
    """SB_PLL40 with simple feedback, which is taken before the output divider."""

    @classmethod
    def settings(cls, reference: float) -> Iterator[Self]:
        for dividers in product(range(1, 17), range(1, 129), (2, 4, 8, 16, 32, 64)):
            pll = cls(reference, *dividers)
            in_range = 10e6 <= pll.compared <= 133e6 and 533e6 <= pll.vco <= 1066e6
            if in_range and 16e6 <= pll.frequency <= 275e6:
                yield pll

    @property
    def vco(self) -> float:
        return self.compared * self.feedback_divider

    def instance(self, source: object, clock: Value, locked: Signal) -> Instance:
        is_signal = isinstance(source, Value)
        return Instance(
            "SB_PLL40_CORE" if is_signal else "SB_PLL40_PAD",
            ("i", "REFERENCECLK" if is_signal else "PACKAGEPIN", source),
            p_FEEDBACK_PATH="SIMPLE",
            p_DIVR=self.input_divider - 1,
            p_DIVF=self.feedback_divider - 1,
            p_DIVQ=self.output_divider.bit_length() - 1,
            p_FILTER_RANGE=1 + sum(self.compared >= mhz * 1e6 for mhz in (17, 26, 44, 66, 101)),
            i_RESETB=1,
            i_BYPASS=0,
            o_PLLOUTGLOBAL=clock,
            o_LOCK=locked,
        )


class Ecp5Pll(Pll):
    """EHXPLLL with feedback from its output, CLKOP."""

    @classmethod
    def settings(cls, reference: float) -> Iterator[Self]:
        # Some tools let the phase detector run below 10 MHz, where lock is not promised.
        inputs = [each for each in range(1, 129) if 10e6 <= reference / each <= 400e6]
        every = (cls(reference, *each) for each in product(inputs, range(1, 81), range(1, 129)))
        allowed = (pll for pll in every if 400e6 <= pll.vco <= 800e6 and pll.frequency <= 400e6)
        yield from sorted(allowed, key=lambda pll: abs(pll.vco - 600e6))

    @property
    def vco(self) -> float:
        return self.compared * self.feedback_divider * self.output_divider

    def instance(self, source: object, clock: Value, locked: Signal) -> Instance:
        return Instance(
            "EHXPLLL",
            # The loop filter, as Project Trellis's ecppll sets it.
            a_ICP_CURRENT="12",
            a_LPF_RESISTOR="8",
            a_MFG_ENABLE_FILTEROPAMP="1",
            a_MFG_GMCREF_SEL="2",
            p_FEEDBK_PATH="CLKOP",
            p_CLKI_DIV=self.input_divider,
            p_CLKFB_DIV=self.feedback_divider,
            p_CLKOP_DIV=self.output_divider,
            p_CLKOP_CPHASE=self.output_divider - 1,
            p_CLKOP_ENABLE="ENABLED",
            i_CLKI=source,
            i_CLKFB=clock,
            i_RST=0,
            i_STDBY=0,
            o_CLKOP=clock,
            o_LOCK=locked,
        )
