"""One line of `make bench`."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    """A measurement beside its baseline from the same run."""

    name: str
    value: float
    baseline_name: str
    baseline: float
    #: Of `value` and `baseline`.
    unit: str
    #: The comparison that the target speaks of, such as a speed-up.
    ratio: float
    #: In words, such as "at least 10". Empty if there is none.
    target: str = ""
    met: bool = True
