"""`a627x run` for a Python script."""

import argparse
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from . import run_linked

if TYPE_CHECKING:
    from ....hosts.board import Board
    from ....report import Report


def add_arguments(group: argparse._ArgumentGroup) -> None:
    """Declare the options."""
    group.description = "It runs with your rights, as Python would run it. Its arguments follow --."
    group.add_argument("--call-time", metavar="TIME", help="cost of a call to a pin (default: 1us)")


def run_on(
    board: "Board", files: Sequence[Path], duration: int | None, arguments: argparse.Namespace
) -> "Report":
    """Run the script against `board`."""
    from ....hosts.python.script import script

    program = script(files[0], arguments=arguments.script_words, call_time=arguments.call_time)
    return run_linked(program, board, duration, arguments)
