"""`a627x run` on a mostly idle design against that design alone, and at ten times the length."""

import json
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from ...spec.packaged import packaged
from ...tb.simulator.builder import Build, compile_design
from ...tb.simulator.simulators import find_simulator
from .figure import Figure

#: Long enough, on each simulator, for the start of the command not to count.
_MILLISECONDS = {"verilator": 500, "icarus": 40}
_FRAMES_A_MILLISECOND = 50_000 / 65_536

# A child's peak memory starts at its parent's, so a small process stands between us and it.
_USAGE = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss, file=sys.stderr)"""


class _Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes


def measure(folder: Path) -> list[Figure]:
    """CPU times of whole commands, once their builds are kept."""
    folder.mkdir(parents=True, exist_ok=True)
    sources = {name: packaged(f"signoff/bench/{name}") for name in ("idle_alone.v", "idle_leds.v")}
    (folder / "idle_leds.v").write_text(sources["idle_leds.v"])
    figures = []
    for name, length in _MILLISECONDS.items():
        if name == "icarus" and not shutil.which("iverilog"):
            continue
        build = Build("idle_alone", sources, {"MILLISECONDS": length}, cocotb=False)
        alone = _cost(compile_design(find_simulator(name), build, folder / "cache"), folder).seconds
        _run(folder, name, 1)
        usual = _run(folder, name, length)
        what, speed = f"run, {length} ms of idle HDL on {name}", alone / usual.seconds
        figures.append(
            Figure(what, usual.seconds, "it alone", alone, "s", speed, "at least 0.5", speed >= 0.5)
        )
        if name == "verilator":
            long, what = _run(folder, name, 10 * length), f"run, {10 * length} ms of idle HDL"
            figures += [
                Figure(
                    what + kind,
                    big,
                    "a tenth",
                    small,
                    unit,
                    big / small,
                    "at most 12",
                    big <= 12 * small,
                )
                for kind, unit, small, big in (
                    ("", "s", usual.seconds, long.seconds),
                    (", memory", "MB", usual.megabytes, long.megabytes),
                )
            ]
    return figures


def _run(folder: Path, simulator: str, milliseconds: int) -> _Cost:
    command = [sys.executable, "-m", "a627x.cli", "run", "idle_leds.v", "--part=a6279", "--json"]
    command += ["--clock=50MHz", f"--for={milliseconds}ms", f"--simulator={simulator}"]
    cost = _cost([*command, f"--build-dir={folder.resolve()}"], folder)
    values = [int(frame["value"], 16) for frame in json.loads(cost.output)["frames"]]
    if values != list(range(int(milliseconds * _FRAMES_A_MILLISECOND) + 1)):
        raise RuntimeError("the frames of idle_leds.v are not those that it sends")
    return cost


def _cost(command: list[str], folder: Path) -> _Cost:
    done = subprocess.run(
        [sys.executable, "-c", _USAGE, *command], cwd=folder, capture_output=True, check=True
    )
    seconds, peak = done.stderr.split()[-2:]
    scale = 1 if sys.platform == "darwin" else 1024
    return _Cost(float(seconds), int(peak) * scale / 1e6, done.stdout)
