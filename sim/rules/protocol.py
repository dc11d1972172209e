"""The checker's rules that are not about time, and the sorting of pin changes into events."""

import numpy as np

from ...spec import Mode
from ...spec.parts import TEST_MODE_VDD
from ...spec.sequences import DETECT_EDGES, ENTER, LEAD_IN, LEAVE, OE_PULSE
from ..findings import Tally
from ..model.cascade import Cascade
from ..model.chip import Pulse
from ..model.events import LE, OE_N, SCLK, SDI, Event
from ..model.stretch import Stretch
from ..trace import PINS, Times, X
from .intervals import Stopwatch


class ProtocolRules:
    """The `Watcher` of a checked chain. What the chips do, it reads from the model."""

    def __init__(self, chain: Cascade, stopwatch: Stopwatch, tally: Tally) -> None:
        self._chain, self._stopwatch, self._tally = chain, stopwatch, tally
        # The chain as it was before the latest change.
        self._mode, self._top = Mode.NORMAL, X
        self._frames = self._detections = 0
        self._locked = self._low_supply = False

        self._driven = [False] * len(PINS)
        self._ever_open = self._ever_low = False
        #: The count of edges at the last latch. A recording may start in the middle of a frame.
        self._latched_at: int | None = None if chain.recorded else 0
        #: The recorded `sdo`, and when the register last moved.
        self._sdo, self._moved = X, 0
        #: After this long, the sample before an edge must show the register's top bit.
        self._sdo_delay = chain.part.t_do + max(stopwatch.resolution, 1)
        self.on_fault()

    def on_change(self, pin: int, level: int, first: bool) -> None:
        """See `Watcher`."""
        chain = self._chain
        self._driven[pin] |= chain.given[pin] < X
        self._ever_low |= pin == OE_N and not level
        if self._locked:
            return
        if pin == SDI:
            event = Event.SDI_CHANGE
        elif pin == SCLK:
            event = self._edge() if level and not first else Event.SCLK_FALL
        elif pin == LE:
            event = Event.LE_RISE if level else Event.LE_FALL
            self._ever_open |= bool(level)
            self._check_new_frame()
        elif level:
            event = self._oe_n_rise()
        else:
            event = Event.OE_FALL
            self._check_enabled(chain.now)
        if not first:
            self._stopwatch.event(event, chain.now, self._mode)
        self._mode, self._top = chain.mode, chain.chips[-1].top

    def on_unknown(self, pin: int) -> None:
        """See `Watcher`."""
        if (self._driven[pin] or self._chain.edges) and not self._locked:
            self._tally.note("unknown_level", self._chain.now, PINS[pin])

    def on_sdo(self, level: int) -> None:
        """See `Watcher`."""
        self._sdo = level

    def on_fault(self) -> None:
        """See `Watcher`."""
        chain = self._chain
        was_locked, self._locked = self._locked, chain.lead.locked
        if self._locked:
            self._stopwatch.running.clear()
        elif was_locked:
            self._latched_at, self._ever_open = chain.edges, bool(chain.levels[LE])
            if not chain.levels[OE_N]:
                self._check_enabled(chain.now)
        if not chain.lead.enabled:
            self._stopwatch.running.pop("t_bypass", None)
        if chain.chips[-1].top != self._top:
            self._moved = chain.now
        self._mode, self._top = chain.mode, chain.chips[-1].top
        self._check_supply()

    def on_stretch(self, stretch: Stretch) -> None:
        """See `Watcher`."""
        chain, trace = self._chain, stretch.trace
        self._stopwatch.stretch(stretch, self._mode)
        self._note_all("clock_while_open", trace.time[stretch.events[Event.BYPASS_EDGE][1]])

        first_open = stretch.le_rises[0] if len(stretch.le_rises) else len(trace)
        if len(early := stretch.oe_falls[stretch.oe_falls < first_open]):
            self._check_enabled(int(trace.time[early[0]]), len(early))
        self._ever_open |= len(stretch.le_rises) > 0
        self._ever_low |= len(stretch.oe_falls) > 0

        if len(ends := stretch.frame_edges + (chain.edges - len(stretch.edges))):
            previous = ends[0] if self._latched_at is None else self._latched_at
            lengths = np.diff(ends, prepend=previous)
            if len(short := np.flatnonzero((lengths > 0) & (lengths < chain.width))):
                time = trace.time[stretch.le_falls[short[0]]]
                self._short_frame(int(time), int(lengths[short[0]]), len(short))
            self._frames, self._latched_at = len(chain.frames), int(ends[-1])

        if trace.sdo is not None:
            times, seen = trace.time[stretch.edges], trace.sdo[stretch.edges - 1]
            tops, known = stretch.tops()
            settled = np.diff(times, prepend=self._moved) >= self._sdo_delay
            self._note_all("sdo_mismatch", times[known & settled & (seen + tops == 1)])
            self._sdo = int(trace.sdo[-1])
        if len(stretch.edges):
            self._moved = int(trace.time[stretch.edges[-1]])
        self._top = chain.chips[-1].top

    def on_end(self) -> None:
        """The run is over."""
        chain = self._chain
        chain.end_frame()
        self._check_new_frame()
        if chain.mode is Mode.TEST:
            self._tally.note("left_in_test_mode", chain.now)
        if chain.frames and not self._ever_low:
            self._tally.note("never_enabled", chain.frames[0].time)

    def _edge(self) -> Event:
        chain, chip, note = self._chain, self._chain.lead, self._tally.note
        if chain.levels[SDI] == X:
            note("unknown_level", chain.now, "sdi at an edge")
        for pin in (LE, OE_N) if chain.edges == 1 else ():
            if chain.given[pin] == X and not self._driven[pin]:
                note("unknown_level", chain.now, PINS[pin])
        if self._sdo + self._top == 1 and chain.now - self._moved >= self._sdo_delay:
            note("sdo_mismatch", chain.now)
        self._moved = chain.now
        if chip.steps[: len(LEAD_IN)] == LEAD_IN and chip.steps not in (ENTER, LEAVE):
            note("near_miss", chain.now)
        if chain.mode is not self._mode:
            self._check_supply()
        if chip.enabled and chip.pulse is Pulse.OPEN:
            note("clock_while_open", chain.now)
            return Event.BYPASS_EDGE
        return Event.EDGE

    def _oe_n_rise(self) -> Event:
        chain, edges = self._chain, self._chain.lead.low_edges
        if len(chain.detections) > self._detections:
            self._detections, self._moved = len(chain.detections), chain.now
            if not chain.detections[-1].lit:
                self._tally.note("detect_unlit", chain.now)
            return Event.DETECTION_END
        if edges == 1 and chain.lead.steps[-len(OE_PULSE) :] == OE_PULSE:
            return Event.SEQUENCE_PULSE_END
        if edges and chain.mode is Mode.TEST:
            detail = f"{edges} of {DETECT_EDGES}"
            self._tally.note("short_detect", chain.now, detail, measured=edges, limit=DETECT_EDGES)
        return Event.OE_RISE

    def _check_enabled(self, time: int, count: int = 1) -> None:
        if not self._ever_open and not self._chain.part.has_test_mode:
            self._tally.note("enabled_before_latch", time, count=count)

    def _check_new_frame(self) -> None:
        chain = self._chain
        if len(chain.frames) > self._frames:
            if self._latched_at is not None and 0 < chain.edges - self._latched_at < chain.width:
                self._short_frame(chain.now, chain.edges - self._latched_at, 1)
            self._frames, self._latched_at = len(chain.frames), chain.edges

    def _short_frame(self, time: int, bits: int, count: int) -> None:
        width = self._chain.width
        detail = f"{bits} of {width} bits"
        self._tally.note("frame_length", time, detail, count=count, measured=bits, limit=width)

    def _check_supply(self) -> None:
        chain, limit = self._chain, TEST_MODE_VDD
        vdd = min((chip.vdd for chip in chain.chips if chip.mode is Mode.TEST), default=limit)
        was_low, self._low_supply = self._low_supply, vdd < limit
        if self._low_supply and not was_low:
            detail = f"{vdd:g} V, below {limit:g} V"
            self._tally.note("test_mode_supply", chain.now, detail, measured=vdd, limit=limit)

    def _note_all(self, rule: str, times: Times) -> None:
        if len(times):
            self._tally.note(rule, int(times[0]), count=len(times))
