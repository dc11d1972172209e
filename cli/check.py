"""`a627x check`."""

import argparse
import gc
import os
import sys
import time
from pathlib import Path

from ..spec import InputError
from .options import add_part
from .output import write_file

#: A run shorter than this, in seconds, shows no progress.
_QUIET_TIME = 0.5


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add = parser.add_argument
    add("file", metavar="FILE", type=Path, help="a sigrok .sr, VCD, FST or CSV capture")
    add_part(parser)
    add("--chain", metavar="N", type=int, default=1, help="chips in cascade (default: 1)")
    add(
        "--pin",
        metavar="PIN=NAME",
        action="append",
        default=[],
        help="the channel of sdi, sclk, le, oe_n or sdo; NAME may also be ~NAME (inverted), "
        "BUS[3], low or high (tied), or for sdo, none",
    )
    add("--sample-rate", metavar="F", help="such as 24MHz; overrides the file's")
    add(
        "--limit",
        metavar="RULE=TIME",
        action="append",
        default=[],
        help="replace a timing limit, as in t_w_oe=600ns",
    )
    add("--ignore", metavar="RULE", action="append", default=[], help="turn a rule off")
    add("--all", action="store_true", help="list everything, however many screens it takes")
    add("--json", action="store_true", help="print one JSON object in place of the summary")
    add("--html", metavar="FILE", type=Path, help="also write a page with waveforms")


def run(arguments: argparse.Namespace) -> int:
    """Check the capture. The status is 1 if there is an error among the findings."""
    # For speed: we need no threads for linear algebra, and the collector
    # would walk the growing list of frames again and again, to free nothing.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.disable()
    # Once glibc has freed a block this large, it keeps smaller ones for reuse and stops handing
    # them back to the system. That halves our page faults, and saves a fifth of the time.
    bytes(30 << 20)
    try:
        return _check(arguments)
    finally:
        gc.freeze()
        gc.enable()


def _check(arguments: argparse.Namespace) -> int:
    from ..capture import check_capture

    page, file = arguments.html, arguments.file
    if page and page.exists() and file.exists() and page.samefile(file):
        raise InputError(f"--html {page} would overwrite the capture: choose another name")
    with _ProgressLine() as progress:
        report = check_capture(
            file,
            arguments.part,
            chain=arguments.chain,
            pins=_pairs(arguments.pin, "--pin", "sclk=D3"),
            limits=_pairs(arguments.limit, "--limit", "t_w_oe=600ns"),
            ignore=[rule for rules in arguments.ignore for rule in rules.split(",")],
            sample_rate=arguments.sample_rate,
            progress=progress.show,
        )
        if page:
            from ..report.page.html import as_html

            write_file(page, as_html(report, progress.show))
    if page:
        print(f"wrote {page}", file=sys.stderr)
    if arguments.json:
        from ..report.json_report import as_json

        print(as_json(report))
    else:
        from ..report.summary import as_text

        print(as_text(report, everything=arguments.all))
    return 1 if report.errors else 0


def _pairs(words: list[str], option: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for word in words:
        key, _, value = (part.strip() for part in word.partition("="))
        if not key or not value:
            raise InputError(f"cannot read {option} {word!r}: write it like {option} {example}")
        if pairs.setdefault(key.lower(), value) != value:
            raise InputError(f"{option} gives {key} twice: keep one")
    return pairs


class _ProgressLine:
    """One line on a terminal's standard error, wiped at the end."""

    def __init__(self) -> None:
        self._quiet_until = time.monotonic() + _QUIET_TIME
        self._text = ""

    def __enter__(self) -> "_ProgressLine":
        return self

    def __exit__(self, *_: object) -> None:
        if self._text:
            self._write("")

    def show(self, stage: str, done: float) -> None:
        text = f"{stage} {done:.0%}"
        if text != self._text and time.monotonic() >= self._quiet_until and sys.stderr.isatty():
            self._write(text)

    def _write(self, text: str) -> None:
        print(f"\r{text:<{len(self._text)}}\r", end="", file=sys.stderr, flush=True)
        self._text = text
