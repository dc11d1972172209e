"""One test of the regression, and what it needs."""

from collections.abc import Callable, Coroutine
from dataclasses import dataclass
from enum import Enum, auto

from ...spec import Part
from ...spec.rules import BEHAVIOUR
from ..harness.bench import Bench

Body = Callable[[Bench], Coroutine[None, None, None]]


class Clock(Enum):
    """The sample clock that a test needs."""

    ANY = auto()
    #: Its expected times hold only at 200 MHz, or for an exact model.
    FULL = auto()
    SLOW = auto()


@dataclass(frozen=True)
class Case:
    """`body` makes the stimulus and may assert. The scoreboard then judges all that happened."""

    body: Body
    #: The rules that it is a directed test of.
    rules: tuple[str, ...]
    #: Whether it is for parts with Test mode, for those without, or (None) for all.
    test_mode: bool | None
    chips: int
    clock: Clock
    #: See `Stage`.
    hasty: bool
    #: Whether it replays the traces of real drivers, which may be absent.
    drivers: bool

    @property
    def name(self) -> str:
        """The name in filters and reports."""
        return self.body.__name__

    def applies_to(self, part: Part) -> bool:
        """Whether `part` has what it tests."""
        return self.test_mode in (None, part.has_test_mode)


def case(
    *rules: str,
    test_mode: bool | None = None,
    chips: int = 1,
    clock: Clock = Clock.ANY,
    hasty: bool = False,
    drivers: bool = False,
) -> Callable[[Body], Case]:
    """Make a `Case` of a function. A test of a rule that needs Test mode needs it too."""
    if any(BEHAVIOUR[rule] for rule in rules):
        test_mode = True
    return lambda body: Case(body, rules, test_mode, chips, clock, hasty, drivers)
