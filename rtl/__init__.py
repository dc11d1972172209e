"""The chips as synthesisable Amaranth, one block of the data sheet's diagram a file.

`Core` is one chip, `CoreChain` a cascade of them, and `core_verilog` gives either as Verilog.
"""

from .chain import CoreChain
from .core import Core
from .export import core_verilog

__all__ = ["Core", "CoreChain", "core_verilog"]
