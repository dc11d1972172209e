"""The data sheets as data: parts, limits, mode sequences, current and heat.

Every number from a data sheet stands here once, and nothing here imports the rest of the project.
Times are integer picoseconds; `NS`, `US` and `MS` convert. `output_current`, `rext_for`,
`nearest_e96` and `check_power` do the sums of `a627x power`, in volts, amperes, ohms and watts.
"""

from .electrical.current import OutputCurrent, nearest_e96, output_current, rext_for
from .electrical.power import PowerReport, check_power
from .errors import InputError
from .part import Part
from .parts import ALL_PARTS, PARTS, get_part
from .traits import Mode
from .units import MS, NS, US

__all__ = [
    "ALL_PARTS",
    "MS",
    "NS",
    "PARTS",
    "US",
    "InputError",
    "Mode",
    "OutputCurrent",
    "Part",
    "PowerReport",
    "check_power",
    "get_part",
    "nearest_e96",
    "output_current",
    "rext_for",
]
