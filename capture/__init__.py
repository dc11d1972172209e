"""Reading recorded waveforms, and reporting on them.

`read_capture` turns a sigrok `.sr`, VCD, FST or CSV file into a `Capture`, whose `trace` the
reference model can play. `check_capture` plays it on the model under the checker, and gives a
`Report` of the frames, the mode changes, each detection's `Reading` and the findings.
"""

from .detections import Reading
from .reading import Capture, read_capture
from .report import Report, check_capture

__all__ = ["Capture", "Reading", "Report", "check_capture", "read_capture"]
