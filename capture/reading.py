"""From a file to a `Trace` of the chip's pins."""

import shlex
from collections.abc import Mapping
from os import PathLike
from pathlib import Path

import numpy as np

from ..report.recording import Basis, Capture, Progress, Sampling, printable
from ..sim.trace import Levels, Times, Trace, X
from ..spec import InputError
from .formats import open_source
from .pin_question import ask_for_pins
from .pins import OWN, UnclearPins, Wire, find_pins, meaning, pin_name
from .sampling import parse_rate
from .source import Channel, Source

#: The most instants at which the pins may change. Each takes 13 bytes.
MAX_CHANGES = 100_000_000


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
            raise InputError(ask_for_pins(source, unclear, progress)) from None
        return _capture(source, wires, set(map(pin_name, pins or {})), progress)
    except InputError as error:
        raise InputError(f"{printable(str(path))}: {error}") from None
    except OSError as error:
        raise InputError(f"cannot read {printable(str(path))}: {error.strerror}") from None


def _capture(
    source: Source, wires: dict[str, Wire], given: set[str], progress: Progress | None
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
    if sdo and "sdo" not in given and _is_loose(sdo, levels):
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
