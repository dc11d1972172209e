"""CircuitPython's `board`: the usual names of every board's pins, with a Raspberry Pi's buses."""

from functools import cache

from ..failures import others
from ..names import JOBS
from . import busio
from .microcontroller import pin

board_id = "a627x"

_NUMBERED = [f"{kind}{number}" for kind in ("D", "GP", "IO", "GPIO", "A") for number in range(54)]
globals().update({name: getattr(pin, name) for name in (*_NUMBERED, *JOBS, "LED")})

__getattr__ = others("board", "I2C STEMMA_I2C UART")


@cache
def SPI() -> busio.SPI:
    return busio.SPI(pin.SCK, pin.MOSI, pin.MISO)
