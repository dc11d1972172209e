"""What a user adds to a sheet: which package it is, and the figures that the sheet lacks."""

import re
from dataclasses import replace

from ..errors import InputError
from ..part import Part
from .current import REXT_RANGE, quantity
from .ratings import Range


def check_package(part: Part, package: str) -> str:
    """The package's letters, from those or from an outline such as "SOIC" that only one has."""
    outlines, typed = part.ratings.outlines, _plain(package)
    if typed in outlines:
        return typed
    same = [letters for letters, outline in outlines.items() if _plain(outline) == typed]
    alike = [letters for letters, outline in outlines.items() if _plain(outline).startswith(typed)]
    if len(found := same or alike) == 1:
        return found[0]
    raise InputError(
        f"the {part.name.upper()} has no package {package!r}: choose one of "
        f"{', '.join(outlines)} ({', '.join(outlines.values())})"
    )


def with_figures(
    part: Part,
    *,
    theta: str | float | None = None,
    idd: str | float | None = None,
    max_junction: str | float | None = None,
    max_ground: str | float | None = None,
) -> Part:
    """`part` with these in its ratings: R_θJA, the most I_DD, and the two limits."""
    ratings = part.ratings
    if theta is not None:
        typed = re.sub(r"(?i)\s*(?:°?C|K)/W$", "", theta) if isinstance(theta, str) else theta
        r_theta = quantity("an R_θJA", typed, "°C/W", Range(1.0, 1000.0), example="55")
        ratings = replace(ratings, packages=dict.fromkeys(ratings.packages, r_theta))
    if idd is not None:
        amperes = quantity("an I_DD", idd, "A", Range(1e-6, 0.5), example="12mA")
        table = dict.fromkeys(REXT_RANGE, amperes)
        ratings = replace(ratings, supply_currents=table, idle_i_dd=None, has_max_i_dd=True)
    if max_junction is not None:
        celsius = quantity("a junction limit", max_junction, "°C", Range(25, 250), example="150")
        ratings = replace(ratings, max_junction=celsius)
    if max_ground is not None:
        amperes = quantity("a ground current", max_ground, "A", Range(0.01, 10), example="1.5A")
        ratings = replace(ratings, max_ground_current=amperes)
    return replace(part, ratings=ratings)


def _plain(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()
