"""MicroPython's `micropython`. Its hints to the compiler change nothing but speed."""

from collections.abc import Callable
from typing import Any, TypeVar

from ..failures import others
from ..threads import spawn

_T = TypeVar("_T")

__getattr__ = others("micropython", "asm_thumb mem_info qstr_info stack_use heap_lock kbd_intr")


def const(value: _T) -> _T:
    return value


native = viper = const


def alloc_emergency_exception_buf(size: int) -> None:
    """Here an exception in an interrupt always has room for its traceback."""


def schedule(function: Callable[[Any], object], argument: object) -> None:
    spawn(lambda: function(argument), urgent=True)
