"""Reading recorded waveforms, and reporting on them.

`read_capture` turns the file of a logic analyser, an oscilloscope or a simulator into a `Capture`,
whose `trace` the reference model can play. `check_capture` plays it on the model under the checker,
and gives a `Report` of the frames, the mode changes, each detection's `Reading` and the findings.
"""

from ..report import Capture, Reading, Report
from .check import check_capture
from .reading import read_capture

__all__ = ["Capture", "Reading", "Report", "check_capture", "read_capture"]
