"""From a file to a `Trace` of the chip's pins."""

import shlex
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from ..sim.trace import Levels, Times, Trace, X
from ..spec import InputError
from .formats import open_source
from .pins import OWN, UnclearPins, Wire, find_pins, meaning
from .sampling import Basis, Sampling, parse_rate
from .source import Channel, Source, printable

#: The most instants at which the pins may change. Each takes 13 bytes.
MAX_CHANGES = 100_000_000

#: The most channels that a refusal lists.
_LISTED = 32

#: Is told what is being done, and the share of it that is done.
Progress = Callable[[str, float], None]


@dataclass(frozen=True)
class Capture:
    """A recording of a host. A time in `trace`, plus `origin`, is the time that the file shows.

    `pins` names the channel of each pin, or says "low" or "high" for a tied one. `notes` say what
    had to be assumed.
    """

    path: Path
    format: str
    trace: Trace
    origin: int
    pins: Mapping[str, str]
    sampling: Sampling
    notes: Sequence[str]


def edge_rows(trace: Trace) -> NDArray[np.intp]:
    """The rows at which `sclk` rises. While it is unknown it keeps its level."""
    sclk = trace.sclk
    if sclk.max() < X:
        return np.flatnonzero(sclk[1:] > sclk[:-1]) + 1
    known = np.flatnonzero(sclk < X)
    return known[1:][sclk[known[1:]] > sclk[known[:-1]]]


def read_capture(
    path: str | PathLike[str],
    *,
    pins: Mapping[str, str] | None = None,
    sample_rate: str | float | None = None,
    progress: Progress | None = None,
) -> Capture:
    """Read a sigrok `.sr`, VCD, FST or CSV file. `pins` maps pins to channels, as `--pin` does."""
    rate = None if sample_rate is None else parse_rate(sample_rate)
    try:
        source = open_source(Path(path), rate)
        if not source.channels:
            raise InputError("it holds no logic channels: record the chip's pins")
        try:
            wires = find_pins(source.channels, pins or {})
        except UnclearPins as unclear:
            raise InputError(_ask_for_pins(source, unclear, progress)) from None
        return _capture(source, wires, set((pins or {}).values()), progress)
    except InputError as error:
        raise InputError(f"{printable(str(path))}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {printable(str(path))}: {error.strerror}") from None


def _capture(
    source: Source, wires: dict[str, Wire], named: set[str], progress: Progress | None
) -> Capture:
    recorded = {pin: wire.channel for pin, wire in wires.items() if wire.channel}
    if not recorded:
        raise InputError("every pin is tied: name a channel for sclk")
    time, columns = _changes(source, list(recorded.values()), progress)
    levels: dict[str, Levels | int] = {pin: wire.level for pin, wire in wires.items()}
    for pin, column in zip(recorded, columns, strict=True):
        levels[pin] = column ^ (column < X) if wires[pin].inverted else column

    sampling = source.sampling()
    notes = source.notes + _sampling_notes(sampling)
    if "oe_n" not in wires:
        levels["oe_n"], wires["oe_n"] = 0, Wire()
        notes.append("No channel is named like oe_n, so it is taken as tied low.")
    sdo = recorded.get("sdo")
    if sdo and not named & {sdo.name, sdo.path} and _is_loose(sdo, levels):
        del levels["sdo"], wires["sdo"]
        option = shlex.quote(f"sdo={printable(sdo.path, 40)}")
        notes.append(
            f"{printable(sdo.name, 40)} never changes, so it is taken as not connected to sdo. "
            f"If it is, add --pin {option}."
        )
    origin = min(int(time[0]), 0)
    trace = Trace(time - origin if origin else time, **levels)
    names = {pin: str(wire) for pin, wire in wires.items()}
    return Capture(source.path, source.format, trace, origin, names, sampling, notes)


def _changes(
    source: Source, channels: list[Channel], progress: Progress | None
) -> tuple[Times, list[Levels]]:
    """The first row, those at which a level changes, and the last."""
    # A bytearray grows in place, where joining arrays at the end would need twice the memory.
    times, columns = bytearray(), [bytearray() for _ in channels]
    end = None
    for block in source.blocks(channels):
        if progress:
            progress("reading", block.done)
        if not len(block.time):
            continue
        changed = np.zeros(len(block.time), dtype=bool)
        for kept, levels in zip(columns, block.levels, strict=True):
            changed[0] |= not kept or kept[-1] != levels[0]
            changed[1:] |= levels[1:] != levels[:-1]
        rows = np.flatnonzero(changed)
        times += block.time.take(rows).data
        for kept, levels in zip(columns, block.levels, strict=True):
            kept += levels.take(rows).data
        end = None if changed[-1] else block.time[-1:]
        if len(columns[0]) > MAX_CHANGES:
            raise InputError(
                f"{block.done:.0%} of the way in, the pins have changed more than the limit of "
                f"{MAX_CHANGES:,} times: save a shorter range"
            )
    if not times:
        raise InputError("it holds no samples: record or export the capture again")
    if end is not None:
        times += end.tobytes()
        for kept in columns:
            kept.append(kept[-1])
    return np.frombuffer(times, np.int64), [np.frombuffer(kept, np.uint8) for kept in columns]


def _is_loose(sdo: Channel, levels: Mapping[str, Levels | int]) -> bool:
    """Whether a channel with a bus's name, such as MISO, rests while data passes."""
    seen = np.asarray(levels["sdo"])
    resting = (seen == seen[0]).all() and np.any(levels["sdi"] != seen[0])
    return bool(resting) and meaning(sdo.name) != ("sdo", OWN)


def _sampling_notes(sampling: Sampling) -> list[str]:
    if sampling.basis is Basis.UNKNOWN:
        return [
            "The file gives no sample rate or time unit, so no timing rule was checked and the "
            "times shown are nominal. Add --sample-rate."
        ]
    if sampling.basis is Basis.FILE and sampling.rate and sampling.rate < 1000:
        return ["The file's sample rate is unusually low. If it is wrong, add --sample-rate."]
    return []


def _ask_for_pins(source: Source, unclear: UnclearPins, progress: Progress | None) -> str:
    """Why the pins are unclear, the channels with their edge counts, and the options to add."""
    suspects = [channel for found in unclear.doubts.values() for channel in found]
    single = [channel for channel in source.channels if len(channel.indices) == 1]
    listed = sorted(single, key=lambda c: (c not in suspects, len(c.scope)))[:_LISTED]
    edges = _count_edges(source, [channel for channel in listed if not channel.flaw], progress)
    shown = [
        f"{printable(c.path, 60)} ({c.flaw or format(edges[c], ',')})"
        for c in single
        if c in listed
    ]
    if others := len(source.channels) - len(listed):
        shown.append(f"and {others:,} more (vectors, or deeper down)")

    # A clock has more edges than its data, and the data more than the latch.
    used = {wire.channel.key for wire in unclear.wires.values() if wire.channel}
    options = []
    for pin in ("sclk", "sdi", "le", "oe_n", "sdo"):
        if pin in unclear.doubts:
            pool = unclear.doubts[pin] or sorted(edges, key=lambda channel: -edges[channel])
            guess = next((c for c in pool if c.key not in used and edges.get(c)), None)
            used |= {guess.key} if guess else set()
            name = printable(guess.path) if guess else "NAME"
            options.append(f"--pin {shlex.quote(f'{pin}={name}')}")
    return (
        f"{unclear}. The channels, with their edge counts: {', '.join(shown)}. "
        f"Name the right ones with --pin; a guess is {' '.join(options)}"
    )


def _count_edges(
    source: Source, channels: list[Channel], progress: Progress | None
) -> dict[Channel, int]:
    counts = dict.fromkeys(channels, 0)
    last = dict.fromkeys(channels, X)
    for block in source.blocks(channels) if channels else ():
        if progress:
            progress("counting edges", block.done)
        for channel, levels in zip(channels, block.levels, strict=True):
            joined = np.insert(levels, 0, last[channel])
            counts[channel] += int(np.count_nonzero(joined[1:] + joined[:-1] == 1))
            last[channel] = int(joined[-1])
    return counts
