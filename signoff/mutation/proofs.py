"""Proves, for all time, that a mutant cannot be told from a sound core at its ports."""

from contextlib import suppress
from enum import Enum
from pathlib import Path

from ...spec.packaged import packaged
from .gates import TO_GATES, Circuit, NoAnswerError, solving
from .induction import Induction
from .miter import Miter
from .mutants import SELECT_BITS, Mutant, yosys

#: For each attempt. The slowest proof of any mutant takes a small part of this.
SECONDS = 240


class Proof(Enum):
    """What can be proved of a mutant's outputs, in the order of trying."""

    ANY_INPUT = "identical in every cycle, for any input"
    LEGAL_INPUT = "identical in every cycle, for any legal input"
    LOCKOUT = "differs only in how soon, within 40 ns, a lockout shows"
    RACE = "differs only in which way a race with the fall of le goes"


class Prover:
    """For the mutants that `combine` left in `folder`."""

    def __init__(
        self, folder: Path, *, seconds: float = SECONDS, solver: str | None = None
    ) -> None:
        self._seconds, self._solver = seconds, solver
        self._mutants = Circuit.read(folder / "mutants.aag")
        self._core = self._select(0)
        host, lockout, race = (
            premise(name, len(self._core.outputs), folder) for name in ("host", "lockout", "race")
        )
        #: The host and the tolerance of each.
        self._premises = {
            Proof.ANY_INPUT: (None, None),
            Proof.LEGAL_INPUT: (host, None),
            Proof.LOCKOUT: (host, lockout),
            Proof.RACE: (host, race),
        }

    def prove(self, mutant: Mutant) -> Proof | None:
        """The first proof that holds, if any does. A time-out is no proof."""
        for thorough in False, True:
            for proof in Proof:
                if self.holds(proof, mutant, thorough=thorough):
                    return proof
        return None

    def holds(self, proof: Proof, mutant: Mutant, *, thorough: bool = False) -> bool:
        """Whether this one can be proved in time."""
        circuits = self._core, self._select(mutant.number), *self._premises[proof]
        with suppress(NoAnswerError), solving(self._seconds, self._solver) as formula:
            return Induction(Miter(formula, *circuits), thorough=thorough).holds()
        return False

    def _select(self, number: int) -> Circuit:
        levels = {f"mutant[{bit}]": number >> bit & 1 for bit in range(SELECT_BITS)}
        return self._mutants.tied(levels)


def premise(name: str, ports: int, folder: Path) -> Circuit:
    """The gates of `name`.v, for a core with `ports` bits of output."""
    source = f"{name}.v"
    (folder / source).write_text(packaged(f"signoff/mutation/{source}"), encoding="utf-8")
    yosys(f"read_verilog -DPORTS={ports} {source}; prep -auto-top; {TO_GATES} {name}.aag", folder)
    return Circuit.read(folder / f"{name}.aag")
