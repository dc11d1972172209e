"""Writes a part's folder of SymbiYosys input."""

from pathlib import Path

from ..rtl import core_verilog
from ..rtl.timing import LATCH_LATENCY, MODE_LATENCY, REGISTER_LATENCY, Latencies
from ..spec import InputError, Part
from ..spec.packaged import packaged, packaged_path, render
from ..spec.sampling import FULL_SPEED_CLOCK
from ..spec.sequences import DETECT_EDGES, ENTER, LEAD_IN, LEAVE, Step
from .checks import GROUPS, properties

#: Deep enough to flush the synchronisers and the pipeline, which so need no invariants.
INDUCTION_DEPTH = 8

#: Seconds after which a solver has given up. The slowest task needs about ten.
TIMEOUT = 300


def write_job(part: Part, folder: Path, *, solver: str, verilog: str | None = None) -> Path:
    """Write `<part>.sby` and all that it reads. `verilog` stands in for the exported core."""
    core, latencies = f"{part.name}_core", Latencies.of(part, FULL_SPEED_CLOCK)
    sources = {f"{core}.v": core_verilog(part) if verilog is None else verilog}
    for name in sorted(file.name for file in packaged_path("formal/rules").iterdir()):
        if name.endswith((".sv", ".svh")):
            sources[name] = packaged(f"formal/rules/{name}")

    used = {check.group for check in properties(part)}
    script = render(
        "formal/proof.sby.j2",
        part=part,
        core=core,
        groups=[group for group in GROUPS if group in used],
        solver=solver,
        timeout=TIMEOUT,
        induction_depth=INDUCTION_DEPTH,
        # Time for a whole wave, and for a frame and both sequences at two cycles an edge.
        search_depth=latencies.on
        + part.outputs * latencies.step
        + 2 * (part.outputs + len(ENTER) + len(LEAVE)),
        numbers=[
            {"EDGES": len(ENTER), "LEAD_IN": len(LEAD_IN), "DETECT_EDGES": DETECT_EDGES},
            _row("ENTER", ENTER) | _row("LEAVE", LEAVE),
            {
                "MODE_LATENCY": MODE_LATENCY,
                "REGISTER_LATENCY": REGISTER_LATENCY,
                "LATCH_LATENCY": LATCH_LATENCY,
            },
            {"SDO": latencies.sdo, "ON": latencies.on, "OFF": latencies.off},
            {"STEP": latencies.step},
        ],
        sources=sources,
    )
    job = folder / f"{part.name}.sby"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, text in {**sources, job.name: script}.items():
            (folder / name).write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(
            f"cannot write in {folder} ({error.strerror}): choose another build folder"
        ) from None
    return job


def _row(name: str, steps: tuple[Step, ...]) -> dict[str, str]:
    """A sequence as one binary literal for each pin."""
    return {
        f"{name}_{pin.upper()}": f"{len(steps)}'b{''.join(map(str, levels))}"
        for pin, levels in zip(Step._fields, zip(*steps, strict=True), strict=True)
    }
