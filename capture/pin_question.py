"""What to ask when the names do not settle the pins: the channels, and the options to add."""

import shlex

import numpy as np

from ..report.recording import Progress, printable
from ..sim.trace import Levels, Times, X
from .behaviour import guess_pins
from .pins import ALL_PINS, UnclearPins
from .source import Channel, Source

#: The most channels that are listed.
_LISTED = 20
#: The most rows that the guess is made from.
_WATCHED = 1_000_000


def ask_for_pins(source: Source, unclear: UnclearPins, progress: Progress | None) -> str:
    """Why the pins are unclear, the channels with their edge counts, and a guess at the options."""
    suspects = {channel for found in unclear.doubts.values() for channel in found}
    signals: dict[tuple[int, int], Channel] = {}  # Each under the first of its aliases.
    for channel in sorted(source.channels, key=lambda c: (c not in suspects, len(c.scope))):
        signals.setdefault(channel.identity, channel)
    listed = sorted(signals.values(), key=lambda c: (len(c.indices) > 1, bool(c.flaw)))[:_LISTED]
    flaws = {c: c.flaw or f"{len(c.indices)} bits" * (len(c.indices) > 1) for c in listed}
    edges, time, columns = _watch(source, [c for c in listed if not flaws[c]], progress)
    shown = [
        f"{printable(c.path, 60)} ({flaws[c] or format(edges[c], ',')})"
        for c in sorted(listed, key=lambda channel: channel.key)
    ]
    if others := len(signals) - len(listed):
        shown.append(f"and {others:,} more")
    return (
        f"{unclear}. The channels, with their counts of rising and falling edges: "
        f"{', '.join(shown)}. Name the right ones, or low or high for a tied pin. A guess: "
        f"{' '.join(_options(unclear, time, columns))}"
    )


def _options(unclear: UnclearPins, time: Times, columns: dict[Channel, Levels]) -> list[str]:
    """What the channels do settles what their names left open."""
    by_identity = {channel.identity: channel for channel in columns}
    known = {
        pin: by_identity.get(wire.channel.identity, wire.channel)
        for pin, wire in unclear.wires.items()
        if wire.channel
    }
    suspects = {c.identity for found in unclear.doubts.values() for c in found}
    if all(unclear.doubts.values()):
        columns = {
            c: v for c, v in columns.items() if c.identity in suspects or c in known.values()
        }
    guessed = guess_pins(time, columns, known)
    names = {pin: printable(channel.path) for pin, channel in guessed.items()}
    return [
        "--pin " + shlex.quote(f"{pin}={names.get(pin, 'NAME')}")
        for pin in ALL_PINS
        if pin in unclear.doubts or (pin in guessed and pin not in unclear.wires)
    ]


def _watch(
    source: Source, channels: list[Channel], progress: Progress | None
) -> tuple[dict[Channel, int], Times, dict[Channel, Levels]]:
    """Each channel's count of edges, and the first rows at which any changes."""
    counts = dict.fromkeys(channels, 0)
    last = np.full((len(channels), 1), X, np.uint8)
    times, tables, room = [np.empty(0, np.int64)], [last[:, :0]], _WATCHED
    for block in source.blocks(channels) if channels else ():
        if progress:
            progress("counting edges", block.done)
        table = np.hstack([last, block.levels])
        for channel, levels in zip(channels, table, strict=True):
            counts[channel] += int(np.count_nonzero(levels[1:] + levels[:-1] == 1))
        rows = np.flatnonzero((table[:, 1:] != table[:, :-1]).any(axis=0))[:room]
        times.append(block.time[rows])
        tables.append(table[:, rows + 1])
        last, room = table[:, -1:], room - len(rows)
    return counts, np.concatenate(times), dict(zip(channels, np.hstack(tables), strict=True))
