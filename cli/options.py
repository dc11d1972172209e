"""Options that several subcommands share."""

import argparse
from pathlib import Path

from ..spec import ALL_PARTS


def add_part(parser: argparse.ArgumentParser, *, required: bool = True) -> None:
    """`--part`. Where it is optional, `chosen_parts` gives Allegro's in its absence."""
    note = ", ".join(ALL_PARTS) + ("" if required else ", or all (default: Allegro's three)")
    parser.add_argument("--part", metavar="P", required=required, help=note)


def add_pins(parser: argparse.ArgumentParser, names: str) -> None:
    """`--pin`, whose help says what `names` it takes here."""
    parser.add_argument("--pin", metavar="PIN=NAME", action="append", default=[], help=names)


def add_build_dir(parser: argparse.ArgumentParser) -> None:
    """`--build-dir`."""
    parser.add_argument(
        "--build-dir",
        metavar="DIR",
        type=Path,
        default=Path("build"),
        help="where to write (default: ./build)",
    )
