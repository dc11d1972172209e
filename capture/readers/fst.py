"""FST dumps, decoded by pywellen in a process of its own.

On a damaged file pywellen prints, panics or aborts, and none of that may reach our user.
"""

import pickle
import subprocess
import sys
from collections.abc import Iterator, Sequence
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from ...report.recording import Basis, Sampling
from ...sim.trace import X
from ...spec import InputError
from ..sampling import known_sampling
from ..source import LEVEL_OF, Block, Channel, Source, picoseconds
from .vcd import vector_channel

#: In a header block, whose type is 0.
_END_TIME = slice(17, 25)


class FstSource(Source):
    """An FST file, as Verilator, Icarus and GTKWave write it."""

    format = "FST"

    def __init__(self, path: Path, rate: float | None) -> None:
        super().__init__(path, rate)
        self._check_blocks()
        if not find_spec("pywellen"):
            raise InputError(
                "reading FST needs pywellen, which has no build for Windows: "
                "pip install pywellen, or convert the file with GTKWave's fst2vcd"
            )
        self._tick, variables = self._decode()
        keys: dict[str, int] = {}
        self.channels = [
            vector_channel(Channel(name, keys.setdefault(signal, place), scope), width)
            for place, (scope, name, width, signal) in enumerate(variables)
            if width
        ]

    def sampling(self) -> Sampling:
        """See `Source`."""
        return known_sampling(self.given_rate, None) if self.given_rate else Sampling(Basis.EXACT)

    def blocks(self, channels: Sequence[Channel]) -> Iterator[Block]:
        """See `Source`."""
        signals = self._decode(*(f"{channel.key}:{channel.bit}" for channel in channels))
        times = [np.frombuffer(ticks, np.int64) for ticks, _ in signals]
        if any((np.diff(ticks, prepend=0) < 0).any() for ticks in times):
            raise InputError("time runs backwards in its value changes: write the dump again")
        with self.path.open("rb") as file:
            header = file.read(_END_TIME.stop)
        end = [int.from_bytes(header[_END_TIME]) % 2**63] if header[0] == 0 else []
        ticks = np.sort(np.concatenate([*times, np.array(end, np.int64)]), kind="stable")
        ticks = ticks[np.diff(ticks, append=-1) != 0]
        levels = []
        for changed, (_, characters) in zip(times, signals, strict=True):
            values = np.insert(LEVEL_OF[np.frombuffer(characters, np.uint8)], 0, X)
            levels.append(values[np.searchsorted(changed, ticks, side="right")])
        yield Block(picoseconds(ticks, self._tick), levels, 1.0)

    def _check_blocks(self) -> None:
        size, offset = self.path.stat().st_size, 0
        with self.path.open("rb") as file:
            while offset < size:
                file.seek(offset + 1)
                length = int.from_bytes(file.read(8))
                if length < 8 or offset + 1 + length > size:
                    raise InputError(
                        f"the block at byte {offset:,} is unfinished, so the file is truncated: "
                        "let the simulation close its dump"
                    )
                offset += 1 + length

    def _decode(self, *signals: str) -> Any:
        worker = Path(__file__).with_name("fst_worker.py")
        command = [sys.executable, "-P", str(worker), str(self.path), *signals]
        result = subprocess.run(command, capture_output=True, check=False)
        if result.returncode:
            raise InputError(
                f"its {'value changes are' if signals else 'list of signals is'} missing or "
                "damaged: let the simulation close its dump, or write it again"
            )
        return pickle.loads(result.stdout)
