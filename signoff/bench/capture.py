"""`a627x check` against sigrok-cli's SPI decoder, on longer captures, and on an idle one."""

import json
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from math import nan
from pathlib import Path

import numpy as np

from ...capture.sample import write_session
from ...sim.trace import Levels
from .figure import Figure

EDGES = 1_000_000
IDLE_BYTES = 2 * 10**9

_NAMES = ("sdi", "sclk", "le", "oe_n")
_RATE = 25e6
_WIDTH = 16
_FRAMES_AT_ONCE = 12_500
_DECODER = ("-P", "spi:clk=sclk:mosi=sdi:wordsize=16", "-A", "spi=mosi-data")

# A child's peak memory starts at its parent's, so a small process stands between us and it.
_PEAK = """import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True)
print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss, file=sys.stderr)"""


def measure(workdir: Path, *, edges: int = EDGES, idle_bytes: int = IDLE_BYTES) -> list[Figure]:
    """Wall-clock times of whole commands, each of which must report every frame that was sent."""
    workdir.mkdir(parents=True, exist_ok=True)
    values = np.random.default_rng(627).integers(1 << _WIDTH, size=10 * edges // _WIDTH).tolist()
    short = values[: edges // _WIDTH]
    session, dump, longer = workdir / "short.sr", workdir / "short.vcd", workdir / "long.sr"
    write_session(session, _NAMES, _RATE, (chunk.tobytes() for chunk in _samples(short)))
    write_session(longer, _NAMES, _RATE, (chunk.tobytes() for chunk in _samples(values)))
    _write_vcd(dump, np.concatenate(list(_samples(short))))

    ours = {path: _check(path, short) for path in (session, dump)}
    tenfold = _check(longer, values)
    growth = tenfold / ours[session]
    return [
        _against_sigrok(session, short, ours[session], target=10),
        _against_sigrok(dump, short, ours[dump], target=4),
        Figure(
            f"check, .sr of {10 * edges:,} edges", tenfold, "a tenth of that", ours[session], "s",
            growth, "at most 12", growth <= 12,
        ),
        _idle_memory(workdir / "idle.sr", short[:100], idle_bytes),
    ]  # fmt: skip


def _samples(values: list[int]) -> Iterator[Levels]:
    """A legal host: four samples to a bit and four to the latch pulse, with `oe_n` low."""
    for first in range(0, len(values), _FRAMES_AT_ONCE):
        frames = np.array(values[first : first + _FRAMES_AT_ONCE])[:, None]
        bits = (frames >> np.arange(_WIDTH)[::-1] & 1).astype(np.uint8)
        shifts = bits.repeat(4, axis=1) | np.tile(np.array([0, 0, 2, 2], np.uint8), _WIDTH)
        latch = bits[:, -1:] | np.array([0, 4, 4, 0], np.uint8)
        yield np.hstack([shifts, latch]).ravel()


def _write_vcd(path: Path, samples: Levels) -> None:
    """The unit is 10 ns, a quarter of a sample, as sigrok itself would write it."""
    flips = np.insert(samples[1:] ^ samples[:-1], 0, 0xF)
    rows = np.flatnonzero(flips)
    changes = {
        (flip, sample): "".join(
            f"{sample >> b & 1}{'abcd'[b]}\n" for b in range(4) if flip >> b & 1
        )
        for flip in range(16)
        for sample in range(16)
    }
    with path.open("w") as file:
        file.write("$timescale 10 ns $end\n$scope module host $end\n")
        file.writelines(f"$var wire 1 {'abcd'[b]} {name} $end\n" for b, name in enumerate(_NAMES))
        file.write("$upscope $end\n$enddefinitions $end\n")
        pairs = zip(flips[rows].tolist(), samples[rows].tolist(), strict=True)
        for row, pair in zip(rows.tolist(), pairs, strict=True):
            file.write(f"#{4 * row}\n{changes[pair]}")
        file.write(f"#{4 * len(samples)}\n")


def _command(path: Path) -> list[str]:
    return [sys.executable, "-m", "a627x.cli", "check", str(path), "--part", "a6279", "--json"]


def _timed(command: list[str]) -> tuple[float, bytes]:
    start = time.perf_counter()
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return time.perf_counter() - start, output


def _check(path: Path, values: list[int]) -> float:
    """The median of three runs."""
    seconds, output = sorted(_timed(_command(path)) for _ in range(3))[1]
    _expect(path, [frame["value"] for frame in json.loads(output)["frames"]], values)
    return seconds


def _expect(path: Path, words: list[str], values: list[int]) -> None:
    if [int(word, 16) for word in words] != values:
        raise RuntimeError(f"the frames read from {path} are not those that were written")


def _against_sigrok(path: Path, values: list[int], ours: float, *, target: int) -> Figure:
    name, goal = f"check, {path.suffix} of {len(values) * _WIDTH:,} edges", f"at least {target}"
    if not shutil.which("sigrok-cli"):
        return Figure(name, ours, "none: sigrok-cli is not installed", nan, "s", nan)
    # Downsampling gives sigrok the same samples as in the .sr, which is its best case.
    reader = ["-I", "vcd:downsample=4"] if path.suffix == ".vcd" else []
    theirs, output = _timed(["sigrok-cli", *reader, "-i", str(path), *_DECODER])
    _expect(path, output.decode().split()[1::2], values)
    ratio = theirs / ours
    return Figure(name, ours, "sigrok-cli's SPI decoder", theirs, "s", ratio, goal, ratio >= target)


def _idle_memory(path: Path, values: list[int], size: int) -> Figure:
    """Short bursts of frames with 4 MB of rest between them."""
    burst = next(_samples(values)).tobytes()
    chunk = burst.ljust(4_000_000, burst[-1:])
    count = size // len(chunk)
    write_session(path, _NAMES, _RATE, (chunk for _ in range(count)))
    command = [sys.executable, "-c", _PEAK, *_command(path)]
    result = subprocess.run(command, capture_output=True, check=True)
    _expect(path, [frame["value"] for frame in json.loads(result.stdout)["frames"]], values * count)
    peak = int(result.stderr) * (1 if sys.platform == "darwin" else 1024) / 1e6
    unpacked = count * len(chunk) / 1e6
    return Figure(
        "check, peak memory on a mostly idle .sr", peak, "its samples, unpacked", unpacked, "MB",
        peak / unpacked, "under 500 MB", peak < 500,
    )  # fmt: skip
