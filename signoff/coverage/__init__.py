"""`make coverage`."""

from ...spec import ALL_PARTS, PARTS

#: The parts of the coverage page and of the soak: Allegro's, and one with all of TI's traits.
SIGNED_OFF = (*PARTS.values(), ALL_PARTS["tlc5917"])
