"""Runs a cocotb module on a compiled design, and reads what became of each test."""

import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from xml.etree import ElementTree

import find_libpython
from cocotb_tools import config

from ...spec import InputError

#: A design that never lets simulated time pass is stopped after this many seconds.
_PATIENCE = 1800


@dataclass(frozen=True)
class Verdict:
    """One cocotb test: how long it took, and why it failed, if it did."""

    seconds: float
    failure: str | None


def launch(
    command: Sequence[str], module: str, top: str, folder: Path, variables: Mapping[str, str]
) -> dict[str, Verdict]:
    """Run `command` in `folder`, with its output in sim.log. Tests that never ran are left out.

    cocotb's own runner is not used, as it acts on the caller's environment and on being in pytest.
    """
    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython.find_libpython()
    if not libpython:
        raise InputError("cocotb needs a shared libpython: install it (apt install libpython3-dev)")
    results = folder / "results.xml"
    results.unlink(missing_ok=True)
    environment = {key: value for key, value in os.environ.items() if not key.startswith("COCOTB_")}
    environment |= {
        "GPI_USERS": f"{libpython};{config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(str(Path(entry).resolve()) for entry in sys.path[1:]),
        "TOPLEVEL_LANG": "verilog",
        "COCOTB_TOPLEVEL": top,
        "COCOTB_TEST_MODULES": module,
        "COCOTB_RANDOM_SEED": "1",
        "COCOTB_REWRITE_ASSERTION_FILES": "",
        "COCOTB_ANSI_OUTPUT": "0",
        **variables,
    }
    with (folder / "sim.log").open("w") as log:
        try:
            subprocess.run(
                command,
                cwd=folder,
                env=environment,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
                timeout=_PATIENCE,
                check=False,
            )
        except subprocess.TimeoutExpired:
            log.write(f"Stopped after {_PATIENCE} s.\n")
    if not results.exists():
        return {}
    verdicts = {}
    for test in ElementTree.parse(results).iter("testcase"):
        bad = next((each for each in test if each.tag in ("failure", "error")), None)
        failure = None if bad is None else bad.get("message") or bad.get("type") or "failed"
        verdicts[test.attrib["name"]] = Verdict(float(test.get("time", 0)), failure)
    return verdicts
