"""The form of a part's figures for current and heat, and the figures that the family shares.

Units are volts, amperes, ohms, watts and °C.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from types import MappingProxyType
from typing import NamedTuple


class Range(NamedTuple):
    """A data sheet's minimum and maximum."""

    low: float
    high: float

    @property
    def middle(self) -> float:
        """Where the models switch."""
        return round((self.low + self.high) / 2, 6)


_E_GRADE = Range(-40.0, 85.0)


class CurrentRow(NamedTuple):
    """What one value of R_EXT gives: each output's current, and the most that the logic draws."""

    rext: float
    minimum: float
    typical: float
    maximum: float
    i_dd: float

    @classmethod
    def in_milliamps(
        cls, rext: float, minimum: float, typical: float, maximum: float, *, i_dd: float
    ) -> "CurrentRow":
        """A row as the data sheet prints it."""
        return cls(rext, *(value / 1000 for value in (minimum, typical, maximum, i_dd)))


@dataclass(frozen=True, kw_only=True)
class Ratings:
    """The defaults are those of all three parts."""

    #: Two rows or more, by rising R_EXT.
    currents: tuple[CurrentRow, ...]
    #: The voltage across an output for which it is meant. Below it, it does not regulate.
    v_ce: Range
    max_ground_current: float
    #: Each package's R_θJA in °C/W, on a four-layer JEDEC board.
    packages: Mapping[str, float]
    max_current: float = 0.09
    #: The A6275's sheet prints V_DD + 17 V. We hold it to its successors' stricter figure.
    max_vled: float = 17.0
    max_junction: float = 150.0
    ambient: Range = _E_GRADE
    #: The V_CE at which `currents` were measured.
    table_v_ce: float = 0.7
    #: The most that the logic draws with no R_EXT.
    idle_i_dd: float = 0.0014


#: Open-LED detection is specified above this output current.
DETECTION_CURRENT = 0.005

#: Typical forward voltages, by colour.
LED_VOLTAGES: Mapping[str, Range] = MappingProxyType(
    {
        "infrared": Range(1.2, 1.5),
        "red": Range(1.6, 2.25),
        "amber": Range(1.9, 2.65),
        "yellow": Range(2.0, 2.1),
        "green": Range(1.8, 2.2),
        "blue": Range(3.0, 4.0),
        "white": Range(3.5, 4.0),
    }
)
