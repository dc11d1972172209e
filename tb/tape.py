"""Stimulus made with no simulator, for a `Player` to play in one batch."""

from collections.abc import Callable, Coroutine

from ..spec import Part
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
    for step in program(stage), stage.settle():
        for _ in step.__await__():
            raise RuntimeError("a program on tape cannot wait for a simulator")
    return Recording.of_inputs(stage.width, tape.changes, tape.now())
