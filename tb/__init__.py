"""Everything that runs under cocotb.

For users: attach a `Device` to a controller, or a `Host` to a core, through a `Bus`. The rest is
this project's own bench: the harness, the scoreboard, the regression and its runner.
"""

from .bus import Bus
from .device import Device
from .host import Host, LedReport

__all__ = ["Bus", "Device", "Host", "LedReport"]
