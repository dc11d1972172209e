"""Toshiba's TB62706."""

from ..electrical.ratings import CurrentRow, Range, Ratings
from ..part import Part, in_ns
from ..traits import Drive, Mode
from ..units import NS
from .allegro import A6275

TB62706 = Part(
    name="tb62706",
    outputs=16,
    maker="Toshiba",
    sheet="2006-06-14",
    drive=Drive.FOLLOW,
    supply=Range(4.5, 5.5),
    lockout_ends=A6275.lockout_ends,
    lockout_begins=A6275.lockout_begins,
    t_do=30 * NS,
    t_on=1200 * NS,
    t_off=700 * NS,
    limits={
        Mode.NORMAL: in_ns(
            t_high=50, t_low=50, t_su_d=60, t_h_d=20, t_w_le=100, t_h_le=100,
            t_w_oe=4500, t_cascade=100,
        ),
    },
    le_timed_at_fall=True,
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(250, 64.2, 75.5, 86.8, i_dd=38.5),
            CurrentRow.in_milliamps(470, 34.1, 40.0, 45.9, i_dd=22),
        ),
        v_ce=Range(0.4, 15.0),
        max_ground_current=1.44,
        packages={"BN": 70, "BF": 120},
    ),
)  # fmt: skip
