"""Runs the proofs and covers, and judges each rule by them."""

import os
import shutil
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

from ..spec import Part, get_part
from ..spec.rules import BEHAVIOUR
from .checks import Check, covers, properties
from .job import write_job
from .sby import Run, find_solver, run_task, warm_up

#: OCD entry and exit lead the table.
_RULES = list(dict.fromkeys(["enter", "leave", *BEHAVIOUR]))


class Outcome(StrEnum):
    """How a rule fared, from worst to best. All but `PROVED` fail the run."""

    #: A property has a counterexample from power-up.
    FAILED = "FAILED"
    #: No counterexample was found, and no proof either.
    UNPROVED = "UNPROVED"
    #: The properties hold, but a cover was not reached, so they may be empty.
    UNCOVERED = "UNCOVERED"
    PROVED = "proved"


@dataclass(frozen=True)
class Verdict:
    """One rule on one part."""

    rule: str
    part: Part
    outcome: Outcome
    #: How many properties were proved, and how many covers reached.
    proved: int
    covered: int
    #: The time of the proofs that held its properties. Several rules share one.
    seconds: float
    #: What went wrong, a line each, with the waveform or log to open.
    problems: tuple[str, ...]


@dataclass(frozen=True)
class _Proof:
    """The proof of one group, and the search for a counterexample if it needed one."""

    induction: Run
    search: Run | None = None

    @property
    def counterexamples(self) -> Mapping[str, Path]:
        run = self.search or self.induction
        return run.traces if run.status == "FAIL" else {}

    @property
    def seconds(self) -> float:
        return self.induction.seconds + (self.search.seconds if self.search else 0)


def prove(
    parts: Iterable[str | Part],
    folder: Path,
    *,
    progress: Callable[[str], object] = lambda line: None,
) -> list[Verdict]:
    """Prove each of `parts` in `folder/<part>`, and call `progress` as each task ends."""
    chosen, solver = [get_part(part) for part in parts], find_solver()
    jobs = {part: write_job(part, folder / part.name, solver=solver) for part in chosen}
    return run_jobs(jobs, progress)


def run_jobs(jobs: Mapping[Part, Path], progress: Callable[[str], object]) -> list[Verdict]:
    """Run each part's .sby file, a task on each core."""

    def run(part: Part, task: str) -> Run:
        result = run_task(jobs[part], task)
        progress(f"{part.name} {task}: {result.status} in {result.seconds:.1f} s")
        return result

    def run_proof(part: Part, group: str) -> _Proof:
        induction = run(part, f"prove_{group}")
        names = {check.name for check in properties(part)}
        refuted = induction.status == "FAIL" and not names.isdisjoint(induction.traces)
        if refuted or induction.status not in ("FAIL", "UNKNOWN"):
            return _Proof(induction)
        # A bug mostly trips a helper invariant first. Look for the property that it breaks.
        return _Proof(induction, run(part, f"search_{group}"))

    warm_up()
    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        reached = {part: pool.submit(run, part, "cover") for part in jobs}
        proofs = {
            (part, group): pool.submit(run_proof, part, group)
            for part in jobs
            for group in dict.fromkeys(check.group for check in properties(part))
        }
        verdicts = []
        for part, job in jobs.items():
            cover = reached[part].result()
            _keep_traces(cover, job.parent / "traces")
            groups = {group: proof.result() for (of, group), proof in proofs.items() if of == part}
            rules = {check.rule for check in properties(part)}
            verdicts += [_judge(rule, part, groups, cover) for rule in rules]
    finally:
        pool.shutdown(cancel_futures=True)
    return sorted(verdicts, key=lambda verdict: _RULES.index(verdict.rule))


def _keep_traces(cover: Run, folder: Path) -> None:
    """Give each cover's waveform its name, as SymbiYosys only numbers them."""
    folder.mkdir(exist_ok=True)
    for stale in folder.glob("*.vcd"):
        stale.unlink()
    for name, trace in cover.traces.items():
        shutil.copyfile(trace, folder / f"{name}.vcd")


def _judge(rule: str, part: Part, proofs: Mapping[str, _Proof], cover: Run) -> Verdict:
    claims = [check for check in properties(part) if check.rule == rule]
    wanted = [check.name for check in covers(part) if check.rule == rule]
    unproved = [fault for check in claims if (fault := _fault(check, proofs[check.group]))]
    unreached = [
        (Outcome.UNCOVERED, f"cover {name} was not reached: see {cover.log}")
        for name in wanted
        if name not in cover.traces
    ]
    faults = unproved + unreached
    return Verdict(
        rule=rule,
        part=part,
        outcome=min(dict(faults), key=list(Outcome).index, default=Outcome.PROVED),
        proved=len(claims) - len(unproved),
        covered=len(wanted) - len(unreached),
        seconds=sum(proofs[group].seconds for group in {check.group for check in claims}),
        problems=tuple(dict.fromkeys(f"{part.name}: {line}" for _, line in faults)),
    )


def _fault(check: Check, proof: _Proof) -> tuple[Outcome, str] | None:
    """Why `check` is not proved, if it is not."""
    run = proof.induction
    if trace := proof.counterexamples.get(check.name):
        return Outcome.FAILED, f"{check.name} fails, as shown in {trace}"
    if run.status == "PASS":
        if check.name in run.checked:
            return None
        return Outcome.UNPROVED, f"{check.name} was not checked: see {run.log}"
    if proof.counterexamples:
        reason = "stopped at a counterexample"
    elif run.status in ("FAIL", "UNKNOWN"):
        reason = "did not close: invariants.svh may be out of step with the core"
    else:
        reason = "timed out" if run.status == "TIMEOUT" else "could not be run"
    return Outcome.UNPROVED, f"the {check.group} proof {reason} (see {run.log})"
