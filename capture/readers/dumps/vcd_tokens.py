"""The body of a VCD, split into words and decoded as arrays.

The libraries that read VCD are several times slower than this, or pass over time that runs
backwards, or refuse files that real tools write.
"""

import re
from decimal import Decimal
from typing import NoReturn

import numpy as np
from numpy.typing import NDArray

from ....report.recording import printable
from ....sim.trace import MAX_TIME, Times
from ....spec import InputError
from ...source import LEVEL_OF, MAX_VOLTS, NO_LEVEL, Channel, Values, picoseconds, too_long
from ..text import Lines, decode

Places = NDArray[np.intp]

# What a word is, by its first character. The word after a vector's value is its identifier.
_OTHER, _SCALAR, _TIME, _VECTOR, _IDENTIFIER = range(5)
_KIND_OF = np.where(LEVEL_OF == NO_LEVEL, _OTHER, _SCALAR).astype(np.uint8)
_KIND_OF[ord("#")] = _TIME
_KIND_OF[list(b"bBrRsS")] = _VECTOR

_KEYWORDS = {b"$dumpvars", b"$dumpall", b"$dumpon", b"$dumpoff", b"$attrend", b"$end"}
_BYTE_MASKS = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)

#: Any number of this many digits fits 63 bits.
_MAX_DIGITS = 18


class Identifiers:
    """The declared identifiers. A channel's key is its identifier's place in `codes`."""

    def __init__(self, codes: list[bytes]) -> None:
        self._codes = codes
        lengths = np.array([len(code) for code in codes], dtype=np.intp)
        self._longest = int(lengths.max())
        #: A number for each identifier.
        self.numbers = self.number(b"".join(codes), np.cumsum(lengths) - lengths, lengths)
        self._sorted = np.sort(self.numbers)

    def number(self, data: bytes, starts: Places, lengths: Places) -> NDArray[np.uint64]:
        """Each word's bytes as a number: exactly up to eight, and hashed beyond."""
        windows = np.ndarray(len(data) + 1, "<u8", data + bytes(8), strides=(1,))
        numbers: NDArray[np.uint64] = windows[starts] & _BYTE_MASKS.take(lengths, mode="clip")
        for offset in range(8, self._longest + 1, 8):
            longer = np.flatnonzero(lengths > offset)
            masks = _BYTE_MASKS.take(lengths[longer] - offset, mode="clip")
            numbers[longer] = numbers[longer] * _MIXER + (windows[starts[longer] + offset] & masks)
        return numbers

    def undeclared(self, numbers: NDArray[np.uint64]) -> NDArray[np.bool_]:
        """Which of `numbers` stand for no identifier."""
        nearest = self._sorted.take(np.searchsorted(self._sorted, numbers), mode="clip")
        return np.not_equal(nearest, numbers)

    def begins_another(self, word: bytes) -> bool:
        """Whether `word` is what a longer identifier would leave if it were cut short."""
        return any(code.startswith(word) and code != word for code in self._codes)


class Tokens:
    """Some lines of changes. Row 0 is what comes before their first time, and row *n* after it."""

    def __init__(self, lines: Lines, identifiers: Identifiers) -> None:
        self.lines, self._identifiers = lines, identifiers
        self._bytes = np.frombuffer(lines.data, np.uint8)
        bounds = np.flatnonzero(np.diff(self._bytes > ord(" "), prepend=False, append=False))
        self._starts, self._ends = bounds[0::2].copy(), bounds[1::2].copy()
        self._kinds = kinds = _KIND_OF[self._bytes[self._starts]]
        #: Where the lines stop making sense alone: before a value whose identifier is yet to come.
        self.end = len(lines.data)
        self._pair_vectors()
        self._times = np.flatnonzero(kinds == _TIME)
        switches = {}
        for word in np.flatnonzero(kinds == _OTHER).tolist():
            if (keyword := self._word(word)) not in _KEYWORDS:
                self._refuse(word, "is no value change, time or keyword")
            if keyword in (b"$dumpon", b"$dumpoff"):
                switches[word] = keyword == b"$dumpon"
        #: The rows at which dumping is turned on or off, and whether on.
        self.switches = (
            self._times.searchsorted([*switches]),
            np.array([*switches.values()], np.uint8),
        )

        scalar = kinds == _SCALAR
        self._changes = np.flatnonzero(scalar | (kinds == _IDENTIFIER))
        starts = self._starts[self._changes] + scalar[self._changes]
        self._numbers = identifiers.number(lines.data, starts, self._ends[self._changes] - starts)
        if (undeclared := identifiers.undeclared(self._numbers)).any():
            self._refuse(self._changes[undeclared.argmax()], "names no declared signal")
        last = lines.data[starts[-1] : -1] if lines.unfinished and len(starts) else b""
        if last and identifiers.begins_another(last):
            self._refuse(self._changes[-1], "may have lost its end")
        self._rows = np.cumsum(kinds == _TIME)[self._changes]
        self.starts_with_change = bool(len(self._rows) and self._rows[0] == 0)

    def times(self, now: int, tick: float) -> Times:
        """The time of each row in picoseconds, given that of row 0."""
        ticks = self._whole_numbers()
        if ticks is None or int(ticks.max(initial=0)) * tick > MAX_TIME:
            later = np.array([self._time(word, tick) for word in self._times.tolist()], np.int64)
        else:
            later = picoseconds(ticks, tick)
        time = np.concatenate([[now], later])
        if (falls := time[1:] < time[:-1]).any():
            self._refuse(self._times[falls.argmax()], "makes time run backwards")
        return time

    def changes(self, channel: Channel) -> tuple[Places, Values]:
        """The rows at which a channel is given a value, and those values."""
        found = np.flatnonzero(self._numbers == self._identifiers.numbers[channel.key])
        words = self._changes[found]
        if channel.analog:
            return self._rows[found], np.array([*map(self._volts, words.tolist())], np.float32)
        places = self._starts[words]
        beyond = np.full(len(words), channel.bit > 0)
        if len(vectors := np.flatnonzero(self._kinds[words] == _IDENTIFIER)):
            values = words[vectors] - 1
            leftmost, wanted = self._starts[values] + 1, self._ends[values] - 1 - channel.bit
            places[vectors], beyond[vectors] = np.maximum(leftmost, wanted), wanted < leftmost
        levels = LEVEL_OF[self._bytes[places]]
        levels[beyond & (levels == 1)] = 0  # A short value is padded with 0, X or Z.
        if (wrong := levels == NO_LEVEL).any():
            self._refuse(words[wrong.argmax()] - 1, "is no logic level")
        return self._rows[found], levels

    def _volts(self, identifier: int) -> float:
        try:
            return max(min(float(self._word(identifier - 1)[1:]), MAX_VOLTS), -MAX_VOLTS)
        except ValueError:
            self._refuse(identifier - 1, "is no real number")

    def _pair_vectors(self) -> None:
        """In a run of words that look like vectors' values, every other one is an identifier."""
        alike = np.flatnonzero(self._kinds == _VECTOR)
        run_starts = np.maximum.accumulate(np.where(np.diff(alike, prepend=-2) > 1, alike, 0))
        values = alike[(alike - run_starts) % 2 == 0]
        if len(values) and values[-1] == len(self._kinds) - 1:
            self.end, values = int(self._starts[-1]), values[:-1]
        self._kinds[values + 1] = _IDENTIFIER

    def _whole_numbers(self) -> Times | None:
        """The numbers after each `#`, unless one is more than plain digits."""
        starts = self._starts[self._times] + 1
        lengths = self._ends[self._times] - starts
        numbers = np.zeros(len(starts), dtype=np.int64)
        for length in np.flatnonzero(np.bincount(lengths)):
            if not 1 <= length <= _MAX_DIGITS:
                return None
            alike = np.flatnonzero(lengths == length)
            places, number = starts[alike], np.zeros(len(alike), dtype=np.int64)
            for offset in range(length):
                digits = self._bytes[offset:][places] - ord("0")
                if digits.max() > 9:
                    return None
                number *= 10
                number += digits
            numbers[alike] = number
        return numbers

    def _time(self, word: int, tick: float) -> int:
        text = self._word(word)[1:]
        if not re.fullmatch(rb"\d{1,40}(\.\d{0,40})?([eE][+-]?\d\d?)?", text):
            self._refuse(word, "is no time")
        time = round(Decimal(text.decode()) * Decimal(str(tick)))
        if time > MAX_TIME:
            raise too_long(f"line {self.lines.line_at(self._starts[word])}: the time")
        return time

    def _word(self, word: int) -> bytes:
        return self.lines.data[self._starts[word] : self._ends[word]]

    def _refuse(self, word: int, fault: str) -> NoReturn:
        raise InputError(
            f"line {self.lines.line_at(self._starts[word])}: "
            f"{printable(decode(self._word(word)[:100]), 40)!r} {fault}, so the file is damaged "
            "or truncated: write it again"
        )
