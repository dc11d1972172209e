"""Finds the Yosys family of tools, which come from PyPI with the `formal` and `fpga` extras."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from ..spec import InputError


def tool_path() -> str:
    """A PATH with this Python's scripts first, so that its environment need not be activated."""
    folders = [sysconfig.get_path("scripts"), str(Path(sys.executable).parent)]
    return os.pathsep.join([*folders, os.environ.get("PATH", "")])


def find_tool(name: str, *, extra: str) -> str:
    """The path of the program `name`, which the extra `extra` installs."""
    if found := shutil.which(name, path=tool_path()):
        return found
    raise missing_extra(name, extra=extra)


def missing_extra(what: str, *, extra: str) -> InputError:
    """The error for a missing part of an extra, with the line that installs it."""
    return InputError(f"{what} is not installed: run  pip install 'a627x[{extra}]'")
