"""lgpio 0.2. gpiozero's usual pin factory runs on it too."""

from collections.abc import Callable, Iterable, Sequence
from itertools import count
from typing import Any, NamedTuple

from ..clock import US, clock
from ..failures import lack, others
from ..lines import Line, line
from ..spi import Port

OFF = LOW = CLEAR = 0
ON = HIGH = SET = 1
TIMEOUT = 2
GROUP_ALL = (1 << 64) - 1
SET_ACTIVE_LOW, SET_OPEN_DRAIN, SET_OPEN_SOURCE = 4, 8, 16
SET_PULL_UP, SET_PULL_DOWN, SET_PULL_NONE = 32, 64, 128
RISING_EDGE, FALLING_EDGE, BOTH_EDGES = 1, 2, 3
TX_PWM, TX_WAVE = 0, 1

_LINES = 58
_OUTPUT, _INPUT = 2 | 512, 256 | 65536
_Data = str | Iterable[int]

__getattr__ = others(
    "lgpio",
    "tx_servo tx_wave tx_room pulse gpio_set_watchdog_micros i2c_open serial_open notify_open",
)


class error(Exception):
    """As the library raises for every refusal."""


class _Claim(NamedTuple):
    handle: int
    flags: int
    #: The group that it leads, which may be itself alone.
    group: Sequence[int]


_handles = count()
_chips: set[int] = set()
_claims: dict[int, _Claim] = {}
_ports: dict[int, Port] = {}


def gpiochip_open(gpiochip: int) -> int:
    if gpiochip not in (0, 4):  # Some kernels for the Pi 5 have the header's pins on chip 4.
        raise error("can not open gpiochip")
    _chips.add(handle := next(_handles))
    return handle


def gpiochip_close(handle: int) -> int:
    _line(handle, 0)
    for gpio in [gpio for gpio, claim in _claims.items() if claim.handle == handle]:
        gpio_free(handle, gpio)
    _chips.remove(handle)
    return 0


def gpio_get_chip_info(handle: int) -> list[Any]:
    _line(handle, 0)
    return [0, _LINES, "gpiochip0", "pinctrl-bcm2711"]


def gpio_get_line_info(handle: int, gpio: int) -> list[Any]:
    return [0, gpio, gpio_get_mode(handle, gpio), f"GPIO{gpio}", "lg" * (gpio in _claims)]


def gpio_get_mode(handle: int, gpio: int) -> int:
    each = _line(handle, gpio)
    if gpio not in _claims:
        return 0
    return 1 | _claims[gpio].flags | (_OUTPUT if each.is_output else _INPUT)


def gpio_claim_input(handle: int, gpio: int, lFlags: int = 0) -> int:
    return group_claim_input(handle, [gpio], lFlags)


def gpio_claim_output(handle: int, gpio: int, level: int = 0, lFlags: int = 0) -> int:
    return group_claim_output(handle, [gpio], [level], lFlags)


def gpio_claim_alert(
    handle: int, gpio: int, eFlags: int, lFlags: int = 0, notify_handle: int | None = None
) -> int:
    return gpio_claim_input(handle, gpio, lFlags)


def group_claim_input(handle: int, gpio: Sequence[int], lFlags: int = 0) -> int:
    for each in _claim(handle, gpio, lFlags):
        each.make_input(1 if lFlags & SET_PULL_UP else None)
    return 0


def group_claim_output(
    handle: int, gpio: Sequence[int], levels: Sequence[int] = (0,), lFlags: int = 0
) -> int:
    if lFlags & SET_OPEN_SOURCE:
        lack("lgpio.SET_OPEN_SOURCE")
    for each, level in zip(_claim(handle, gpio, lFlags), [*levels, *[0] * len(gpio)], strict=False):
        each.make_output(_sensed(each, level), open_drain=bool(lFlags & SET_OPEN_DRAIN))
    return 0


def gpio_free(handle: int, gpio: int) -> int:
    _line(handle, gpio)
    if gpio not in _claims:
        raise error("GPIO not allocated")
    line(gpio).release()
    del _claims[gpio]
    return 0


def group_free(handle: int, gpio: int) -> int:
    for each in _group(handle, gpio):
        gpio_free(handle, int(each.name))
    return 0


def gpio_read(handle: int, gpio: int) -> int:
    if gpio not in _claims:
        gpio_claim_input(handle, gpio)
    each = _line(handle, gpio)
    return _sensed(each, each.read())


def gpio_write(handle: int, gpio: int, level: int) -> int:
    each = _line(handle, gpio)
    if gpio not in _claims or not each.is_output:  # The library then claims it unasked.
        return gpio_claim_output(handle, gpio, level)
    clock.call()
    each.write(_sensed(each, level))
    return 0


def group_read(handle: int, gpio: int) -> list[int]:
    group = _group(handle, gpio)
    clock.call()
    return [len(group), sum(_sensed(e, e.sample()) << place for place, e in enumerate(group))]


def group_write(handle: int, gpio: int, group_bits: int, group_mask: int = GROUP_ALL) -> int:
    group = _group(handle, gpio)
    if not group[0].is_output:
        raise error("GPIO not set as an output")
    clock.call()
    for place, each in enumerate(group):
        if group_mask >> place & 1:
            each.stage(_sensed(each, group_bits >> place & 1))
    group[0].write(group[0].value)
    return 0


def tx_pwm(
    handle: int,
    gpio: int,
    pwm_frequency: float,
    pwm_duty_cycle: float,
    pulse_offset: int = 0,
    pulse_cycles: int = 0,
) -> int:
    if pulse_offset or pulse_cycles:
        lack("lgpio's pulse_offset and pulse_cycles")
    if pwm_frequency and not 0.1 <= pwm_frequency <= 10_000:
        raise error("bad PWM frequency")
    if not 0 <= pwm_duty_cycle <= 100:
        raise error("bad PWM dutycycle")
    each = _line(handle, gpio)
    if gpio not in _claims:
        _claim(handle, [gpio], 0)
    clock.call()
    each.is_output = True
    if pwm_frequency:
        each.pwm.set(pwm_frequency, pwm_duty_cycle / 100, step=US, inverted=bool(_sensed(each, 0)))
    else:
        each.pwm.stop()
        each.write(_sensed(each, 0))
    return 9  # The room left in its queue.


def tx_pulse(
    handle: int,
    gpio: int,
    pulse_on: int,
    pulse_off: int,
    pulse_offset: int = 0,
    pulse_cycles: int = 0,
) -> int:
    period = pulse_on + pulse_off
    hertz, percent = (1e6 / period, 100 * pulse_on / period) if period else (0, 0)
    return tx_pwm(handle, gpio, hertz, percent, pulse_offset, pulse_cycles)


def tx_busy(handle: int, gpio: int, kind: int) -> int:
    clock.poll()
    return int(kind == TX_PWM and _line(handle, gpio).pwm.running)


def gpio_set_debounce_micros(handle: int, gpio: int, debounce_micros: int) -> int:
    """Only a line with no edges can be watched, so there is nothing to filter."""
    _line(handle, gpio)
    return 0


class callback:
    def __init__(
        self,
        handle: int,
        gpio: int,
        edge: int = RISING_EDGE,
        func: Callable[..., Any] | None = None,
    ) -> None:
        _line(handle, gpio).watch("lgpio.callback")

    def tally(self) -> int:
        clock.poll()
        return 0

    def cancel(self) -> None:
        clock.call()

    reset_tally = cancel


def spi_open(spi_device: int, spi_channel: int, baud: int, spi_flags: int = 0) -> int:
    if baud <= 0 or not (port := Port.of_pi(spi_device, spi_channel)):
        raise error("can not open SPI device")
    port.hertz, port.mode = baud, spi_flags & 3
    port.rest()
    _ports[handle := next(_handles)] = port
    return handle


def spi_close(handle: int) -> int:
    _port(handle)
    del _ports[handle]
    return 0


def spi_xfer(handle: int, data: _Data) -> list[Any]:
    received = _port(handle).transfer(_bytes(data))
    return [len(received), bytearray(received)]


def spi_read(handle: int, count: int) -> list[Any]:
    return spi_xfer(handle, bytes(count))


def spi_write(handle: int, data: _Data) -> int:
    return len(_port(handle).transfer(_bytes(data), read=False))


def _bytes(data: _Data) -> bytes:
    return data.encode("latin-1") if isinstance(data, str) else bytes(data)


def _port(handle: int) -> Port:
    if handle not in _ports:
        raise error("unknown handle")
    return _ports[handle]


def _line(handle: int, gpio: int) -> Line:
    if handle not in _chips:
        raise error("unknown handle")
    if not 0 <= gpio < _LINES:
        raise error("bad GPIO number")
    return line(gpio)


def _group(handle: int, gpio: int) -> list[Line]:
    if gpio not in _claims or not _claims[gpio].group:
        raise error("GPIO is not the group leader")
    return [_line(handle, member) for member in _claims[gpio].group]


def _claim(handle: int, group: Sequence[int], flags: int) -> list[Line]:
    lines = [_line(handle, gpio) for gpio in group]
    if any(gpio in _claims and _claims[gpio].handle != handle for gpio in group):
        raise error("GPIO busy")
    clock.call()
    for gpio in group:
        _claims[gpio] = _Claim(handle, flags, list(group) if gpio == group[0] else ())
    return lines


def _sensed(each: Line, level: int) -> int:
    """Between the level on the pin and the script's, which differ if the line is active low."""
    return int(bool(level) != bool(_claims[int(each.name)].flags & SET_ACTIVE_LOW))
