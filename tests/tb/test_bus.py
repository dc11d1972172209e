"""Bits of vectors, inverted pins and several chains, on each simulator. See bus_cases.py."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from cocotb_tools.runner import get_runner

from a627x.tb.simulator.builder import Build, compile_design
from a627x.tb.simulator.launcher import launch
from a627x.tb.simulator.simulators import find_simulator

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def cases_on_the_path(monkeypatch):
    monkeypatch.syspath_prepend(HERE)


def check(failures):
    assert "error t_su_d" in failures.pop("fails_when_bits_of_one_vector_move_together")
    assert list(failures.values()) == [None] * 3


def test_a_verilog_top(simulator, build_cache, tmp_path):
    build = Build("bus_pins", {"bus_pins.v": (HERE / "bus_pins.v").read_text()})
    command = compile_design(find_simulator(simulator), build, build_cache / "cache")
    verdicts = launch(command, "bus_cases", "bus_pins", tmp_path, {})
    print((tmp_path / "sim.log").read_text())
    check({name: verdict.failure for name, verdict in verdicts.items()})


@pytest.mark.skipif(not shutil.which("ghdl"), reason="needs GHDL")
def test_a_vhdl_top(tmp_path, monkeypatch):
    monkeypatch.delenv("SIM_CMD_SUFFIX", raising=False)
    runner, results = get_runner("ghdl"), tmp_path / "results.xml"
    runner.build(sources=[HERE / "bus_pins.vhd"], hdl_toplevel="bus_pins", build_dir=tmp_path)
    with pytest.raises(SystemExit):
        runner.test("bus_cases", "bus_pins", results_xml=str(results))
    cases = ElementTree.parse(results).iter("testcase")
    check({c.get("name"): next((f.get("message") for f in c.iter("failure")), None) for c in cases})
