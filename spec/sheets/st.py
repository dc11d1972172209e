"""STMicroelectronics' STP16CP05 and STP16DP05."""

from dataclasses import replace

from ..electrical.ratings import CurrentRow, Range, Ratings
from ..part import Part, in_ns
from ..traits import Detector, Drive, Mode, Modes, Thermal
from ..units import NS
from .allegro import A6279

STP16DP05 = Part(
    name="stp16dp05",
    outputs=16,
    maker="ST",
    sheet="DocID13093 Rev 7, June 2014",
    modes=Modes(alternate=True),
    detector=Detector(loads_at_edges=True, finds_shorts=True, once=True),
    # The sheets give no hysteresis, so that of Allegro's and TI's parts is assumed.
    thermal=Thermal(170.0, 155.0),
    drive=Drive.FOLLOW,
    supply=Range(3.0, 5.5),
    lockout_ends=A6279.lockout_ends,
    lockout_begins=A6279.lockout_begins,
    t_do=17_500,
    t_on=32 * NS,
    t_off=11 * NS,
    limits=dict.fromkeys(Mode, in_ns(
        t_high=8, t_low=8, t_su_d=10, t_h_d=5, t_w_le=6, t_h_le=10,
        t_w_oe=100, t_w_detect=1000, t_cascade=33.3,
    )),
    t_h_le_to_rise=True,
    ratings=Ratings(
        currents=(
            CurrentRow.in_milliamps(200, 96, 100, 104, i_dd=11.7),
            CurrentRow.in_milliamps(1000, 19, 20, 21, i_dd=4.5),
        ),
        v_ce=Range(0.3, 20.0),
        max_ground_current=1.6,
        packages={"M": 42.7, "T": 55, "XT": 37.5, "P": 55},
    ),
)  # fmt: skip

STP16CP05 = replace(
    STP16DP05,
    name="stp16cp05",
    sheet="Doc ID 12568 Rev 10, January 2010",
    modes=None,
    detector=None,
    has_test_mode=False,
    t_do=14 * NS,
    t_on=43 * NS,
    t_off=14 * NS,
    limits={
        Mode.NORMAL: in_ns(
            t_high=8, t_low=8, t_su_d=5, t_h_d=3, t_w_le=6, t_h_le=18, t_w_oe=100, t_cascade=33.3
        ),
    },
)
