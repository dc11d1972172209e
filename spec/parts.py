"""The catalogue: every part, and how a name finds one."""

from collections.abc import Mapping
from types import MappingProxyType

from .errors import InputError
from .part import Part
from .sheets.allegro import A6275, A6278, A6279
from .sheets.macroblock import MBI5026
from .sheets.onsemi import CAT4016
from .sheets.st import STP16CP05, STP16DP05
from .sheets.ti import TLC5916, TLC5917, TLC5926, TLC5927
from .sheets.toshiba import TB62706

#: The longest chain that the models and the export accept.
MAX_CHAIN = 256

NOMINAL_VDD = 5.0
ROOM_TEMPERATURE = 25.0

#: Thermal shutdown begins on reaching the first junction temperature and ends below the second.
SHUTDOWN_CELSIUS = 165.0
RECOVERY_CELSIUS = 150.0

#: Test mode's timing is specified from this supply upwards.
TEST_MODE_VDD = 4.5

_RELATIVES = TLC5916, TLC5917, TLC5926, TLC5927, STP16CP05, STP16DP05, MBI5026, CAT4016, TB62706

#: Allegro's three, and those with their nine pin-compatible relatives.
PARTS: Mapping[str, Part] = MappingProxyType({part.name: part for part in (A6275, A6278, A6279)})
ALL_PARTS: Mapping[str, Part] = MappingProxyType({**PARTS, **{p.name: p for p in _RELATIVES}})


def get_part(part: str | Part) -> Part:
    """The part of that name, in any letter case. A `Part` is returned as it is."""
    if isinstance(part, Part):
        return part
    if found := ALL_PARTS.get(str(part).strip().lower()):
        return found
    raise InputError(f"unknown part {part!r}: choose one of {', '.join(ALL_PARTS)}")


def check_chain(chips: int) -> int:
    """Return `chips` if a chain can be that long."""
    if not isinstance(chips, int) or not 1 <= chips <= MAX_CHAIN:
        raise InputError(f"a chain of {chips!r} chips is not possible: give 1 to {MAX_CHAIN}")
    return chips
