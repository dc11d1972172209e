"""The chip's pins in a user's design."""

from dataclasses import dataclass
from typing import Any, Self

from ..spec import InputError

_REQUIRED = ("sdi", "sclk", "le")
_OPTIONAL = ("oe_n", "sdo")


@dataclass(frozen=True, kw_only=True)
class Bus:
    """Handles of one-bit signals, named as the chip sees them: `sdi` goes in and `sdo` comes out.

    With no `oe_n` the pin is tied low, and with no `sdo` it is left open.
    """

    sdi: Any
    sclk: Any
    le: Any
    oe_n: Any = None
    sdo: Any = None

    @classmethod
    def from_entity(cls, entity: Any, **names: str | None) -> Self:
        """Find the pins in `entity` by their names, in any letter case.

        Rename a pin with, say, `sdi="mosi"`, and leave an optional one out with `sdo=None`.
        """
        return cls.from_prefix(entity, "", **names)

    @classmethod
    def from_prefix(cls, entity: Any, prefix: str, **names: str | None) -> Self:
        """As `from_entity`, for signals named `<prefix>_<pin>`. A new name may lack the prefix."""
        if strangers := set(names) - {*_REQUIRED, *_OPTIONAL}:
            pins = ", ".join(_REQUIRED + _OPTIONAL)
            raise InputError(f"the chip has no pin {min(strangers)!r}: its pins are {pins}")
        signals = {str(name): handle for name, handle in entity._items()}
        by_lower = {name.lower(): handle for name, handle in signals.items()}
        lead = f"{prefix.removesuffix('_')}_" if prefix else ""
        handles = {}
        for pin in _REQUIRED + _OPTIONAL:
            name = names.get(pin, pin)
            if name is None and pin in _OPTIONAL:
                continue
            tried = [f"{lead}{name}", *([str(name)] if pin in names else [])]
            found = [signals.get(each, by_lower.get(each.lower())) for each in tried]
            handles[pin] = next((handle for handle in found if handle is not None), None)
            if handles[pin] is None and (pin in _REQUIRED or pin in names):
                raise InputError(
                    f"{entity._name} has no signal {tried[0]!r} for the pin {pin}: name one with "
                    f'{pin}="...". Its signals are {", ".join(sorted(signals))}'
                )
        return cls(**handles)
