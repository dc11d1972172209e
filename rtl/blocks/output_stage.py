"""What the three kinds of output stage have in common: their ports."""

from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out


def output_stage(width: int) -> wiring.Signature:
    """`latches` has latency 5, and the other inputs 3. `refresh` strobes as the latches are set."""
    single = dict.fromkeys(["clear", "enabled", "refresh"], In(1))
    return wiring.Signature({**single, "latches": In(width), "out": Out(width)})
