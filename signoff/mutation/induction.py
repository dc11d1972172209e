"""k-induction on a miter, with invariants that it finds by itself.

It starts from many guesses, and drops each that the rest cannot prove, until what is left proves
itself. So a wrong guess can fail a proof, but cannot pass one.
"""

from dataclasses import dataclass, replace
from itertools import combinations

from .miter import Miter, State

#: The lengths of induction to try. The last outlasts the core's pipelines and a lockout's 40 ns.
_DEPTHS = (1, 8, 16)

#: Pairs of flip-flops are guessed about if they are at most so many cycles before the fault.
_NEAR = 3

#: So many of the flip-flops at the fault, or just after it, are guessed to hide it.
_READERS = 3

#: The number of the claim to be proved. Claim 1 + *i* is that flip-flop *i* equals its twin.
_GOAL = 0


@dataclass(frozen=True)
class _Cycle:
    """The goal and the guesses in one cycle, and the state after it."""

    claims: list[int]
    after: State


class Induction:
    """One attempt to prove that `miter`'s outputs are always tolerable.

    A `thorough` one makes more guesses, and takes longer.
    """

    def __init__(self, miter: Miter, *, thorough: bool) -> None:
        self._miter, self._formula = miter, miter.formula
        self._faulty = miter.faulty() if thorough else []
        self._near = [] if miter.tolerance else self._faulty
        for _ in range(_NEAR):
            self._near = sorted(miter.core.with_feeders(self._near))
        flops, faulty = range(len(miter.core.flops)), set(self._faulty)
        self._readers = [f for f in flops if faulty & miter.core.with_feeders([f])][:_READERS]
        self._power_up, self._anywhere = miter.power_up(), miter.anywhere()
        self._inputs = [miter.inputs() for _ in range(max(_DEPTHS) + 1)]
        self._cycles: dict[tuple[int, ...], _Cycle] = {}

    def holds(self) -> bool:
        """Whether they are, at power-up and for ever after."""
        kept = set(range(len(self._cycle(self._power_up, 0).claims)))
        based = 0
        for depth in _DEPTHS:
            for cycle in range(based, depth):
                kept = self._sift(kept, self._power_up, cycle)
            based = depth
            if _GOAL in self._sift(kept, self._anywhere, depth):
                return True
        return False

    def _sift(self, kept: set[int], start: State, depth: int) -> set[int]:
        """Those of `kept` that hold `depth` cycles after `start`, if they all did until then.

        It gives up once the goal is not among them.
        """
        while _GOAL in kept:
            state, given = start, list[int]()
            for index in range(depth):
                # Twins that are given as equal share one literal, so most gates are shared too.
                twins = enumerate(zip(state.core, state.mutant, strict=True), _GOAL + 1)
                shared = [ours if claim in kept else its for claim, (ours, its) in twins]
                given += map(self._formula.same, state.mutant, shared)
                cycle = self._cycle(replace(state, mutant=shared), index)
                given += (cycle.claims[claim] for claim in kept)
                state = cycle.after
            claims = self._cycle(state, depth).claims
            if not (false := self._formula.refute((claims[claim] for claim in kept), given)):
                break
            kept = {claim for claim in kept if claims[claim] not in false}
        return kept

    def _cycle(self, state: State, index: int) -> _Cycle:
        key = index, *state.literals()
        if key not in self._cycles:
            formula = self._formula
            tolerable, unsettled, after = self._miter.cycle(state, self._inputs[index])
            twins = list(map(formula.same, state.core, state.mutant))
            once_settled = [formula.implies(unsettled ^ 1, twin) for twin in twins]
            # A flip-flop that a lockout leaves wrong may do no harm while others are still 0.
            astray = formula.every(twins[flop] for flop in self._faulty) ^ 1
            idle = [formula.implies(astray, flop ^ 1) for flop in state.core]
            # A fault may need a state that is never reached, as a hole in a thermometer code is.
            near = [state.core[flop] ^ flip for flop in self._near for flip in (0, 1)]
            never_both = [formula.both(*pair) ^ 1 for pair in combinations(near, 2)]
            # Twins may differ only while one flip-flop is 1, as the one that darkens all outputs.
            hidden = [formula.implies(t ^ 1, state.core[f]) for f in self._readers for t in twins]
            guesses = *twins, *once_settled, *idle, *never_both, *hidden
            self._cycles[key] = _Cycle([tolerable, *guesses], after)
        return self._cycles[key]
