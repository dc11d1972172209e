"""A report as one self-contained HTML page, with no script."""

from base64 import b64encode

from ...spec import Mode
from ...spec.packaged import render
from .. import wording
from ..recording import Progress, printable
from ..report import Report
from .led_chart import COLUMNS, draw_leds
from .waveform import SWING, Axis, draw_finding

#: The most frames, mode changes or detections that the page lists.
MAX_LISTED = 200


def as_html(report: Report, progress: Progress | None = None) -> str:
    """The page. Every name in it is escaped."""
    time = report.capture.trace.time
    axis = Axis(int(time[0]), int(time[-1]), report.capture.origin)
    leds = draw_leds(report, progress)
    ends = [*(change.time for change in report.modes[1:]), axis.stop]
    tests = {
        (axis.x(start), axis.x(end))
        for (start, mode), end in zip(report.modes, ends, strict=False)
        if mode is Mode.TEST
    }
    return render(
        "report/page/page.html.j2",
        report=report,
        name=printable(report.capture.path.name),
        say=wording,
        printable=printable,
        axis=axis,
        leds=b64encode(leds.png).decode(),
        averaged=leds.averaged,
        tests=sorted(tests),
        open_leds=sorted({output for reading in report.detections for output in reading.open}),
        findings=[(finding, draw_finding(report, finding)) for finding in report.findings],
        width=COLUMNS,
        swing=SWING,
        most=MAX_LISTED,
    )
