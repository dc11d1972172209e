"""Proves a design by induction. If that fails, finds what is broken, and proves what is left."""

import shutil
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .job import Job
from .sby import Run

#: Runs a task of a .sby file.
Runner = Callable[[Path, str], Run]


@dataclass
class Proof:
    """All that was found out about one design."""

    #: The last induction that held each group.
    inductions: dict[str, Run]
    #: The last search from power-up, if one was needed.
    search: Run | None = None
    #: The counterexample of each property and each invariant that has one.
    refuted: dict[str, Path] = field(default_factory=dict)
    seconds: float = 0

    @property
    def broken(self) -> list[str]:
        """The properties with a counterexample."""
        return [name for name in self.refuted if not name.startswith("invariant__")]


def settle(job: Job, run: Runner) -> Proof:
    """Run the one induction that a good core needs, and for another core whatever explains it."""
    whole = run(job.script, "prove")
    proof = Proof(dict.fromkeys(job.groups, whole), seconds=whole.seconds)
    shutil.rmtree(job.folder / "failures", ignore_errors=True)
    if whole.status in ("PASS", "ERROR"):
        return proof

    def retry(task: str, cycles: range | None = None) -> Run:
        result = run(job.retry(without=proof.refuted, cycles=cycles), task)
        proof.seconds += result.seconds
        if cycles:
            proof.refuted |= keep_traces(result, job.folder / "failures")
        return result

    # The invariants make a deep search quick. A bug mostly trips some of them before it breaks a
    # property, so those are dropped and the search goes on from there.
    start, depth = 0, job.design.search_depth
    while not proof.broken and start < depth:
        proof.search = retry("search", range(start, depth))
        if proof.search.status != "FAIL" or not proof.search.traces:
            break
        start = proof.search.cycle + job.design.induction_depth
        retry("search_on", range(proof.search.cycle, start))

    proof.inductions = {group: retry(f"prove_{group}") for group in job.groups}
    return proof


def keep_traces(run: Run, folder: Path) -> dict[str, Path]:
    """Copy each waveform to `folder` under its check's name, as SymbiYosys only numbers them."""
    folder.mkdir(exist_ok=True)
    return {name: shutil.copyfile(at, folder / f"{name}.vcd") for name, at in run.traces.items()}
