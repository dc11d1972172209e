"""The page in a real browser."""

import re
import shutil
from pathlib import Path

import numpy as np
import pytest

from a627x.capture import check_capture
from a627x.capture.sample import write_sample
from a627x.report import Capture
from a627x.report.page.html import as_html
from a627x.report.page.led_chart import COLOURS
from a627x.report.recording import Basis, Sampling
from a627x.report.report import judge
from a627x.sim import Trace
from a627x.spec.units import US, parse_time

playwright = pytest.importorskip("playwright.sync_api")

OFF, LIT, BLANKED, UNKNOWN = COLOURS

#: Where the chart's time axis begins, and how far from the right it ends.
LEFT, RIGHT = 150, 48


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("needs Chromium")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "sample.sr"
    write_sample(path)
    return check_capture(path, "a6279")


class Explorer:
    """What a user can see of the chart, and do to it."""

    def __init__(self, page):
        self.page, self.chart = page, page.locator("#chart")
        self.chart.wait_for()

    def view(self):
        span = re.search("from (.*) to (.*)", self.chart.get_attribute("aria-label"))
        return parse_time(span[1]), parse_time(span[2])

    def x(self, time):
        start, stop = self.view()
        size = self.chart.bounding_box()["width"] - LEFT - RIGHT
        return LEFT + size * (time - start) / (stop - start)

    def point(self, time, y=60):
        box = self.chart.bounding_box()
        self.page.mouse.move(box["x"] + self.x(time), box["y"] + y)

    def leds(self, time, width=16):
        """The colour of each output."""
        bottom = self.chart.bounding_box()["height"] - 40
        read = "(c, [x, ys]) => ys.map(y => [...c.getContext('2d').getImageData(x, y, 1, 1).data])"
        places = [self.x(time), [bottom - 14 * output - 7 for output in range(width)]]
        return [tuple(pixel[:3]) for pixel in self.chart.evaluate(read, places)]


@pytest.fixture
def visit(browser, tmp_path):
    """Opens a report's page, which must raise no error and ask for nothing but itself."""
    trouble, pages = [], []

    def open_page(report, **options):
        path = tmp_path / "page.html"
        path.write_text(as_html(report), encoding="utf-8")
        pages.append(page := browser.new_page(offline=True, **options))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        page.on("request", lambda asked: asked.url == path.as_uri() or trouble.append(asked.url))
        page.goto(path.as_uri())
        return page

    yield open_page
    for page in pages:
        page.close()
    assert trouble == []


def test_zoom_and_pan_move_the_pins_and_the_leds_together(visit, sample):
    seen = Explorer(visit(sample))
    whole, mouse = seen.view(), seen.page.mouse
    assert seen.leds(5 * US) == [UNKNOWN] * 16
    seen.point(40 * US)
    before = seen.x(40 * US)
    mouse.wheel(0, -400)
    playwright.expect(seen.chart).not_to_have_attribute("aria-label", re.compile("from 0 ns"))
    start, stop = seen.view()
    assert stop - start == pytest.approx(whole[1] / 4, rel=0.01)
    assert seen.x(40 * US) == pytest.approx(before, abs=5)
    mouse.down()
    seen.point(50 * US)
    mouse.up()
    assert seen.view()[0] == pytest.approx(start - 10 * US, abs=US / 4)
    assert seen.leds(40 * US) == [LIT] * 4 + [OFF] * 12
    assert re.search(r"le 0, oe_n 0, .* latches 0x000F", seen.page.inner_text("#readout"))
    seen.point(40 * US, y=seen.chart.bounding_box()["height"] - 40 - 14 * 3.5)
    assert seen.page.inner_text("#readout").startswith("OUT3 at ")
    seen.page.click("#whole")
    seen.page.keyboard.press("-")
    seen.page.keyboard.press("ArrowLeft")
    assert seen.view() == whole


def test_a_finding_leads_to_its_place(visit, sample):
    seen = Explorer(visit(sample))
    error, warning = sample.findings
    seen.page.click("#error-t_w_oe button")
    start, stop = seen.view()
    assert start < error.time - error.measured < error.time < stop < start + 30 * US
    assert seen.leds(error.time - 400_000)[0] == LIT
    assert seen.leds(error.time + 200_000)[0] == BLANKED
    seen.page.click("#whole")
    seen.point(warning.time, y=20)
    seen.page.mouse.down()
    start, stop = seen.view()
    assert start < warning.time < stop < start + 50 * US


def test_stepping_gives_each_frame(visit, sample):
    seen = Explorer(visit(sample))
    for frame in [*sample.frames, sample.frames[-1]]:
        seen.page.click("#next")
        assert seen.page.inner_text("#frame-value").startswith(f"0x{frame.value:04X} at ")
        start, stop = seen.view()
        assert start < frame.time < stop
        shown = [colour != OFF for colour in seen.leds(frame.time)]
        assert shown == [bool(frame.value >> output & 1) for output in range(16)]
    seen.page.keyboard.press("[")
    assert seen.page.input_value("#frame") == "7"


def test_with_scripts_off_it_still_tells_the_story(visit, sample):
    page = visit(sample, java_script_enabled=False)
    assert page.locator("svg.still").is_visible()
    assert page.locator("button:visible").count() == 0
    for words in ("FAILED", "open: OUT 5", "800 ns, needs 1.2 µs", "Pulse le once"):
        assert words in page.inner_text("body")


def test_names_stay_text_and_a_run_with_no_frame_can_be_explored(visit, board):
    name = "</script><img src=x onerror=alert(1)><!--"
    page = visit(board().report(pins={"sdi": name}, output=name, path=Path("<b>.v")))
    assert Explorer(page).view() == (0, 200_000)
    assert page.inner_text("body").count(name) == 1
    assert page.locator("img, b").count() == 0
    assert page.is_disabled("#next")


@pytest.mark.slow
def test_a_million_edges(visit):
    frames = 62_500
    bits = np.random.default_rng(1).integers(0, 2, (frames, 16))
    sdi = np.pad(bits.repeat(2, axis=1), ((0, 0), (0, 2))).ravel()
    sclk, le = np.tile([0, 1] * 16 + [0, 0], frames), np.tile([0] * 32 + [1, 0], frames)
    trace = Trace(np.arange(len(sdi)) * 100_000, sdi=sdi, sclk=sclk, le=le, oe_n=0)
    report = judge(Capture(Path("long"), "test", trace, 0, {}, Sampling(Basis.EXACT), []), "a6279")
    seen = Explorer(visit(report))
    half = np.mean([OFF, LIT], axis=0)
    assert np.mean(seen.leds(trace.time[-1] / 2), axis=0) == pytest.approx(half, abs=15)
    seen.page.fill("#frame", "54321")
    seen.page.keyboard.press("Enter")
    assert seen.leds(report.frames[54320].time) == [LIT if b else OFF for b in bits[54320][::-1]]
