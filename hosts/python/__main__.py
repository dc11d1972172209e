"""The script's process: runs it as `python script.py` would, on the clock and the stand-ins."""

import atexit
import gc
import io
import os
import random
import sys
import traceback
from contextlib import suppress
from pathlib import Path
from time import sleep as really_sleep
from types import ModuleType

from . import imports, loops, threads, timekeeping
from .clock import clock
from .failures import failures, is_users, traceback_of
from .link import link


def main() -> None:
    """Never returns: the other end of the link stops this process."""
    link.connect()
    clock.call_time, sys.argv = link.settings["call_time"], link.settings["argv"]
    script = Path(sys.argv[0]).resolve()
    sys.path[:0] = [str(script.parent), str(script.parent / "lib")]  # A board looks in lib/ too.
    random.seed(0)
    threads.start_real_thread(_watch, (link.settings["patience"],))
    timekeeping.install()
    threads.install()
    loops.install()
    imports.install(str(script.parent))
    vars(os).update(_exit=_stop)

    module = sys.modules["__main__"] = ModuleType("__main__")
    module.__file__ = str(script)
    try:
        exec(loops.compile_timed(script.read_bytes(), str(script)), vars(module))
    except SystemExit as leaving:
        if leaving.code:
            _stop(leaving.code)
    except BaseException as error:
        if isinstance(error, NotImplementedError):
            failures.clear()  # The traceback says the same, and more.
        failures.append(traceback_of(error))
        _stop(0)
    threads.finish()
    if "machine" in sys.modules:  # A board's timers, PWM and second core outlive its script.
        clock.wait()
    atexit._run_exitfuncs()
    _stop(0)


def _stop(status: object) -> None:
    if status:
        how = f"with status {status}" if isinstance(status, int) else f"saying: {status}"
        failures.append(f"The script exited, {how}")
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            with suppress(OSError, ValueError):
                each.flush()
    link.tell(clock.now, ended=True)


def _watch(patience: float) -> None:
    """End the run if the script is stuck in something that takes no virtual time."""
    work = -1
    while link.waiting or work != clock.work:
        work = clock.work
        really_sleep(patience)
    stacks = map(traceback.extract_stack, sys._current_frames().values())
    frames = [frame for stack in stacks for frame in stack if is_users(frame.filename)]
    failures.append(
        f"The script hung: for {patience:g} real seconds it used no pin and no clock. It was at\n"
        + "".join(traceback.format_list(frames)).rstrip()
    )
    link.tell(clock.now, ended=True)


if __name__ == "__main__":
    main()
