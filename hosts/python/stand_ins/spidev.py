"""spidev 3.8, on the buses of a Raspberry Pi."""

import errno
import os
import re
from collections.abc import Iterable
from typing import Any, Self

from ..clock import US
from ..failures import lack, others
from ..link import link
from ..spi import Port

__version__ = "3.8"
__getattr__ = others("spidev")

_BLOCK = 4096
#: What Raspberry Pi OS gives until it is told otherwise.
_USUAL_HERTZ = 125_000_000
_UNSET = "max_speed_hz is not set, so the clock runs at a Raspberry Pi's default, 125 MHz."
_LSB_FIRST = "lsbfirst is obeyed here, but a Raspberry Pi refuses it: reverse the bits yourself."
_SETTINGS = {
    **{"mode": 0, "bits_per_word": 8, "max_speed_hz": _USUAL_HERTZ, "cshigh": False},
    **{"lsbfirst": False, "no_cs": False, "threewire": False, "loop": False, "read0": False},
}


class SpiDev:
    """`xfer` holds the chip select throughout, as `xfer2` does: so does the library as built."""

    mode: int
    bits_per_word: int
    max_speed_hz: int
    cshigh: bool
    lsbfirst: bool
    no_cs: bool
    _port: Port | None

    def __init__(self, bus: int = -1, client: int = -1) -> None:
        self.close()
        if bus >= 0:
            self.open(bus, client)

    def open(self, bus: int, device: int) -> None:
        if not (port := Port.of_pi(bus, device)):
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        vars(self).update(_SETTINGS, _port=port, _select=port.select)
        port.rest()

    def open_path(self, path: str) -> None:
        found = re.fullmatch(r"/dev/spidev(\d+)\.(\d+)", str(path))
        self.open(*map(int, found.groups()) if found else (-1, -1))

    def close(self) -> None:
        vars(self).update(_SETTINGS, _port=None)

    def fileno(self) -> int:
        lack("spidev.SpiDev.fileno")

    def readbytes(self, count: int, /) -> list[int]:
        return self._transfer([0] * min(max(count, 1), _BLOCK))

    def writebytes(self, values: Iterable[int], /) -> None:
        self._transfer(values, read=False)

    def writebytes2(self, values: Iterable[int], /) -> None:
        for block in _blocks(values):
            self._transfer(block, read=False)

    def xfer2(
        self, values: Iterable[int], speed_hz: int = 0, delay_usecs: int = 0, bits: int = 0, /
    ) -> list[int]:
        received = self._transfer(values, speed_hz, delay_usecs, bits)
        if isinstance(values, list):  # The library overwrites the list that it is given.
            values[:] = received
        return received

    xfer = xfer2

    def xfer3(self, values: Iterable[int], *options: int) -> tuple[int, ...]:
        return tuple(byte for block in _blocks(values) for byte in self.xfer2(block, *options))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __setattr__(self, name: str, value: Any) -> None:
        if name not in _SETTINGS:
            if type(self) is SpiDev:
                raise AttributeError(f"'SpiDev' object has no attribute {name!r}")
            return super().__setattr__(name, value)
        if not isinstance(value, type(_SETTINGS[name])):
            raise TypeError(f"The {name} attribute must be {type(_SETTINGS[name]).__name__}")
        if name == "mode" and not 0 <= value <= 3:
            raise TypeError("The mode attribute must be an integer between 0 and 3.")
        if name in ("threewire", "loop") and value:
            lack(f"spidev.SpiDev.{name}")
        port = self._opened()
        vars(self)[name] = value
        port.mode, port.lsb_first, port.select_high = self.mode, self.lsbfirst, self.cshigh
        port.select = None if self.no_cs else vars(self)["_select"]
        return port.rest()

    def _opened(self) -> Port:
        if not self._port:
            raise OSError(errno.EBADF, os.strerror(errno.EBADF))
        return self._port

    def _transfer(
        self,
        values: Iterable[int],
        hertz: int = 0,
        delay: int = 0,
        bits: int = 0,
        read: bool = True,
    ) -> list[int]:
        port, data = self._opened(), list(values)
        if not data:
            raise TypeError("Empty argument list.")
        if len(data) > _BLOCK:
            raise OverflowError(f"Argument list size exceeds {_BLOCK} bytes.")
        if not all(isinstance(value, int) for value in data):
            raise TypeError("Non-Int/Long value in arguments")
        if (bits or self.bits_per_word) != 8:
            lack("spidev words of other than 8 bits")
        port.hertz = hertz or self.max_speed_hz or _USUAL_HERTZ
        if port.hertz == _USUAL_HERTZ:
            link.notes[_UNSET] = None
        if self.lsbfirst:
            link.notes[_LSB_FIRST] = None
        return port.transfer(data, read=read, linger=delay * US)


def _blocks(values: Iterable[int]) -> list[list[int]]:
    data = [int(value) for value in values]
    return [data[first : first + _BLOCK] for first in range(0, len(data) or 1, _BLOCK)]
