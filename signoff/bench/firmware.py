"""`a627x run` on firmware against the real chip's speed, and on runs ten times as long."""

import json
import shutil
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

from ...hosts.avr.engine import avr8js
from .figure import Figure

_HERE = Path(__file__).resolve().parent
_EXAMPLES = _HERE.parents[1] / "examples"
_SKETCH_PINS = {"sdi": 11, "sclk": 13, "le": 10}

# A child's peak memory starts at its parent's, so a small process stands between us and it.
_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"""


class _Cost(NamedTuple):
    seconds: float
    megabytes: float


def measure(folder: Path, *, seconds: float = 5) -> list[Figure]:
    """Wall-clock times of whole commands that run for `seconds`, and each send the right frames."""
    script = _EXAMPLES / "python_driver" / "led_driver.py"
    pins = {"sdi": 17, "sclk": 27, "le": 22, "oe_n": 23, "sdo": 24}
    short, long = (_run(script, pins, times * 12 * seconds, 16) for times in (1, 10))
    figures = _growth(f"run, {120 * seconds:g} s of a script", short, long)
    if not shutil.which("avr-g++"):
        return figures

    typical = _build(folder, "typical", _EXAMPLES / "arduino_sketch" / "find_open_leds.ino")
    by_pins = _build(folder, "by_pins", _HERE / "shifting.ino")
    by_spi = _build(folder, "by_spi", _HERE / "shifting.ino", "-DHARDWARE")
    avr8js()  # The first use fetches it.
    busy = _run(by_pins, _SKETCH_PINS, seconds, 4000)
    costs = {
        "a typical sketch": (_run(typical, {**_SKETCH_PINS, "oe_n": 9, "sdo": 12}, seconds, 19), 1),
        "shiftOut without pause": (busy, 0.5),
        "SPI at 8 MHz without pause": (_run(by_spi, _SKETCH_PINS, seconds, 70_000), 0.5),
    }
    speeds = [
        Figure(
            f"run, {seconds:g} s of {name}", cost.seconds, "the real chip", seconds, "s",
            seconds / cost.seconds, f"at least {target}", seconds / cost.seconds >= target,
        )
        for name, (cost, target) in costs.items()
    ]  # fmt: skip
    tenfold = _run(by_pins, _SKETCH_PINS, 10 * seconds, 4000)
    return [*speeds, *_growth(f"run, {10 * seconds:g} s of shiftOut", busy, tenfold), *figures]


def _growth(name: str, short: _Cost, long: _Cost) -> list[Figure]:
    return [
        Figure(
            f"{name}{what}", large, "a tenth of that", small, unit, large / small,
            "at most 12", large <= 12 * small,
        )
        for what, unit, small, large in zip(("", ", memory"), ("s", "MB"), short, long, strict=True)
    ]  # fmt: skip


def _build(folder: Path, name: str, sketch: Path, option: str = "") -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    shutil.copy(sketch, folder)
    words = ["BUILD=.", f"SKETCH={sketch.name}", f"ELF={name}.elf", f"OPTIONS={option}"]
    makefile = _EXAMPLES / "arduino_sketch" / "Makefile"
    subprocess.run(["make", "-sf", makefile, "elf", *words], cwd=folder, check=True)
    return folder / f"{name}.elf"


def _run(file: Path, pins: dict[str, int], seconds: float, frames_a_second: int) -> _Cost:
    command = [sys.executable, "-m", "a627x.cli", "run", str(file), "--part=a6279", "--json"]
    command += [f"--for={seconds}s", *(f"--pin={pin}={line}" for pin, line in pins.items())]
    start = time.perf_counter()
    done = subprocess.run([sys.executable, "-c", _PEAK, *command], capture_output=True, check=True)
    taken = time.perf_counter() - start
    values = [int(frame["value"], 16) for frame in json.loads(done.stdout)["frames"]]
    counts = values == [count & 0xFFFF for count in range(len(values))]
    walks = all(value.bit_count() in (0, 1, 16) for value in values)
    if len(values) < frames_a_second * seconds or not (counts or walks):
        raise RuntimeError(f"the frames of {file} are not those that it sends")
    peak = int(done.stderr.split()[-1]) * (1 if sys.platform == "darwin" else 1024)
    return _Cost(taken, peak / 1e6)
