"""Output current from R_EXT, and R_EXT from output current.

A sheet has a formula or a table. Between a table's rows we draw straight lines on log-log axes,
and beyond them we extend the nearest line and say so.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import floor, log, log10
from typing import Any

from ..errors import InputError
from ..part import Part
from ..parts import get_part
from ..units import parse_quantity
from .ratings import Range, Ratings

#: What can be meant as a value of R_EXT, as an output current, and as a voltage.
REXT_RANGE = Range(10.0, 1e6)
CURRENT_RANGE = Range(5e-5, 0.5)
VOLTS_RANGE = Range(0.0, 1000.0)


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
    #: Whether `rext` lies outside the data sheet's table, or the range of its formula.
    extrapolated: bool
    #: The code in the gain latch, on a part that has one.
    gain: int | None = None


def output_current(
    part: str | Part, rext: str | float, *, gain: str | int | None = None
) -> OutputCurrent:
    """The current that `rext` sets: ohms, or text such as "4k7". `gain` is a gain latch's code."""
    part = get_part(part)
    ratings, code = part.ratings, gain_code(part, gain)
    ohms = quantity("R_EXT", rext, "Ω", REXT_RANGE, example="470 or 4k7")
    minimum, typical, maximum = (
        _interpolate(ohms, {row.rext: row[column] for row in ratings.currents})
        for column in (1, 2, 3)
    )
    if ratings.formula or ratings.curve:
        # A sheet's rows of limits differ a little from its formula or curve: take the wider spread.
        stated = _typical(part, ohms, gain_code(part, None))
        scale, typical = stated / typical, _typical(part, ohms, code)
        minimum *= min(scale, 1) * typical / stated
        maximum *= max(scale, 1) * typical / stated
    least, most = specified_currents(part)
    outside = not least <= round(typical, 12) <= most
    i_dd = _supply_current(ratings, ohms)
    ground = part.outputs * maximum + i_dd
    return OutputCurrent(ohms, minimum, typical, maximum, i_dd, ground, outside, code)


def rext_for(part: str | Part, current: str | float, *, gain: str | int | None = None) -> float:
    """The R_EXT, in ohms, whose typical current is `current`: amperes, or text such as "20mA"."""
    amperes = quantity("the current", current, "A", CURRENT_RANGE, example="20mA")
    part = get_part(part)
    code = gain_code(part, gain)
    if part.ratings.formula:
        return _typical(part, 1.0, code) / amperes
    return _interpolate(amperes, {typical: ohms for ohms, typical in _curve(part.ratings).items()})


def specified_currents(part: Part) -> Range:
    """The typical currents that the sheet's table or formula covers."""
    ratings = part.ratings
    if ratings.min_current is not None:
        return Range(ratings.min_current, ratings.max_current)
    currents = _curve(ratings).values()
    return Range(round(min(currents), 12), round(max(currents), 12))


def drop_out(part: Part, amperes: float) -> float:
    """The least V_CE at which an output regulates: the sheet's figure for the next current up."""
    table = part.ratings.drop_outs
    if not table:
        return part.ratings.v_ce.low
    # A current within 1% of a row's counts as that row's.
    enough = [volts for milliamps, volts in table.items() if 0.99 * amperes <= milliamps / 1000]
    return min(enough, default=max(table.values()))


def gain_code(part: Part, gain: str | int | None) -> int | None:
    """The code that `gain` spells, or that of power-up. None on a part with no gain latch."""
    if gain is None:
        return part.gain.power_up if part.gain else None
    if not part.gain:
        raise InputError(f"the {part.name.upper()} has no gain latch: leave the gain out")
    try:
        code = int(str(gain), 0)
    except ValueError:
        code = -1
    if not 0 <= code < 1 << part.gain.bits:
        raise InputError(
            f"the gain code {gain!r} is no number of {part.gain.bits} bits: write it like 0x83, "
            "0b10000011 or 131"
        )
    return code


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


def _typical(part: Part, ohms: float, code: int | None) -> float:
    if part.ratings.formula is None:
        return _interpolate(ohms, _curve(part.ratings))
    factor = part.gain.factor(code) if part.gain and code is not None else 1
    return part.ratings.formula * factor / ohms


def _curve(ratings: Ratings) -> Mapping[float, float]:
    return ratings.curve or {row.rext: row.typical for row in ratings.currents}


def _supply_current(ratings: Ratings, ohms: float) -> float:
    """It falls as R_EXT rises, but we take it no lower than the sheet's least figure."""
    table = ratings.supply_currents or {row.rext: row.i_dd for row in ratings.currents if row.i_dd}
    return max(_interpolate(ohms, table), ratings.idle_i_dd or min(table.values()))


def _interpolate(x: float, points: Mapping[float, Any]) -> float:
    """Through the points. At a point it gives that point's very value."""
    if x in points:
        return float(points[x])
    xs = sorted(points)
    left, right = xs[sum(x > inner for inner in xs[1:-1]) :][:2]
    slope = log(points[right] / points[left]) / log(right / left)
    return float(points[left] * (x / left) ** slope)
