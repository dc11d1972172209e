"""Texas Instruments' TLC5916, TLC5917, TLC5926 and TLC5927."""

from dataclasses import replace

from ..electrical.ratings import CurrentRow, Range, Ratings
from ..part import Part, in_ns
from ..traits import Detector, Drive, Gain, Mode, Modes, Overheat, Switch, Thermal
from ..units import NS
from .allegro import A6279

_FINDS_SHORTS = Detector(loads_at_edges=True, finds_shorts=True)

TLC5916 = Part(
    name="tlc5916",
    outputs=8,
    maker="TI",
    sheet="SLVS695C, February 2011",
    modes=Modes(switch=Switch.OE_THEN_LE),
    detector=Detector(loads_at_edges=True),
    thermal=Thermal(175.0, 160.0, Overheat.STICKS_IN_STATUS),
    gain=Gain(),
    drive=Drive.FOLLOW,
    supply=Range(3.0, 5.5),
    lockout_ends=A6279.lockout_ends,
    lockout_begins=A6279.lockout_begins,
    t_do=20 * NS,
    t_on=300 * NS,
    t_off=65 * NS,
    limits=dict.fromkeys(Mode, in_ns(
        t_high=20, t_low=20, t_su_d=3, t_h_d=2, t_w_le=20, t_h_le=15, t_su_le=15,
        t_w_oe=500, t_w_detect=2000, t_cascade=33.3,
    )),
    switch_limits=in_ns(t_su_oe=8.5, t_h_oe=10, t_su_le=4, t_h_le=10),
    le_timed_at_fall=True,
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(360, 48.88, 52, 55.12, i_dd=18),
            CurrentRow.in_milliamps(720, 24.44, 26, 27.56, i_dd=14),
        ),
        v_ce=Range(0.6, 20.0),
        max_ground_current=0.96,
        packages={"D": 87.4, "N": 51.8, "PW": 113.9},
    ),
)  # fmt: skip

TLC5917 = replace(TLC5916, name="tlc5917", detector=_FINDS_SHORTS)

TLC5926 = replace(
    TLC5916,
    name="tlc5926",
    outputs=16,
    sheet="SLVS677C, October 2015",
    limits=dict.fromkeys(Mode, in_ns(
        t_high=20, t_low=20, t_su_d=7, t_h_d=5, t_w_le=20, t_h_le=18, t_su_le=18,
        t_w_oe=1000, t_w_detect=2000, t_cascade=33.3,
    )),
    switch_limits=in_ns(t_su_oe=7, t_h_oe=10, t_su_le=7, t_h_le=10),
    ratings=replace(
        TLC5916.ratings, max_ground_current=1.92, packages={"DBQ": 61, "DW": 45.5, "PWP": 42.7}
    ),
)  # fmt: skip

TLC5927 = replace(TLC5926, name="tlc5927", detector=_FINDS_SHORTS)
