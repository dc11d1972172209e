"""CSV exports: a row for each change or for each sample."""

import csv
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...report.recording import Basis, Sampling, printable
from ...sim.trace import Levels, Times
from ...spec import InputError
from ...spec.units import SECOND, format_time
from ..sampling import NOMINAL_PERIOD, Steps, known_sampling
from ..source import LEVEL_OF, NO_LEVEL, Block, Channel, Source, distinct, picoseconds
from .csv_layout import MAX_PREAMBLE, Layout, find_layout, is_remark, split
from .csv_times import TimeColumn
from .text import decode, read_lines

#: Rows that decide the layout, and which columns are analog.
_HEAD = 1000


class CsvSource(Source):
    """A table from a logic analyser, a spreadsheet or a script."""

    format = "CSV"

    def __init__(self, path: Path, rate: float | None) -> None:
        super().__init__(path, rate)
        head: list[str] = []
        for lines in read_lines(path):
            head += decode(lines.data).split("\n")[:-1]
            if len(head) >= MAX_PREAMBLE + _HEAD:
                break
        self._layout = layout = find_layout(head[: MAX_PREAMBLE + _HEAD])
        self._rate = rate or layout.rate
        self._times = None if layout.time_column is None else TimeColumn(layout, self._rate)
        self._steps = Steps()
        #: The widest step beside two different rows with one time: digits were lost.
        self._blur = 0
        analog = _analog_columns(layout)
        columns = [
            Channel(name, place, flaw="analog" if place in analog else "")
            for place, name in enumerate(layout.names)
            if place != layout.time_column and name
        ]
        if columns and all(channel.flaw for channel in columns):
            raise InputError(
                "it holds only analog channels, and no logic channels: export the digital ones"
            )
        self.channels = distinct(columns)

    def sampling(self) -> Sampling:
        """See `Source`."""
        if self._times is None or self._times.counts_samples:
            return known_sampling(self.given_rate, self._layout.rate)
        if self._times.exact and not self._rate:
            return Sampling(Basis.EXACT)
        sampling = self._steps.sampling(self.given_rate, self._layout.rate)
        if self._blur <= sampling.resolution or self._times.exact:
            return sampling
        self.notes.append(
            "Different rows have the same time, as when a spreadsheet drops digits, so times "
            f"are trusted only to {format_time(self._blur)}. Check the file as it was exported."
        )
        return replace(sampling, resolution=self._blur)

    def blocks(self, channels: Sequence[Channel]) -> Iterator[Block]:
        """See `Source`."""
        count, last, column = 0, None, self._layout.time_column
        for columns, lines, done in self._columns():
            if self._times is None or column is None:
                period = SECOND / self._rate if self._rate else NOMINAL_PERIOD
                time = picoseconds(np.arange(count, count + len(lines)), period)
            else:
                time = self._times.read(columns[column], lines)
                steps = np.diff(time, prepend=time[0] if last is None else last)
                if (steps < 0).any():
                    row = int((steps < 0).argmax())
                    raise InputError(
                        f"line {lines[row]}: time runs backwards, to "
                        f"{printable(columns[column][row].strip(), 40)}: sort the rows by time, "
                        "or export the capture again"
                    )
                self._steps.add(time)
            levels = [_levels(channel, columns[channel.key], lines) for channel in channels]
            self._blur = max(self._blur, _blur(time, levels))
            count, last = count + len(lines), time[-1]
            yield Block(time, levels, done)

    def _columns(self) -> Iterator[tuple[list[Sequence[str]], Sequence[int], float]]:
        """Runs of rows, as columns of cells, with the number of each row's line."""
        layout, width = self._layout, len(self._layout.names)
        for run in read_lines(self.path):
            skipped = max(layout.first_line - run.first, 0)
            lines = decode(run.data).split("\n")[skipped:-1]
            numbers: Sequence[int] = range(run.first + skipped, run.first + skipped + len(lines))
            columns = _plain_columns(lines, layout.delimiter, width)
            if columns is None:
                rows = {n: self._row(line, n) for n, line in zip(numbers, lines, strict=True)}
                numbers = [number for number, row in rows.items() if row]
                columns = list(zip(*filter(None, rows.values()), strict=True))
            if numbers:
                yield columns, numbers, run.done

    def _row(self, line: str, number: int) -> list[str]:
        """The cells of a line, or none if it is blank or a comment."""
        row = [] if is_remark(line) else split(line, self._layout.delimiter)
        width, given = len(self._layout.names), line.count(self._layout.delimiter) + 1
        if row and (len(row) > width or given < width):
            raise InputError(
                f"line {number} has {len(row)} cells for {width} columns, so the file is "
                "truncated or damaged: mend that line, or export the capture again"
            )
        return row and row + [""] * (width - len(row))


def _analog_columns(layout: Layout) -> set[int]:
    """Those written with decimals, if any holds more than 0.0 and 1.0."""
    decimals = {
        (place, cell)
        for row in layout.rows
        for place, cell in enumerate(row)
        if place != layout.time_column and re.fullmatch(r"[-+]?\d*[.,]\d+(e.*)?", cell, re.I)
    }
    analog = any(_level(cell) == NO_LEVEL for _, cell in decimals)
    return {place for place, _ in decimals if analog}


def _plain_columns(lines: list[str], delimiter: str, width: int) -> list[Sequence[str]] | None:
    """The quick way, for lines that are all rows of the right width."""
    text = delimiter.join(lines)
    if "#" in text or delimiter * 2 in text or text.startswith(delimiter):
        return None
    if '"' in text:
        try:
            rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return None
        regular = len(rows) == len(lines) and all(len(row) == width and row[0] for row in rows)
        return list(zip(*rows, strict=True)) if regular else None
    if {line.count(delimiter) for line in lines} != {width - 1}:
        return None
    cells = text.split(delimiter)
    return (
        [cells[place::width] for place in range(width)]
        if all(map(str.strip, cells[::width]))
        else None
    )


def _level(cell: str) -> int:
    word = cell.strip().lower()
    word = {"true": "1", "false": "0"}.get(word, re.sub(r"([.,]0*)?(e[-+]?0+)?$", "", word))
    return int(LEVEL_OF[ord(word)]) if word in ("0", "1", "l", "h", "x", "z") else NO_LEVEL


def _levels(channel: Channel, cells: Sequence[str], lines: Sequence[int]) -> Levels:
    meaning = {cell: _level(cell) for cell in set(cells)}
    levels = np.frombuffer(bytes(map(meaning.__getitem__, cells)), np.uint8)
    if NO_LEVEL in meaning.values():
        row = int(levels.argmax())
        remedy = (
            "it is an analog channel, so export the digital ones"
            if channel.flaw
            else "mend that line, or export the capture again"
        )
        raise InputError(
            f"line {lines[row]}: {printable(channel.name, 40)} is "
            f"{printable(cells[row].strip(), 40)!r}, not 0, 1, X or Z: {remedy}"
        )
    return levels


def _blur(time: Times, levels: list[Levels]) -> int:
    """At most how coarsely the times were rounded, to judge by different rows that share one."""
    steps = np.diff(time)
    if steps.all() or not steps.any():
        return 0
    differ = np.any([column[1:] != column[:-1] for column in levels], axis=0)
    moving = np.flatnonzero(steps)
    after = np.searchsorted(moving, np.flatnonzero(differ & (steps == 0)))
    beside = [steps[moving.take(places, mode="clip")] for places in (after - 1, after)]
    return int(np.minimum(*beside).max(initial=0))
