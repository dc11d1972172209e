"""docs/check.md says what the command does."""

import doctest
import json
import os
import re
import subprocess
import sysconfig
from pathlib import Path

import pytest

from a627x.capture.sample import write_sample
from a627x.cli import main


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_the_examples(page):
    console, pycon = ("".join(page("check.md").blocks(kind)) for kind in ("console", "pycon"))
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "PYTHONUTF8": "1"}
    for example in re.split(r"^\$ ", console, flags=re.M)[1:]:
        command, _, shown = example.partition("\n")
        done = subprocess.run(command, shell=True, env=environment, capture_output=True)
        assert (done.stdout.decode(), done.returncode) == (shown, int("FAILED" in shown))
    session = doctest.DocTestParser().get_doctest(pycon, {}, "check", None, 0)
    failed, tried = doctest.DocTestRunner().run(session)
    assert failed == 0 < tried


def test_every_json_key_is_listed(page, capsys):
    write_sample(Path("sample.sr"))
    main(["check", "sample.sr", "--part", "a6279", "--json"])
    rows = page("check.md").table("## JSON")
    listed = {key for keys, _ in rows for key in re.findall(r"\w+", keys)}
    assert listed == set(json.loads(capsys.readouterr().out))


def test_every_option_is_listed(page, capsys):
    with pytest.raises(SystemExit):
        main(["check", "--help"])
    options = set(re.findall(r"--[a-z][a-z-]+", capsys.readouterr().out)) - {"--help"}
    assert options == set(re.findall(r"--[a-z][a-z-]+", page("check.md").text))
