"""Makes a `Program` of a Python script. Its lines are GPIO numbers."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ...spec import InputError
from ...spec.units import SECOND, US, format_time, parse_time
from ..program import Program
from .names import line_name

#: A script that shows no sign of life for this many real seconds has hung.
PATIENCE = 30.0


def script(
    path: Path, *, arguments: Sequence[str] = (), call_time: int | str | None = None
) -> Program:
    """The script at `path`, on a computer where each call to a pin takes `call_time`."""
    cost = US if call_time is None else parse_time(call_time)
    if cost > SECOND:
        raise InputError(f"a call cannot take {format_time(cost)}: give a time such as 1us")
    if not path.is_file():
        raise InputError(f"cannot read {path}: name a file")
    return Program(
        path=path,
        kind="Python script",
        command=[sys.executable, "-P", "-u", "-m", __package__],
        environment={"PYTHONHASHSEED": "0", "PYTHONIOENCODING": "utf-8"},
        settings={"argv": [str(path), *arguments], "call_time": cost, "patience": PATIENCE},
        line=_line,
        usual_duration=600 * SECOND,
        call_time=cost,
    )


def _line(name: str) -> str:
    try:
        return line_name(name)
    except ValueError as error:
        raise InputError(f"{error}: give a GPIO number, as in 17, GPIO17 or BOARD11") from None
