"""What to ask when the names do not settle the pins: the channels, and the options to add."""

import shlex

import numpy as np

from ..report.recording import Progress, printable
from ..sim.trace import X
from .pins import UnclearPins, meaning
from .source import Channel, Source

#: The most channels that are listed.
_LISTED = 20


def ask_for_pins(source: Source, unclear: UnclearPins, progress: Progress | None) -> str:
    """Why the pins are unclear, the channels with their edge counts, and a guess at the options."""
    suspects = {channel for found in unclear.doubts.values() for channel in found}
    signals: dict[tuple[int, int], Channel] = {}  # Each under the first of its aliases.
    for channel in sorted(source.channels, key=lambda c: (c not in suspects, len(c.scope))):
        signals.setdefault(channel.identity, channel)
    listed = sorted(signals.values(), key=lambda c: (len(c.indices) > 1, bool(c.flaw)))[:_LISTED]
    flaws = {c: c.flaw or f"{len(c.indices)} bits" * (len(c.indices) > 1) for c in listed}
    edges = _count_edges(source, [channel for channel in listed if not flaws[channel]], progress)
    shown = [
        f"{printable(c.path, 60)} ({flaws[c] or format(edges[c], ',')})"
        for c in sorted(listed, key=lambda channel: channel.key)
    ]
    if others := len(signals) - len(listed):
        shown.append(f"and {others:,} more")
    return (
        f"{unclear}. The channels, with their counts of rising and falling edges: "
        f"{', '.join(shown)}. Name the right ones, or low or high for a tied pin. A guess: "
        f"{' '.join(_guess(unclear, edges))}"
    )


def _guess(unclear: UnclearPins, edges: dict[Channel, int]) -> list[str]:
    """A clock has more edges than its data, and the data more than the latch."""
    used = {wire.channel.identity for wire in unclear.wires.values() if wire.channel}
    busiest = sorted(edges, key=lambda channel: -edges[channel])
    options = []
    for pin in ("sclk", "sdi", "le", "oe_n", "sdo"):
        if pin in unclear.doubts:
            unclaimed = [c for c in busiest if (meaning(c.name) or [pin])[0] == pin]
            pool = unclear.doubts[pin] or unclaimed
            guess = next((c for c in pool if c.identity not in used and edges.get(c)), None)
            used |= {guess.identity} if guess else set()
            name = printable(guess.path) if guess else "NAME"
            options.append(f"--pin {shlex.quote(f'{pin}={name}')}")
    return options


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
