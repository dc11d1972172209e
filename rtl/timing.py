"""The data sheet's delays as whole cycles of the sample clock.

A latency of *k* means that the signal changes at the *k*-th rising edge of `clk`, counting the one
that first samples the pin as 1. That is between *k* − 1 and *k* periods after the pin changed.
"""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, floor
from typing import Self

from ..spec import NS, Part
from ..spec.units import SECOND

#: The pipeline, as latencies. Cycles 1 and 2 are the synchronisers.
MODE_LATENCY = 3
REGISTER_LATENCY = 4
LATCH_LATENCY = 5

#: `sdo` comes as early as the contract allows, which leaves the most time for an FPGA's pads.
_SDO_LEAD = 10 * NS


@dataclass(frozen=True)
class Latencies:
    """The latencies that depend on the part and the sample clock."""

    #: From an edge, or the end of a detection, to `sdo`.
    sdo: int
    #: From the cause of a wave to OUT0.
    on: int
    #: From the cause of a blanking to all outputs off.
    off: int
    #: Cycles from one output to the next.
    step: int

    @classmethod
    def of(cls, part: Part, clock: float) -> Self:
        """Round `part`'s delays to cycles of `clock`, in hertz, and to what the pipeline allows."""

        def cycles(time: int) -> Fraction:
            return time * Fraction(clock) / SECOND

        return cls(
            sdo=max(ceil(cycles(part.t_do - _SDO_LEAD)) + 1, REGISTER_LATENCY),
            on=max(floor(cycles(part.t_on)), LATCH_LATENCY) + 1,
            off=max(floor(cycles(part.t_off)), LATCH_LATENCY) + 1,
            step=max(round(cycles(part.t_d)), 1) if part.t_d else 0,
        )
