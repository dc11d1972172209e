"""An SPI master, edge by edge, on which the stand-ins' ports are built."""

from collections.abc import Iterable

from .clock import SECOND, clock
from .lines import Line, line
from .link import link

#: A Raspberry Pi's two buses: SCLK, MOSI, MISO, and the chip selects.
PI_BUSES = {0: (11, 10, 9, (8, 7)), 1: (21, 20, 19, (18, 17, 16))}


class Port:
    """Takes its lines at once. `mode` is the clock's polarity, times two, plus its phase."""

    def __init__(
        self, sclk: Line, mosi: Line | None, miso: Line | None, select: Line | None = None
    ) -> None:
        self.sclk, self.mosi, self.miso, self.select = sclk, mosi, miso, select
        self.hertz, self.mode, self.bits = 1e6, 0, 8
        self.lsb_first = self.select_high = False
        lines = {"sclk": sclk, "sdi": mosi, "sdo": miso, "cs": select}
        link.tell(clock.now, port={pin: each.name for pin, each in lines.items() if each})
        if miso:
            miso.make_input()

    @classmethod
    def of_pi(cls, bus: int, device: int) -> "Port | None":
        """The port behind /dev/spidev`bus`.`device`, if there is one."""
        if bus not in PI_BUSES or not 0 <= device < len(PI_BUSES[bus][3]):
            return None
        sclk, mosi, miso, selects = PI_BUSES[bus]
        return cls(line(sclk), line(mosi), line(miso), line(selects[device]))

    def rest(self) -> None:
        """A call that puts the lines at their idle levels."""
        clock.call()
        if self.mosi:
            self.mosi.make_output()
        self.sclk.make_output(self.mode >> 1)
        if self.select:
            clock.call()
            self.select.make_output(not self.select_high)

    def release(self) -> None:
        """Give the lines back."""
        for each in filter(None, (self.sclk, self.mosi, self.miso)):
            each.release()

    def transfer(self, words: Iterable[int], *, read: bool = True, linger: int = 0) -> list[int]:
        """Send `words` under one chip select, which lasts `linger` longer. Returns what came."""
        self.rest()
        if self.select:  # Linux moves it as it would any pin, and so a call away from the clock.
            self.select.write(self.select_high)
            clock.call()
        half = max(round(SECOND / self.hertz / 2), 1)
        received = [self._exchange(word, half, self.miso if read else None) for word in words]
        clock.advance(clock.now + half + linger)
        if self.select:
            clock.call()
            self.select.write(not self.select_high)
        return received

    def _exchange(self, word: int, half: int, miso: Line | None) -> int:
        sclk, mosi, idle, late = self.sclk, self.mosi, self.mode >> 1, self.mode & 1
        received = 0
        for place in range(self.bits) if self.lsb_first else reversed(range(self.bits)):
            if late:
                clock.advance(clock.now + half)
                sclk.write(not idle)
            if mosi:  # It follows the edge, so if that was a rising one the chips took the old bit.
                mosi.write(word >> place & 1)
            clock.advance(clock.now + half)
            if miso:
                received |= miso.sample() << place
            sclk.write(idle if late else not idle)
            if not late:
                clock.advance(clock.now + half)
                sclk.write(idle)
        return received
