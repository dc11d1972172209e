"""The regression passes sound cores, of our shape or another, and fails broken ones."""

from dataclasses import replace
from pathlib import Path

import pytest

from a627x.rtl import core_verilog
from a627x.spec import PARTS
from a627x.spec.rules import BEHAVIOUR
from a627x.tb.harness.design import Design
from a627x.tb.regression.cases import all_cases
from a627x.tb.regression.runner import Regression, Status
from a627x.tb.simulator.simulators import find_simulator

A6278 = PARTS["a6278"]
OTHER_CORE = Path(__file__).with_name("other_core.v").read_text()
MIDDLE = {"SDO": 5, "OUT": 16, "MODE": 4, "STEP": 4, "PINS": 0, "SUPPLY": 0}


@pytest.fixture
def regress(build_cache, tmp_path):
    def run(simulator, design, **options):
        folder = tmp_path / "sim"
        regression = Regression(find_simulator(simulator), folder, build_cache / "cache", **options)
        outcomes = regression.run([design])
        failures = {
            each.case.name: each.reason for each in outcomes if each.status is Status.FAILED
        }
        return {each.case.name for each in outcomes if each.status is Status.PASSED}, failures

    return run


def other_core(**changes):
    return Design(A6278, {"other.v": OTHER_CORE}, defines=MIDDLE | changes)


@pytest.mark.parametrize("part", PARTS)
def test_our_core_passes(part, simulator, regress):
    passed, failures = regress(simulator, Design.core(PARTS[part]))
    assert failures == {}
    assert passed == {c.name for c in all_cases() if c.applies_to(PARTS[part]) and not c.drivers}


@pytest.mark.parametrize("part", ["a6278", "a6279"])
def test_real_drivers_work_on_our_core(part, simulator, regress, shared):
    options = {"only": ["real_drivers"], "drivers": shared / "drivers"}
    passed, failures = regress(simulator, Design.core(PARTS[part]), **options)
    assert "real_drivers" in passed and failures == {}


@pytest.mark.parametrize(
    "clock", [10e6, *(pytest.param(clock, marks=pytest.mark.slow) for clock in (108e6, 333e6))]
)
def test_our_core_passes_at_another_sample_clock(clock, quick_simulator, regress):
    passed, failures = regress(quick_simulator, Design.core(A6278, clock))
    assert "random_programs" in passed and failures == {}


def test_every_rule_of_a_core_has_a_directed_test():
    assert {rule for case in all_cases() for rule in case.rules} == set(BEHAVIOUR) - {"pulls"}


@pytest.mark.parametrize(
    "latencies",
    [{"OUT": 14, "MODE": 1}, {"SDO": 6, "OUT": 17, "MODE": 8}, {"PINS": 3, "SUPPLY": 5}],
    ids=["earliest", "latest", "slow inputs"],
)
@pytest.mark.parametrize("simulator", ["verilator"], indirect=True)
def test_another_sound_core_passes(latencies, simulator, regress):
    passed, failures = regress(simulator, other_core(**latencies))
    assert "random_programs_on_a_chain" in passed and failures == {}


@pytest.mark.parametrize(
    ("latency", "cycles", "signal"),
    [
        ("SDO", 4, "sdo"),
        ("SDO", 7, "sdo"),
        ("OUT", 13, "out["),
        ("OUT", 18, "out["),
        ("MODE", 9, "test_mode"),
        ("STEP", 5, "out["),
    ],
)
def test_one_cycle_past_a_tolerance_fails(latency, cycles, signal, quick_simulator, regress):
    _, failures = regress(quick_simulator, other_core(**{latency: cycles}), only=["at_every_limit"])
    assert failures["a_host_at_every_limit"].startswith(signal)


@pytest.mark.parametrize(
    ("rule", "right", "wrong"),
    [
        ("shift", "register_sdi = sdi_in_last", "register_sdi = sdi_in_last & ~le_in_last"),
        ("enter", "(mode_enter4 & mode_oe_n & ~mode_le)", "(mode_enter4 & mode_oe_n)"),
        ("no-latch-on-entry", "latches_refusing = mode_refusing", "latches_refusing = 0"),
        ("detect", "stagger_out & ~led_open", "latches_value & ~led_open"),
        ("blank", "stagger_chain <= stagger_dark ?", "stagger_chain <= stagger_clear ?"),
        ("undervoltage", "mode_clear = lockout", "mode_clear = rst"),
        ("thermal-in-test", "~overtemp_in_last & mode_test_next", "mode_test_next"),
        ("power-on", "latches_bits = 8'd0", "latches_bits = 8'd4"),
    ],
)
def test_a_broken_rule_fails_its_directed_tests(rule, right, wrong, quick_simulator, regress):
    verilog = core_verilog(A6278)
    assert verilog.count(right) == 1
    design = replace(Design.core(A6278), sources={"broken.v": verilog.replace(right, wrong)})
    _, failures = regress(quick_simulator, design, only=[rule])
    assert failures
    assert all("expected" in reason and "saw" in reason for reason in failures.values())


@pytest.mark.parametrize("simulator", ["icarus"], indirect=True)
def test_an_unknown_output_fails(simulator, regress):
    verilog = core_verilog(A6278).replace("stagger_drivers = 8'd0", "stagger_drivers")
    _, failures = regress(simulator, Design(A6278, {"x.v": verilog}), only=["at_power_up"])
    assert failures["levels_at_power_up_are_not_changes"].startswith("out at 0 ns: expected 0 or 1")
