"""`a627x verilog`."""

import argparse
import sys
from pathlib import Path

from ..spec import get_part
from .options import add_build_dir, add_part
from .output import write_file


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_part(parser)
    parser.add_argument("--kind", choices=("core",), default="core")
    parser.add_argument("--clock", metavar="F", help="the core's sample clock (default: 200MHz)")
    parser.add_argument("--chain", metavar="N", type=int, default=1, help="chips in cascade")
    parser.add_argument("--name", metavar="MODULE", help="the module's name")
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="default: build/MODULE.v; - is standard output"
    )
    add_build_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the file."""
    from ..rtl import core_verilog

    part = get_part(arguments.part)
    clock = "200MHz" if arguments.clock is None else arguments.clock
    text = core_verilog(part, clock=clock, chain=arguments.chain, name=arguments.name)
    if arguments.output == "-":
        sys.stdout.write(text)
        return 0
    default = arguments.build_dir / f"{arguments.name or part.name + '_core'}.v"
    path = default if arguments.output is None else Path(arguments.output)
    write_file(path, text)
    print(f"wrote {path}", file=sys.stderr)
    return 0
