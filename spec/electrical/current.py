"""Output current from R_EXT, and R_EXT from output current.

The data sheets' tables have two or three rows. Between them we draw straight lines on log-log
axes, and beyond them we extend the nearest line and say so.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import floor, log, log10

from ..errors import InputError
from ..part import Part
from ..parts import get_part
from ..units import parse_quantity
from .ratings import Range

#: What can be meant as a value of R_EXT, and as an output current.
REXT_RANGE = Range(10.0, 1e6)
CURRENT_RANGE = Range(5e-5, 0.5)


@dataclass(frozen=True)
class OutputCurrent:
    """What `rext` ohms give, in amperes. The first three currents are each output's."""

    rext: float
    minimum: float
    typical: float
    maximum: float
    #: At most, with every output on: what the logic draws, and what leaves by the ground pin.
    i_dd: float
    ground: float
    #: Whether `rext` lies outside the data sheet's table.
    extrapolated: bool


def output_current(part: str | Part, rext: str | float) -> OutputCurrent:
    """The current that `rext` sets: ohms, or text such as "4k7"."""
    part = get_part(part)
    ratings = part.ratings
    ohms = quantity("R_EXT", rext, "Ω", REXT_RANGE, example="470 or 4k7")
    table, *columns = zip(*ratings.currents, strict=True)
    minimum, typical, maximum, i_dd = (_interpolate(ohms, table, column) for column in columns)
    outside = not table[0] <= ohms <= table[-1]
    i_dd = max(i_dd, ratings.idle_i_dd)
    ground = part.outputs * maximum + i_dd
    return OutputCurrent(ohms, minimum, typical, maximum, i_dd, ground, outside)


def rext_for(part: str | Part, current: str | float) -> float:
    """The R_EXT, in ohms, whose typical current is `current`: amperes, or text such as "20mA"."""
    amperes = quantity("the current", current, "A", CURRENT_RANGE, example="20mA")
    rows = get_part(part).ratings.currents[::-1]
    return _interpolate(amperes, [row.typical for row in rows], [row.rext for row in rows])


def nearest_e96(ohms: float) -> float:
    """The nearest resistor of the 1% series."""
    if not 0 < ohms < float("inf"):
        raise InputError(f"there is no resistor near {ohms!r} Ω: give a value above 0")
    step = floor(96 * log10(ohms))
    values = [float(f"{10 ** (near / 96):.3g}") for near in range(step - 1, step + 3)]
    return min(values, key=lambda value: abs(value - ohms))


def quantity(name: str, value: str | float, unit: str, allowed: Range, *, example: str) -> float:
    """A number of `unit` within `allowed`, from a number or from text as people type it."""
    number = float(
        parse_quantity(value, unit, example=example) if isinstance(value, str) else value
    )
    if not allowed.low <= number <= allowed.high:
        raise InputError(
            f"{name} of {number:g} {unit} is outside {allowed.low:g} to {allowed.high:g} {unit}: "
            f"write it like {example}"
        )
    return number


def _interpolate(x: float, xs: Sequence[float], ys: Sequence[float]) -> float:
    """Through the points, whose `xs` rise. At a point it gives that point's very value."""
    if x in xs:
        return float(ys[xs.index(x)])
    left = sum(x > inner for inner in xs[1:-1])
    slope = log(ys[left + 1] / ys[left]) / log(xs[left + 1] / xs[left])
    return float(ys[left] * (x / xs[left]) ** slope)
