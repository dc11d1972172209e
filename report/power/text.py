"""What `a627x power` prints: a table, or a JSON object."""

from dataclasses import dataclass
from math import ceil, floor
from textwrap import fill

from ...spec import OutputCurrent, Part, PowerReport
from ...spec.electrical.power import Concern, milliamps
from ...spec.electrical.ratings import Range
from ..table import format_table


@dataclass(frozen=True)
class Answer:
    """`ideal_rext` is there if a current was asked for, and `heat` if a circuit was given."""

    part: Part
    current: OutputCurrent
    ideal_rext: float | None
    heat: PowerReport | None
    errors: tuple[Concern, ...]
    warnings: tuple[Concern, ...]


def as_text(answer: Answer) -> str:
    """The figures, the concerns and the verdict."""
    current, ratings, heat = answer.current, answer.part.ratings, answer.heat
    rext = f"{current.rext:g} Ω"
    if answer.ideal_rext:
        rext += f", the nearest E96 value to {answer.ideal_rext:.1f} Ω"
    spread = (current.minimum, "min"), (current.typical, "typ"), (current.maximum, "max")
    most = ratings.max_ground_current
    rows = [
        ("R_EXT", rext),
        *_gain_rows(answer.part, current),
        ("Output current", ", ".join(f"{milliamps(i)} {k}" for i, k in spread) + _mark(current)),
        ("Ground current", milliamps(current.ground) + (f" of {milliamps(most)}" if most else "")),
        *(_heat_rows(heat) if heat else []),
    ]
    if not answer.part.detector:
        rows.append(("Open-LED detection", "none on this part"))
    concerns = [
        fill(
            f"{severity} {limit}: {message}", 100, subsequent_indent="    ", break_on_hyphens=False
        )
        for severity, found in (("error", answer.errors), ("warning", answer.warnings))
        for limit, message in found
    ]
    if answer.errors:
        verdict = f"FAILED: {', '.join(error.limit for error in answer.errors)}"
    elif heat:
        verdict = "PASSED: within the ratings"
    else:
        verdict = "The current is within the ratings. For heat, give --package, --vled and --vf."
    blocks = (_heading(answer.part, heat), format_table(rows), "\n".join(concerns), verdict)
    return "\n\n".join(filter(None, blocks))


def _heading(part: Part, heat: PowerReport | None) -> str:
    """The design in one line, and the case that is judged in another."""
    design = part.name.upper()
    if heat:
        design = (
            f"{describe(heat)}, {heat.circuit.ambient:g} °C, duty {100 * heat.circuit.duty:.4g}%"
        )
    return f"{design}\nJudged on {_worst_case(part, heat)}."


def _worst_case(part: Part, heat: PowerReport | None) -> str:
    ends = ", at each end of V_F" if heat and heat.circuit.vf.low < heat.circuit.vf.high else ""
    return f"the worst case: all {part.outputs} outputs on, at the maximum current{ends}"


def describe(heat: PowerReport) -> str:
    """The part and its voltages."""
    circuit = heat.circuit
    words = [
        f"{circuit.part.name.upper()} in {circuit.package}",
        f"V_LED {circuit.vled:g} V",
        f"V_F {_span(circuit.vf, 'V')}",
        f"V_DROP {circuit.vdrop:g} V" if circuit.vdrop else "",
        f"R_DROP {circuit.rdrop:g} Ω" if circuit.rdrop else "",
        f"V_DD {circuit.vdd:g} V",
    ]
    return ", ".join(filter(None, words))


def _gain_rows(part: Part, current: OutputCurrent) -> list[tuple[str, str]]:
    if not part.gain or (code := current.gain) is None:
        return []
    whence = " (as at power-up)" if code == part.gain.power_up else ""
    return [("Gain code", f"0x{code:02X}{whence}, a gain of {part.gain.factor(code):.3g}")]


def _heat_rows(heat: PowerReport) -> list[tuple[str, str]]:
    circuit, most = heat.circuit, heat.max_current
    # R_EXT, the duty cycle and the drops are rounded towards safety: typed back in, they pass.
    largest = most and (
        f"{milliamps(most.typical)} typ at this duty cycle, with R_EXT of {ceil(most.rext)} Ω or "
        f"more{_mark(most)}"
    )
    rows = [
        ("V_CE", _span(heat.v_ce, "V")),
        ("P_D(act)", f"{heat.p_actual:.2f} W (typically {heat.p_typical:.2f} W)"),
        ("P_D(max)", f"{heat.p_max:.2f} W at {circuit.r_theta:g} °C/W"),
        ("Junction", f"{heat.junction:.0f} °C of {circuit.max_junction:g} °C"),
        ("Largest duty cycle", f"{floor(1000 * heat.max_duty) / 10:g}% at this current"),
        ("Largest current", largest or "none"),
    ]
    if drop := heat.drop:
        rows.append(("V_DROP needed", _span(_inwards(drop.volts, 100), "V")))
        resistor = "none suits the whole spread of current: use a Zener or diodes"
        if drop.ohms:
            resistor = f"{_span(_inwards(drop.ohms, 10), 'Ω')} for each LED"
        if drop.resistor:
            resistor += f", such as {drop.resistor:g} Ω, which burns {drop.resistor_watts:.2f} W"
        rows.append(("R_DROP needed", resistor))
    elif heat.p_actual > heat.p_max:
        rows.append(("V_DROP needed", "none would cool it enough and still let it regulate"))
    return rows


def _mark(current: OutputCurrent) -> str:
    return " (extrapolated)" if current.extrapolated else ""


def _inwards(bounds: Range, steps: int) -> Range:
    low, high = ceil(bounds.low * steps - 1e-6) / steps, floor(bounds.high * steps + 1e-6) / steps
    return Range(low, high) if low <= high else bounds


def _span(bounds: Range, unit: str) -> str:
    low, high = (f"{round(bound, 2):g}" for bound in bounds)
    return f"{low} {unit}" if low == high else f"{low} to {high} {unit}"


def as_object(answer: Answer) -> dict[str, object]:
    """docs/power.md lists the keys. Each ends in its unit."""
    keys: dict[str, object] = {
        "part": answer.part.name,
        "ok": not answer.errors,
        "judged_on": _worst_case(answer.part, answer.heat),
        "ideal_rext_ohm": answer.ideal_rext,
        "gain_code": None if answer.current.gain is None else f"0x{answer.current.gain:02X}",
        **_current_keys(answer.current),
        "i_dd_ma": _milli(answer.current.i_dd),
        "ground_current_ma": _milli(answer.current.ground),
    }
    if heat := answer.heat:
        drop = heat.drop
        keys |= {
            "package": heat.circuit.package,
            "v_f_v": _bounds(heat.circuit.vf),
            "v_ce_v": _bounds(heat.v_ce),
            "p_act_w": heat.p_actual,
            "p_typ_w": heat.p_typical,
            "p_max_w": heat.p_max,
            "junction_c": heat.junction,
            "max_duty": heat.max_duty,
            "max_current": heat.max_current and _current_keys(heat.max_current),
            "v_drop_v": drop and _bounds(drop.volts),
            "r_drop_ohm": drop and drop.ohms and {**_bounds(drop.ohms), "e96": drop.resistor},
        }
    return keys | {
        "errors": [concern._asdict() for concern in answer.errors],
        "warnings": [concern._asdict() for concern in answer.warnings],
    }


def _current_keys(current: OutputCurrent) -> dict[str, object]:
    spread = {"min": current.minimum, "typ": current.typical, "max": current.maximum}
    return {
        "rext_ohm": current.rext,
        "current_ma": {key: _milli(amperes) for key, amperes in spread.items()},
        "extrapolated": current.extrapolated,
    }


def _bounds(bounds: Range) -> dict[str, float]:
    return {"min": bounds.low, "max": bounds.high}


def _milli(value: float) -> float:
    return round(value * 1000, 6)
