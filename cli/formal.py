"""`a627x formal`."""

import argparse
import sys
import time

from ..report.table import format_table
from .options import add_build_dir, add_part, chosen_parts


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options."""
    add_part(parser, required=False)
    add_build_dir(parser)


def run(arguments: argparse.Namespace) -> int:
    """Run the proofs, and print a row for each rule and part."""
    from ..formal import Outcome, prove
    from ..formal.sby import find_solver

    parts, folder, started = chosen_parts(arguments), arguments.build_dir / "formal", time.time()
    _note(f"Proving with {find_solver()}. The first run compiles Yosys, which can take a minute.")
    verdicts = prove(parts, folder, progress=_note)

    rows = [
        (row.rule, row.part.name, row.outcome, f"{row.seconds:.1f} s", row.proved, row.covered)
        for row in verdicts
    ]
    print(format_table([("property", "part", "result", "time", "cases", "covers"), *rows]))
    print()
    # The verdicts with a counterexample come last, where the eye lands.
    for problem in dict.fromkeys(
        problem
        for row in sorted(verdicts, key=lambda row: row.outcome is Outcome.FAILED)
        for problem in row.problems
    ):
        print(problem)
    good = sum(row.outcome is Outcome.PROVED for row in verdicts)
    print(
        f"{good} of {len(verdicts)} proved for all time, in {time.time() - started:.0f} s. "
        f"The .sby files and waveforms are in {folder}"
    )
    return 0 if verdicts and good == len(verdicts) else 1


def _note(line: str) -> None:
    sys.stderr.write(f"{line}\n")  # In one piece, as several threads call this.
