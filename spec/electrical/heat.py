"""The data sheets' formulas for dissipation, on the worst case, and what they leave room for."""

from dataclasses import dataclass
from math import inf

from ..errors import InputError
from ..part import Part
from .current import REXT_RANGE, OutputCurrent, drop_out, nearest_e96, output_current
from .ratings import Range


@dataclass(frozen=True)
class Drop:
    """A drop in series with each LED that is enough to cool the chip and still lets it regulate."""

    #: V_DROP, for a Zener or a string of diodes.
    volts: Range
    #: R_DROP, if any resistor will do over the whole spread of current.
    ohms: Range | None
    #: An E96 value within `ohms`, and the power that it burns while its LED is on.
    resistor: float | None
    resistor_watts: float | None


@dataclass(frozen=True, kw_only=True)
class Circuit:
    """All that decides the heat, but for R_EXT. `vdrop` and `rdrop` are in series with each LED."""

    part: Part
    package: str
    vled: float
    vf: Range
    vdd: float
    ambient: float
    duty: float
    vdrop: float
    rdrop: float
    gain: int | None = None

    @property
    def r_theta(self) -> float:
        """From junction to ambient, in °C/W."""
        if (r_theta := self.part.ratings.packages[self.package]) is None:
            raise InputError(
                f"the {self.part.name.upper()}'s data sheet gives no thermal resistance: give "
                "that of your package and board with --theta, in °C/W"
            )
        return r_theta

    @property
    def max_junction(self) -> float:
        """The sheet's limit. If it has none, the most that its other ratings show to be safe."""
        ratings = self.part.ratings
        if ratings.max_junction is not None:
            return ratings.max_junction
        return (ratings.safe_junctions or {}).get(self.package, ratings.ambient.high)

    @property
    def p_max(self) -> float:
        """P_D(max)."""
        return max(self.max_junction - self.ambient, 0) / self.r_theta

    def v_ce(self, current: OutputCurrent) -> Range:
        """Across an output: with the highest V_F and current, and with the lowest."""
        left = self.vled - self.vdrop
        low = left - self.vf.high - current.maximum * self.rdrop
        return Range(round(low, 9), round(left - self.vf.low - current.minimum * self.rdrop, 9))

    def p_actual(self, current: OutputCurrent) -> float:
        """P_D(act), with every output on."""
        return self.duty * self._p_outputs(current) + self.vdd * current.i_dd

    def p_typical(self, current: OutputCurrent) -> float:
        """The same with the typical current and the middle V_F."""
        v_ce = self.vled - self.vdrop - self.vf.middle - current.typical * self.rdrop
        outputs = self.part.outputs * max(v_ce, 0) * current.typical
        return self.duty * outputs + self.vdd * current.i_dd

    def max_duty(self, current: OutputCurrent) -> float:
        """The largest duty cycle that the heat allows."""
        room, outputs = self.p_max - self.vdd * current.i_dd, self._p_outputs(current)
        return 0.0 if room < 0 else min(room / outputs, 1.0) if outputs else 1.0

    def max_current(self) -> OutputCurrent | None:
        """The most current that the heat and the current ratings allow, if they allow any."""
        too_low, enough = REXT_RANGE
        if not self._allows(output_current(self.part, enough, gain=self.gain)):
            return None
        while enough / too_low > 1 + 1e-9:
            middle = (too_low * enough) ** 0.5
            if self._allows(output_current(self.part, middle, gain=self.gain)):
                enough = middle
            else:
                too_low = middle
        return output_current(self.part, enough, gain=self.gain)

    def needed_drop(self, current: OutputCurrent) -> Drop | None:
        """The drop that would do in place of `vdrop` and `rdrop`, if there is one."""
        room = self.p_max - self.vdd * current.i_dd
        if room <= 0 or not self.duty:
            return None
        each = room / (self.duty * self.part.outputs)
        across = self.vled - self.vf.low
        most = self.vled - self.vf.high - drop_out(self.part, current.typical)
        volts = Range(max(across - each / current.maximum, 0), most)
        if volts.low > volts.high:
            return None
        # Less current drops less across a resistor, so the hottest case may be inside the spread.
        hottest = min(max(2 * each / across, current.minimum), current.maximum)
        ohms = Range(max(across - each / hottest, 0) / hottest, most / current.maximum)
        if not ohms.low <= ohms.high > 0:
            return Drop(volts, None, None, None)
        resistor = nearest_e96(ohms.middle)
        if not ohms.low <= resistor <= ohms.high:
            return Drop(volts, ohms, None, None)
        return Drop(volts, ohms, resistor, resistor * current.maximum**2)

    def _p_outputs(self, current: OutputCurrent) -> float:
        across, amperes = max(self.vled - self.vdrop - self.vf.low, 0), current.maximum
        if self.rdrop:  # An output burns most when the resistor takes half the voltage.
            amperes = min(max(across / (2 * self.rdrop), current.minimum), current.maximum)
        return self.part.outputs * amperes * max(across - amperes * self.rdrop, 0)

    def _allows(self, current: OutputCurrent) -> bool:
        ratings = self.part.ratings
        return (
            current.maximum <= ratings.max_current
            and current.ground <= (ratings.max_ground_current or inf)
            and self.p_actual(current) <= self.p_max
            and (not self.rdrop or self.v_ce(current).low >= drop_out(self.part, current.typical))
        )
