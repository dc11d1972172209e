"""sigrok's session files: a ZIP of metadata and raw samples, read as a stream."""

import re
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from lzma import LZMAError
from pathlib import Path

import numpy as np

from ...report.recording import Sampling, printable
from ...spec import InputError
from ...spec.units import SECOND
from ..sampling import NOMINAL_PERIOD, known_sampling, stated_rate
from ..source import Block, Channel, Source, distinct, picoseconds
from .text import decode

#: Samples unpacked at once.
PIECE = 1 << 18

MAX_UNPACKED = 100 * 10**9
MAX_METADATA = 1 << 20
MAX_UNIT_SIZE = 64

#: What `zipfile` raises on a damaged archive.
_DAMAGE = (zipfile.BadZipFile, zlib.error, LZMAError, EOFError, RuntimeError, OSError, ValueError)


class SigrokSource(Source):
    """A `.sr` file of version 1 or 2."""

    format = "sigrok session"

    def __init__(self, path: Path, rate: float | None) -> None:
        super().__init__(path, rate)
        directory = f"the ZIP directory before byte {path.stat().st_size:,}"
        with _refusing_damage(directory), zipfile.ZipFile(path) as archive:
            sizes = {member.filename: member.file_size for member in archive.infolist()}
            keys = _metadata(archive, sizes)
        probes = sorted(
            (int(match[1]) - 1, name)
            for key, name in keys.items()
            if (match := re.fullmatch(r"probe([1-9][0-9]{0,3})", key))
        )
        if not probes or "capturefile" not in keys:
            analog = any(re.fullmatch(r"analog\d+", key) for key in keys)
            raise InputError(
                f"it holds {'only analog channels, and ' if analog else ''}no logic channels: "
                "record the pins as logic channels"
            )
        unit = keys.get("unitsize", "")
        if not re.fullmatch("[0-9]{1,3}", unit) or not 1 <= int(unit) <= MAX_UNIT_SIZE:
            raise InputError(
                f"metadata gives unitsize as {printable(unit, 20)!r}, not 1 to {MAX_UNIT_SIZE}: "
                "save the capture again"
            )
        self._unit = int(unit)
        self.channels = distinct(
            [
                Channel(name, bit, flaw="not in the samples" if bit >= 8 * self._unit else "")
                for bit, name in probes
            ]
        )
        self._members = _sample_members(keys["capturefile"], sizes)
        self._size = sum(sizes[name] for name in self._members)
        self._check_size()
        self._sampling = known_sampling(rate, stated_rate(keys.get("samplerate")))

    def sampling(self) -> Sampling:
        """See `Source`."""
        return self._sampling

    def blocks(self, channels: Sequence[Channel]) -> Iterator[Block]:
        """See `Source`. Only the samples at which one of `channels` changes become rows."""
        masks: dict[int, int] = {}
        for channel in channels:
            if channel.flaw:
                raise InputError(
                    f"probe {channel.key + 1}, {printable(channel.name)}, is named but "
                    f"{channel.flaw}, which have {8 * self._unit} bits: choose another with --pin"
                )
            masks[channel.key >> 3] = masks.get(channel.key >> 3, 0) | 1 << (channel.key & 7)
        rate, start = self._sampling.rate, 0
        for piece in self._pieces():
            samples = np.frombuffer(piece, np.uint8).reshape(-1, self._unit)
            changed = np.zeros(len(samples), dtype=bool)
            changed[[0, -1]] = True
            lanes = {byte: samples[:, byte] & mask for byte, mask in masks.items()}
            for lane in lanes.values():
                changed[1:] |= lane[1:] != lane[:-1]
            rows = np.flatnonzero(changed)
            kept = {byte: lane[rows] for byte, lane in lanes.items()}
            levels = [(kept[c.key >> 3] & 1 << (c.key & 7) != 0).view(np.uint8) for c in channels]
            time = picoseconds(rows + start, SECOND / rate if rate else NOMINAL_PERIOD)
            start += len(samples)
            yield Block(time, levels, start * self._unit / self._size)

    def _pieces(self) -> Iterator[bytes]:
        """Runs of whole samples. A member may end in the middle of one."""
        rest = b""
        with zipfile.ZipFile(self.path) as archive:
            for name in self._members:
                with _refusing_damage(f"the member {printable(name)}"), archive.open(name) as file:
                    while data := file.read(PIECE * self._unit):
                        data = rest + data
                        cut = len(data) - len(data) % self._unit
                        rest = data[cut:]
                        if cut:
                            yield data[:cut]

    def _check_size(self) -> None:
        if self._size > MAX_UNPACKED:
            raise InputError(
                f"it unpacks to {self._size / 1e9:,.0f} GB, past the limit of "
                f"{MAX_UNPACKED // 10**9} GB: save a shorter range"
            )
        if self._size % self._unit:
            raise InputError(
                f"the member {printable(self._members[-1])} ends in the middle of a sample of "
                f"{self._unit} bytes, so it is truncated: save the capture again"
            )


@contextmanager
def _refusing_damage(place: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGE as error:
        raise InputError(
            f"{place} is truncated or damaged ({printable(str(error), 80)}): "
            "copy or save the capture again"
        ) from None


def _metadata(archive: zipfile.ZipFile, sizes: dict[str, int]) -> dict[str, str]:
    """The keys of the first device. `configparser` would misread indented keys, `#` and `%`."""
    if "metadata" not in sizes or "version" not in sizes:
        raise InputError(
            "it is a ZIP archive but no sigrok session (a spreadsheet, or a Saleae .sal or "
            "DSView .dsl file?): export the raw data as CSV or VCD"
        )
    if max(sizes["metadata"], sizes["version"]) > MAX_METADATA:
        raise InputError(
            f"its metadata is past the limit of {MAX_METADATA >> 20} MB: save it again"
        )
    if (version := decode(archive.read("version")).strip()) not in ("1", "2"):
        raise InputError(
            f"it is a sigrok session of version {printable(version, 20)!r}, not 1 or 2: "
            "export it as VCD"
        )
    keys, section = {}, ""
    for line in map(str.strip, decode(archive.read("metadata")).split("\n")):
        if line.startswith("["):
            section = line
        elif section == "[device 1]":
            key, _, value = line.partition("=")
            keys[key.strip()] = value.replace("\\s", " ").strip()
    return keys


def _sample_members(stem: str, sizes: dict[str, int]) -> list[str]:
    if stem in sizes:
        return [stem]
    count = sum(bool(re.fullmatch(rf"{re.escape(stem)}-[0-9]+", name)) for name in sizes)
    members = [f"{stem}-{number + 1}" for number in range(max(count, 1))]
    if missing := [name for name in members if name not in sizes]:
        raise InputError(
            f"the samples' member {printable(missing[0])} is missing: save the capture again"
        )
    return members
