"""How a script fails: by an exception, or by a call that has no stand-in."""

import sys
import sysconfig
import traceback
from collections.abc import Callable
from pathlib import Path
from types import FrameType
from typing import Any, NoReturn

from .link import link

_OURS = str(Path(__file__).parent)
_PYTHONS = (_OURS, "<frozen", sysconfig.get_path("stdlib"))

#: The first is reported.
failures: list[str] = []
link.reporters.append(lambda: {"failure": failures[0]} if failures else {})


def is_users(file: str) -> bool:
    """Whether a file is the user's own, and not part of Python or of an installed package."""
    return not (file.startswith(_PYTHONS) or "site-packages" in file or "dist-packages" in file)


def whereabouts() -> str:
    """The user's innermost line that is running, or nothing."""
    frame: FrameType | None = sys._getframe()
    while frame and not is_users(frame.f_code.co_filename):
        frame = frame.f_back
    return f"{Path(frame.f_code.co_filename).name} line {frame.f_lineno}" if frame else ""


def traceback_of(error: BaseException) -> str:
    """As Python would print it, less our own frames."""
    told = traceback.TracebackException.from_exception(error)
    chained = [told]
    for each in chained:
        each.stack[:] = [f for f in each.stack if not f.filename.startswith((_OURS, "<frozen"))]
        chained += filter(None, [each.__cause__, each.__context__, *(each.exceptions or ())])
    return "".join(told.format()).rstrip()


def lack(name: str) -> NoReturn:
    """Raise for a call that has no stand-in. The run fails even if the script catches that."""
    message = f"a627x has no stand-in for {name}"
    if not failures:
        failures.append(f"NotImplementedError: {message}, at {whereabouts() or 'a library'}")
    raise NotImplementedError(message)


def lacking(name: str) -> Any:
    """Something that can be imported and named in annotations, and raises when it is used."""

    class Lacking(type):
        def __call__(cls, *_: object, **__: object) -> NoReturn:
            lack(name)

        def __getitem__(cls, _: object) -> NoReturn:
            lack(name)

        def __setitem__(cls, *_: object) -> NoReturn:
            lack(name)

    return Lacking(name.rpartition(".")[2], (), {})


def others(module: str, known: str = "") -> Callable[[str], Any]:
    """A `__getattr__` for the stand-in of `module`, whose real self also has the names `known`."""

    def missing(name: str) -> Any:
        if name in known.split():
            return lacking(f"{module}.{name}")
        raise AttributeError(f"a627x has no stand-in for {module}.{name}")

    return missing
