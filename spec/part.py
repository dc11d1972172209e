"""The form of a part: its traits, and its sheet's numbers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import Any, cast

from .electrical.ratings import Range, Ratings
from .traits import Detector, Drive, Gain, Mode, Modes, Overheat, Thermal
from .units import NS, SECOND

#: What the A6278 and A6279 have and the A6275 lacks.
OCD_TRAITS: Mapping[str, Any] = MappingProxyType(
    {
        "modes": Modes(vdd=4.5),
        "detector": Detector(),
        "thermal": Thermal(165.0, 150.0, Overheat.CLEARS_REGISTER),
        "power_on_reset": True,
    }
)


@dataclass(frozen=True, kw_only=True)
class Part:
    """One part. Times are picoseconds and supplies are volts. A trait that it lacks is None."""

    name: str
    outputs: int
    maker: str = "Allegro"
    #: The edition of the data sheet that the entry follows.
    sheet: str = ""
    modes: Modes | None = None
    detector: Detector | None = None
    thermal: Thermal | None = None
    gain: Gain | None = None
    drive: Drive = Drive.WAVES
    #: Whether the sheet promises that the register and the latches start at 0.
    power_on_reset: bool = False
    #: Whether it has `modes`. Given to say otherwise, it adds or takes away all of `OCD_TRAITS`.
    has_test_mode: bool = cast(bool, None)
    supply: Range
    lockout_ends: Range
    lockout_begins: Range
    #: As shares of the supply: the most that an input reads as low, and the least as high.
    input_levels: Range = Range(0.3, 0.7)  # noqa: RUF009
    #: From a change of the register's top bit to `sdo`.
    t_do: int
    #: From its cause to OUT0 turning on, and to all outputs turning off.
    t_on: int
    t_off: int
    #: From a change of the latches to OUT0, with `Drive.STAGGERED_LATCH`.
    t_latch: int = 0
    #: From one output to the next: typical, then the two corners.
    t_d: int = 0
    t_d_min: int = 0
    t_d_max: int = 0
    #: The minimum time of each timing rule that applies, by mode.
    limits: Mapping[Mode, Mapping[str, int]] = field(repr=False, compare=False)
    #: With `Switch.OE_THEN_LE`, those that take their place for `oe_n` around the second edge of
    #: a switch, and for `le` around the fourth.
    switch_limits: Mapping[str, int] = field(default_factory=dict, repr=False, compare=False)
    #: Current and heat.
    ratings: Ratings = field(repr=False, compare=False)
    #: Whether `t_h_le` is measured to `le` rising alone, and not to any change of it.
    t_h_le_to_rise: bool = False
    #: Whether `t_h_le` and `t_su_le` are measured to and from `le` falling alone.
    le_timed_at_fall: bool = False

    def __post_init__(self) -> None:
        if self.has_test_mode not in (None, self.modes is not None):
            for trait, value in OCD_TRAITS.items():
                lacking = getattr(Part, trait)
                object.__setattr__(self, trait, value if self.has_test_mode else lacking)
        object.__setattr__(self, "has_test_mode", self.modes is not None)

    @property
    def wave_time(self) -> int:
        """From the last change of an input until the outputs are at rest."""
        first = self.t_latch or self.t_on
        return max(first + (self.outputs - 1) * self.t_d, self.t_on, self.t_off)

    @property
    def max_rate(self) -> float:
        """The fastest `sclk`, in hertz."""
        normal = self.limits[Mode.NORMAL]
        return SECOND / max(normal["t_high"] + normal["t_low"], normal.get("t_cascade", 0))


def in_ns(**limits: float) -> Mapping[str, int]:
    """A column of limits, as a sheet prints it."""
    return MappingProxyType({rule: round(time * NS) for rule, time in limits.items()})
