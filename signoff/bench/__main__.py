"""`make bench`: speed and memory, each beside a baseline from the same run."""

import tempfile
from pathlib import Path

from ..report import BUILD, CACHE, run_main, table
from . import capture, sim


def main() -> int:
    """Print the figures. The status is 1 if one misses its target."""
    BUILD.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=BUILD.resolve()) as folder:
        figures = sim.measure(Path(folder), CACHE) + capture.measure(Path(folder))
    rows = [("what", "measured", "baseline", "", "ratio", "target")]
    for each in figures:
        value, baseline = (f"{_number(n)} {each.unit}" for n in (each.value, each.baseline))
        target = each.target + ("" if each.met else ": MISSED")
        rows.append((each.name, value, baseline, each.baseline_name, _number(each.ratio), target))
    print(table(rows))
    return 0 if all(each.met for each in figures) else 1


def _number(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


if __name__ == "__main__":
    run_main(main)
