"""CircuitPython's `pwmio`."""

from ..clock import clock
from ..failures import others
from .microcontroller import Pin, PinUser

__getattr__ = others("pwmio")


class PWMOut(PinUser):
    def __init__(
        self,
        pin: Pin,
        *,
        duty_cycle: int = 0,
        frequency: int = 500,
        variable_frequency: bool = False,
    ) -> None:
        self._line, self._variable = self._line_of(pin), variable_frequency
        self._set(duty_cycle, frequency)

    @property
    def duty_cycle(self) -> int:
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty_cycle: int) -> None:
        self._set(duty_cycle, self._hertz)

    @property
    def frequency(self) -> int:
        return self._hertz

    @frequency.setter
    def frequency(self, frequency: int) -> None:
        if not self._variable:
            raise AttributeError("frequency is not writable unless variable_frequency is True")
        self._set(self._duty, frequency)

    def _set(self, duty: int, hertz: int) -> None:
        self._check()
        if not 0 <= duty <= 0xFFFF or hertz <= 0:
            raise ValueError("duty_cycle must be 0-65535, and frequency above 0")
        clock.call()
        self._duty, self._hertz, self._line.is_output = duty, hertz, True
        self._line.pwm.set(hertz, duty / 0xFFFF)

    def _release(self) -> None:
        self._line.release()
