"""The differences that the two data sheets show, whatever the host does."""

from collections.abc import Iterator
from dataclasses import dataclass

from ...spec import Mode, Part, nearest_e96, output_current, rext_for
from ...spec.electrical.current import drop_out, specified_currents
from ...spec.electrical.power import current_errors, milliamps
from ...spec.traits import Switch
from ...spec.units import format_time
from .difference import Difference, Kind, Weight

#: Where R_EXT is not given, the parts are compared at this current.
_USUAL_CURRENT = 0.02

#: Currents within this ratio are alike, and one above the other is a danger to the LEDs.
_ALIKE, _TOO_MUCH = 1.03, 1.5


@dataclass(frozen=True, kw_only=True)
class Socket:
    """The part that is fitted, and what is known of its board, in ohms and volts."""

    part: Part
    rext: float | None = None
    vdd: float | None = None
    vled: float | None = None

    @property
    def ohms(self) -> float:
        """R_EXT, or a usual one."""
        return self.rext or rext_for(self.part, _USUAL_CURRENT)

    @property
    def amperes(self) -> float:
        """The present typical current."""
        return output_current(self.part, self.ohms).typical

    def rext_to_fit(self, other: Part) -> float:
        """The E96 value with which `other` gives the present current."""
        return nearest_e96(rext_for(other, self.amperes))

    def can_supply(self, other: Part) -> bool:
        """False if V_DD is known, and `other` is not rated for it."""
        return self.vdd is None or other.supply.low <= self.vdd <= other.supply.high


def sheet_differences(socket: Socket, other: Part) -> Iterator[Difference]:
    """All but the timing, which a run judges better."""
    yield from _current(socket, other)
    yield from _voltage(socket, other)
    yield from _supply(socket, other)
    for message in (*_test_mode(socket.part, other), *_other_features(socket.part, other)):
        yield Difference(Kind.FEATURE, message)


def stricter_limits(part: Part, other: Part) -> Iterator[Difference]:
    """The timing rules in which `other` asks for more."""
    present = part.limits[Mode.NORMAL]
    longer = [
        f"{rule} {format_time(least)} "
        f"({format_time(present[rule]) if rule in present else 'no limit'})"
        for rule, least in other.limits[Mode.NORMAL].items()
        if least > present.get(rule, 0) and rule != "t_w_detect"
    ]
    if longer:
        yield Difference(Kind.FEATURE, f"needs longer times from the host: {', '.join(longer)}.")


def _current(socket: Socket, other: Part) -> Iterator[Difference]:
    same = output_current(other, socket.ohms)
    ratio, fit = same.typical / socket.amperes, socket.rext_to_fit(other)
    change = f"{ratio:.1f} times the" if ratio > _TOO_MUCH else f"{abs(ratio - 1):.0%} "
    change += "" if ratio > _TOO_MUCH else "more" if ratio > 1 else "less"
    message = (
        f"gives {change} current from the same resistor: {milliamps(same.typical)} with "
        f"{socket.ohms:.4g} Ω, in place of {milliamps(socket.amperes)}. "
        + (f"Fit {fit:g} Ω." if socket.rext else "Give --rext for the resistor to fit.")
    )
    if ratio > _TOO_MUCH:
        yield Difference(Kind.CURRENT, message, Weight.DANGER, f"{ratio:.1f} times the current")
    elif not 1 / _ALIKE <= ratio <= _ALIKE:
        yield Difference(Kind.CURRENT, message)
    if not socket.rext:
        return
    fitted = output_current(other, fit)
    if error := next(current_errors(other, fitted), None):
        message = f"cannot give {milliamps(socket.amperes)}: with {fit:g} Ω, {error.message}"
        yield Difference(Kind.CURRENT, message, Weight.DANGER, "over its rated current")
    elif fitted.extrapolated:
        least, most = map(milliamps, specified_currents(other))
        message = f"is specified from {least} to {most}, so its currents here are extrapolated."
        yield Difference(Kind.CURRENT, message)


def _voltage(socket: Socket, other: Part) -> Iterator[Difference]:
    was, now = socket.part.ratings, other.ratings
    limit, headline = now.max_vled, f"outputs take only {now.max_vled:g} V"
    if socket.vled is not None and socket.vled > limit:
        message = f"its {headline}, and the LEDs' supply is {socket.vled:g} V."
        yield Difference(Kind.VOLTAGE, message, Weight.DANGER, headline)
    elif limit < was.max_vled:
        message = f"its {headline}, not {was.max_vled:g} V. The LEDs' supply must be no higher."
        if socket.vled is None and limit < was.max_vled / 2:
            yield Difference(Kind.VOLTAGE, message, Weight.DANGER, headline)
        else:
            yield Difference(Kind.VOLTAGE, message)
    had, needs = (drop_out(part, socket.amperes) for part in (socket.part, other))
    if needs > had:
        yield Difference(
            Kind.VOLTAGE,
            f"needs {needs:g} V across an output at {milliamps(socket.amperes)}, not {had:g} V.",
        )
    if socket.part.detector and now.short_v_ce and now.short_v_ce < (was.short_v_ce or limit):
        yield Difference(
            Kind.VOLTAGE,
            f"may read a good LED as shorted, with more than {now.short_v_ce:g} V across its "
            "output.",
        )


def _supply(socket: Socket, other: Part) -> Iterator[Difference]:
    part, (low, high) = socket.part, other.supply
    needs = f"needs a V_DD of {low:g} to {high:g} V"
    if not socket.can_supply(other):
        yield Difference(Kind.SUPPLY, f"{needs}, and the board has {socket.vdd:g} V.", Weight.FAILS)
    elif socket.vdd is None and (low > part.supply.low or high < part.supply.high):
        yield Difference(
            Kind.SUPPLY, f"{needs}, not {part.supply.low:g} to {part.supply.high:g} V."
        )
    if (share := other.input_levels.high) > part.input_levels.high:
        yield Difference(
            Kind.SUPPLY,
            f"reads an input as high from {share:g} × V_DD, not {part.input_levels.high:g} × V_DD.",
        )
    least = other.modes and other.modes.vdd
    if least and part.modes and not part.modes.vdd and (socket.vdd or 0) < least:
        yield Difference(Kind.SUPPLY, f"its Test mode is specified only from {least:g} V.")


def _test_mode(part: Part, other: Part) -> Iterator[str]:
    if part.gain and not other.gain:
        yield "has no gain latch: a gain code would be latched as a pattern."
    if part.modes and not other.modes:
        yield "has no Test mode and finds no faulty LEDs. The entry sequence latches a pattern."
    if other.modes and not part.modes:
        yield "has a Test mode, which an oe_n pulse over exactly one clock edge can begin to enter."
    if not (part.modes and part.detector and other.modes and other.detector):
        return
    if other.gain and not part.gain:
        yield "in Test mode le sets the gain, not the pattern: latch the pattern in Normal mode."
    if other.modes.switch is not part.modes.switch:
        yield (
            "changes mode only if all ten levels of a sequence match."
            if other.modes.switch is Switch.WHOLE_ROW
            else "starts a mode switch on oe_n alone, and latches nothing until that ends."
        )
    if other.detector.loads_at_edges != part.detector.loads_at_edges:
        yield (
            "loads a detection's result at the clock edges with oe_n low, not as oe_n rises."
            if other.detector.loads_at_edges
            else "loads a detection's result only as oe_n rises: read sdo after that."
        )
    if other.detector.once and not part.detector.once:
        yield "allows one detection for each entry to Test mode, and its sequences must alternate."
    if part.detector.finds_shorts and not other.detector.finds_shorts:
        yield "finds open LEDs, but no shorted ones."


def _other_features(part: Part, other: Part) -> Iterator[str]:
    if part.thermal and not other.thermal:
        yield "has no thermal shutdown."
    if part.power_on_reset and not other.power_on_reset:
        yield "promises no reset at power-up: keep oe_n high until the first frame is latched."
    if part.t_d and not other.t_d:
        yield "switches all outputs at once, with no stagger: check the supply's decoupling."
    if other.t_off > part.wave_time:
        yield (
            f"takes {format_time(other.t_off)} to turn off, not {format_time(part.t_off)}: a "
            "multiplexed display needs that much blanking."
        )
    if (hottest := other.ratings.ambient.high) < part.ratings.ambient.high:
        yield f"is rated to an ambient of {hottest:g} °C, not {part.ratings.ambient.high:g} °C."
