"""The process that `fst` starts: `fst_worker.py FILE [VARIABLE:BIT]...`.

It writes a pickle: the time unit and the variables, or else the times and levels of the bits named.
"""

import os
import pickle
import sys
from array import array
from collections.abc import Iterator
from typing import Any


def _variables(parent: Any, scope: tuple[str, ...]) -> Iterator[tuple[tuple[str, ...], Any]]:
    for variable in parent.vars():
        yield scope, variable
    for child in parent.scopes():
        yield from _variables(child, (*scope, child.name))


def _changes(variable: Any, bit: int) -> tuple[bytes, bytes]:
    times, levels = array("q"), bytearray()
    for time, value in variable.signal:
        times.append(time)
        levels.append(ord(value[-1 - bit]) if isinstance(value, str) else b"01"[value >> bit & 1])
    return times.tobytes(), bytes(levels)


def _main(path: str, *wanted: str) -> None:
    import pywellen

    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # pywellen prints its warnings on standard output.
    dump = pywellen.Waveform(path)
    variables = list(_variables(dump, ()))
    answer: object
    if wanted:
        pairs = (map(int, word.split(":")) for word in wanted)
        answer = [_changes(variables[place][1], bit) for place, bit in pairs]
    else:
        tick = dump.timescale.factor * 10.0 ** (dump.timescale.unit.to_exponent() + 12)
        listed = [
            (scope, v.name, v.bitwidth if v.is_bit_vector else 0, str(v.signal_id))
            for scope, v in variables
        ]
        answer = tick, listed
    with output:
        pickle.dump(answer, output)


if __name__ == "__main__":
    _main(*sys.argv[1:])
