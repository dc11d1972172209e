"""docs/relatives.md says what `spec/` holds, and what the commands do."""

import json
import shlex
from pathlib import Path

import pytest

from a627x.cli import main
from a627x.report.replace.catalogue import comparison
from a627x.spec import ALL_PARTS, NS, PARTS, Mode

ROOT = Path(__file__).resolve().parents[3]
RELATIVES = [part for name, part in ALL_PARTS.items() if name not in PARTS]


@pytest.fixture
def relatives(page):
    return page("relatives.md")


def test_the_comparison_is_that_of_the_command(relatives):
    for heading, *rows in comparison(list(ALL_PARTS.values())):
        assert relatives.table(f"| {' | '.join(heading)} |") == rows


def test_the_editions_and_delays(relatives):
    stated = [
        [
            part.name.upper(),
            part.sheet,
            *(f"{t / NS:g}" for t in (part.t_do, part.t_on, part.t_off)),
        ]
        for part in RELATIVES
    ]
    assert relatives.table("| Part | Data sheet") == stated


def test_the_limits(relatives):
    rows = {rule: cells for rule, *cells in relatives.table("| Rule |")}
    families = "tlc5916", "tlc5926", "stp16dp05", "stp16cp05", "cat4016", "mbi5026", "tb62706"
    for column, part in enumerate(map(ALL_PARTS.get, families)):
        in_switch = {f"{rule}, in a switch": least for rule, least in part.switch_limits.items()}
        stated = {rule: cells[column] for rule, cells in rows.items() if cells[column] != "-"}
        limits = {**part.limits[Mode.NORMAL], **in_switch}
        assert stated == {rule: f"{least / NS:g}" for rule, least in limits.items()}


def test_the_examples(relatives, capsys, monkeypatch):
    monkeypatch.chdir(ROOT)
    for example in relatives.blocks("console"):
        command, _, shown = example.replace("\\\n", "").partition("\n")
        assert main(shlex.split(command)[2:]) == 0
        assert capsys.readouterr().out.endswith(shown.removeprefix("...\n"))


@pytest.mark.parametrize(
    ("words", "start", "listed"),
    [
        ("parts", "| Key of a part", "parts"),
        ("replace --part a6279", "| Key of a cand", "candidates"),
    ],
)
def test_every_json_key_is_listed(relatives, capsys, words, start, listed):
    main([*words.split(), "--json"])
    keys = {key for cell, _ in relatives.table(start) for key in cell.split(", ")}
    assert keys == set(json.loads(capsys.readouterr().out)[listed][0])
