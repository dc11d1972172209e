"""The process that `wellen` starts: `wellen_worker.py FILE MEMORY [CHANGES SIGNAL:BIT...]`.

It writes a pickle: the variables, or else the changes of the bits named, or None if there are too
many of those.
"""

import os
import pickle
import re
import resource
import sys
from array import array
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any


def _variables(parent: Any, scope: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], str, Any]]:
    for variable in parent.vars():
        *outer, name = _within(scope, variable.name)
        yield tuple(outer), name, variable
    for child in parent.scopes():
        yield from _variables(child, _within(scope, child.name))


def _within(scope: tuple[str, ...], name: str) -> tuple[str, ...]:
    """pywellen makes an array a scope, and names each element by its index alone."""
    if scope and name.startswith("["):
        return (*scope[:-1], scope[-1] + name)
    return (*scope, name) if name else scope


def _signal(variable: Any) -> int:
    return int(re.sub(r"\D", "", str(variable.signal_id)))


def _changes(variable: Any, bit: int, most: int) -> tuple[bytes, bool, bytes]:
    times, volts, levels, real = array("q"), array("f"), bytearray(), variable.is_real
    for time, value in islice(variable.signal, most + 1):
        times.append(time)
        if real:
            volts.append(value)
        else:
            levels.append(
                ord(value[-1 - bit]) if isinstance(value, str) else b"01"[value >> bit & 1]
            )
    return times.tobytes(), real, volts.tobytes() if real else bytes(levels)


def _main(path: str, memory: str, most: str = "0", *wanted: str) -> None:
    import pywellen

    with suppress(ValueError, OSError):  # The limit is lower already, or the system has none.
        resource.setrlimit(resource.RLIMIT_DATA, (int(memory), int(memory)))
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # pywellen prints its warnings on standard output.
    variables = list(_variables(pywellen.Waveform(path), ()))
    answer: object
    if wanted:
        signals = {_signal(variable): variable for _, _, variable in variables}
        pairs = (map(int, word.split(":")) for word in wanted)
        found = [_changes(signals[signal], bit, int(most)) for signal, bit in pairs]
        answer = found if all(len(times) <= 8 * int(most) for times, _, _ in found) else None
    else:
        answer = [
            (scope, name, v.bitwidth if v.is_bit_vector else 0 if v.is_real else None, _signal(v))
            for scope, name, v in variables
        ]
    with output:
        pickle.dump(answer, output)


if __name__ == "__main__":
    _main(*sys.argv[1:])
