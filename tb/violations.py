"""For each timing rule, the changes of pins with which `Host.violate` breaks it."""

from typing import NamedTuple

from ..spec.sequences import DETECT_EDGES

_Change = tuple[str, int]
_RISE, _FALL = ("sclk", 1), ("sclk", 0)


class Violation(NamedTuple):
    """From all pins idle: the interval from `start` to `end` is the one that is cut short."""

    before: tuple[_Change, ...]
    start: _Change
    between: tuple[_Change, ...]
    end: _Change


VIOLATIONS = {
    "t_high": Violation((), _RISE, (), _FALL),
    "t_low": Violation((_RISE,), _FALL, (), _RISE),
    "t_su_d": Violation((), ("sdi", 1), (), _RISE),
    "t_h_d": Violation((), _RISE, (), ("sdi", 1)),
    "t_su_le": Violation((), ("le", 1), (), _RISE),
    "t_h_le": Violation((), _RISE, (), ("le", 1)),
    "t_w_le": Violation((), ("le", 1), (), ("le", 0)),
    "t_su_oe": Violation((), ("oe_n", 0), (), _RISE),
    "t_h_oe": Violation((), _RISE, (), ("oe_n", 0)),
    "t_w_oe": Violation((), ("oe_n", 0), (), ("oe_n", 1)),
    "t_w_detect": Violation((), ("oe_n", 0), (_RISE, _FALL) * DETECT_EDGES, ("oe_n", 1)),
    "t_cascade": Violation((), _RISE, (_FALL,), _RISE),
    "t_bypass": Violation((("le", 1), ("oe_n", 0)), _RISE, (_FALL,), _RISE),
}
