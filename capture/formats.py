"""Tells the formats apart by content. Only the reader that is needed is imported, for speed."""

import re
from pathlib import Path

from ..spec import InputError
from .readers.text import read_lines
from .source import Source

_FOREIGN = {
    b"\x1f\x8b": "it is compressed with gzip: unpack it first",
    b"<SALEAE>": "it is Saleae's binary export: export the raw data as CSV",
    b"GHDLwave": "it is GHDL's own format: run GHDL with --vcd or --fst",
    b"\xd0\xcf\x11\xe0": "it is a spreadsheet: save it as CSV",
}
#: The type and length of a header block, and the type of a block that wraps a whole file.
_FST = (b"\x00" + (329).to_bytes(8), b"\xfe\x00\x00")
_VCD = re.compile(
    rb"^\s*\$(date|version|comment|timescale|scope|var|attrbegin|enddefinitions)\s", re.MULTILINE
)


def open_source(path: Path, rate: float | None) -> Source:
    """The reader for a file, with its header read."""
    if not path.is_file():
        fault = "it is no plain file" if path.exists() else "there is no such file"
        raise InputError(f"{fault}: give the path of a saved capture")
    with path.open("rb") as file:
        start = file.read(32)
    for magic, reason in _FOREIGN.items():
        if start.startswith(magic):
            raise InputError(reason)
    if start.startswith(b"PK"):
        from .readers.sigrok import SigrokSource

        return SigrokSource(path, rate)
    if start.startswith(_FST):
        from .readers.fst import FstSource

        return FstSource(path, rate)
    top = next((lines.data[:4096] for lines in read_lines(path) if lines.data.strip()), b"")
    if not top:
        raise InputError("it is empty: save the capture again")
    if _VCD.search(top):
        from .readers.vcd import VcdSource

        return VcdSource(path, rate)
    if re.search(rb"[\x00-\x08]", top):
        raise InputError(
            f"it begins {start[:8].hex(' ')}, as no sigrok .sr, VCD, FST or CSV capture does: "
            "export it as one of those"
        )
    from .readers.csv_table import CsvSource

    return CsvSource(path, rate)
