"""Files that real analysers, simulators and drivers wrote."""

import json
from pathlib import Path

import numpy as np
import pytest

from a627x.capture import check_capture, read_capture
from a627x.capture.formats import open_source
from a627x.report.json_report import as_json
from a627x.report.page.html import as_html
from a627x.report.summary import LINES, as_text
from a627x.sim import Severity
from a627x.spec import NS, InputError, Mode

ANALOG = ("sr_analog_only.sr", "csv_time_last_units.csv")


def index(folder, keep=lambda entry: True):
    """Parameters for the entries of an index. Without it there is one, which `shared` skips."""
    path = Path(__file__).resolve().parents[3] / "shared" / folder / "index.json"
    entries = filter(keep, json.loads(path.read_text())) if path.exists() else [{"file": "absent"}]
    return pytest.mark.parametrize("entry", list(entries), ids=lambda entry: entry["file"])


@index("captures", lambda entry: "pins" in entry)
def test_a_capture_gives_the_frames_that_sigrok_decodes(shared, entry):
    report = check_capture(shared / "captures" / entry["file"], "a6279", pins=entry["pins"])
    answer = json.loads(as_json(report))
    words = [f["value"][2:].lower() if f["known"] == "0xFFFF" else None for f in answer["frames"]]
    still_latching = [words[-1]] * int(report.capture.trace.le[-1])
    assert answer["edges"] == entry["edges"]
    assert words == entry["last16_at_le_fall"] + still_latching
    assert len(as_text(report).splitlines()) <= LINES
    assert as_html(report).count("<section") == len(report.findings)


@index("captures", lambda entry: "pins" in entry and entry["file"] != "ad5626.sr")
def test_the_pins_are_found_by_name(shared, entry):
    given = {"sdi": "R1"} if entry["file"] == "hub75.sr" else {}
    found = read_capture(shared / "captures" / entry["file"], pins=given).pins
    assert found.items() >= entry["pins"].items()


@index("captures", lambda entry: "pins" not in entry and entry["file"] not in ANALOG)
def test_a_capture_of_another_bus_is_read(shared, entry):
    path = shared / "captures" / entry["file"]
    with pytest.raises(InputError, match=r"no channel has a usual name.*edges: .* \(\d.*--pin"):
        read_capture(path)
    usable = [c for c in open_source(path, None).channels if len(c.indices) == 1 and not c.flaw]
    pins = [{"sclk": channel.path, "sdi": "low", "le": "low"} for channel in usable[:4]]
    assert any(np.ptp(check_capture(path, "a6279", pins=p).capture.trace.sclk) for p in pins)


@pytest.mark.parametrize("name", ANALOG)
def test_an_analog_capture_is_refused(shared, name):
    with pytest.raises(InputError, match="only analog channels"):
        read_capture(shared / "captures" / name)


@pytest.mark.parametrize(
    ("name", "rate"), [("hc595_logic2_iso_time.csv", 16e6), ("scanaplus_spi.csv", 100e6)]
)
def test_the_times_betray_the_rate(shared, name, rate):
    assert read_capture(shared / "captures" / name).sampling.rate == rate


def test_data_in_the_sample_of_its_edge_is_unresolved(shared):
    report = check_capture(shared / "captures" / "max6921_vfd.sr", "a6279")
    (finding,) = (finding for finding in report.findings if finding.rule == "t_su_d")
    assert (finding.severity, finding.count) == (Severity.UNRESOLVED, 590)


@index("drivers")
def test_a_driver_gives_its_findings(shared, entry):
    report = check_capture(shared / "drivers" / entry["file"], entry["part"], chain=entry["chain"])
    certain = {f.rule for f in report.findings if f.severity is not Severity.UNRESOLVED}
    assert certain >= set(entry["must_report"])
    assert len(certain) == len(report.findings)
    if "errors" in entry:
        assert len(report.errors) == entry["errors"]
    for state in entry["state_at"]:
        modes = [mode for time, mode in report.modes if time <= state["time_ns"] * NS]
        assert [Mode.NORMAL, *modes][-1] == state["mode"]
        assert not state["latches"] or int(state["latches"], 16) in [f.value for f in report.frames]
