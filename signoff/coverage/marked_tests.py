"""Finds the pytest tests that are marked as the directed test of a rule."""

import contextlib
import io
from collections import defaultdict
from pathlib import Path

import pytest

from ...spec import InputError


class _Collector:
    def __init__(self) -> None:
        self.tests: defaultdict[str, set[str]] = defaultdict(set)

    def pytest_collection_finish(self, session: pytest.Session) -> None:
        for item in session.items:
            for mark in item.iter_markers("rule"):
                for rule in mark.args:
                    self.tests[rule].add(item.name.partition("[")[0])


def marked_tests(folder: Path) -> dict[str, set[str]]:
    """For each rule, the names of the tests under `folder` that have `@pytest.mark.rule` for it."""
    collector = _Collector()
    with contextlib.redirect_stdout(io.StringIO()):
        status = pytest.main(["--collect-only", "-q", "-m", "rule", str(folder)], [collector])
    if status != pytest.ExitCode.OK:
        raise InputError(f"cannot collect the tests in {folder}: run  pytest --collect-only")
    return dict(collector.tests)
