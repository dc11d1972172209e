"""Puts threads on the virtual clock. The rest of `threading` and `queue` is built on these."""

import _thread
import queue
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from .clock import NEVER, Task, clock
from .failures import failures, traceback_of
from .link import link
from .timekeeping import picoseconds

start_real_thread = _thread.start_new_thread


class Lock:
    """As `threading.Lock`."""

    def __init__(self) -> None:
        self._held = False
        self._waiters: list[Task] = []

    def acquire(self, blocking: bool = True, timeout: float = -1) -> bool:
        """Returns whether it was taken."""
        end = NEVER if timeout < 0 else clock.now + picoseconds(timeout)
        while self._held:
            if not blocking or clock.now >= end:
                return False
            self._waiters.append(task := clock.running)
            clock.wait(end)
            self._waiters.remove(task)
        self._held = True
        return True

    def release(self) -> None:
        """Any thread may."""
        if not self._held:
            raise RuntimeError("release unlocked lock")
        self._held = False
        for task in self._waiters:
            clock.wake(task)

    def locked(self) -> bool:
        """Whether it is held."""
        return self._held

    def __exit__(self, *_: object) -> None:
        self.release()

    __enter__ = acquire
    _at_fork_reinit = __init__


def spawn(work: Callable[[], object], *, urgent: bool = False) -> int:
    """Start a bare thread, which runs when its turn comes. Returns its identity."""

    def run() -> None:
        task.gate.acquire()
        try:
            work()
        except SystemExit:
            pass
        except BaseException as error:
            _thread_failed(error)
        clock.retire()

    task = clock.enrol(urgent=urgent)
    return start_real_thread(run, ())


def install() -> None:
    """Call it before the script is imported."""
    start, join = threading.Thread.start, threading.Thread.join

    def start_in_turn(thread: Any) -> None:
        if "_a627x_done" in vars(thread) or not thread._initialized:
            return start(thread)  # For its error.
        task, bootstrap, thread._a627x_done = clock.enrol(), thread._bootstrap, threading.Event()

        def run() -> None:
            task.gate.acquire()
            bootstrap()
            thread._a627x_done.set()
            clock.retire()

        thread._bootstrap = run
        return start(thread)

    def join_in_turn(thread: Any, timeout: float | None = None) -> None:
        done = vars(thread).get("_a627x_done")
        if not done or thread is threading.current_thread():
            join(thread)  # For its error.
        elif done.wait(timeout) and thread is not threading.main_thread():
            join(thread)

    def is_alive(thread: Any) -> bool:
        clock.poll()
        return "_a627x_done" in vars(thread) and not thread._a627x_done.is_set()

    def start_new_thread(
        work: Callable[..., object], words: tuple[Any, ...], named: Mapping[str, Any] | None = None
    ) -> int:
        return spawn(lambda: work(*words, **named or {}))

    for name, method in ("start", start_in_turn), ("join", join_in_turn), ("is_alive", is_alive):
        setattr(threading.Thread, name, method)
    vars(threading).update(Lock=Lock, _allocate_lock=Lock, _CRLock=None, _time=time.monotonic)
    vars(threading.main_thread()).update(_a627x_done=threading.Event())
    threading.excepthook = lambda raised: _thread_failed(raised.exc_value)
    vars(_thread).update(allocate_lock=Lock, start_new_thread=start_new_thread)
    vars(queue).update(SimpleQueue=vars(queue)["_PySimpleQueue"], time=time.monotonic)


def finish() -> None:
    """The main thread has ended: wait for the others, as Python does."""
    vars(threading.main_thread())["_a627x_done"].set()
    for call in reversed(vars(threading)["_threading_atexits"]):
        call()
    while others := [
        thread
        for thread in threading.enumerate()
        if not thread.daemon and thread is not threading.main_thread()
    ]:
        others[0].join()


def _thread_failed(error: BaseException | None) -> None:
    if error and not isinstance(error, SystemExit):
        failures.append(f"In a thread of the script:\n{traceback_of(error)}")
        link.tell(clock.now, ended=True)
