"""Value change dumps: the header, and the changes made into rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path

import numpy as np

from ...report.recording import Basis, Sampling, printable
from ...sim.trace import X
from ...spec import NS, InputError
from ...spec.units import SECOND, parse_quantity
from ..sampling import Steps, stated_rate
from ..source import Block, Channel, Source
from .text import Lines, decode, read_lines
from .vcd_tokens import Identifiers, Tokens

MAX_HEADER = 1 << 28
MAX_COMMENT = 1 << 24

_NOT_LOGIC = {"real", "realtime", "shortreal", "real_parameter", "string", "event", "port"}
_COMMAND = re.compile(r"\s*(\$\w+)(.*?)(?<!\S)\$end(?!\S)", re.DOTALL)
_RATE = re.compile(r"(?:Acquisition with \S+ channels at|META samplerate:) *([\d.]+ ?(?:\w?Hz)?)")
_ANALYSER = re.compile(r"sigrok|saleae|dsview|kingst|scanastudio", re.IGNORECASE)
#: Commands among the changes whose words are no changes. `$dumpoff` lists every signal as X.
_ASIDE = re.compile(
    rb"\$(?:comment|dumpoff|attrbegin|date|version)\s(?:.*?(?<!\S)(\$end)\s|.*)", re.S
)


class VcdSource(Source):
    """A VCD from a simulator or a logic analyser."""

    format = "VCD"

    def __init__(self, path: Path, rate: float | None) -> None:
        super().__init__(path, rate)
        self.channels = []
        self._codes: dict[str, int] = {}
        self._tick: float | None = None
        self._steps = Steps()
        header = decode(_split_header(read_lines(path))[0])
        remarks = self._read_header(header)
        self._rate = stated_rate(match[1]) if (match := _RATE.search(remarks)) else None
        self._sampled = bool(rate or self._rate or _ANALYSER.search(remarks))
        if self._tick is None and (known := rate or self._rate):
            self._tick = SECOND / known

    def sampling(self) -> Sampling:
        """See `Source`."""
        if self._tick is None:
            return Sampling(Basis.UNKNOWN)
        if self._sampled:
            return self._steps.sampling(self.given_rate, self._rate)
        return Sampling(Basis.EXACT)

    def blocks(self, channels: Sequence[Channel]) -> Iterator[Block]:
        """See `Source`. Of several changes of a signal at one time, the last stands."""
        identifiers = Identifiers([code.encode() for code in self._codes])
        now, state, begun = 0, [X] * len(channels), False
        for tokens in self._tokens(identifiers):
            # Row 0 continues the last time of the previous lines, and the last row is not over.
            time = tokens.times(now, self._tick or NS)
            levels = []
            for channel, level in zip(channels, state, strict=True):
                rows, values = tokens.changes(channel)
                counts = np.diff(rows, prepend=0, append=len(time))
                levels.append(np.repeat(np.insert(values, 0, level), counts))
            begun = begun or tokens.starts_with_change
            over = np.flatnonzero(time[1:] != time[:-1])
            over = over if begun else over[over > 0]
            begun = begun or len(time) > 1
            now, state = int(time[-1]), [int(column[-1]) for column in levels]
            if self._sampled:
                self._steps.add(time[over])
            yield Block(time[over], [column[over] for column in levels], tokens.lines.done)
        if any(level != X for level in state) or now:
            yield Block(np.array([now]), [np.array([level], np.uint8) for level in state], 1.0)

    def _tokens(self, identifiers: Identifiers) -> Iterator[Tokens]:
        """The changes, in runs that end neither inside a comment nor after a vector's value."""
        stream = read_lines(self.path)
        rest = Lines(b"", 0, 0.0)
        for lines in chain([_split_header(stream)[1]], stream):
            if rest.data:
                lines = lines._replace(data=rest.data + lines.data, first=rest.first)
            data, cut = bytearray(lines.data), len(lines.data)
            for aside in _ASIDE.finditer(lines.data):
                cut = cut if aside[1] else aside.start()
                data[aside.start() : aside.end()] = re.sub(rb"[^\n]", b" ", aside[0])
            if b"$dumpon" in data and not self.notes:
                self.notes.append(
                    f"Dumping was off until line {lines.line_at(data.find(b'$dumpon'))}, and "
                    "whatever the pins did meanwhile is missing."
                )
            tokens = Tokens(lines._replace(data=bytes(data)), identifiers)
            cut = min(cut, tokens.end)
            rest = Lines(lines.data[cut:], lines.line_at(cut) if cut < len(data) else 0, 0.0)
            if len(rest.data) > MAX_COMMENT:
                break
            yield tokens
        if rest.data:
            raise InputError(
                f"line {rest.first}: {printable(decode(rest.data[:30].split()[0]))} is never "
                "completed, so the file is truncated: let the dump finish, or write it again"
            )

    def _read_header(self, header: str) -> str:
        """Take the declarations, and return the free text among them."""
        offset = header.index("$")
        remarks = [header[:offset]]
        scope: list[str] = []
        while header[offset : offset + 1]:
            command = _COMMAND.match(header, offset)
            try:
                if not command:
                    raise ValueError
                keyword, words = command[1], command[2].split()
                if keyword == "$var":
                    self._declare(words, tuple(filter(None, scope)))
                elif keyword == "$scope":
                    scope.append(" ".join(words[1:]))
                elif keyword == "$upscope":
                    del scope[-1:]
                elif keyword == "$timescale":
                    self._tick = _timescale("".join(words))
                else:
                    remarks.append(command[2])
            except ValueError:
                start = len(header) - len(header[offset:].lstrip())
                line = header.count("\n", 0, start) + 1
                shown = " ".join(header[start : command.end() if command else start + 40].split())
                raise InputError(
                    f"line {line}: cannot read the declaration {printable(shown, 60)!r}: "
                    "expected the likes of '$timescale 1 ns $end' or '$var wire 1 ! sdi $end'"
                ) from None
            offset = command.end()
        return " ".join(" ".join(remarks).split())

    def _declare(self, words: list[str], scope: tuple[str, ...]) -> None:
        kind, size, code, first, *others = words
        key = self._codes.setdefault(code, len(self._codes))
        if kind not in _NOT_LOGIC and int(size) > 0:
            name = " ".join([first.removeprefix("\\"), *others]).replace(" [", "[")
            self.channels.append(vector_channel(Channel(name, key, scope), int(size)))


def vector_channel(channel: Channel, width: int) -> Channel:
    """A simulator's signal of `width` bits, with the range taken off the end of its name."""
    name, indices = channel.name, range(min(width, 1 << 30))
    if match := re.fullmatch(r"(.+?)\[(-?\d{1,9}):(-?\d{1,9})\]", name):
        name, left, right = match[1], int(match[2]), int(match[3])
        step = 1 if left >= right else -1
        if abs(left - right) + 1 == width:
            indices = range(right, left + step, step)
    return replace(channel, name=name, indices=indices)


def _timescale(text: str) -> float:
    tick = float(parse_quantity(text.lower(), "s", example="1ns") * SECOND)
    if not text.lower().endswith("s") or not 0 < tick <= 100 * SECOND:
        raise ValueError
    return tick


def _split_header(stream: Iterator[Lines]) -> tuple[bytes, Lines]:
    """Take the header from `stream`. Returns it, and what follows it in its last run of lines."""
    header, found, lines = bytearray(), -1, Lines(b"", 1, 0.0)
    for lines in stream:
        start = len(header)
        header += lines.data
        found = found if found >= 0 else header.find(b"$enddefinitions", start)
        if found >= 0 and (end := header.find(b"$end", found + 1)) >= 0:
            end += len(b"$end")
            rest = Lines(bytes(header[end:]), lines.line_at(end - start), lines.done)
            return bytes(header[:end]), rest
        if len(header) > MAX_HEADER:
            raise InputError(
                f"the header is past the limit of {MAX_HEADER >> 20} MB: dump fewer signals"
            )
    raise InputError(
        f"line {lines.line_at(len(lines.data) - 1)}: the file ends before $enddefinitions, so it "
        "is truncated: let the dump finish, or write it again"
    )
