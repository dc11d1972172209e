"""The catalogue: every part, and how a name finds one."""

from collections.abc import Mapping
from types import MappingProxyType

from .errors import InputError
from .part import Part
from .sheets.allegro import A6275, A6278, A6279

#: The longest chain that the models and the export accept.
MAX_CHAIN = 256

NOMINAL_VDD = 5.0
ROOM_TEMPERATURE = 25.0

#: Thermal shutdown begins on reaching the first junction temperature and ends below the second.
SHUTDOWN_CELSIUS = 165.0
RECOVERY_CELSIUS = 150.0

#: Test mode's timing is specified from this supply upwards.
TEST_MODE_VDD = 4.5

PARTS: Mapping[str, Part] = MappingProxyType({part.name: part for part in (A6275, A6278, A6279)})


def get_part(part: str | Part) -> Part:
    """The part of that name, in any letter case. A `Part` is returned as it is."""
    if isinstance(part, Part):
        return part
    if found := PARTS.get(str(part).strip().lower()):
        return found
    raise InputError(f"unknown part {part!r}: choose one of {', '.join(PARTS)}")


def check_chain(chips: int) -> int:
    """Return `chips` if a chain can be that long."""
    if not isinstance(chips, int) or not 1 <= chips <= MAX_CHAIN:
        raise InputError(f"a chain of {chips!r} chips is not possible: give 1 to {MAX_CHAIN}")
    return chips
