"""Detections, advice, and the report as text, JSON and HTML."""

from html.parser import HTMLParser
from pathlib import Path
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from a627x.report.json_report import as_json
from a627x.report.page.html import as_html
from a627x.report.page.led_chart import brightness
from a627x.report.page.waveform import draw_finding
from a627x.report.summary import COLUMNS, LINES, as_text


def bits(value):
    return tuple(bit for bit in range(value.bit_length()) if value >> bit & 1)


def detection(host, lit, read=None):
    if lit is not None:
        host.write(lit)
    host.enter()
    host.detect()
    host.clock(host.chain.width if read is None else read)
    host.hold()
    return host


@settings(max_examples=20)
@given(
    st.integers(1, 0xFFFF), st.integers(0, 0xFFFF), st.sampled_from([("a6279", 1), ("a6278", 2)])
)
def test_a_detection_gives_the_reason_for_every_0(board, lit, broken, chain):
    host = detection(board(*chain, open_leds=broken), lit)
    host.leave()
    report = host.judge()
    (got,) = report.detections
    assert (got.ok, got.open) == (bits(lit & ~broken), bits(lit & broken))
    assert (got.unlit, got.unread) == (bits(lit ^ 0xFFFF), ())
    assert [mode for _, mode in report.modes] == ["test", "normal"]
    assert report.findings == []


def test_a_bit_that_was_not_seen_is_not_called_open(board):
    host = detection(board("a6278", open_leds=0x81), 0xFF, read=3)
    (got,) = host.judge().detections
    assert (got.open, got.ok, got.unread) == ((7,), (4, 5, 6), (0, 1, 2, 3))
    assert got.why_unread == "only 4 of 8 bits were clocked out"
    blind = host.judge(columns={"sdo": None})
    assert "lit, but sdo was not recorded: OUT 0-7" in as_text(blind)


def test_an_output_never_latched_counts_as_unlit(board):
    report = detection(board("a6278"), None).judge()
    assert report.detections[0].unlit == report.detections[0].unknown == bits(0xFF)
    assert {f.rule for f in report.findings} == {"detect_unlit", "left_in_test_mode"}


def test_sdo_from_a_longer_chain_is_a_mismatch(board):
    host = board(chips=2)
    host.write(0x1234ABCD)
    assert [f.rule for f in host.judge(chain=1).errors] == ["sdo_mismatch"]


@pytest.mark.parametrize(
    ("length", "chain", "advice"),
    [(48, 3, "--chain 3"), (24, None, "--part a6278 --chain 3"), (20, None, "No chain")],
)
def test_frames_suggest_another_chain(board, length, chain, advice):
    host = board()
    for count in (5, length, length):
        host.write(1, count)
    report = host.judge(chain=1)
    assert report.suggested_chain == chain
    assert advice in report.notes[-1]


@pytest.mark.parametrize(("chips", "suggested"), [(1, None), (2, 2)])
def test_the_edges_of_a_detection_are_no_part_of_a_frame(board, chips, suggested):
    host = detection(board(chips=chips), 1)
    host.clock(8)
    host.write(1)
    assert host.judge(chain=1).suggested_chain == suggested


@pytest.fixture
def noise(board):
    """A report with nearly every kind of finding."""
    random, host = Random(1), board(period=20_000)
    for _ in range(4000):
        host.hold(1, **{pin: random.getrandbits(1) for pin in host.pins})
    return host.judge(chain=20, columns={"sdo": None})


def test_the_summary_fits_one_screen_and_names_every_finding_in_order(noise):
    lines = as_text(noise).splitlines()
    assert len(noise.findings) > 15
    assert len(lines) <= LINES
    assert max(map(len, lines)) <= COLUMNS
    kinds = [line.split()[0] for line in lines if line.startswith(("error", "warning", "unres"))]
    assert kinds == sorted(kinds, key=["error", "warning", "unresolved"].index)
    assert all(finding.rule in "".join(lines) for finding in noise.findings)
    assert as_text(noise, everything=True).count(" 0x") == len(noise.frames)


class Page(HTMLParser):
    def __init__(self, report):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(as_html(report))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.text += data


def test_the_page_is_self_contained_and_marks_each_finding(noise):
    tags = Page(noise).tags
    links = [keys[key] for _, keys in tags for key in ("href", "src") if key in keys]
    anchors = {f"#{keys['id']}" for tag, keys in tags if tag == "section"}
    assert {link for link in links if not link.startswith("data:")} == anchors
    assert sum(keys.get("class") == "mark" for _, keys in tags) == len(noise.findings)


def test_names_stay_text(board):
    name, host = '</title><script a="b">&amp;\x1b[2J', board()
    host.hold(5, oe_n=0)
    host.hold(oe_n=1)
    path = Path("<u>&lt;.sr")
    report = host.judge(path=path, pins=host.capture().pins | {"sdi": name})
    page = Page(report)
    assert not {"script", "u"} & {tag for tag, _ in page.tags}
    assert page.text.count(name.replace("\x1b", "?")) == page.text.count(path.name) == 2
    assert "\x1b" not in as_text(report) + as_json(report)


def test_the_mark_is_the_broken_pulse(board):
    host = board()
    host.hold(6, oe_n=0)
    host.hold(20, oe_n=1)
    report = host.judge(chain=1)
    wave = draw_finding(report, report.errors[0])
    left, right = wave.marked
    (path,) = (lane.path for lane in wave.lanes if lane.pin == "oe_n")
    flips = [float(move.split()[0]) for move in path.split("M")[2:]]
    assert flips == pytest.approx([left, right], abs=0.5)
    assert wave.needed - left == pytest.approx(2 * (right - left), abs=0.5)
    assert wave.label == "600 ns, needs 1.2 µs"


@pytest.mark.parametrize("averaged", [True, False])
def test_the_chart_shows_which_leds_were_on_and_for_how_long(board, averaged):
    host = board("a6278")
    host.write(0x05)
    host.hold(100, oe_n=0)
    host.hold(100, oe_n=1)
    shares, _ = brightness(host.judge(), averaged=averaged)
    on = 100 / (host.times[-1] / host.period)
    assert shares.mean(axis=1) == pytest.approx([on, 0, on, 0, 0, 0, 0, 0], abs=2 / 900)
