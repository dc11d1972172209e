"""The reference model's engine: chips in cascade, and the pins that they share."""

from collections.abc import Iterable

from ...spec import Mode, Part
from ..records import Detection, Frame, Journal, ModeChange
from ..trace import PINS, PULLS, X, Z
from .chip import Chip, Pulse
from .events import LE, OE_N, SCLK, SDI, Watcher


class Cascade:
    """What stands behind a `Chain`. It checks no arguments, and its user sets `now`."""

    def __init__(
        self,
        part: Part,
        count: int,
        *,
        timed: bool = False,
        recorded: bool = False,
        journals: bool = False,
    ) -> None:
        self.part = part
        self.width = part.outputs * count
        self.mask = (1 << self.width) - 1
        self.timed, self.recorded = timed, recorded
        self.chips = [
            Chip(part, Journal() if journals else None, timed=timed) for _ in range(count)
        ]
        #: The chip whose state stands for the chain's, where faults have made them differ.
        self.lead = self.chips[0]
        self.mode = Mode.NORMAL
        self.now = self.edges = 0
        self.frames: list[Frame] = []
        self.mode_changes: list[ModeChange] = []
        self.detections: list[Detection] = []
        self.watcher: Watcher | None = None
        #: The pins as they were set, and as the chips see them.
        self.given = [0, 0, 0, 1]
        self.levels = [0, 0, 0, 1]
        #: Whether each pin has had a known level, and whether any pin has been set.
        self.seen = [True] * len(PINS)
        self.started = False
        if recorded:
            for chip in self.chips:
                chip.doubtful_leds = chip.outputs.latches_unknown = chip.mask
                chip.restore(0, 0, chip.mask)

    @property
    def register(self) -> int:
        """The whole register."""
        return self.join(chip.register for chip in self.chips)

    @property
    def unknown(self) -> int:
        """Its unknown bits."""
        return self.join(chip.unknown for chip in self.chips)

    @property
    def latches(self) -> int:
        """All latches."""
        return self.join(chip.outputs.latches for chip in self.chips)

    def join(self, shares: Iterable[int]) -> int:
        """The chain's value, from each chip's."""
        return sum(share << place * self.part.outputs for place, share in enumerate(shares))

    def split(self, value: int) -> list[int]:
        """Each chip's share of the chain's value."""
        places = range(0, self.width, self.part.outputs)
        return [value >> place & self.lead.mask for place in places]

    def start(self, levels: Iterable[int]) -> None:
        """The pins' levels at power-up."""
        self.started, self.seen = True, [False] * len(PINS)
        for pin, level in enumerate(levels):
            self.change(pin, level)

    def change(self, pin: int, level: int) -> None:
        """One pin gets a new level."""
        self.given[pin] = level
        if level >= X:
            level = PULLS[pin] if level == Z else X
            if level == X and pin != SDI:
                if self.watcher:
                    self.watcher.on_unknown(pin)
                return
        changed, first = level != self.levels[pin], not self.seen[pin]
        if not changed and not first:
            return
        self.levels[pin] = level
        if first:
            self.seen[pin] = level != X
        if pin == SCLK:
            if level and not first:
                self.edge()
        elif pin == LE and changed:
            latched = [chip.set_le(self.now, level) for chip in self.chips]
            if any(latched):
                self._note_frame()
        elif pin == OE_N and changed:
            self._set_oe_n(level)
        if self.watcher:
            self.watcher.on_change(pin, level, first)

    def after_fault(self) -> None:
        """To be called when a chip's supply or temperature has changed."""
        self._note_mode()
        if self.watcher:
            self.watcher.on_fault()

    def end_frame(self) -> None:
        """Count an `le` pulse that is latching, and has not ended, as a frame."""
        if self.lead.pulse is Pulse.OPEN:
            self._note_frame()

    def edge(self) -> None:
        """`sclk` has risen."""
        self.edges += 1
        now, sdi = self.now, self.levels[SDI]
        for chip in self.chips:
            sdo, top = chip.sdo(now), chip.top
            chip.edge(now, sdi)
            sdi = top if self.recorded else sdo
        if self.lead.mode is not self.mode:
            self._note_mode()

    def _set_oe_n(self, level: int) -> None:
        lit = [chip.set_oe_n(self.now, level) for chip in self.chips]
        if lit.count(None) < len(lit):
            outputs, known = self.join(share or 0 for share in lit), self.mask & ~self.unknown
            self.detections.append(Detection(self.now, outputs, self.register, known, self.edges))

    def _note_frame(self) -> None:
        unknown = self.join(chip.outputs.latches_unknown for chip in self.chips)
        self.frames.append(Frame(self.now, self.latches, self.mask & ~unknown))

    def _note_mode(self) -> None:
        self.lead = min(self.chips, key=lambda c: (c.locked, c.mode is Mode.NORMAL, c.hot))
        if self.lead.mode is not self.mode:
            self.mode = self.lead.mode
            self.mode_changes.append(ModeChange(self.now, self.mode))
