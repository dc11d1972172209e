"""CircuitPython's `busio`, which serves for `bitbangio` too."""

from typing import Any

from ..clock import clock
from ..failures import lack, others
from ..lines import line
from ..link import link
from ..spi import PI_BUSES, Port
from .digitalio import claimed
from .microcontroller import Pin, PinUser

__getattr__ = others("busio", "I2C UART OneWire")


class SPI(PinUser):
    """On a Raspberry Pi's first bus, Linux moves CE0 around each transfer, and `cs` means that."""

    def __init__(
        self,
        clock: Pin,
        MOSI: Pin | None = None,
        MISO: Pin | None = None,
        half_duplex: bool = False,
    ) -> None:
        if half_duplex:
            lack("busio.SPI with half_duplex")
        if MOSI is None and MISO is None:
            raise ValueError("Must provide MISO or MOSI pin")
        sclk = self._line_of(clock)
        mosi, miso = (None if pin is None else self._line_of(pin) for pin in (MOSI, MISO))
        pi_sclk, _, _, (ce0, *_) = PI_BUSES[0]
        select = line(ce0) if sclk is line(pi_sclk) else None
        self._port, self._locked = Port(sclk, mosi, miso, select), False
        self._port.hertz = 100_000
        if select and (select in claimed or not link.is_wired(select.name)):
            self._port.select = None
        self._port.rest()

    @property
    def frequency(self) -> int:
        return round(self._port.hertz)

    def try_lock(self) -> bool:
        self._check()
        clock.poll()
        was_locked, self._locked = self._locked, True
        return not was_locked

    def unlock(self) -> None:
        self._check()
        self._locked = False

    def configure(
        self, baudrate: int = 100_000, polarity: int = 0, phase: int = 0, bits: int = 8
    ) -> None:
        port = self._locked_port()
        if polarity not in (0, 1) or phase not in (0, 1) or baudrate <= 0:
            raise ValueError("polarity and phase must be 0-1, and baudrate above 0")
        if bits != 8:
            lack("busio.SPI words of other than 8 bits")
        port.hertz, port.mode = baudrate, 2 * polarity + phase
        port.rest()

    def write(self, buffer: Any, start: int = 0, end: int | None = None) -> None:
        self._locked_port().transfer(bytes(buffer[start:end]), read=False)

    def readinto(
        self, buffer: Any, start: int = 0, end: int | None = None, write_value: int = 0
    ) -> None:
        sent = bytes([write_value]) * len(buffer[start:end])
        self.write_readinto(sent, buffer, in_start=start, in_end=end)

    def write_readinto(
        self,
        out_buffer: Any,
        in_buffer: Any,
        out_start: int = 0,
        out_end: int | None = None,
        in_start: int = 0,
        in_end: int | None = None,
    ) -> None:
        port, places = self._locked_port(), range(len(in_buffer))[in_start:in_end]
        if not port.miso:
            raise ValueError("No MISO pin")
        if len(sent := bytes(out_buffer[out_start:out_end])) != len(places):
            raise ValueError("buffer slices must be of equal length")
        for place, byte in zip(places, port.transfer(sent), strict=True):
            in_buffer[place] = byte

    def _locked_port(self) -> Port:
        self._check()
        if not self._locked:
            raise RuntimeError("Function requires lock")
        if self._port.select in claimed:  # The script moves it itself.
            self._port.select = None
        return self._port

    def _release(self) -> None:
        self._port.release()
