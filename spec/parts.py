"""The parts, from Allegro's data sheets for the A6275 and for the A6278 and A6279."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import MappingProxyType

from .electrical.ratings import CurrentRow, Range, Ratings
from .errors import InputError
from .sequences import Mode
from .units import NS, SECOND

#: The longest chain that the models and the export accept.
MAX_CHAIN = 256

NOMINAL_VDD = 5.0
ROOM_TEMPERATURE = 25.0

#: Thermal shutdown begins on reaching the first junction temperature and ends below the second.
SHUTDOWN_CELSIUS = 165.0
RECOVERY_CELSIUS = 150.0

#: Test mode's timing is specified from this supply upwards.
TEST_MODE_VDD = 4.5


@dataclass(frozen=True, kw_only=True)
class Part:
    """One part's numbers. Times are picoseconds and supplies are volts."""

    name: str
    outputs: int
    #: Test mode, and with it thermal shutdown and a promised power-on reset.
    has_test_mode: bool
    supply: Range
    lockout_ends: Range
    lockout_begins: Range
    #: From a change of the register's top bit to `sdo`.
    t_do: int
    #: From the start of a wave to OUT0.
    t_on: int
    #: From the start of a blanking to all outputs off.
    t_off: int
    #: From one output to the next: typical, then the two corners.
    t_d: int
    t_d_min: int
    t_d_max: int
    #: The minimum time of each timing rule that applies, by mode.
    limits: Mapping[Mode, Mapping[str, int]] = field(repr=False, compare=False)
    #: Current and heat.
    ratings: Ratings = field(repr=False, compare=False)
    #: Whether `t_h_le` is measured to `le` rising alone, and not to any change of it.
    t_h_le_to_rise: bool = False

    @property
    def wave_time(self) -> int:
        """From the last change of an input until the outputs are at rest."""
        return max(self.t_on + (self.outputs - 1) * self.t_d, self.t_off)

    @property
    def max_rate(self) -> float:
        """The fastest `sclk`, in hertz."""
        normal = self.limits[Mode.NORMAL]
        return SECOND / (normal["t_high"] + normal["t_low"])


def _ns(**limits: int) -> Mapping[str, int]:
    return MappingProxyType({rule: time * NS for rule, time in limits.items()})


A6275 = Part(
    name="a6275",
    outputs=8,
    has_test_mode=False,
    supply=Range(4.5, 5.5),
    lockout_ends=Range(3.4, 4.0),
    lockout_begins=Range(3.4, 4.0),
    t_do=40 * NS,
    t_on=350 * NS,
    t_off=300 * NS,
    t_d=0,
    t_d_min=0,
    t_d_max=0,
    limits={
        Mode.NORMAL: _ns(
            t_high=50, t_low=50, t_su_d=50, t_h_d=20, t_h_le=100, t_w_le=100,
            t_w_oe=4500, t_cascade=100,
        ),
    },
    t_h_le_to_rise=True,
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(250, 64.2, 75.5, 86.8, i_dd=24),
            CurrentRow.in_milliamps(470, 34.1, 40.0, 45.9, i_dd=14),
        ),
        v_ce=Range(0.4, 4.0),
        max_ground_current=0.75,
        packages={"A": 38, "LW": 48},
    ),
)  # fmt: skip

A6278 = Part(
    name="a6278",
    outputs=8,
    has_test_mode=True,
    supply=Range(3.0, 5.5),
    lockout_ends=Range(2.4, 2.85),
    lockout_begins=Range(2.15, 2.55),
    t_do=30 * NS,
    t_on=75 * NS,
    t_off=75 * NS,
    t_d=20 * NS,
    t_d_min=10 * NS,
    t_d_max=40 * NS,
    limits={
        # t_w_oe is 600 ns in the editions of 2006 and 2007; this is the stricter one of 2010.
        Mode.NORMAL: _ns(
            t_high=20, t_low=20, t_su_d=10, t_h_d=10, t_su_le=20, t_h_le=20, t_w_le=20,
            t_su_oe=40, t_h_oe=20, t_w_oe=1200, t_cascade=40, t_bypass=1000,
        ),
        Mode.TEST: _ns(
            t_high=20, t_low=20, t_su_d=20, t_h_d=20, t_su_le=40, t_h_le=20, t_w_le=20,
            t_su_oe=40, t_h_oe=20, t_w_oe=2000, t_w_detect=2000, t_cascade=50, t_bypass=1000,
        ),
    },
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(225, 64.2, 75.5, 86.8, i_dd=32),
            CurrentRow.in_milliamps(470, 34.1, 40.0, 45.9, i_dd=18),
            CurrentRow.in_milliamps(3900, 4.25, 5.0, 5.75, i_dd=3),
        ),
        v_ce=Range(0.7, 3.0),
        max_ground_current=0.75,
        packages={"A": 38, "LP": 34, "LW": 48},
    ),
)  # fmt: skip

A6279 = replace(
    A6278,
    name="a6279",
    outputs=16,
    ratings=replace(
        A6278.ratings, max_ground_current=1.475, packages={"A": 26, "ET": 32, "LP": 28, "LW": 44}
    ),
)

PARTS: Mapping[str, Part] = MappingProxyType({part.name: part for part in (A6275, A6278, A6279)})


def get_part(part: str | Part) -> Part:
    """The part of that name, in any letter case. A `Part` is returned as it is."""
    if isinstance(part, Part):
        return part
    if found := PARTS.get(str(part).strip().lower()):
        return found
    raise InputError(f"unknown part {part!r}: choose one of {', '.join(PARTS)}")


def check_chain(chips: int) -> int:
    """Return `chips` if a chain can be that long."""
    if not isinstance(chips, int) or not 1 <= chips <= MAX_CHAIN:
        raise InputError(f"a chain of {chips!r} chips is not possible: give 1 to {MAX_CHAIN}")
    return chips
