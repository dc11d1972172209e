"""`a627x prove`: what it proves, what it finds, and what it refuses."""

import re
from pathlib import Path

import pytest

from a627x.formal.sby import find_solver, run_task
from a627x.hosts.hdl.proof.aig import Aig
from a627x.hosts.hdl.proof.engines import Engine, ask
from a627x.hosts.hdl.proof.search import search

LEDS = "leds.v --part a6279 --clock 50MHz"
GATED = "gated.sv gated_types.sv --part stp16cp05 --clock 10MHz"


def failures(a627x, line):
    """The rules that fail. `check` must find each in its trace, and all others must be proved."""
    proof = a627x(f"prove {line} --json")
    failed = {each["rule"]: each for each in proof.json["rules"] if each["result"] != "proved"}
    assert proof.status == bool(failed)
    for rule, each in failed.items():
        assert each["result"] == "failed"
        options = " ".join(re.findall(r"--(?:part|limit) \S+", line))
        assert rule in a627x(f"check {each['trace']} {options} --json").rules
    return failed


@pytest.mark.parametrize("engine", [Engine.REACH, Engine.BOUNDED])
def test_a_circuit_that_simplifies_to_no_register_is_still_settled(engine):
    aig = Aig()
    free = aig.input()
    assert ask(engine, aig.aiger(aig.register()), 1, 5).never
    assert ask(engine, aig.aiger(free), 1, 5) == (1, False, "1")


def test_a_divider_and_shifter_is_proved_with_only_what_pip_installs(a627x, page, monkeypatch):
    monkeypatch.setenv("PATH", "")
    proof = a627x(page("prove.md").blocks("sh")[0].split()[1:])
    assert proof.status == 0
    assert "A whole frame can be sent" in proof.out
    assert proof.out.endswith("PROVED: 15 proved, 0 failed, 0 bounded\n")


def test_the_search_leaves_alone_the_circuit_that_its_threads_share(a627x, monkeypatch):
    circuits = []

    def watched(problem, *rest):
        circuits.append(problem.aig.aiger(problem.whole_frame))
        answers = search(problem, *rest)
        circuits.append(problem.aig.aiger(problem.whole_frame))
        return answers

    monkeypatch.setattr("a627x.hosts.hdl.proof.prove.search", watched)
    assert not failures(a627x, LEDS)
    before, after = circuits
    assert before == after


def test_a_fault_for_one_pattern_passes_a_run_and_fails_the_proof(a627x, edit, quick_simulator):
    edit(
        "leds.v", "step <= step == LOAD ? 0 :", "step <= step == LOAD ? 2 * (pattern == 16'hBEEF) :"
    )
    ran = a627x(f"run {LEDS} --set pattern=0xDAAD --for 20us --simulator {quick_simulator} --json")
    assert (ran.status, ran.rules) == (0, set())
    failed = failures(a627x, LEDS)
    assert list(failed) == ["frame_length"]
    assert f"b{0xBEEF:b} " in Path(failed["frame_length"]["trace"]).read_text()


@pytest.mark.slow
def test_a_controller_in_vhdl_may_enter_test_mode_on_purpose(a627x, ghdl):
    assert not failures(a627x, "lamp_test.vhd --part a6279 --clock 50MHz")


@pytest.mark.slow
def test_dimming_while_shifting_can_switch_the_mode(a627x, edit):
    edit("leds.v", "if (led_le) led_oe_n <= 0;", "if (led_sclk) led_oe_n <= pattern[0];")
    edit("leds.v", "step == LATCH;", "step == LATCH - 3 || step == LATCH - 2;")
    line = "leds.v --part tlc5926 --clock 50MHz --ignore t_w_oe,frame_length,t_w_detect"
    assert "left_in_test_mode" in failures(a627x, line)


def test_an_idle_design_does_not_pass(a627x, edit):
    edit(
        "leds.v",
        "endmodule",
        "initial frame <= 0;  // only the second reader takes this\nendmodule",
    )
    assert list(failures(a627x, f"{LEDS} --set rst_n=0")) == ["no_traffic"]


@pytest.mark.slow
def test_a_long_divider_is_proved_or_else_only_called_bounded(a627x):
    line = "leds.v --part mbi5026 --clock 50MHz --param DIVIDER=300"
    assert not failures(a627x, line)
    hurried = a627x(f"prove {line} --timeout 0 --depth 30 --strict")
    assert hurried.status == 1
    assert "bounded  frame_length" in hurried.out
    assert "It holds for 30 cycles, and no more is known" in hurried.out
    assert "UNDECIDED" in hurried.out
    assert "PROVED" not in hurried.out


@pytest.mark.slow
def test_a_gate_on_the_clock_must_move_while_the_clock_is_low(a627x):
    assert not failures(a627x, GATED)
    assert "t_high" in failures(a627x, f"{GATED} --param EARLY_GATE=1")


@pytest.mark.slow
def test_a_derived_clock_and_a_register_that_powers_up_at_any_value(a627x, edit):
    line = (
        "shifter.v board.v -I include --part mbi5026 --clock 50MHz --reset ~KEY[1] "
        "--pin sdi=led.do --pin sclk=GPIO[4] --pin le=GPIO[5] --pin oe_n=GPIO[6] "
        "--limit t_high=80ns"
    )
    assert not failures(a627x, line)
    edit("shifter.v", "bit <= 35;", "")
    failed = failures(a627x, line.replace("80ns", "81ns"))
    assert set(failed) == {"t_high", "frame_length"}
    assert "other than 0 in led.bit" in failed["frame_length"]["message"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("posedge clk or", "posedge pattern[0] or", "is clocked by pattern, a second clock"),
        ("posedge clk or", "posedge (clk & led_le) or", "a gated clock"),
        ("= frame[BITS-1]", "= frame[BITS-1] & clk", "sdi (led_sdi) is made from the clock"),
    ],
)
def test_what_has_no_model_is_refused_by_name(a627x, edit, old, new, said):
    edit("leds.v", old, new)
    proof = a627x(f"prove {LEDS}")
    assert (proof.status, said in proof.err) == (2, True), proof.err


@pytest.mark.slow
def test_the_exported_properties_work_in_symbiyosys(a627x, page):
    prove = page("prove.md")
    command = next(block for block in prove.blocks("sh") if "properties" in block)
    assert a627x(command.split()[1:]).status == 0
    Path("leds_proof.sv").write_text(prove.blocks("systemverilog")[0])
    job = Path("leds.sby").resolve()
    job.write_text(prove.blocks("ini")[0].replace("yices", find_solver()))
    assert run_task(job, "bmc").status == "PASS"
    Path("leds.v").write_text(Path("leds.v").read_text().replace("if (led_sclk)", "if (!led_sclk)"))
    assert "t_su_d" in " ".join(run_task(job, "bmc").traces)
