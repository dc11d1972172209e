"""Which of a program's lines is wired to which pin of the chip."""

from collections.abc import Callable, Collection, Mapping
from typing import NamedTuple

from ..capture.pins import ALL_PINS, NEEDED, pin_name
from ..spec import InputError

_TIES = ("low", "high")
_CHIP_SELECT = "cs"


class Wire(NamedTuple):
    """A line, or "low" or "high" for a tied pin."""

    line: str
    inverted: bool = False

    def __str__(self) -> str:
        return "~" * self.inverted + self.line


class Wiring:
    """The pins as `given`, and those that an SPI port of the program settles when it opens."""

    def __init__(self, given: Mapping[str, str | int], line: Callable[[str], str]) -> None:
        self._wires: dict[str, Wire] = {}
        #: The pins that the user has spoken of, even if only to leave them unwired.
        self.given: set[str] = set()
        self._by_number: list[str] = []
        #: Whether bare numbers have turned out to be those of a header's pins.
        self.renumbered = False
        for name, value in given.items():
            pin, text = pin_name(name), str(value).strip()
            if pin in self.given:
                raise InputError(f"--pin gives {pin} twice: keep one")
            self.given.add(pin)
            word, inverted = text.removeprefix("~").lower(), text.startswith("~")
            if pin == "sdo" and word in (*_TIES, _CHIP_SELECT):
                raise InputError(f"sdo is an output, and cannot be {word}: name a pin, or none")
            if (pin, word) != ("sdo", "none"):
                known = word in (*_TIES, _CHIP_SELECT)
                self._wire(pin, Wire(word if known else line(word), inverted))
                self._by_number += [pin] * word.isdecimal()
        self._has_port = False

    @property
    def wires(self) -> dict[str, Wire]:
        """The wire of each pin that has one so far. If nothing is said of `oe_n`, it is low."""
        wires = {"oe_n": Wire("low"), **self._wires}
        return {
            pin: wires[pin] for pin in ALL_PINS if pin in wires and wires[pin].line != _CHIP_SELECT
        }

    @property
    def lines(self) -> dict[str, str]:
        """The line of each pin that is neither tied nor unwired."""
        return {pin: wire.line for pin, wire in self.wires.items() if wire.line not in _TIES}

    @property
    def at_power_up(self) -> dict[str, int]:
        """The levels of the tied pins."""
        wires = self.wires.items()
        return {
            pin: _TIES.index(line) ^ inverted for pin, (line, inverted) in wires if line in _TIES
        }

    @property
    def missing(self) -> list[str]:
        """The pins that a run cannot do without, and that have no wire."""
        return [pin for pin in (*NEEDED, "oe_n") if pin not in self.wires]

    @property
    def lacks_chip_select(self) -> bool:
        """Whether a pin was given as `cs`, and no SPI port has brought one."""
        return any(wire.line == _CHIP_SELECT for wire in self._wires.values())

    def adopt(self, port: Mapping[str, str]) -> None:
        """An SPI port has opened, with these lines for `sclk`, `sdi`, `sdo` and `cs`."""
        if self._has_port or self._wires.get("sclk", Wire(port["sclk"])).line != port["sclk"]:
            return  # It serves some other device.
        self._has_port = True
        for pin in ("sclk", "sdi", "sdo"):
            if pin in port and pin not in self.given and port[pin] not in self.lines.values():
                self._wires[pin] = Wire(port[pin])
        for pin, wire in self._wires.items():
            if wire.line == _CHIP_SELECT:
                self._wires[pin] = wire._replace(line=port.get("cs", _CHIP_SELECT))

    def renumber(self, lines: Mapping[str, str], outputs: Collection[str]) -> None:
        """Read bare numbers as keys of `lines`, if only so do they name the program's `outputs`."""
        given = {pin: self._wires[pin].line for pin in self._by_number}
        driven = [number for pin, number in given.items() if pin != "sdo"]
        fits = all(lines.get(number) in outputs for number in driven)
        if all(number in outputs for number in driven):
            self._by_number = []
        elif fits and all(number in lines for number in given.values()):
            self._by_number, self.renumbered = [], True
            for pin, number in given.items():
                self._wires[pin] = self._wires[pin]._replace(line=lines[number])

    def _wire(self, pin: str, wire: Wire) -> None:
        for other, line in self.lines.items():
            # To save a line, some boards drive `le` together with `oe_n` or with `sclk`.
            if line == wire.line and {pin, other} not in ({"le", "oe_n"}, {"le", "sclk"}):
                raise InputError(f"{other} and {pin} are both on pin {line}: give each its own")
        self._wires[pin] = wire
