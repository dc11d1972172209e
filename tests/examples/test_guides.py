"""docs/benches.md, docs/timing-model.md and docs/rules.md say what the code does."""

import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from a627x.rtl import core_verilog
from a627x.sim.verilog.timing_model import model_verilog
from a627x.spec import NS, PARTS, Mode
from a627x.spec.rules import ERRORS, TIMING, WARNINGS
from a627x.tb import Device, Host
from a627x.tb.simulator.builder import Build, compile_design
from a627x.tb.simulator.launcher import launch
from a627x.tb.simulator.simulators import find_simulator

ROOT = Path(__file__).resolve().parents[2]
CONTROLLER = ROOT / "examples" / "cocotb_controller"

on_icarus = pytest.mark.parametrize("simulator", ["icarus"], indirect=True)


@pytest.fixture
def run_cocotb(simulator, build_cache, tmp_path):
    def run(module, top, verilog):
        (tmp_path / "guide.py").write_text(module)
        build = Build(top, {"top.v": f"`timescale 1ns / 1ps\n{verilog}"})
        command = compile_design(find_simulator(simulator), build, build_cache / "cache")
        verdicts = launch(command, "guide", top, tmp_path, {})
        return [verdict.failure for verdict in verdicts.values()]

    return run


@on_icarus
def test_the_cocotb_examples_pass(page, run_cocotb):
    device, _, host = page("benches.md").blocks("python")
    controller = (CONTROLLER / "led_controller.v").read_text()
    assert run_cocotb(device, "led_controller", controller) == [None]
    assert run_cocotb(host, "a6279_core", core_verilog("a6279")) == [None]


def test_the_amaranth_example_passes(page):
    names = {}
    exec(page("benches.md").blocks("python")[1], names)
    assert names["leds"].frames and names["leds"].findings == []


@on_icarus
def test_the_message_is_what_late_data_gives(page, run_cocotb):
    sed = ["sed", "-f", "bugs/late_data.sed", "led_controller.v"]
    verilog = subprocess.run(sed, cwd=CONTROLLER, capture_output=True, text=True, check=True).stdout
    test = (CONTROLLER / "test_led_controller.py").read_text()
    (message,) = page("benches.md").blocks("text")
    assert run_cocotb(test, "led_controller", verilog) == [message.strip()]


@pytest.mark.parametrize(("heading", "cls"), [("| Member", Device), ("| Await", Host)])
def test_the_tables_name_every_member(page, heading, cls):
    cells = [row[0] for row in page("benches.md").table(heading)]
    named = {name for cell in cells for name in re.sub(r"\(.*?\)", "", cell).split(", ")}
    assert named == {name for name in dir(cls) if not name.startswith("_")}


@on_icarus
def test_the_verilog_example_prints_what_the_page_shows(page, simulator, tmp_path):
    (bench,), (script,), (shown,) = (
        page("timing-model.md").blocks(k) for k in ("verilog", "sh", "text")
    )
    (tmp_path / "bench.v").write_text(bench)
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        ["sh", "-ec", script],
        cwd=tmp_path,
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout.startswith(shown)


def test_the_timing_model_has_the_parameters_of_its_page(page):
    declared = set(
        re.findall(r"^    parameter (?:real |integer )?(\w+)", model_verilog("a6279"), re.M)
    )
    named = {
        name
        for row in page("timing-model.md").table("## Parameters")
        for name in row[0].split(", ")
    }
    assert declared >= named - {"…"} > {"STAGGER"}


def test_the_table_of_limits_is_that_of_spec(page):
    rows = page("rules.md").table("## Timing")
    assert [row[0] for row in rows] == list(TIMING)
    columns = [
        PARTS["a6279"].limits[Mode.NORMAL],
        PARTS["a6279"].limits[Mode.TEST],
        PARTS["a6275"].limits[Mode.NORMAL],
    ]
    assert PARTS["a6278"].limits == PARTS["a6279"].limits
    for rule, measured, *limits in rows:
        assert measured.startswith(TIMING[rule][0])
        assert limits == [f"{each[rule] / NS:g}" if rule in each else "–" for each in columns]


def test_the_other_tables_of_rules_are_those_of_spec(page):
    assert [row[0] for row in page("rules.md").table("## Other errors")] == list(ERRORS)
    warnings = page("rules.md").table("## Warnings")
    assert {row[0]: row[2] for row in warnings} == {rule: w[1] for rule, w in WARNINGS.items()}
    assert f"below {PARTS['a6279'].modes.vdd} V" in page("rules.md").text
