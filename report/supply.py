"""The chips' supply, and whether the host's levels are enough for it."""

import numpy as np

from ..sim import Checker
from ..sim.trace import PINS
from ..spec import InputError, Part
from ..spec.units import parse_quantity
from .recording import Capture


def supply_volts(part: Part, vdd: float | str) -> float:
    """`vdd` in volts. Outside its rating a chip may be locked out, and would then pass anything."""
    volts = float(parse_quantity(vdd, "V", example="5V or 3.3") if isinstance(vdd, str) else vdd)
    if not part.supply.low <= volts <= part.supply.high:
        raise InputError(
            f"the {part.name.upper()} is rated for a supply of {part.supply.low:g} to "
            f"{part.supply.high:g} V, not {volts:g} V: correct --vdd, or the board"
        )
    return volts


def check_levels(capture: Capture, checker: Checker, vdd: float) -> None:
    """Raise `input_level` for the pins that an oscilloscope saw stop short of a logic level."""
    trace = capture.trace
    most, least = (round(share * vdd, 6) for share in checker.chain.part.input_levels)
    faults: dict[str, list[str]] = {}
    times = []
    for pin in PINS:
        low, high = capture.swings.get(pin, (most, least))
        for level, short, need in (
            (1, high < least, f"high must be {least:.3g} V or more"),
            (0, low > most, f"low must be {most:.3g} V or less"),
        ):
            if short and len(rows := np.flatnonzero(getattr(trace, pin) == level)):
                faults.setdefault(need, []).append(f"{pin} is {high if level else low:.2f} V")
                times.append(int(trace.time[rows[0]]))
    if faults:
        detail = "; ".join(f"{need}, and {', '.join(pins)}" for need, pins in faults.items())
        checker.note("input_level", min(times), f"at {vdd:g} V, {detail}", count=len(times))
