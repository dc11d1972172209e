"""Applies the inputs of a core, as recorded, to the reference model."""

from collections.abc import Iterable, Mapping
from math import inf

from ...sim.model.cascade import Cascade
from ...sim.model.events import OE_N, SCLK
from ...spec.parts import NOMINAL_VDD, ROOM_TEMPERATURE
from ..harness.recording import LED_OPEN, LED_SHORT, OVERTEMP, RST, UNDERVOLTAGE


class Replay:
    """Powers `model` up with its pins at `start`. `rst` is a lockout of every chip.

    `racing` maps a load's time and a chip's place to the outputs that may read either way.
    """

    def __init__(
        self, model: Cascade, start: Iterable[int], racing: Mapping[tuple[int, int], int]
    ) -> None:
        self._model, self._racing = model, racing
        self._supply = {UNDERVOLTAGE: 0, RST: 0}
        model.start(start)

    def run(self, changes: Iterable[tuple[int, int, int]]) -> None:
        """Apply each (time, port, value)."""
        model, change, levels = self._model, self._model.change, self._model.levels
        for model.now, port, value in changes:
            if self._racing and value and port in (SCLK, OE_N):
                for place, chip in enumerate(model.chips):
                    chip.doubtful_outputs = self._racing.get((model.now, place), 0)
            if port <= SCLK:  # Nearly all are, and with no X and no checker they need no more.
                levels[port] = value
                if value and port == SCLK:
                    model.edge()
            elif port <= OE_N:
                change(port, value)
            else:
                self._fault(port, value)

    def _fault(self, port: int, value: int) -> None:
        model = self._model
        if port in self._supply:
            self._supply[port] = value
        for place, chip in enumerate(model.chips):
            if port == LED_OPEN:
                chip.open_leds = model.split(value)[place]
            elif port == LED_SHORT:
                chip.shorted_leds = model.split(value)[place]
            elif port == OVERTEMP:
                chip.set_temperature(model.now, inf if value >> place & 1 else ROOM_TEMPERATURE)
            else:
                is_low = self._supply[RST] or self._supply[UNDERVOLTAGE] >> place & 1
                chip.set_supply(model.now, 0.0 if is_low else NOMINAL_VDD)
        model.after_fault()
