"""The computer's own pins, on which every stand-in is built."""

from functools import cache, partial

from .clock import SECOND, US, clock
from .failures import lack
from .link import Z, link

#: Setting a pin free is a good deal slower than writing to it.
_CALLS_TO_RELEASE = 10

#: The lengths of the PWM pulses that are short enough to break a rule, whatever a call costs.
_SHORT = 3 * US
_pulses: set[int] = set()
link.reporters.append(lambda: {"pulses": sorted(_pulses)})


class Line:
    """An input until it is told otherwise. No method but `read` and `release` takes time."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.is_output = self.open_drain = False
        #: What it gives as an output, and what it rests at as an input.
        self.value = 0
        self.pull: int | None = None
        self.pwm = Pwm(self)

    def make_output(self, value: object = None, *, open_drain: bool = False) -> None:
        """With no `value`, it gives the one that it was last given."""
        self.is_output, self.open_drain = True, open_drain
        self.write(self.value if value is None else value)

    def make_input(self, pull: int | None = None) -> None:
        """Stop driving it."""
        self.pwm.stop()
        self.is_output, self.pull = False, pull
        self.write(self.value)

    def release(self) -> None:
        """Put it back as it was found."""
        clock.call(_CALLS_TO_RELEASE)
        self.make_input()

    def write(self, value: object) -> None:
        """Give it a value now."""
        self.stage(value)
        link.commit(clock.now)

    def stage(self, value: object) -> None:
        """Give it a value together with the next line that is written."""
        self.value = level = 1 if value else 0
        if not self.is_output or (level and self.open_drain):
            level = Z
        link.set(clock.now, self.name, level)

    def read(self) -> int:
        """A call that reads it."""
        if self.is_output or self.name == link.sdo_line:
            clock.call()
        else:
            clock.poll()
            rest = f"Nothing drives the input on pin {self.name}, so it reads {self.pull or 0}."
            link.notes[rest] = None
        return self.sample()

    def sample(self) -> int:
        """Its level now."""
        if self.is_output:
            return self.value
        return link.read_sdo(clock.now) if self.name == link.sdo_line else self.pull or 0

    def watch(self, call: str) -> None:
        """The script asks, by `call`, to hear of its edges. Only a line at rest can be watched."""
        if self.is_output or self.name == link.sdo_line:
            lack(f"{call} on a pin that moves")
        link.notes[f"Nothing drives the input on pin {self.name}, so it has no edges."] = None


class Pwm:
    """Pulses on a line. A new setting takes effect as the next period begins."""

    def __init__(self, line: Line) -> None:
        self._line = line
        self._period = self._high = 0
        self._inverted = False
        #: When a period began, its length, and whether the next is already on the clock.
        self._began = self._length = 0
        self._due = False
        #: Counts the stops, so that an alarm from before one knows to do nothing.
        self._era = 0

    @property
    def running(self) -> bool:
        """Whether it has been set, and not stopped."""
        return self._period > 0

    def set(self, hertz: float, share: float, *, step: int = 1, inverted: bool = False) -> None:
        """Be high for `share` of each period, in whole `step`s of picoseconds."""
        was_running = self.running
        self._period = max(round(SECOND / hertz / step), 1) * step
        self._high, self._inverted = round(self._period * share / step) * step, inverted
        _pulses.update(n for n in (self._high, self._period - self._high) if 0 < n <= _SHORT)
        if not was_running:
            self._begin(self._era)
        elif not self._due:
            self._plan(clock.now + self._length - (clock.now - self._began) % self._length)

    def stop(self) -> None:
        """Leave the line as it is."""
        self._period, self._due = 0, False
        self._era += 1

    def _begin(self, era: int) -> None:
        if era == self._era:
            self._began, self._length, self._due = clock.now, self._period, False
            self._line.write((self._high > 0) != self._inverted)
            if 0 < self._high < self._period:
                clock.alarm(clock.now + self._high, partial(self._fall, era))
                self._plan(clock.now + self._period)

    def _fall(self, era: int) -> None:
        if era == self._era:
            self._line.write(self._inverted)

    def _plan(self, time: int) -> None:
        self._due = True
        clock.alarm(time, partial(self._begin, self._era))


@cache
def line(name: str | int) -> Line:
    """The line with this name of its own, or GPIO number."""
    return Line(name) if isinstance(name, str) else line(str(name))
