"""Virtual time, and the script's threads taking turns in it. Times are picoseconds.

Only one thread runs at once, as under Python's own lock, so a run comes out the same every time.
"""

from _thread import allocate_lock
from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from itertools import count
from typing import Any

from .failures import whereabouts
from .link import link

US, MS, SECOND = 10**6, 10**9, 10**12
NEVER = 1 << 62

#: A thread keeps the processor this long while another waits, as in CPython.
_TIME_SLICE = 5 * MS
#: A loop that only polls is sped up, until one poll takes this long.
_LONGEST_POLL = 100 * US
_WORK_TO_NEWS = 30_000


@dataclass(eq=False)
class Task:
    """A thread. An `urgent` one is an interrupt's: it cuts in, and none cuts in on it."""

    wake: int
    urgent: bool = False
    #: Whether it waits for anything that another thread might do.
    watching: bool = False
    #: Where the script was when it began to wait for ever.
    place: str = ""
    gate: Any = field(default_factory=allocate_lock)

    def __post_init__(self) -> None:
        self.gate.acquire()


class Clock:
    """Time passes only in these calls."""

    def __init__(self) -> None:
        self.now = self.call_time = self.work = 0
        self.running = Task(0)
        #: Whether interrupts are held off.
        self.masked = False
        self._waiting: list[Task] = []
        self._alarms: list[tuple[int, int, Callable[[], None]]] = []
        self._order = count()
        self._next_news, self._last_news = _WORK_TO_NEWS, -1
        self._slice_began = self._polling_since = 0
        #: The start and the end of each run of calls since the last news.
        self._spent: list[int] = []
        link.reporters.append(self._news)

    def call(self, calls: int = 1) -> None:
        """The script calls on a pin."""
        if self._waiting:
            self._give_way()
        end = self.now + calls * self.call_time
        if self._spent and self._spent[-1] == self.now:
            self._spent[-1] = end
        else:
            self._spent += self.now, end
        self.advance(end)
        self._polling_since = end

    def poll(self) -> None:
        """The script reads the time or an idle input, perhaps in a loop that waits for a change.

        The longer that goes on, the more a turn takes, so it overshoots by a thousandth at most.
        """
        if self._waiting:
            self._give_way()
        stride = min((self.now - self._polling_since) // 1000, _LONGEST_POLL)
        self.advance(self.now + max(stride, min(self.call_time, US), US // 10))

    def compute(self, duration: int) -> None:
        """The script is busy with something else."""
        if self._waiting:
            self._give_way()
        self.advance(self.now + duration)

    def advance(self, until: int) -> None:
        """Let time pass with no other thread running. The run may be held, or end, on the way."""
        alarms = self._alarms
        while True:
            self.work += 1
            if self.work >= self._next_news:
                if until == self._last_news:  # Calls are free, and an endless loop must end.
                    until += MS
                self._next_news, self._last_news = self.work + _WORK_TO_NEWS, until
                link.tell(self.now)
            if alarms and alarms[0][0] <= until and alarms[0][0] < link.limit:
                self.now, _, ring = heappop(alarms)
                ring()
            elif until >= link.limit:
                self.now = link.limit
                link.tell(self.now)
            else:
                self.now = until
                return

    def alarm(self, time: int, ring: Callable[[], None]) -> None:
        """Have the hardware `ring` at `time`, whatever the threads are doing."""
        heappush(self._alarms, (time, next(self._order), ring))

    def sleep(self, duration: int) -> None:
        """Let other threads run for `duration`."""
        if self.running.urgent or self.masked:
            self.advance(self.now + duration)
        else:
            self.wait(self.now + duration)

    def wait(self, until: int = NEVER, *, watching: bool = False) -> None:
        """Let others run until then, or until one wakes this thread, or if `watching`, has run."""
        task = self.running
        task.wake, task.watching = until, watching
        if until >= NEVER:
            task.place = whereabouts()
        if self._hand_over(task) is not task:
            task.gate.acquire()

    def wake(self, task: Task) -> None:
        """End the wait of `task`."""
        task.wake = min(task.wake, self.now)

    def enrol(self, *, urgent: bool = False) -> Task:
        """A task for a thread that is about to start. That thread must first pass its `gate`."""
        self._waiting.append(task := Task(self.now, urgent))
        return task

    def retire(self) -> None:
        """The running thread has ended."""
        self._hand_over(None)

    def _give_way(self) -> None:
        if not self.running.urgent and not self.masked:
            overdue = self.now - _TIME_SLICE
            for task in self._waiting:
                if task.watching:
                    task.wake = min(task.wake, self.now)
                if task.wake <= self.now and (
                    task.urgent or max(task.wake, self._slice_began) <= overdue
                ):
                    return self.wait(self.now)
        return None

    def _hand_over(self, leaving: Task | None) -> Task:
        for task in self._waiting:
            if task.watching:
                task.wake = min(task.wake, self.now + MS)
        if leaving:
            self._waiting.append(leaving)
        task = min(self._waiting, key=lambda task: (max(task.wake, self.now), not task.urgent))
        if task.wake >= NEVER:
            self._rest()
        self._waiting.remove(task)
        self.advance(max(task.wake, self.now))
        self.running, self._slice_began, self._polling_since = task, self.now, self.now
        if task is not leaving:
            task.gate.release()
        return task

    def _rest(self) -> None:
        """No thread will ever run again."""
        if places := sorted({task.place for task in self._waiting if task.place}):
            link.notes[f"The script waits for ever, at {' and '.join(places)}."] = None
        while self._alarms:
            self.advance(self._alarms[0][0])
        link.tell(self.now, ended=True)

    def _news(self) -> dict[str, Any]:
        spent, self._spent = self._spent, []
        return {"work": self.work, "spent": spent}


clock = Clock()
