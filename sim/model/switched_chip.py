"""A chip with `Switch.OE_THEN_LE`: TI's rules enter, leave and no-latch-in-switch."""

from ...spec import Mode
from .chip import Chip, Pulse


class SwitchedChip(Chip):
    """Three edges with `oe_n` at 1, 0, 1 start a switch, and `le` at the next picks the mode."""

    def pulsed(self, ago: int) -> bool:
        """See `Chip`. Here `le` does not count."""
        return self._oe_n_was(len(self._oe_pulse), ago)

    def started(self, ago: int) -> bool:
        """Whether a switch had its third edge `ago` edges before the last."""
        return self._oe_n_was(len(self._lead_in), ago)

    @property
    def switching(self) -> bool:
        """Whether it is between the third edge of a switch and the fifth."""
        return self.started(0) or self.started(1)

    def _oe_n_was(self, count: int, ago: int) -> bool:
        steps = self.steps[len(self.steps) - ago - count :]
        for step, wanted in zip(steps, self._lead_in[:count], strict=False):
            if step is None or step.oe_n != wanted.oe_n:
                return False
        return True

    def _le_rise(self, now: int) -> None:
        if self.switching:
            self.pulse = Pulse.REFUSED
        else:
            self._open(now)

    def _le_at_edge(self) -> None:
        if self.started(0):
            self.pulse = Pulse.REFUSED

    def _end_sequence(self, now: int) -> None:
        self.chosen = None
        if self.started(2) and (fourth := self.steps[-2]):
            self.chosen = Mode.TEST if fourth.le else Mode.NORMAL
            self._set_mode(now, self.chosen)
            self.was_hot &= self.hot or self.chosen is Mode.TEST
        if self.pulse is Pulse.REFUSED and not self.switching:
            self._open(now)
