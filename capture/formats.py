"""Tells the formats apart by content. Only the reader that is needed is imported, for speed."""

import re
from pathlib import Path

from ..spec import InputError
from .readers.text import read_lines
from .source import Source

_FOREIGN = {
    b"\x1f\x8b": "it is compressed with gzip: unpack it first",
    b"\xd0\xcf\x11\xe0": "it is a spreadsheet: save it as CSV",
}
#: What to do with a file that no reader knows, if its name says where it is from.
_EXPORTS = {
    ".logicdata": "in Saleae Logic 1, export it as CSV or VCD",
    ".kvdat": "in KingstVIS, export it as CSV",
    ".ila": "in Vivado, export the ILA's data as CSV or VCD",
    ".wdb": "have Vivado's simulator write a VCD, with open_vcd and log_vcd",
    ".wlf": "convert it with wlf2vcd",
    ".wfm": "have the oscilloscope save it as CSV",
    ".xlsx": "save it as CSV",
}
#: The type and length of a header block, and the type of a block that wraps a whole file.
_FST = (b"\x00" + (329).to_bytes(8), b"\xfe\x00\x00")
_VCD = re.compile(
    rb"^\s*\$(date|version|comment|timescale|scope|var|attrbegin|enddefinitions)\s", re.MULTILINE
)


def open_source(path: Path, rate: float | None) -> Source:
    """The reader for a file, with its header read."""
    start = b"" if path.is_dir() else _start(path)
    if path.is_dir() or start.startswith(b"<SALEAE>"):
        from .readers.analysers.saleae_export import SaleaeExportSource

        return SaleaeExportSource(path, rate)
    if start.startswith(b"PK"):
        return _open_archive(path, rate)
    if start.startswith(_FST):
        from .readers.dumps.fst import FstSource

        return FstSource(path, rate)
    if start.startswith(b"GHDLwave"):
        from .readers.dumps.ghw import GhwSource

        return GhwSource(path, rate)
    top = next((lines.data[:4096] for lines in read_lines(path) if lines.data.strip()), b"")
    if not top:
        raise InputError("it is empty: save the capture again")
    if _VCD.search(top):
        from .readers.dumps.vcd import VcdSource

        return VcdSource(path, rate)
    if re.search(rb"[\x00-\x08]", top):
        raise _unknown(path, f"it begins {start[:8].hex(' ')}, as no known capture does")
    from .readers.tables.table import CsvSource

    return CsvSource(path, rate)


def _start(path: Path) -> bytes:
    if not path.is_file():
        fault = "it is no plain file" if path.exists() else "there is no such file"
        raise InputError(f"{fault}: give the path of a saved capture")
    with path.open("rb") as file:
        start = file.read(32)
    for magic, reason in _FOREIGN.items():
        if start.startswith(magic):
            raise InputError(reason)
    return start


def _open_archive(path: Path, rate: float | None) -> Source:
    from .readers.archive import Archive

    archive = Archive(path)
    if "metadata" in archive.sizes:
        from .readers.analysers.sigrok import SigrokSource

        return SigrokSource(path, rate, archive)
    if "meta.json" in archive.sizes:
        from .readers.analysers.saleae_session import SaleaeSessionSource

        return SaleaeSessionSource(path, rate, archive)
    if "header" in archive.sizes:
        from .readers.analysers.dsview import DsviewSource

        return DsviewSource(path, rate, archive)
    raise _unknown(path, "it is a ZIP archive but no sigrok, Saleae or DSView session")


def _unknown(path: Path, fault: str) -> InputError:
    return InputError(f"{fault}: {_EXPORTS.get(path.suffix.lower(), 'export it as CSV or VCD')}")
