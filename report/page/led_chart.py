"""The LEDs over time, from the reference model, as a PNG with a pixel for each LED and column."""

import struct
import zlib
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...sim import Chain
from ..recording import Progress
from ..report import Report

COLUMNS = 900

#: Adding up each LED's time on takes every change singly, so past this many changes times chips
#: each column shows one instant.
MAX_AVERAGED = 300_000

_OFF, _ON, _UNKNOWN = (27, 31, 42), (255, 176, 32), (110, 116, 130)


class LedChart(NamedTuple):
    """If `averaged`, a column shows the share of its time on, and otherwise its last instant."""

    png: bytes
    averaged: bool


def draw_leds(report: Report, progress: Progress | None = None) -> LedChart:
    """OUT0 is the bottom row."""
    averaged = len(report.capture.trace) * report.chain <= MAX_AVERAGED
    shares, ends = brightness(report, averaged=averaged, progress=progress)
    pixels = np.array(_OFF) + shares[..., None] * np.subtract(_ON, _OFF)
    pixels[(ends <= _known_from(report)[:, None]) & (shares == 0)] = _UNKNOWN
    return LedChart(_png(pixels[::-1].round().astype(np.uint8)), averaged)


def brightness(
    report: Report, *, averaged: bool, progress: Progress | None = None
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """How much each output is on in each column, and when each column ends."""
    trace, width = report.capture.trace, report.width
    start, length = int(trace.time[0]), int(trace.time[-1] - trace.time[0])
    bounds = np.array([start + length * column // COLUMNS for column in range(COLUMNS + 1)])
    rows = [0, *np.searchsorted(trace.time, bounds[1:], side="right").tolist()]
    model = Chain(report.part, report.chain, track_outputs=averaged, recorded=True)
    columns = []
    for column, end in enumerate(bounds[1:].tolist()):
        model.play(trace[rows[column] : rows[column + 1]])
        model.run_until(end)
        out = model.out
        columns.append(model.time_on if averaged else [out >> bit & 1 for bit in range(width)])
        if progress:
            progress("drawing", column / COLUMNS)
    table = np.array(columns).T
    if averaged:
        table = np.diff(table, prepend=0) / np.maximum(np.diff(bounds), 1)
    return table.astype(np.float64), bounds[1:]


def _known_from(report: Report) -> NDArray[np.int64]:
    """When each latch first holds data that the capture has shown."""
    times = np.full(report.width, report.capture.trace.time[-1])
    unknown = (1 << report.width) - 1
    for frame in report.frames:
        if new := frame.known & unknown:
            times[[bit for bit in range(report.width) if new >> bit & 1]] = frame.time
            unknown &= ~new
    return times


def _png(pixels: NDArray[np.uint8]) -> bytes:
    height, width, _ = pixels.shape
    scanlines = np.insert(pixels.reshape(height, -1), 0, 0, axis=1)  # Each names filter 0.
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(scanlines.tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        (len(chunk) - 4).to_bytes(4) + chunk + zlib.crc32(chunk).to_bytes(4) for chunk in chunks
    )
