"""docs/check.md and docs/power.md say what the commands do."""

import doctest
import json
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from a627x.capture.pins import ALL_PINS, meaning
from a627x.capture.sample import write_sample
from a627x.cli import main

DOCS = Path(__file__).resolve().parents[2] / "docs"

COMMANDS = {
    "check": "check sample.sr --part a6279",
    "power": "power --part a6279 --package A --current 20mA --vled 5 --vf 2",
}
each_page = pytest.mark.parametrize("name", COMMANDS)


def page(name):
    return (DOCS / f"{name}.md").read_text(encoding="utf-8")


def blocks(name, language):
    return "".join(re.findall(rf"^```{language}\n(.*?)^```$", page(name), re.M | re.S))


def rows(name, heading):
    section = page(name).split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"^\| (`.*?) \| (.*) \|$", section, re.M)


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_page
def test_the_examples(name):
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    for example in re.split(r"^\$ ", blocks(name, "console"), flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        done = subprocess.run(command, shell=True, env=environment, capture_output=True)
        assert (done.stdout.decode(), done.returncode) == (shown, int("FAILED" in shown))
    for plot in Path().glob("*.svg"):
        assert plot.read_bytes() == (DOCS / "img" / plot.name).read_bytes()
    session = doctest.DocTestParser().get_doctest(blocks(name, "pycon"), {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert failed == 0 < tried


@each_page
def test_every_json_key_is_listed(name, capsys):
    write_sample(Path("sample.sr"))
    main([*COMMANDS[name].split(), "--json"])
    listed = {key for keys, _ in rows(name, "JSON") for key in re.findall(r"\w+", keys)}
    assert listed == set(json.loads(capsys.readouterr().out))


@each_page
def test_every_option_is_listed(name, capsys):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    options = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert options == set(re.findall(r"--[a-z][a-z-]+", page(name)))


def test_the_names_of_the_pins():
    table = dict(rows("check", "Pins"))
    for pin in ALL_PINS:
        fits = [meaning(name) for name in table[f"`{pin}`"].split(", ")]
        assert fits == sorted(fits)
        assert {found for found, _ in fits} == {pin}
