"""`a627x power`."""

import argparse
import json
import sys
from pathlib import Path

from ...report.power.text import Answer, as_object, as_text
from ...spec import (
    InputError,
    Part,
    PowerReport,
    check_power,
    nearest_e96,
    output_current,
    rext_for,
)
from ...spec.electrical.figures import check_package, with_figures
from ...spec.electrical.power import current_errors, current_warnings
from ...spec.electrical.ratings import LED_VOLTAGES
from ...spec.parts import read_order_code
from ..options import add_part
from ..output import write_file

_CONDITIONS = ("vdd", "ambient", "duty", "vdrop", "rdrop")
_FIGURES = ("theta", "idd", "max_junction", "max_ground")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    parser.epilog = "example: a627x power --part a6279 --package LW --rext 470 --vled 5 --vf 2.1"
    add_part(parser)
    setting = parser.add_mutually_exclusive_group(required=True)
    setting.add_argument("--rext", metavar="R", help="the resistor that sets the current: 470, 4k7")
    setting.add_argument("--current", metavar="I", help="the typical current wanted: 20mA")
    parser.add_argument("--gain", metavar="CODE", help="in a TI part's gain latch (default: 0xFF)")
    parser.add_argument("--json", action="store_true", help="print one JSON object")

    heat = parser.add_argument_group("for heat", "give --package, --vled, and --vf or --led")
    heat.add_argument("--package", help="such as LW or SOIC; an order code in --part names it too")
    heat.add_argument("--vled", metavar="V", help="the LEDs' supply")
    led = heat.add_mutually_exclusive_group()
    led.add_argument("--vf", metavar="V", help="forward voltage, or its range: 2.1, 1.8-2.2")
    led.add_argument("--led", type=str.lower, choices=LED_VOLTAGES, help="for a typical V_F")
    heat.add_argument("--vdd", metavar="V", help="the logic supply (default: 5)")
    heat.add_argument("--ambient", metavar="C", help="in °C (default: 25)")
    heat.add_argument("--duty", metavar="D", help="0.25, 25%% or 1/4 (default: 1)")
    heat.add_argument("--vdrop", metavar="V", help="a Zener or diodes in series with the LEDs")
    heat.add_argument("--rdrop", metavar="R", help="a resistor in series with each LED")
    heat.add_argument(
        "--plot",
        metavar="FILE",
        type=Path,
        nargs="?",
        const=Path("build/power.svg"),
        help="draw allowable current against duty cycle (default: build/power.svg)",
    )

    add = parser.add_argument_group("where the data sheet lacks a figure, or yours").add_argument
    add("--theta", metavar="R", help="from junction to ambient, in °C/W")
    add("--idd", metavar="I", help="the most that the logic draws: 12mA")
    add("--max-junction", metavar="C", help="the junction's limit, in °C")
    add("--max-ground", metavar="I", help="the ground pin's limit: 1.5A")


def run(arguments: argparse.Namespace) -> int:
    """Work out the design. The status is 1 if it breaks a rating."""
    part, letters = read_order_code(arguments.part)
    part = with_figures(part, **{name: getattr(arguments, name) for name in _FIGURES})
    gain = arguments.gain
    ideal = None if arguments.current is None else rext_for(part, arguments.current, gain=gain)
    rext = arguments.rext if ideal is None else nearest_e96(ideal)
    current = output_current(part, rext, gain=gain)
    if report := _heat(part, letters, current.rext, arguments):
        answer = Answer(part, current, ideal, report, report.errors, report.warnings)
    else:
        errors, warnings = current_errors(part, current), current_warnings(part, current)
        answer = Answer(part, current, ideal, None, tuple(errors), tuple(warnings))
    if report and arguments.plot:
        from ...report.power.plot import as_svg

        if arguments.plot.suffix.lower() != ".svg":
            raise InputError(f"the plot is an SVG file, not {arguments.plot}: end its name in .svg")
        write_file(arguments.plot, as_svg(report))
        print(f"wrote {arguments.plot}", file=sys.stderr)
    print(json.dumps(as_object(answer), indent=1) if arguments.json else as_text(answer))
    return 1 if answer.errors else 0


def _heat(
    part: Part, letters: str | None, rext: float, arguments: argparse.Namespace
) -> PowerReport | None:
    """None if only the current was asked about. `letters` are the order code's package."""
    package = letters if letters in part.ratings.packages else None
    if arguments.package is not None:
        package = check_package(part, arguments.package)
    vled, vf = arguments.vled, arguments.led or arguments.vf
    given = {name: value for name in _CONDITIONS if (value := getattr(arguments, name)) is not None}
    if vled is None and vf is None and not given and not arguments.plot:
        return None
    if package is None or vled is None or vf is None:
        options = (f"--package ({', '.join(part.ratings.packages)})", "--vled", "--vf or --led")
        values = (package, vled, vf)
        missing = [option for option, value in zip(options, values, strict=True) if value is None]
        raise InputError(f"the heat cannot be worked out yet: add {' and '.join(missing)}")
    return check_power(part, package, rext=rext, vled=vled, vf=vf, gain=arguments.gain, **given)
