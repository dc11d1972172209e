"""Each property fails on a core broken for it, and a run reports that as a user needs it."""

import re
from pathlib import Path

import pytest

from a627x.formal import Outcome, properties
from a627x.formal.job import write_job
from a627x.formal.sby import run_task
from a627x.formal.verdicts import run_jobs
from a627x.rtl import core_verilog
from a627x.spec import PARTS, get_part

A6275, A6278 = get_part("a6275"), get_part("a6278")

#: For each property, a signal of the A6278's core and its broken value. @ is its proper value.
BUGS = {
    "enter__if": ("mode_enter4", "@ & sdi_in_last"),
    "enter__only_if": ("mode_seen2", "mode_seen1 & ~mode_le_last"),
    "leave__if": ("mode_leave4", "@ & ~overtemp_in_last"),
    "leave__only_if": ("mode_leave4", "mode_seen3 & ~mode_le_last"),
    "shift__at_an_edge": ("register_shift", "@ & (oe_n_in_last | ~mode_test)"),
    "shift__only_at_an_edge": ("register_shift", "sclk_in_now ^ sclk_in_last"),
    "serial_out__top_bit": ("sdo", "@ & ~mode_test"),
    "latch__follows": ("latches_open", "@ & ~latches_le_last"),
    "latch__holds": ("latches_open", "@ | (oe_n_in_now & ~oe_n_in_last)"),
    "no_latch_on_entry__held": ("latches_holding", "1'b0"),
    "no_latch_on_entry__falls_with_no_edge": ("latches_open", "@ & ~latches_holding"),
    "no_latch_on_entry__first_edge_oe_high": ("latches_refusing", "1'b0"),
    "no_latch_on_entry__first_edge_oe_low": ("mode_entry_pulse", "mode_seen3 & mode_le_last"),
    "no_latch_on_entry__second_edge": ("mode_entry_pulse", "@ | mode_entry_pulse & mode_le_last"),
    "detect__loads": ("register_code", "stagger_out & ~{led_open[7:1], led_open[1]}"),
    "detect__not_with_fewer_edges": ("detector_done", "detector_oe_n & detector_count[1]"),
    "detect__not_in_normal_mode": ("detector_test", "1'b1"),
    "program_in_test__latches": ("latches_open", "@ & ~mode_test"),
    "wave_start__on_enabling": ("stagger_wave_delay", "{stagger_wave_delay, stagger_refresh}"),
    "wave_start__on_latching": ("latches_refresh", "latches_open & latches_edge"),
    "wave_start__at_an_open_edge": ("latches_edge", "1'b0"),
    "stagger__arrives": ("stagger_arriving", "@ & ~8'd4 | {stagger_chain[8], 2'd0}"),
    "stagger__holds_otherwise": ("stagger_chain", "{stagger_chain, stagger_wave_delay[11]}"),
    "blank__by_oe": ("stagger_enabled", "~overtemp_in_last"),
    "blank__by_a_clear": ("stagger_dark", "~stagger_enable_delay[10]"),
    "power_on__initial_values": ("test_mode", "~mode_test"),
    "power_on__reset": ("mode_clear", "@ & ~mode_in_test"),
    "undervoltage__clears": ("latches_clear", "1'b0"),
    "thermal__blanks": ("stagger_enabled", "~oe_n_in_last"),
    "thermal__recovers": ("stagger_wave_delay", "{stagger_wave_delay, oe_n_in_last}"),
    "thermal__keeps_the_register": ("register_zero", "@ | overtemp_in_now"),
    "thermal__keeps_latching": ("latches_open", "@ & ~overtemp_in_last"),
    "thermal_in_test__wipes": ("register_zero", "lockout | overtemp_in_now & detector_done"),
    "thermal_in_test__only_once": ("register_zero", "@ | overtemp_in_now & mode_test"),
    "thermal_in_test__detects_nothing": ("register_zero", "@ & ~detector_done"),
}


def broken(part, signal, value):
    """The core, with another value in the last assignment to `signal` that is not a constant."""
    text = core_verilog(part)
    *_, last = re.finditer(rf"(?:assign {signal} =|\b{signal} <=) (?!1'b0;)([^;]*);", text)
    return text[: last.start(1)] + value.replace("@", f"({last[1]})") + text[last.end(1) :]


def edit(job, old, new):
    text = job.read_text()
    assert old in text
    job.write_text(text.replace(old, new))


def assert_refutes(name, part, verilog, folder, solver):
    job = write_job(part, folder, solver=solver, verilog=verilog)
    # A search stops at the first property to fail, so the others are taken out.
    edit(job, "-top proof\n", f"-top proof\nchformal -assert -remove c:* c:{name} %d\n")
    (group,) = (check.group for check in properties(part) if check.name == name)
    run = run_task(job, f"search_{group}")
    assert (run.status, run.checked) == ("FAIL", {name}), run.log.read_text()
    assert run.traces[name].is_file()


@pytest.mark.parametrize("name", BUGS)
def test_the_property_catches_its_bug(name, tmp_path, solver):
    assert_refutes(name, A6278, broken(A6278, *BUGS[name]), tmp_path, solver)


def test_an_a6278_does_not_pass_for_an_a6275(tmp_path, solver):
    verilog = core_verilog(A6278, name="a6275_core")
    assert_refutes("latch__no_hidden_mode", A6275, verilog, tmp_path, solver)


def test_every_property_has_a_broken_design():
    names = {check.name for part in PARTS for check in properties(part)}
    assert names == {*BUGS, "latch__no_hidden_mode"}


def judge(job, part, *tasks):
    """Each rule's verdict when only `tasks` can run, which saves the time of the others."""
    text = job.read_text()
    others = set(re.findall(r"^(prove_\w+|search_\w+|cover) ", text, re.MULTILINE)) - set(tasks)
    edit(job, "[options]\n", "[options]\n" + "".join(f"{task}: broken\n" for task in others))
    return {verdict.rule: verdict for verdict in run_jobs({part: job}, lambda line: None)}


def test_a_failure_names_the_property_and_its_waveform(tmp_path, solver):
    verilog = broken(A6278, *BUGS["enter__only_if"])
    job = write_job(A6278, tmp_path, solver=solver, verilog=verilog)
    verdicts = judge(job, A6278, "prove_mode", "search_mode")

    assert verdicts["enter"].outcome is Outcome.FAILED
    (line,) = (line for line in verdicts["enter"].problems if " fails" in line)
    claim, waveform = line.split(", as shown in ")
    assert claim == "a6278: enter__only_if fails"
    assert "test_mode" in Path(waveform).read_text()
    # It shares the induction, so it is not proved either.
    assert verdicts["leave"].outcome is Outcome.UNPROVED
    assert verdicts["shift"].outcome is Outcome.UNPROVED
    assert "the data proof could not be run" in verdicts["shift"].problems[0]


def test_a_bounded_search_is_no_proof(tmp_path, solver):
    job = write_job(A6278, tmp_path, solver=solver)
    edit(tmp_path / "invariants.svh", "`INVARIANT(", "// ")
    edit(job, "search: depth", "search: depth 12\n#")
    verdict = judge(job, A6278, "prove_mode", "search_mode")["enter"]
    assert (tmp_path / "search_mode" / "PASS").exists()
    assert (verdict.outcome, verdict.proved) == (Outcome.UNPROVED, 0)
    assert "did not close" in verdict.problems[0]


def test_a_run_that_checks_nothing_fails(tmp_path, solver):
    job = write_job(A6278, tmp_path, solver=solver)
    edit(job, "mode: verilog_defines -DMODE\n", "")
    verdict = judge(job, A6278, "prove_mode")["enter"]
    assert (tmp_path / "prove_mode" / "PASS").exists()
    assert verdict.outcome is Outcome.UNPROVED
    assert "enter__if was not checked" in verdict.problems[0]


def test_a_solver_that_gives_up_fails(tmp_path, solver):
    job = write_job(A6278, tmp_path, solver=solver)
    edit(job, "\ntimeout ", "\ntimeout 1\n#")
    edit(job, "proof: depth", "proof: depth 100000\n#")
    verdict = judge(job, A6278, "prove_mode")["enter"]
    assert verdict.outcome is Outcome.UNPROVED
    assert "the mode proof timed out" in verdict.problems[0]


def test_a_proof_made_empty_by_an_assumption_fails(tmp_path, solver):
    job = write_job(A6278, tmp_path, solver=solver)
    edit(tmp_path / "proof.sv", "endmodule", "always @* assume (rst);\nendmodule")
    edit(job, "cover: depth", "cover: depth 16\n#")
    verdict = judge(job, A6278, "prove_mode", "cover")["enter"]
    assert (verdict.outcome, verdict.proved, verdict.covered) == (Outcome.UNCOVERED, 2, 0)
    assert "cover enter__if was not reached" in verdict.problems[0]
