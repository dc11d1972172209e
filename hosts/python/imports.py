"""Gives the script our stand-ins when it imports the libraries of its pins."""

import builtins
import os
import sys
from collections.abc import Callable, Sequence
from importlib import import_module
from importlib.abc import Loader
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any
from weakref import WeakSet

from .failures import failures, traceback_of
from .link import link
from .stand_ins import micropython

_OURS = "board busio digitalio lgpio machine microcontroller micropython pwmio spidev"
#: MicroPython also has these of Python's modules with a `u` in front.
_MICRO = "array asyncio binascii collections errno io json os random re struct sys time"
_SOURCES = {
    **{name: f"{__package__}.stand_ins.{name}" for name in _OURS.split()},
    "RPi.GPIO": f"{__package__}.stand_ins.rpi_gpio",
    "bitbangio": f"{__package__}.stand_ins.busio",
    **{f"u{name}": name for name in _MICRO.split()},
}

#: The revision code of a Raspberry Pi 4B.
_PI = 0xC03114

_IN_TASK = "In a task of the script:\n"
_tasks: WeakSet[Any] = WeakSet()


def install(folder: str) -> None:
    """A module in the script's own `folder` still comes first."""
    sys.meta_path.insert(0, _Finder(folder))
    vars(builtins).update(const=micropython.const, micropython=micropython)
    os.environ["GPIOZERO_PIN_FACTORY"] = "lgpio"
    execute = SourceFileLoader.exec_module

    def execute_and_amend(loader: SourceFileLoader, module: ModuleType) -> None:
        execute(loader, module)
        if amend := _AMENDMENTS.get(module.__name__):
            amend(module)

    SourceFileLoader.exec_module = execute_and_amend  # type: ignore[method-assign, assignment]


def _on_tasks() -> dict[str, str]:
    """An asyncio task that has died unseen, so far. asyncio says so only when it deletes one."""
    dead = [task._exception for task in _tasks if task._log_traceback]
    return {"failure": _IN_TASK + traceback_of(dead[0])} if dead and not failures else {}


class _Finder(Loader):
    def __init__(self, folder: str) -> None:
        self._folder = folder

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name == "RPi":
            return ModuleSpec(name, None, is_package=True)
        if name not in _SOURCES:
            return None
        own = None if "." in name else PathFinder.find_spec(name, [self._folder])
        return own if own and own.origin else ModuleSpec(name, self)

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(_SOURCES[module.__name__])


def _amend_gpiozero(module: ModuleType) -> None:
    """Its own pin factories then work, on our lgpio or RPi.GPIO."""
    vars(module).update(get_pi_revision=lambda: _PI)


def _amend_asyncio(asyncio: Any) -> None:
    loop = asyncio.BaseEventLoop
    create, complain = loop.create_task, loop.default_exception_handler

    def create_and_keep(self: object, *words: Any, **named: Any) -> Any:
        _tasks.add(task := create(self, *words, **named))
        return task

    def fail_or_complain(self: object, context: dict[str, Any]) -> None:
        if "exception" in context:
            failures.append(_IN_TASK + traceback_of(context["exception"]))
        else:
            complain(self, context)

    loop.create_task, loop.default_exception_handler = create_and_keep, fail_or_complain
    link.reporters.append(_on_tasks)
    asyncio.sleep_ms = lambda count: asyncio.sleep(count / 1e3)
    asyncio.wait_for_ms = lambda awaited, count: asyncio.wait_for(awaited, count / 1e3)


_AMENDMENTS: dict[str, Callable[[ModuleType], None]] = {
    "gpiozero.pins.local": _amend_gpiozero,
    "asyncio": _amend_asyncio,
}
