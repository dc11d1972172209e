"""Puts `time`, `datetime` and whatever waits on the virtual clock, with MicroPython's additions."""

import builtins
import datetime
import os
import selectors
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any, NoReturn, Self

from .clock import MS, NEVER, SECOND, US, clock
from .failures import lacking

#: Every run begins at noon on 1 January 2025, UTC, so that each is like the last.
_EPOCH = 1_735_732_800
#: MicroPython's ticks wrap around at this.
_TICKS = 1 << 30


def picoseconds(seconds: float | None) -> int:
    """A time to wait, where None is for ever."""
    return NEVER if seconds is None or seconds * SECOND >= NEVER else round(seconds * SECOND)


def install() -> None:
    """Call it before the script is imported, which may take these names for itself."""
    vars(subprocess).update(time=SimpleNamespace(**vars(time)))  # Other processes take real time.
    for name in ("monotonic", "perf_counter", "process_time", "thread_time", "time"):
        _install_clock(name, _EPOCH * SECOND if name == "time" else 0)
    _replace(
        sleep=_sleep,
        clock_gettime=lambda which: (time.monotonic if which else time.time)(),
        clock_gettime_ns=lambda which: (time.monotonic_ns if which else time.time_ns)(),
        localtime=_by_default_now(time.localtime),
        gmtime=_by_default_now(time.gmtime),
        ctime=_by_default_now(time.ctime),
        strftime=lambda form, when=None, real=time.strftime: real(form, when or time.localtime()),
        asctime=lambda when=None, real=time.asctime: real(when or time.localtime()),
        sleep_ms=lambda count: _sleep(max(count, 0) / 1e3),
        sleep_us=lambda count: _sleep(max(count, 0) / 1e6),
        ticks_ms=lambda: _read() // MS % _TICKS,
        ticks_us=lambda: _read() // US % _TICKS,
        ticks_cpu=lambda: _read() // US % _TICKS,
        ticks_add=lambda ticks, delta: (ticks + delta) % _TICKS,
        ticks_diff=lambda end, start: (end - start + _TICKS // 2) % _TICKS - _TICKS // 2,
    )
    vars(datetime).update(datetime=_Datetime)
    vars(selectors).update(DefaultSelector=_Selector)
    vars(signal).update(pause=_wait_for_ever)
    vars(builtins).update(input=_input)
    # These would go on in real time, or in a process that has no pins.
    for module, name in (signal, "alarm"), (signal, "setitimer"), (os, "fork"):
        setattr(module, name, lacking(f"{module.__name__}.{name}"))


def _read() -> int:
    clock.poll()
    return clock.now


def _install_clock(name: str, origin: int) -> None:
    _replace(**{name: lambda: (origin + _read()) / SECOND})
    _replace(**{f"{name}_ns": lambda: (origin + _read()) // 1000})


def _replace(**functions: Callable[..., object]) -> None:
    """Like the real ones, they do not become methods when a class keeps one, as `logging` does."""
    vars(time).update({name: staticmethod(function) for name, function in functions.items()})


def _by_default_now(real: Callable[[float], object]) -> Callable[..., object]:
    return lambda seconds=None: real(time.time() if seconds is None else seconds)


def _sleep(seconds: float) -> None:
    if seconds < 0:
        raise ValueError("sleep length must be non-negative")
    clock.sleep(picoseconds(seconds))
    if not seconds:
        clock.poll()


def _wait_for_ever() -> NoReturn:
    while True:
        clock.wait()


def _input(prompt: object = "") -> NoReturn:
    sys.stdout.write(str(prompt))
    _wait_for_ever()  # Nobody is there to type.


class _Selector(selectors.SelectSelector):
    """What asyncio sleeps in."""

    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, int]]:
        end = clock.now + picoseconds(timeout)
        while not (ready := super().select(0)) and clock.now < end:
            clock.wait(end, watching=True)
        return ready


class _AnyDatetime(type):
    def __instancecheck__(cls, instance: object) -> bool:
        return type.__instancecheck__(_Datetime.__mro__[1] if cls is _Datetime else cls, instance)


class _Datetime(datetime.datetime, metaclass=_AnyDatetime):
    __slots__ = ()

    @classmethod
    def now(cls, tz: Any = None) -> Self:
        return cls.fromtimestamp(time.time(), tz)

    @classmethod
    def utcnow(cls) -> Self:
        return cls.now(datetime.UTC).replace(tzinfo=None)
