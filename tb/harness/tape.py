"""Stimulus made with no simulator, for a `Player` to play in one batch."""

from collections.abc import Callable, Coroutine

import numpy as np

from ...spec import Part
from .recording import INPUTS, Recording
from .stage import Stage

_PORTS = {name: port for port, name in enumerate(INPUTS)}


class Tape:
    """`Wires` that only write down what is set. Nothing can be read from them."""

    def __init__(self) -> None:
        #: Time, port and value of each change, one after another.
        self.changes: list[int] = []
        self._now = 0

    def has(self, pin: str) -> bool:
        """See `Wires`."""
        return pin in _PORTS

    def now(self) -> int:
        """See `Wires`."""
        return self._now

    async def wait_until(self, time: int) -> int:
        """See `Wires`."""
        if time > self._now:
            self._now = time
        return self._now

    def set(self, pin: str, level: int) -> None:
        """See `Wires`."""
        self.changes += self._now, _PORTS[pin], level

    def sdo(self) -> int:
        """See `Wires`."""
        raise NotImplementedError("a tape has no outputs")


def record(
    program: Callable[[Stage], Coroutine[None, None, None]],
    part: Part,
    chips: int,
    *,
    period: int,
    seed: str,
) -> Recording:
    """The inputs that `program` makes, with a hasty host."""
    tape = Tape()
    stage = Stage(tape, part, chips, period=period, seed=seed, hasty=True)
    _run(program(stage))
    _run(stage.settle())
    changes = np.array(tape.changes, dtype=np.uint64).view(np.int64).reshape(-1, 3)
    return Recording.of_inputs(stage.width, changes, tape.now())


def record_frames(part: Part, chips: int, frames: int, *, period: int, seed: int) -> Recording:
    """Random frames at full speed with the outputs enabled, each at another phase to the clock.

    The host writes one frame in which every bit changes `sdi`, and that is copied with new bits.
    """
    tape = Tape()
    stage = Stage(tape, part, chips, period=period, seed="", hasty=False)
    alternating = stage.ones // 3
    _run(stage.host.enable())
    _run(stage.host.write(alternating))
    lead, began = len(tape.changes) // 3, tape.now()
    _run(stage.host.write(alternating))
    length = tape.now() - began
    written = np.array(tape.changes, dtype=np.int64).reshape(-1, 3)

    chance = np.random.default_rng(seed)
    offsets = np.cumsum(chance.integers(length, length + max(period, 1), frames)) - length
    copies = np.tile(written[lead:], (frames, 1))
    copies[:, 0] += np.repeat(offsets, len(written) - lead)
    is_data = copies[:, 1] == _PORTS["sdi"]
    copies[is_data, 2] = chance.integers(0, 2, is_data.sum())
    _run(stage.settle())
    end = tape.now() + int(offsets[-1])
    return Recording.of_inputs(stage.width, np.vstack([written[:lead], copies]), end)


def _run(step: Coroutine[None, None, None]) -> None:
    for _ in step.__await__():
        raise RuntimeError("a program on tape cannot wait for a simulator")
