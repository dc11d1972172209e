"""CircuitPython's `microcontroller`."""

from functools import cache
from typing import Self

from ..clock import US, clock
from ..failures import others
from ..lines import Line, line
from ..names import line_name

__getattr__ = others("microcontroller", "reset on_next_reset disable_interrupts enable_interrupts")


class Pin:
    def __init__(self, name: str | int) -> None:
        self.line = line(line_name(name))
        self.id = int(self.line.name) if self.line.name.isdecimal() else self.line.name

    def __repr__(self) -> str:
        return str(self.id)


class _Pins:
    def __getattr__(self, name: str) -> Pin:
        return _pin_named(line_name(name))


pin = _Pins()
_pin_named = cache(Pin)


def delay_us(delay: int) -> None:
    clock.compute(delay * US)


class PinUser:
    """What every CircuitPython object that holds pins has."""

    _deinited = False

    def deinit(self) -> None:
        if not self._deinited:
            self._deinited = True
            self._release()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def _release(self) -> None:
        raise NotImplementedError

    def _check(self) -> None:
        if self._deinited:
            raise ValueError("Object has been deinitialized and can no longer be used.")

    @staticmethod
    def _line_of(pin: object) -> Line:
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        return pin.line
