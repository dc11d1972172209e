"""`a627x prove`."""

import argparse
from pathlib import Path

from ...spec import InputError, get_part
from ...spec.units import SECOND, parse_time
from ..options import add_pins
from ..output import write_file
from ..reporting import ProgressLine, add_rule_options, rule_options
from .run.hdl import add_design_options, design_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add = parser.add_argument
    parser.epilog = "example: a627x prove leds.v --part a6279 --clock clk=50MHz --reset ~rst_n"
    add("files", metavar="FILE", nargs="+", type=Path, help="Verilog, SystemVerilog or VHDL files")
    add_rule_options(parser)
    add_pins(
        parser,
        "the signal of sdi, sclk, le, oe_n or sdo (led.sck, gpio[3]); also ~NAME (inverted), "
        "and low or high (tied)",
    )
    add_design_options(parser)
    add("--timeout", metavar="TIME", default="60s", help="how long to seek proofs (default: 60s)")
    add(
        "--depth",
        metavar="N",
        type=int,
        default=200,
        help="the cycles to search where no proof is found in that time (default: 200)",
    )
    add("--json", action="store_true", help="print one JSON object in place of the summary")


def run(arguments: argparse.Namespace) -> int:
    """Prove the design. The status is 1 if a rule fails, or with `--strict`, is left open."""
    from ...hosts.hdl.proof.properties import Properties
    from ...hosts.hdl.proof.prove import prove
    from ...hosts.hdl.proof.wording import as_json, as_text

    if arguments.depth < 1:
        raise InputError(f"--depth {arguments.depth} would search nothing: give 1 or more")
    options = rule_options(arguments)
    is_strict = options.pop("strict", False)
    if options.pop("vdd", None):
        raise InputError("no rule that is proved depends on the supply: leave --vdd out")
    with ProgressLine() as progress:
        proof = prove(
            design_of(arguments.files, arguments),
            Properties(get_part(arguments.part), **options),
            seconds=parse_time(arguments.timeout) / SECOND,
            depth=arguments.depth,
            progress=progress.show,
        )
    folder = arguments.build_dir / "prove" / proof.wiring.top.name.replace("/", "_")
    traces = {}
    for verdict in proof.verdicts:
        path = folder / f"{verdict.rule}.vcd"
        if verdict.witness:
            write_file(path, verdict.witness.vcd)
            traces[verdict.rule] = path
        else:  # One from an earlier run would mislead.
            path.unlink(missing_ok=True)
    print((as_json if arguments.json else as_text)(proof, traces))
    return int(proof.failed or (is_strict and proof.is_open))
