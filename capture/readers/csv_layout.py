"""The top of a CSV file: its delimiter, heading, stated rate and first rows."""

import csv
import re
from dataclasses import dataclass

from ...spec import InputError
from ..sampling import stated_rate

#: Lines searched for the first row of data.
MAX_PREAMBLE = 200

#: The heading of a column of times or of sample numbers.
TIME_HEADING = re.compile(
    r"(?:#\s*)?(?:time\s*stamps?|times?|(?:milli|micro|nano|pico|femto)?seconds"
    r"|samples?(?: number)?|t(?=\s*[\[(]|$))[\s_]*[\[(]?\s*([fpnuµμm]?s)?(?:ec)?\s*[\])]?",
    re.IGNORECASE,
)

_VALUE = re.compile(
    r"[-+−]?[\d.,][-+\d.,:'’\seTZ]*(?:[fpnuµμm]?s)?|[xzhl]|true|false", re.IGNORECASE
)
_RATE = re.compile(r'sample ?rate:[ ,;"\t]*(\d[\d.,]*(?:e[-+]?\d+)? ?[kmg]?(?:hz)?)', re.IGNORECASE)
_NAMES = re.compile(r"channels \(\d+/\d+\):(.*)", re.IGNORECASE)
_UNIT = re.compile(r"[\[(]?([fpnuµμm]?s)(?:ec)?[\])]?", re.IGNORECASE)
#: A `;` before a digit follows an empty cell, and `#VALUE!,0,1` is a row that a spreadsheet spoilt.
_REMARK = re.compile(r'\s*"?(#(?![^\s,;]*([,;\t] ?"?[01]"?)+\s*$)|;[\s;"]*[^\W\d]{2})')
_DECODED = re.compile(r"packet id|start_time\W+duration|analyzer name", re.IGNORECASE)


@dataclass(frozen=True)
class Layout:
    """`rows` are the first rows of data, which begin on line `first_line`."""

    delimiter: str
    names: list[str]
    time_column: int | None
    first_line: int
    rows: list[list[str]]
    rate: float | None
    from_sigrok: bool


def find_layout(lines: list[str]) -> Layout:
    """Work out the layout from the file's first lines."""
    top = [line.replace("\N{NO-BREAK SPACE}", " ") for line in lines[:MAX_PREAMBLE]]
    for number, line in enumerate(top, 1):
        if _DECODED.search(line):
            raise InputError(
                f"line {number} heads a protocol decoder's table, which is no waveform: export "
                "the raw channels (in Saleae Logic: File, Export Raw Data, CSV)"
            )
    start, delimiter = _first_row(top)
    names = _heading([cells for line in top[:start] if (cells := split(line, delimiter))])
    preamble = "\n".join(top[:start])
    listed = _NAMES.search(preamble)
    if listed:
        channels = [name.strip() for name in re.split(r'[,;\t"]', listed[1]) if name.strip()]
        if split(top[start], delimiter) == channels:  # A heading of numbers looks like data.
            names, start = channels, start + 1
        names = _name_columns(names, channels)
    times = [place for place, name in enumerate(names) if TIME_HEADING.fullmatch(name)]
    if not times and not listed:
        raise InputError(
            f"line {start + 1} has values, but no heading above it names a time column: "
            "add one such as time_ns,sdi,sclk,le,oe_n"
        )
    rows = [split(line, delimiter) for line in lines[start:] if not is_remark(line)]
    rate = stated_rate(match[1].rstrip(",")) if (match := _RATE.search(preamble)) else None
    # A file may have both sample numbers and times, and then the times say more.
    column = min(times, key=lambda place: "sample" in names[place].lower(), default=None)
    names = [
        name if place == column or place not in times else "" for place, name in enumerate(names)
    ]
    rows = [row for row in rows if any(row)]
    return Layout(delimiter, names, column, start + 1, rows, rate, bool(listed))


def split(line: str, delimiter: str) -> list[str]:
    """A line's cells, trimmed, and without empty ones at its end."""
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = [line]
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_remark(line: str) -> bool:
    """Whether a line is a comment."""
    return bool(_REMARK.match(line))


def _heading(rows: list[list[str]]) -> list[str]:
    """The last of the rows above the data, or the one before it if the last gives units."""
    if len(rows) < 2:
        return rows[0] if rows else []
    names, last = rows[-2:]
    times = {place: m for place, name in enumerate(names) if (m := TIME_HEADING.fullmatch(name))}
    if not times or any(re.search(r"\d", cell) or TIME_HEADING.fullmatch(cell) for cell in last):
        return last
    for place, cell in enumerate(last):
        if place in times and not times[place][1] and (unit := _UNIT.fullmatch(cell)):
            names[place] = f"time [{unit[1]}]"
    return names


def _first_row(lines: list[str]) -> tuple[int, str]:
    """The first line that is mostly values, and the delimiter that makes the most of them."""
    for place, line in enumerate(lines):
        counts = {delimiter: _count_values(line, delimiter) for delimiter in ";\t|,"}
        delimiter = max(counts, key=counts.__getitem__)
        if counts[delimiter] > 1 and not is_remark(line):
            return place, delimiter
    filled = [line for line in lines if line.strip()]
    if filled and any(TIME_HEADING.fullmatch(cell) for cell in re.split("[,;\t]", filled[-1])):
        raise InputError(f"no row of data follows line {len(lines)}: export the capture again")
    raise InputError(
        f"lines 1 to {len(lines)} hold neither a VCD header nor a table of levels: "
        "give a sigrok .sr, VCD, FST or CSV capture"
    )


def _count_values(line: str, delimiter: str) -> int:
    cells = [cell for cell in split(line, delimiter) if cell]
    count = sum(bool(_VALUE.fullmatch(cell)) for cell in cells)
    heading = any(TIME_HEADING.fullmatch(cell) for cell in cells)
    return count if 2 * count > len(cells) and not heading else 0


def _name_columns(heading: list[str], channels: list[str]) -> list[str]:
    """sigrok heads its columns `logic`, if at all, and names them in a comment."""
    if not heading or is_remark(heading[0] or ";" + "".join(heading)):
        return heading if heading == channels else channels
    if "logic" not in map(str.lower, heading):
        return heading
    if sum(not TIME_HEADING.fullmatch(name) for name in heading) < len(channels):
        raise InputError(
            f"its comment names {len(channels)} channels, which is more than there are columns: "
            "put each column's name in place of its heading 'logic'"
        )
    names = iter(channels)
    return [name if TIME_HEADING.fullmatch(name) else next(names, "") for name in heading]
