import re
from pathlib import Path

import pytest

from a627x.formal import covers, properties
from a627x.formal.job import write_job
from a627x.rtl import core_verilog
from a627x.rtl.timing import MODE_LATENCY, Latencies
from a627x.spec import NS, PARTS
from a627x.spec.rules import BEHAVIOUR
from a627x.spec.sampling import FULL_SPEED_CLOCK
from a627x.spec.units import SECOND

PAGE = Path(__file__).parents[2] / "docs" / "formal.md"

each_part = pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)


@each_part
def test_every_rule_of_the_core_has_a_property(part):
    rules = {rule for rule, needs_modes in BEHAVIOUR.items() if part.has_test_mode >= needs_modes}
    assert {check.rule for check in properties(part)} == rules - {"pulls"}  # The core has no Z.


@each_part
def test_every_property_has_a_cover(part):
    assert set(properties(part)) < set(covers(part))


@each_part
def test_the_job_proves_the_shipped_text_with_no_assumption(part, tmp_path):
    write_job(part, tmp_path, solver="yices")
    assert (tmp_path / f"{part.name}_core.v").read_text() == core_verilog(part)
    for file in tmp_path.iterdir():
        assert not re.search(r"\b(assume|restrict)\b", file.read_text()), file.name


@each_part
def test_the_proved_latencies_are_within_the_tolerances(part):
    period, latencies = SECOND / FULL_SPEED_CLOCK, Latencies.of(part, FULL_SPEED_CLOCK)

    def within(latency, earliest, latest):
        return earliest <= (latency - 1) * period and latency * period <= latest

    assert within(MODE_LATENCY, 0, 40 * NS)
    assert within(latencies.sdo, part.t_do - 10 * NS, part.t_do)
    assert within(latencies.on, part.t_on - 10 * NS, part.t_on + 10 * NS)
    assert within(latencies.off, part.t_off - 10 * NS, part.t_off + 10 * NS)
    assert latencies.step * period == part.t_d


def test_the_page_lists_every_property():
    listed = set()
    for rule, case in re.findall(r"^\| ([a-z-]+) \| `(\w+)` \|", PAGE.read_text(), re.MULTILINE):
        listed.add(f"{rule.replace('-', '_')}__{case}")
    assert listed == {check.name for part in PARTS for check in properties(part)}


def test_the_pages_python_example(capsys):
    (code,) = re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL)
    exec(code, {})
    assert capsys.readouterr().out.strip() == code.rpartition("# ")[2].strip()
