"""Macroblock's MBI5026."""

from ..electrical.ratings import CurrentRow, Range, Ratings
from ..part import Part, in_ns
from ..traits import Drive, Mode
from ..units import NS
from .allegro import A6275

MBI5026 = Part(
    name="mbi5026",
    outputs=16,
    maker="Macroblock",
    sheet="V1.0, March 2004, Chinese edition",
    drive=Drive.FOLLOW,
    supply=Range(4.5, 5.5),
    lockout_ends=A6275.lockout_ends,
    lockout_begins=A6275.lockout_begins,
    input_levels=Range(0.3, 0.8),
    t_do=20 * NS,
    t_on=50 * NS,
    t_off=100 * NS,
    limits={
        Mode.NORMAL: in_ns(
            t_high=20, t_low=20, t_su_d=5, t_h_d=10, t_w_le=20, t_h_le=5, t_su_le=5,
            t_w_oe=200, t_cascade=40,
        ),
    },
    le_timed_at_fall=True,
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(360, 49.35, 52.5, 55.65, i_dd=20),
            CurrentRow.in_milliamps(720, 24.675, 26.25, 27.825, i_dd=18),
        ),
        v_ce=Range(0.4, 1.0),
        max_ground_current=1.44,
        packages={"CN": 53.82, "CNS": 66.74, "CD": 49.81, "CF": 59.01, "CP": 72.43, "CPA": 72.43},
    ),
)  # fmt: skip
