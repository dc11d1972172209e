"""A circuit of AND gates, inverters and registers, in the form that ABC reads.

A literal is twice the number of a node, plus one if it is inverted.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import reduce

FALSE, TRUE = 0, 1


class Aig:
    """All registers start at 0 and move at each step."""

    def __init__(self) -> None:
        self._nodes = 1
        self._inputs: list[int] = []
        #: Each register's next value.
        self.next: dict[int, int] = {}
        self._gates: dict[tuple[int, int], int] = {}

    def input(self) -> int:
        """A bit that is free at each step."""
        self._inputs.append(literal := self._node())
        return literal

    def register(self, value: int = FALSE) -> int:
        """A register that takes `value`, which may also be put in `next` later."""
        self.next[literal := self._node()] = value
        return literal

    def both(self, a: int, b: int) -> int:
        """AND."""
        a, b = sorted((a, b))
        if a == FALSE or a == b ^ 1:
            return FALSE
        if a in (TRUE, b):
            return b
        if (a, b) not in self._gates:
            self._gates[a, b] = self._node()
        return self._gates[a, b]

    def any(self, literals: Iterable[int]) -> int:
        """OR."""
        return reduce(self.both, (literal ^ 1 for literal in literals), TRUE) ^ 1

    def choose(self, condition: int, then: int, otherwise: int) -> int:
        """A multiplexer."""
        if then == otherwise:
            return then
        return self.any((self.both(condition, then), self.both(condition ^ 1, otherwise)))

    def differ(self, a: int, b: int) -> int:
        """XOR."""
        return self.choose(a, b ^ 1, b)

    def aiger(self, output: int, freed: Sequence[int] = ()) -> bytes:
        """The binary AIGER file, with one output. The registers `freed` become inputs."""
        inputs = [*self._inputs, *freed]
        registers = {register: new for register, new in self.next.items() if register not in freed}
        order = [FALSE, *inputs, *registers, *self._gates.values()]
        places = {literal: 2 * place for place, literal in enumerate(order)}

        def moved(literal: int) -> int:
            return places[literal & ~1] | literal & 1

        counts = len(order) - 1, len(inputs), len(registers), 1, len(self._gates)
        lines = ["aig " + " ".join(map(str, counts)), *map(moved, (*registers.values(), output))]
        data = bytearray("".join(f"{line}\n" for line in lines).encode())
        for operands, gate in self._gates.items():
            low, high = sorted(map(moved, operands))
            for delta in (moved(gate) - high, high - low):
                while delta > 0x7F:
                    data.append(delta & 0x7F | 0x80)
                    delta >>= 7
                data.append(delta)
        return bytes(data)

    def steps(self, bits: str) -> list[str]:
        """The inputs of each step, from a string of all of them."""
        width = len(self._inputs)
        return [bits[start : start + width] for start in range(0, len(bits), width)]

    def simulate(self, steps: Iterable[str], watched: Sequence[int]) -> Iterator[list[int]]:
        """The values of `watched` at each step. Inputs that a step leaves out are 0."""
        values = [0, 1] * self._nodes
        gates = [(gate, a, b) for (a, b), gate in self._gates.items()]
        for inputs in steps:
            for literal, bit in zip(self._inputs, inputs.ljust(len(self._inputs)), strict=True):
                values[literal : literal + 2] = (1, 0) if bit == "1" else (0, 1)
            for gate, a, b in gates:
                values[gate] = value = values[a] & values[b]
                values[gate + 1] = 1 - value
            yield [values[literal] for literal in watched]
            for register, value in [(each, values[new]) for each, new in self.next.items()]:
                values[register : register + 2] = value, 1 - value

    def _node(self) -> int:
        self._nodes += 1
        return 2 * self._nodes - 2
