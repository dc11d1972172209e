"""Judges a board's design against the part's ratings."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from ..part import Part
from ..parts import NOMINAL_VDD, ROOM_TEMPERATURE, get_part
from .current import (
    VOLTS_RANGE,
    OutputCurrent,
    drop_out,
    gain_code,
    output_current,
    quantity,
    specified_currents,
)
from .figures import check_package, with_figures
from .heat import Circuit, Drop
from .ratings import LED_VOLTAGES, Range


class Concern(NamedTuple):
    """A broken rating or a warning: the limit's name, and what is wrong and what to do."""

    limit: str
    message: str


@dataclass(frozen=True)
class PowerReport:
    """A design on its worst case: every output on, at the most current and the lowest V_F.

    Units are volts, amperes, ohms, watts and °C.
    """

    circuit: Circuit
    current: OutputCurrent
    v_ce: Range
    p_actual: float
    p_max: float
    junction: float
    #: At the typical current and the middle V_F. Nothing is judged by it.
    p_typical: float
    #: The largest duty cycle at this current, and the largest current at this duty cycle.
    max_duty: float
    max_current: OutputCurrent | None
    #: The series drop that would cure it, if it is too hot and one would.
    drop: Drop | None
    errors: tuple[Concern, ...]
    warnings: tuple[Concern, ...]


def check_power(
    part: str | Part,
    package: str,
    *,
    rext: str | float,
    vled: str | float,
    vf: str | float | tuple[float, float],
    vdd: str | float = NOMINAL_VDD,
    ambient: str | float = ROOM_TEMPERATURE,
    duty: str | float = 1.0,
    vdrop: str | float = 0.0,
    rdrop: str | float = 0.0,
    gain: str | int | None = None,
    **figures: str | float | None,
) -> PowerReport:
    """Work out a design. `vf` is a voltage, a lowest and a highest, or a colour such as "red".

    `theta`, `idd`, `max_junction` and `max_ground` give what the sheet lacks, or replace it.
    """
    part = with_figures(get_part(part), **figures)
    circuit = Circuit(
        part=part,
        package=check_package(part, package),
        vled=quantity("V_LED", vled, "V", VOLTS_RANGE, example="5 or 3V3"),
        vf=_forward_voltage(vf),
        vdd=quantity("V_DD", vdd, "V", VOLTS_RANGE, example="5 or 3V3"),
        ambient=quantity("an ambient", ambient, "°C", Range(-273.0, 1000.0), example="25"),
        duty=_duty(duty),
        vdrop=quantity("V_DROP", vdrop, "V", VOLTS_RANGE, example="3.3"),
        rdrop=quantity("R_DROP", rdrop, "Ω", Range(0.0, 1e6), example="68"),
        gain=gain_code(part, gain),
    )
    current = output_current(part, rext, gain=gain)
    p_actual = circuit.p_actual(current)
    return PowerReport(
        circuit=circuit,
        current=current,
        v_ce=circuit.v_ce(current),
        p_actual=p_actual,
        p_max=circuit.p_max,
        junction=circuit.ambient + p_actual * circuit.r_theta,
        p_typical=circuit.p_typical(current),
        max_duty=circuit.max_duty(current),
        max_current=circuit.max_current(),
        drop=circuit.needed_drop(current) if p_actual > circuit.p_max else None,
        errors=(*current_errors(part, current), *_circuit_errors(circuit, current)),
        warnings=(*current_warnings(part, current), *_circuit_warnings(circuit, current)),
    )


def current_errors(part: Part, current: OutputCurrent) -> Iterator[Concern]:
    """The ratings that R_EXT alone breaks."""
    ratings = part.ratings
    if current.maximum > ratings.max_current:
        yield Concern(
            "output_current",
            f"an output may sink {milliamps(current.maximum)}, over the limit of "
            f"{milliamps(ratings.max_current)}. Raise R_EXT.",
        )
    if ratings.max_ground_current and current.ground > ratings.max_ground_current:
        yield Concern(
            "ground_current",
            f"the ground current may reach {milliamps(current.ground)}, over the limit of "
            f"{milliamps(ratings.max_ground_current)}. Raise R_EXT.",
        )


def current_warnings(part: Part, current: OutputCurrent) -> Iterator[Concern]:
    """The warnings that R_EXT alone gives."""
    ratings = part.ratings
    if current.extrapolated:
        yield Concern(
            "extrapolated",
            f"the data sheet's {'formula' if ratings.formula else 'table'} covers "
            f"{_between(specified_currents(part))}, so these currents are extrapolated. "
            "Measure them.",
        )
    elif current.gain is not None:
        suits = ratings.gain_ranges[current.gain & 1]
        if not suits.low <= current.typical <= suits.high:
            yield Concern(
                "gain",
                f"with bit 0 of the gain code (CM) at {current.gain & 1}, the outputs suit "
                f"{_between(suits)}. Change that bit, and R_EXT with it.",
            )
    if ratings.detection_current and current.minimum <= ratings.detection_current:
        yield Concern(
            "detection",
            f"open-LED detection needs more than {milliamps(ratings.detection_current)}, and an "
            f"output may give only {milliamps(current.minimum)}. Lower R_EXT if you use it.",
        )
    if ratings.max_ground_current is None:
        yield Concern(
            "lacking",
            "no limit for the ground current is known from the data sheet, so that is not judged. "
            "--max-ground sets one.",
        )


def milliamps(amperes: float) -> str:
    """A current to three digits, or to the milliampere if it is large."""
    return f"{amperes * 1000:{'.3g' if amperes < 0.1 else '.0f'}} mA"


def _between(currents: Range) -> str:
    return f"{milliamps(currents.low)} to {milliamps(currents.high)}"


def _circuit_errors(circuit: Circuit, current: OutputCurrent) -> Iterator[Concern]:
    ratings, supply = circuit.part.ratings, circuit.part.supply
    if circuit.vled > ratings.max_vled:
        yield Concern(
            "vled",
            f"V_LED is {circuit.vled:g} V, over the limit of {ratings.max_vled:g} V. Lower it: a "
            "series drop does not help, as an output that is off sees the whole supply.",
        )
    if not supply.low <= circuit.vdd <= supply.high:
        yield Concern(
            "vdd", f"V_DD is {circuit.vdd:g} V. Keep it from {supply.low:g} to {supply.high:g} V."
        )
    if not ratings.ambient.low <= circuit.ambient <= ratings.ambient.high:
        yield Concern(
            "ambient",
            f"the ambient is {circuit.ambient:g} °C. Keep it from {ratings.ambient.low:g} to "
            f"{ratings.ambient.high:g} °C.",
        )
    if (v_ce := circuit.v_ce(current).low) < (needed := drop_out(circuit.part, current.typical)):
        yield Concern(
            "v_ce",
            f"V_CE may be only {v_ce:.3g} V, and an output needs {needed:g} V to "
            f"regulate. Raise V_LED by {needed - v_ce:.3g} V"
            f"{', or drop less' if circuit.vdrop or circuit.rdrop else ''}.",
        )
    if (p_actual := circuit.p_actual(current)) > circuit.p_max:
        yield Concern(
            "heat",
            f"P_D(act) of {p_actual:.2f} W is over P_D(max) of {circuit.p_max:.2f} W, so the "
            f"junction passes {circuit.max_junction:g} °C. Lower V_LED, the current or the duty "
            "cycle, or add a series drop.",
        )


def _circuit_warnings(circuit: Circuit, current: OutputCurrent) -> Iterator[Concern]:
    part, ratings, v_ce = circuit.part, circuit.part.ratings, circuit.v_ce(current)
    if v_ce.high > ratings.v_ce.high:
        yield Concern(
            "v_ce",
            f"V_CE may reach {v_ce.high:.3g} V, above the {ratings.v_ce.high:g} V that the "
            "outputs are meant for. A lower V_LED or a series drop would run cooler.",
        )
    needed = drop_out(circuit.part, current.typical)
    if needed <= v_ce.low < ratings.table_v_ce:
        yield Concern(
            "v_ce",
            f"V_CE may be only {v_ce.low:.3g} V, and the currents are specified at "
            f"{ratings.table_v_ce:g} V. Expect somewhat less.",
        )
    if part.detector and v_ce.low < needed:
        yield Concern(
            "detection",
            "open-LED detection will not work while the supply or a resistor limits the current: "
            "a good LED may read as open.",
        )
    if part.modes and part.modes.vdd and circuit.vdd < part.modes.vdd:
        yield Concern(
            "detection",
            f"open-LED detection is specified from a V_DD of {part.modes.vdd:g} V, not at "
            f"{circuit.vdd:g} V. Raise V_DD if you use it.",
        )
    if ratings.short_v_ce and v_ce.high > ratings.short_v_ce:
        yield Concern(
            "detection",
            f"V_CE may reach {v_ce.high:.3g} V, and above {ratings.short_v_ce:g} V a good LED may "
            "read as shorted. Lower V_LED or add a series drop if you use detection.",
        )
    if ratings.max_junction is None:
        yield Concern(
            "lacking",
            "no limit for the junction is known from the data sheet, so it is held to "
            f"{circuit.max_junction:g} °C, which other ratings allow. --max-junction sets one.",
        )
    if not ratings.has_max_i_dd:
        yield Concern(
            "lacking",
            f"the data sheet lacks a maximum I_DD, so {milliamps(current.i_dd)} rests on a typical "
            "figure. --idd sets one.",
        )


def _forward_voltage(vf: str | float | tuple[float, float]) -> Range:
    if isinstance(vf, str) and vf.strip().isalpha():
        if found := LED_VOLTAGES.get(vf.strip().lower()):
            return found
        raise InputError(f"there is no LED colour {vf!r}: choose one of {', '.join(LED_VOLTAGES)}")
    ends = re.split(r"\.\.|(?<=[\dVv ])[-–]", vf, maxsplit=1) if isinstance(vf, str) else vf
    volts = [
        quantity("V_F", end, "V", VOLTS_RANGE, example="2.1 or 1.8-2.2")
        for end in (ends if isinstance(ends, list | tuple) else [ends])
    ]
    return Range(min(volts), max(volts))


def _duty(duty: str | float) -> float:
    try:
        if isinstance(duty, str) and duty.strip().endswith("%"):
            share = float(duty.strip()[:-1]) / 100
        else:
            top, slash, bottom = str(duty).partition("/")
            share = float(top) / (float(bottom) if slash else 1)
    except (ValueError, ZeroDivisionError):
        share = -1
    if not 0 < share <= 1:
        raise InputError(
            f"a duty cycle of {duty!r} is not above 0 and at most 1: write it like 0.25, 25% or 1/4"
        )
    return share
