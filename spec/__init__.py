"""The data sheets as data: parts, limits, mode sequences, current and heat.

Every number from a data sheet stands here once, and nothing here imports the rest of the project.
Times are integer picoseconds; `NS`, `US` and `MS` convert.
"""

from .errors import InputError
from .parts import PARTS, Part, get_part
from .sequences import Mode
from .units import MS, NS, US

__all__ = ["MS", "NS", "PARTS", "US", "InputError", "Mode", "Part", "get_part"]
