"""`a627x verilog`."""

import argparse
import sys
from pathlib import Path

from ..spec import InputError, Part, get_part
from ..spec.identifiers import check_module_name
from ..spec.sampling import FULL_SPEED_CLOCK
from .options import add_build_dir, add_part
from .output import write_file

_NOT_FOR_A_MODEL = {
    "clock": "the timing model has no sample clock: drop --clock",
    "chain": "the timing model is one chip: drop --chain and join instances sdo to sdi",
    "fusesoc": "the timing model is not for synthesis: drop --fusesoc",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_part(parser)
    parser.add_argument(
        "--kind",
        choices=("core", "model"),
        default="core",
        help="the synthesisable core (default), or the timing model for simulation",
    )
    parser.add_argument("--clock", metavar="F", help="the core's sample clock (default: 200MHz)")
    parser.add_argument("--chain", metavar="N", type=int, help="cores in cascade (default: 1)")
    parser.add_argument("--name", metavar="MODULE", help="default: PART_core, or PART for a model")
    parser.add_argument(
        "--fusesoc",
        action="store_true",
        default=None,
        help="also write a FuseSoC core file and timing constraints beside the Verilog",
    )
    parser.add_argument(
        "-o", "--output", metavar="FILE", help="default: build/MODULE.v; - is standard output"
    )
    add_build_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    """Write the files, once all of them have been made."""
    part, is_model = get_part(arguments.part), arguments.kind == "model"
    usual = part.name if is_model else f"{part.name}_core"
    module = usual if arguments.name is None else check_module_name(arguments.name)
    path = (
        arguments.build_dir / f"{module}.v" if arguments.output is None else Path(arguments.output)
    )
    if arguments.output != "-" and path.is_dir():
        raise InputError(f"{path} is a folder: give the name of a file")
    texts = {path: _model(arguments, part)} if is_model else _core(arguments, part, module, path)

    if arguments.output == "-":
        sys.stdout.write(texts[path])
        return 0
    for file, text in texts.items():
        write_file(file, text)
        print(f"wrote {file}", file=sys.stderr)
    return 0


def _model(arguments: argparse.Namespace, part: Part) -> str:
    from ..sim.verilog.timing_model import model_verilog

    for option, refusal in _NOT_FOR_A_MODEL.items():
        if getattr(arguments, option) is not None:
            raise InputError(f"{refusal}, or use --kind core")
    return model_verilog(part, name=arguments.name)


def _core(arguments: argparse.Namespace, part: Part, module: str, path: Path) -> dict[Path, str]:
    from ..rtl import core_verilog
    from ..rtl.fusesoc import fusesoc_files

    clock = FULL_SPEED_CLOCK if arguments.clock is None else arguments.clock
    chain = 1 if arguments.chain is None else arguments.chain
    texts = {path: core_verilog(part, clock=clock, chain=chain, name=arguments.name)}
    if arguments.fusesoc:
        if arguments.output == "-":
            raise InputError("--fusesoc writes files beside the Verilog: give -o a file, not -")
        texts |= fusesoc_files(path, part, clock=clock, chain=chain, name=module)
    return texts
