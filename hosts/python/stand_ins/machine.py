"""MicroPython's `machine`, with what the ports for the RP2040 and the ESP32 have in common."""

from collections.abc import Callable
from typing import Any

from ..clock import MS, NEVER, SECOND, clock
from ..failures import lack, others
from ..lines import Line, line
from ..names import line_name
from ..spi import Port
from ..threads import spawn

__getattr__ = others(
    "machine",
    "ADC DAC I2C I2S RTC SDCard SoftI2C TouchPad UART WDT bitstream bootloader deepsleep mem8 "
    "mem16 mem32 reset reset_cause soft_reset time_pulse_us unique_id",
)

_KEEP: Any = object()
_SPI_PINS: tuple[str, ...] = ("sck", "mosi", "miso")
#: Those of each bus, if none is given: the RP2040's two, and the ESP32's VSPI.
_BUSES = {0: (18, 19, 16), 1: (10, 11, 8), 2: (18, 23, 19)}
_cpu_hertz = 125_000_000


class Pin:
    IN, OUT, OPEN_DRAIN, ALT = 0, 1, 2, 3
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    DRIVE_0, DRIVE_1, DRIVE_2, DRIVE_3 = range(4)

    def __init__(self, id: "int | str | Pin", *settings: Any, **named: Any) -> None:
        self.line: Line = id.line if isinstance(id, Pin) else line(line_name(id))
        if settings or named:
            Pin.init(self, *settings, **named)

    def init(
        self, mode: int = -1, pull: int | None = -1, *, value: object = None, drive: int = 0
    ) -> None:
        each = self.line
        if mode == Pin.ALT:
            lack("machine.Pin.ALT")
        if mode not in (None, -1, Pin.IN, Pin.OUT, Pin.OPEN_DRAIN):
            raise ValueError("invalid pin mode")
        clock.call()
        if pull != -1:
            each.pull = 1 if pull == Pin.PULL_UP else None
        if mode == Pin.IN:
            each.make_input(each.pull)
        elif mode in (Pin.OUT, Pin.OPEN_DRAIN):
            each.pwm.stop()
            each.make_output(value, open_drain=mode == Pin.OPEN_DRAIN)
        elif value is not None:
            each.write(value)

    def value(self, value: object = _KEEP, /) -> int | None:
        if value is _KEEP:
            return self.line.read()
        clock.call()
        if not self.line.pwm.running:
            self.line.write(value)
        return None

    def on(self) -> None:
        Pin.value(self, 1)

    def off(self) -> None:
        Pin.value(self, 0)

    def toggle(self) -> None:
        Pin.value(self, not self.line.value)

    __call__, high, low = value, on, off

    def irq(self, handler: object = None, trigger: int = 0, **_: object) -> None:
        if handler:
            self.line.watch("machine.Pin.irq")

    def __repr__(self) -> str:
        return f"Pin({self.line.name})"


class Signal:
    def __init__(self, pin: Any, *settings: Any, invert: bool = False, **named: Any) -> None:
        self._pin, self._invert = Pin(pin, *settings, **named), bool(invert)

    def value(self, value: object = _KEEP, /) -> int | None:
        if value is _KEEP:
            return self._pin.line.read() ^ self._invert
        return self._pin.value(bool(value) != self._invert)

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    __call__ = value


class SPI:
    MSB, LSB = 0, 1

    def __init__(self, id: int, baudrate: int = 1_000_000, **settings: Any) -> None:
        if id not in (-1, *_BUSES):
            raise ValueError(f"SPI({id}) doesn't exist")
        usual = dict(zip(_SPI_PINS, _BUSES.get(id, ()), strict=False))
        self._pins: dict[str, Any] = {} if "sck" in settings else usual
        self._port: Port | None = None
        self._settings = {"baudrate": baudrate, "polarity": 0, "phase": 0, "bits": 8, "firstbit": 0}
        self.init(**settings)

    def init(self, baudrate: int | None = None, **settings: Any) -> None:
        pins = {name: settings.pop(name) for name in _SPI_PINS if name in settings}
        if unknown := settings.keys() - self._settings.keys():
            lack(f"machine.SPI's {unknown.pop()}")
        self._pins |= pins
        self._settings |= settings | ({"baudrate": baudrate} if baudrate else {})
        if pins or not self._port:
            given = map(self._pins.get, _SPI_PINS)
            sck, mosi, miso = (None if pin is None else Pin(pin).line for pin in given)
            if not sck:
                raise ValueError("must specify all of sck/mosi/miso")
            self._port = Port(sck, mosi, miso)
        port = self._port
        port.hertz, polarity, phase, port.bits, first = self._settings.values()
        port.mode, port.lsb_first = 2 * bool(polarity) + bool(phase), first == SPI.LSB
        if port.bits != 8:
            lack("machine.SPI words of other than 8 bits")
        port.rest()

    def deinit(self) -> None:
        if self._port:
            self._port.release()
        self._port = None

    def write(self, buffer: Any, /) -> None:
        self._transfer(buffer, read=False)

    def read(self, count: int, write: int = 0, /) -> bytes:
        return self._transfer(bytes([write & 0xFF]) * count)

    def readinto(self, buffer: Any, write: int = 0, /) -> None:
        self.write_readinto(bytes([write & 0xFF]) * memoryview(buffer).nbytes, buffer)

    def write_readinto(self, sent: Any, received: Any, /) -> None:
        if memoryview(sent).nbytes != memoryview(received).nbytes:
            raise ValueError("buffers must be the same length")
        memoryview(received).cast("B")[:] = self._transfer(sent)

    def _transfer(self, buffer: Any, *, read: bool = True) -> bytes:
        if not self._port:
            raise OSError("transfer on deinitialized SPI")
        data = buffer.encode() if isinstance(buffer, str) else bytes(memoryview(buffer))
        return bytes(self._port.transfer(data, read=read))


class SoftSPI(SPI):
    def __init__(self, baudrate: int = 500_000, **settings: Any) -> None:
        super().__init__(-1, baudrate, **settings)


class PWM:
    def __init__(self, dest: Pin | int, *settings: int, invert: bool = False, **named: int) -> None:
        self._line, self._invert = Pin(dest).line, invert
        self._hertz, self._share = 1000, 0.0
        self.init(*settings, **named)

    def init(
        self,
        freq: int | None = None,
        duty: int | None = None,
        *,
        duty_u16: int | None = None,
        duty_ns: int | None = None,
    ) -> None:
        if freq is not None and freq <= 0:
            raise ValueError("freq too small")
        self._hertz = freq or self._hertz
        for value, whole in (duty, 1023), (duty_u16, 0xFFFF), (duty_ns, 1e9 / self._hertz):
            if value is not None:
                self._share = min(max(value / whole, 0), 1)
        clock.call()
        self._line.is_output = True
        self._line.pwm.set(self._hertz, self._share, inverted=self._invert)

    def freq(self, value: int | None = None, /) -> int | None:
        return self._access("freq", value, self._hertz)

    def duty(self, value: int | None = None, /) -> int | None:
        return self._access("duty", value, self._share * 1023)

    def duty_u16(self, value: int | None = None, /) -> int | None:
        return self._access("duty_u16", value, self._share * 0xFFFF)

    def duty_ns(self, value: int | None = None, /) -> int | None:
        return self._access("duty_ns", value, self._share * 1e9 / self._hertz)

    def deinit(self) -> None:
        clock.call()
        self._line.pwm.stop()
        self._line.write(0)

    def _access(self, name: str, value: int | None, present: float) -> int | None:
        if value is None:
            return round(present)
        self.init(**{name: value})
        return None


class Timer:
    ONE_SHOT, PERIODIC = 0, 1

    def __init__(self, id: int = -1, /, **settings: Any) -> None:
        self._era = 0
        if settings:
            self.init(**settings)

    def init(
        self,
        *,
        mode: int = PERIODIC,
        freq: float | None = None,
        period: float = 1000,
        tick_hz: int = 1000,
        callback: Callable[["Timer"], object] | None = None,
        hard: bool = False,
    ) -> None:
        self.deinit()
        era, began = self._era, clock.now
        length = max(round(SECOND / freq if freq else SECOND * period / tick_hz), MS // 100)

        def tick() -> None:
            while callback and era == self._era:
                clock.wait(clock.now + length - (clock.now - began) % length)
                if era == self._era:
                    callback(self)
                if mode == Timer.ONE_SHOT:
                    return

        spawn(tick, urgent=True)

    def deinit(self) -> None:
        clock.call()
        self._era += 1


def freq(hertz: int | None = None, /) -> int | None:
    """It is only remembered: `--call-time` says how fast the script runs."""
    global _cpu_hertz
    _cpu_hertz = hertz or _cpu_hertz
    return None if hertz else _cpu_hertz


def disable_irq() -> bool:
    was_masked, clock.masked = clock.masked, True
    return was_masked


def enable_irq(state: bool = False, /) -> None:
    clock.masked = state


def idle() -> None:
    clock.sleep(MS)


def lightsleep(time_ms: int | None = None, /) -> None:
    clock.sleep(NEVER if time_ms is None else time_ms * MS)
