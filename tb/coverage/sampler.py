"""Functional coverage, sampled from a recording of the ports and not from what a test meant."""

from bisect import bisect_left, bisect_right
from collections import Counter
from copy import copy

from ...sim.model.cascade import Cascade
from ...sim.model.chip import Chip, Pulse
from ...sim.model.events import LE, OE_N, SCLK, SDI
from ...spec import Mode, Part
from ...spec.sequences import DETECT_EDGES, ENTER
from ..harness.recording import INPUTS, LED_OPEN, OVERTEMP, Recording
from ..scoreboard.replay import Replay
from .bins import ROWS, Bin, levels


def sample(recording: Recording, part: Part) -> Counter[Bin]:
    """The bins that `recording` hit. In a chain, the last chip counts: its `sdo` is the port."""
    sampler = _Sampler(recording, part)
    return Counter({Bin(*key): count for key, count in sampler.hits.items()})


class _Sampler:
    """Walks the reference model along the recorded inputs, and looks at it around each change."""

    def __init__(self, recording: Recording, part: Part) -> None:
        self.hits: Counter[tuple[str, str]] = Counter()
        self._part = part
        self._model = Cascade(part, recording.width // part.outputs, journals=True)
        self._replay = Replay(self._model, recording.start(), {})
        self._chip: Chip = self._model.chips[-1]
        assert self._chip.journal is not None
        self._journal = self._chip.journal
        #: What the last detection found, for the outputs that are not yet read out, top one last.
        self._unread: list[str] = []
        self._detected = False
        self._sequence_ended = -len(ENTER)

        for name in self._active_levels() or ["all idle"]:
            self._hit("power-on", name)
        for change in recording.changes():
            _, port, value = change
            if port in (SDI, LED_OPEN) or (port == SCLK and not value):
                self._replay.run([change])
            else:
                self._step(change)
        self._waves()
        self._outputs(recording)

    def _hit(self, rule: str, name: str, when: object = True) -> None:
        if when:
            self.hits[rule, name] += 1

    def _step(self, change: tuple[int, int, int]) -> None:
        chip, journal, (_, port, value) = self._chip, self._journal, change
        was = copy(chip)
        waves = len(journal.waves)
        self._replay.run([change])
        if chip.locked and was.locked:
            self._hit("undervoltage", "an edge during it", port == SCLK)
            return
        if port == SCLK:
            cause = self._edge(was)
        elif port == LE:
            cause = self._le(was, value)
        elif port == OE_N:
            cause = self._oe_n(was, value)
        elif port == OVERTEMP:
            cause = self._temperature(was)
        else:
            cause = self._supply(was, INPUTS[port])
        self._hit("wave-start", cause, len(journal.waves) > waves)

    def _edge(self, was: Chip) -> str:
        chip, hit = self._chip, self._hit
        hit("shift", f"{chip.register & 1} in {was.mode} mode with oe_n={chip.oe_n} le={chip.le}")
        hit("latch", "follows an edge" if chip.pulse is Pulse.OPEN else "ignores an edge")
        hit("thermal", "an edge during it", chip.hot)
        self._read_one()
        for rule, row in ROWS.items() if chip.steps[0] else ():
            wrong = [place for place, step in enumerate(row) if chip.steps[place] != step]
            if not wrong:
                hit(rule, f"whole, in {was.mode} mode")
                since = self._model.edges - self._sequence_ended
                hit(rule, "overlaps the one before", since < len(row))
                self._sequence_ended, self._detected = self._model.edges, False
            elif len(wrong) == 1 and (step := chip.steps[wrong[0]]):
                hit(rule, f"step {wrong[0] + 1} is {levels(step)}, in {was.mode} mode")
        entered = was.mode is Mode.NORMAL and chip.mode is Mode.TEST
        hit("thermal-in-test", "entered while hot", entered and chip.hot)
        first = f"first edge has oe_n {'high' if chip.oe_n else 'low'}"
        hit("no-latch-on-entry", first, was.pulse is Pulse.HELD)
        hit("no-latch-on-entry", "second edge", was.pulse is Pulse.REFUSED)
        return "an edge while open" if was.pulse is Pulse.OPEN else "an edge opens a held pulse"

    def _le(self, was: Chip, level: int) -> str:
        self._hit("latch", "opens", self._chip.pulse is Pulse.OPEN)
        self._hit("no-latch-on-entry", "falls with no edge", was.pulse is Pulse.HELD)
        self._hit("no-latch-on-entry", "falls after one edge", was.pulse is Pulse.REFUSED)
        if was.pulse is Pulse.OPEN:
            self._hit("latch", "closes")
            self._hit("program-in-test", "a frame", was.mode is Mode.TEST)
            self._hit("thermal", "a frame during it", was.hot)
        return "le rises" if level else "a held pulse falls"

    def _oe_n(self, was: Chip, level: int) -> str:
        chip, hit = self._chip, self._hit
        hit("latch", "ignores oe_n", not chip.le and chip.outputs.latches != chip.register)
        hit("blank", "by oe_n", was.enabled)
        if level and self._part.has_test_mode:
            edges = min(chip.low_edges, DETECT_EDGES + 1)
            hit("detect", f"oe_n low for {edges} edges in {was.mode} mode")
        if level and self._journal.detections[-1:] == [self._model.now]:
            hit("detect", "repeated", self._detected)
            hit("detect", "in mid-wave", self._in_mid_wave())
            hit("detect", "with open latches", chip.pulse is Pulse.OPEN)
            hit("thermal-in-test", "a detection during it", chip.hot)
            self._detected, lit = True, 0 if chip.hot else chip.outputs.out
            self._unread = [
                "good" if chip.register >> bit & 1 else "open" if lit >> bit & 1 else "unlit"
                for bit in range(self._part.outputs)
            ]
            self._read_one()
        return "oe_n falls"

    def _temperature(self, was: Chip) -> str:
        if self._chip.hot and not was.hot:
            self._fault("thermal", "", was)
            self._hit("thermal", "blanks the outputs", was.enabled and self._chip.outputs.latches)
            if was.mode is Mode.TEST:
                state = "open" if was.pulse is Pulse.OPEN else "closed"
                self._hit("thermal-in-test", f"{state} latches", was.register)
                self._unread = []
        return "a shutdown ends"

    def _supply(self, was: Chip, port: str) -> str:
        if self._chip.locked:
            self._fault("undervoltage", f"{port} ", was)
            self._hit("undervoltage", "in mid-wave", self._in_mid_wave())
            self._hit("undervoltage", "with a held pulse", was.pulse is Pulse.HELD)
            self._unread = []
        for name in self._active_levels() if was.locked else ():
            self._hit("undervoltage", f"{port} ends with {name}")
        return "a lockout ends"

    def _fault(self, rule: str, prefix: str, was: Chip) -> None:
        places = [
            f"after step {done} of {name}"
            for name, row in ROWS.items()
            for done in range(1, len(row))
            if was.steps[-done:] == row[:done]
        ]
        for place in places or ["outside a sequence"]:
            self._hit(rule, f"{prefix}in {was.mode} mode, {place}")

    def _active_levels(self) -> list[str]:
        _, sclk, le, oe_n = self._model.levels
        active = ("sclk high", sclk), ("le high", le), ("oe_n low", not oe_n)
        return [name for name, is_so in active if is_so]

    def _in_mid_wave(self) -> bool:
        waves = self._journal.waves
        return bool(waves) and self._model.now < waves[-1][0] + self._part.wave_time

    def _read_one(self) -> None:
        if self._unread:
            result = self._unread.pop()
            self._hit("detect", f"out[{len(self._unread)}] read {result}")

    def _waves(self) -> None:
        part, journal = self._part, self._journal
        starts = [start for start, _ in journal.waves]
        latched = [time for time, _, _ in journal.latches]
        for index, (start, era) in enumerate(journal.waves):
            end = start + part.wave_time
            at_once = bisect_left(starts, end) - index
            self._hit("stagger", "2 waves at once", at_once == 2)
            self._hit("stagger", "3 or more waves at once", at_once > 2)
            changes = bisect_left(latched, end) - bisect_right(latched, start)
            self._hit("stagger", "latches change in mid-wave", changes)
            if era < len(journal.blankings) and (cut := journal.blankings[era] + part.t_off) <= end:
                self._hit("blank", "drops a wave")
                if part.t_d:
                    missed = max(-((start + part.t_on - cut) // part.t_d), 0)
                    self._hit("blank", f"drops a wave before out[{missed}]")
            early = era and start < journal.blankings[era - 1] + part.t_off
            self._hit("blank", "ends before it shows", early)

    def _outputs(self, recording: Recording) -> None:
        """These come from the recorded outputs themselves."""
        first = recording.width - self._part.outputs
        margin, journal = self._part.t_off, self._journal
        ends = sorted([*(time + margin for time in journal.blankings), *journal.lockouts])
        for bit in range(self._part.outputs):
            toggles = recording.toggles("out", first + bit)
            self._hit("stagger", f"out[{bit}] goes on", toggles)
            # Going off counts only well clear of any blanking or lockout.
            clear = (
                bisect_left(ends, t - margin) == bisect_left(ends, t + margin)
                for t in toggles[1::2]
            )
            self._hit("stagger", f"out[{bit}] goes off", any(clear))
        modes = recording.toggles("test_mode", len(self._model.chips) - 1)
        for count, time in enumerate(recording.toggles("sdo"), 1):
            mode = Mode.TEST if bisect_left(modes, time) % 2 else Mode.NORMAL
            self._hit("serial-out", f"to {count % 2} in {mode} mode")
