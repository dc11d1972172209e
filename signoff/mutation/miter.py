"""A mutant beside the core on the same inputs, one cycle at a time.

A *tolerance* is a Verilog module that lets them differ as the contract allows. It steers a second
copy of the core, `other`, which stands for the other thing that a sound core might do:

    core, mutant, other   in   the outputs of each
    le, coming_le, ...    in   the inputs in this cycle, and in the next
    other_le, ...         out  what `other` is given in their place
    forked                out  `other` keeps its own next state. If not, it takes the core's
    adoptable             out  the core takes the next state of `other`, if that is the mutant's too
    unsettled             out  the mutant's state need not be the core's yet
    tolerable             out  the mutant's outputs are within the contract
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace

from .gates import FALSE, Circuit, Formula, Ports

#: The pins that host.v paces, from bit 0.
_PACED = ("sclk", "le", "oe_n", "undervoltage", "overtemp")


@dataclass(frozen=True)
class State:
    """The inputs of one cycle, and a literal for each flip-flop of each circuit as it begins."""

    pins: Ports
    host: Sequence[int]
    core: Sequence[int]
    mutant: Sequence[int]
    tolerance: Sequence[int]
    other: Sequence[int]

    def literals(self) -> list[int]:
        """All of them."""
        flops = *self.host, *self.core, *self.mutant, *self.tolerance, *self.other
        return [*self.pins.values(), *flops]


@dataclass(frozen=True)
class Miter:
    """With no `host` the inputs are free, and with no `tolerance` the outputs must be identical."""

    formula: Formula
    core: Circuit
    mutant: Circuit
    host: Circuit | None
    tolerance: Circuit | None

    def inputs(self) -> Ports:
        """New inputs, which may be anything."""
        return {name: self.formula.free() for name in self.core.inputs}

    def power_up(self) -> State:
        """The first cycle."""
        state = self._filled(lambda: FALSE)
        return self._paced(state, state.pins)

    def anywhere(self) -> State:
        """Any state at all, reachable or not."""
        return self._filled(self.formula.free)

    def faulty(self) -> list[int]:
        """The flip-flops whose next value is not worked out by the same gates in both."""
        state = self.anywhere()
        ours, its = (
            each.step(self.formula, state.core, state.pins)[1] for each in (self.core, self.mutant)
        )
        return [flop for flop in range(len(ours)) if ours[flop] != its[flop]]

    def cycle(self, state: State, coming: Ports) -> tuple[int, int, State]:
        """Whether the outputs are tolerable and the state `unsettled`, and the next cycle."""
        formula, pins = self.formula, state.pins
        good, core = self.core.step(formula, state.core, pins)
        bad, mutant = self.mutant.step(formula, state.mutant, pins)
        after = self._paced(replace(state, core=core, mutant=mutant), coming)
        if self.tolerance is None:
            return formula.equal(good.values(), bad.values()), FALSE, after

        # The core's outputs come from flip-flops, so they are known before its inputs are.
        shown, _ = self.core.step(formula, state.other, pins)
        ports = {**pins, **{f"coming_{name}": level for name, level in after.pins.items()}}
        for name, outputs in ("core", good), ("mutant", bad), ("other", shown):
            ports |= _bus(name, outputs.values())
        said, tolerance = self.tolerance.step(formula, state.tolerance, ports)
        steered = {name: said.get(f"other_{name}", level) for name, level in pins.items()}
        _, other = self.core.step(formula, state.other, steered)

        adopted = formula.both(said["adoptable"], formula.equal(other, mutant))
        core = [formula.choose(adopted, *pair) for pair in zip(other, core, strict=True)]
        other = [formula.choose(said["forked"], *pair) for pair in zip(other, core, strict=True)]
        after = replace(after, core=core, other=other, tolerance=tolerance)
        return said["tolerable"], said["unsettled"], after

    def _filled(self, value: Callable[[], int]) -> State:
        other = self.tolerance and self.core
        circuits = self.host, self.core, self.mutant, self.tolerance, other
        flops = ([value() for _ in each.flops] if each else [] for each in circuits)
        return State(self.inputs(), *flops)

    def _paced(self, state: State, wanted: Ports) -> State:
        """`state` with what the host makes of `wanted` for its pins."""
        if self.host is None:
            return replace(state, pins=wanted)
        ports = {**wanted, **_bus("wanted", (wanted[name] for name in _PACED))}
        paced, host = self.host.step(self.formula, state.host, ports)
        pins = {name: paced[f"pins[{bit}]"] for bit, name in enumerate(_PACED)}
        return replace(state, pins={**wanted, **pins}, host=host)


def _bus(name: str, literals: Iterable[int]) -> dict[str, int]:
    return {f"{name}[{bit}]": literal for bit, literal in enumerate(literals)}
