"""RPi.GPIO 0.7."""

from collections.abc import Callable, Sequence

from ..clock import MS, NEVER, US, clock
from ..failures import others
from ..lines import Line, line
from ..link import link
from ..names import HEADER

VERSION = "0.7.1"
RPI_REVISION = 3
RPI_INFO = {
    **{"P1_REVISION": 3, "REVISION": "c03114", "TYPE": "Pi 4 Model B"},
    **{"MANUFACTURER": "Sony UK", "PROCESSOR": "BCM2711", "RAM": "4G"},
}
LOW, HIGH = 0, 1
OUT, IN = 0, 1
UNKNOWN, BOARD, BCM = -1, 10, 11
PUD_OFF, PUD_DOWN, PUD_UP = 20, 21, 22
RISING, FALLING, BOTH = 31, 32, 33
SERIAL, SPI, I2C, HARD_PWM = 40, 41, 42, 43

_PULLS = {PUD_OFF: None, PUD_DOWN: 0, PUD_UP: 1}
_Channels = int | Sequence[int]

_mode: int | None = None
_directions: dict[Line, int] = {}

__getattr__ = others("RPi.GPIO")


def setmode(mode: int, /) -> None:
    global _mode
    if _mode not in (None, mode):
        raise ValueError("A different mode has already been set!")
    if mode not in (BOARD, BCM):
        raise ValueError("An invalid mode was passed to setmode()")
    _mode = mode


def getmode() -> int | None:
    return _mode


def setwarnings(_: object, /) -> None:
    """Its warnings are of pins that another program is using, and here there is none."""


def setup(
    channel: _Channels, direction: int, pull_up_down: int = PUD_OFF, initial: int = -1
) -> None:
    if direction not in (IN, OUT):
        raise ValueError("An invalid direction was passed to setup()")
    if direction == OUT and pull_up_down != PUD_OFF:
        raise ValueError("pull_up_down parameter is not valid for outputs")
    if direction == IN and initial != -1:
        raise ValueError("initial parameter is not valid for inputs")
    if pull_up_down not in _PULLS:
        raise ValueError("Invalid value for pull_up_down")
    for each in _lines(channel):
        clock.call()
        _directions[each] = direction
        if direction == OUT:
            each.make_output(initial if initial in (LOW, HIGH) else None)
        else:
            each.make_input(_PULLS[pull_up_down])
    if _mode == BOARD:
        link.tell(clock.now, numbering={place: str(gpio) for place, gpio in HEADER.items()})


def output(channel: _Channels, value: int | Sequence[int], /) -> None:
    if isinstance(channel, int) and isinstance(value, int):
        if _directions.get(each := _line(channel)) != OUT:
            raise RuntimeError("The GPIO channel has not been set up as an OUTPUT")
        clock.call()
        each.write(value)
        return
    channels = channel if isinstance(channel, list | tuple) else [channel]
    values = value if isinstance(value, list | tuple) else [value] * len(channels)
    if len(values) != len(channels):
        raise RuntimeError("Number of channels != number of values")
    if not all(isinstance(number, int) for number in (*channels, *values)):
        raise ValueError("Channel and value must be integers, or lists or tuples of them")
    for pair in zip(channels, values, strict=True):
        output(*pair)


def input(channel: int, /) -> int:
    if (each := _line(channel)) not in _directions:
        raise RuntimeError("You must setup() the GPIO channel first")
    return each.read()


def gpio_function(channel: int, /) -> int:
    return _directions.get(_line(channel), IN)


def cleanup(channel: _Channels | None = None) -> None:
    global _mode
    for each in (
        sorted(_directions, key=lambda e: int(e.name)) if channel is None else _lines(channel)
    ):
        if _directions.pop(each, None) is not None:
            each.release()
    if channel is None:
        _mode = None


def add_event_detect(
    gpio: int, edge: int, callback: Callable[[int], object] | None = None, bouncetime: int = 1
) -> None:
    if edge not in (RISING, FALLING, BOTH):
        raise ValueError("The edge must be set to RISING, FALLING or BOTH")
    _watch(gpio, "add_event_detect")


def add_event_callback(gpio: int, callback: Callable[[int], object]) -> None:
    _watch(gpio, "add_event_callback")


def remove_event_detect(channel: int, /) -> None:
    _line(channel)


def event_detected(channel: int, /) -> bool:
    _line(channel)
    clock.poll()
    return False


def wait_for_edge(channel: int, edge: int, bouncetime: int = 1, timeout: int = -1) -> None:
    _watch(channel, "wait_for_edge")
    clock.wait(NEVER if timeout == -1 else clock.now + timeout * MS)


class PWM:
    """Made in software, and so in whole microseconds."""

    def __init__(self, channel: int, frequency: float) -> None:
        self._line, self._share = _line(channel), 0.0
        if self._line.pwm.running:
            raise RuntimeError("A PWM object already exists for this GPIO channel")
        if _directions.get(self._line) != OUT:
            raise RuntimeError("You must setup() the GPIO channel as an output first")
        self.ChangeFrequency(frequency)

    def start(self, dutycycle: float, /) -> None:
        self.ChangeDutyCycle(dutycycle)
        self._line.pwm.set(self._hertz, self._share, step=US)

    def ChangeDutyCycle(self, dutycycle: float, /) -> None:
        if not 0 <= dutycycle <= 100:
            raise ValueError("dutycycle must have a value from 0.0 to 100.0")
        self._share = dutycycle / 100
        self._update()

    def ChangeFrequency(self, frequency: float, /) -> None:
        if frequency <= 0:
            raise ValueError("frequency must be greater than 0.0")
        self._hertz = frequency
        self._update()

    def stop(self) -> None:
        clock.call()
        if self._line.pwm.running:
            self._line.pwm.stop()
            self._line.write(0)

    def _update(self) -> None:
        clock.call()
        if self._line.pwm.running:
            self._line.pwm.set(self._hertz, self._share, step=US)


def _watch(channel: int, call: str) -> None:
    if _directions.get(each := _line(channel)) != IN:
        raise RuntimeError("You must setup() the GPIO channel as an input first")
    each.watch(f"RPi.GPIO.{call}")


def _lines(channels: _Channels) -> list[Line]:
    return list(map(_line, channels)) if isinstance(channels, list | tuple) else [_line(channels)]


def _line(channel: object) -> Line:
    if not isinstance(channel, int):
        raise ValueError("Channel must be an integer or list/tuple of integers")
    if _mode is None:
        raise RuntimeError(
            "Please set pin numbering mode using GPIO.setmode(GPIO.BOARD) or GPIO.setmode(GPIO.BCM)"
        )
    number = HEADER.get(channel, -1) if _mode == BOARD else int(channel)
    if not 0 <= number <= 53:
        raise ValueError("The channel sent is invalid on a Raspberry Pi")
    return line(number)
