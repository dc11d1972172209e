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


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@each_page
def test_the_examples(name, page):
    console, pycon = ("".join(page(f"{name}.md").blocks(kind)) for kind in ("console", "pycon"))
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    for example in re.split(r"^\$ ", console, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        done = subprocess.run(command, shell=True, env=environment, capture_output=True)
        assert (done.stdout.decode(), done.returncode) == (shown, int("FAILED" in shown))
    for plot in Path().glob("*.svg"):
        assert plot.read_bytes() == (DOCS / "img" / plot.name).read_bytes()
    session = doctest.DocTestParser().get_doctest(pycon, {}, name, None, 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert failed == 0 < tried


@each_page
def test_every_json_key_is_listed(name, page, capsys):
    write_sample(Path("sample.sr"))
    main([*COMMANDS[name].split(), "--json"])
    rows = page(f"{name}.md").table("## JSON")
    listed = {key for keys, _ in rows for key in re.findall(r"\w+", keys)}
    assert listed == set(json.loads(capsys.readouterr().out))


@each_page
def test_every_option_is_listed(name, page, capsys):
    with pytest.raises(SystemExit):
        main([name, "--help"])
    options = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert options == set(re.findall(r"--[a-z][a-z-]+", page(f"{name}.md").text))


def test_the_names_of_the_pins(page):
    table = dict(page("check.md").table("## Pins"))
    for pin in ALL_PINS:
        fits = [meaning(name) for name in table[pin].split(", ")]
        assert fits == sorted(fits)
        assert {found for found, _ in fits} == {pin}
