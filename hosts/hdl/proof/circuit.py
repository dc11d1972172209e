"""A netlist's behaviour from one step to the next, with its clocks, resets and latches.

A step is a cycle of the main clock, or half of one. The changes of a step come in *stages*, as on
a board: first the clock (rank 0), then its registers and the inputs (rank 1), then the registers
on a clock that those make (rank 2), and so on. A net's value at a stage is what it shows when all
of a lower rank has changed. So stage 0 is the present step, and `NEXT` is the one after.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ....spec import InputError
from .aig import FALSE, TRUE, Aig
from .netlist import Cell, Net, Netlist

NOW, NEXT = 0, 1000

_REGISTERS = ("$_DFF_P_", "$_DFFSR_PPP_")


class Source(NamedTuple):
    """A bit from outside: its literal in this step, and in the next."""

    now: int
    next: int


class NeedsHalfSteps(Exception):
    """The clock is used for more than its rising edge."""


class Circuit:
    """Builds in `aig` as much of `netlist` as is asked for. Call `close` at the end.

    `level` is that of the net `clock`, or None if a step is a whole cycle.
    """

    def __init__(
        self,
        aig: Aig,
        netlist: Netlist,
        inputs: Mapping[Net, Source],
        *,
        clock: Net,
        level: Source | None = None,
    ) -> None:
        self._aig, self._netlist, self._inputs = aig, netlist, inputs
        self._clock, self._level = clock, level
        self._first = aig.register(TRUE) ^ 1
        self._values: dict[tuple[Net, int], int | None] = {}
        self._stored: dict[Net, int] = {}
        self._registers: dict[Net, int] = {}
        self._ranks: dict[Net, int] = {}
        self._unfinished: list[tuple[Net, int, int]] = []
        #: The first value of each register that has no initial one. Any is possible.
        self.uninitialised: dict[Net, int] = {}
        #: The clocks that the design makes for itself.
        self.derived_clocks: list[Net] = []

    def value(self, net: Net, stage: int = NOW) -> int:
        """The literal of `net` at `stage`."""
        if isinstance(net, str):
            return {"0": FALSE, "1": TRUE}[net] if net in "01" else self._aig.input()
        if (net, stage) not in self._values:
            self._values[net, stage] = None
            self._values[net, stage] = self._evaluate(net, stage)
        if (literal := self._values[net, stage]) is None:
            raise self._refusal(net, "depends on itself with no clock edge between")
        return literal

    def close(self) -> None:
        """Give each register its next value, and those that this brings in."""
        while self._unfinished:
            net, register, inverted = self._unfinished.pop()
            self._aig.next[register] = self.value(net, NEXT) ^ inverted

    def sources(self, net: Net) -> set[Net]:
        """The registers, the inputs and the clock that `net` is made of."""
        found: set[Net] = set()
        seen, waiting = set(), [net]
        while waiting:
            if (net := waiting.pop()) not in seen and isinstance(net, int):
                seen.add(net)
                if (cell := self._cell(net)) and cell.kind not in _REGISTERS:
                    waiting += cell.inputs.values()
                else:
                    found.add(net)
        return found

    def counters(self) -> list[list[int]]:
        """The registers, lowest bit first, of each signal whose top bit depends on its lowest."""
        found = {}
        for wire in self._netlist.wires.values():
            nets = [net for net in wire if net in self._registers]
            top = self._cell(nets[-1]) if len(nets) == len(wire) > 1 else None
            if top and nets[0] in self.sources(top.inputs["D"]):
                found[nets[0]] = [self._registers[net] for net in nets]
        return list(found.values())

    def _evaluate(self, net: Net, stage: int) -> int:
        aig = self._aig
        if net == self._clock:
            if self._level is None:
                raise NeedsHalfSteps
            return self._level.next if stage > 0 else self._level.now
        if not (cell := self._cell(net)):
            if net not in self._inputs:
                return aig.input()  # Nothing drives it.
            return self._inputs[net].next if stage > 1 else self._inputs[net].now
        if cell.kind in _REGISTERS:
            return self._register(net, cell, stage)

        def pin(name: str) -> int:
            return self.value(cell.inputs[name], stage)

        match cell.kind:
            case "$_AND_":
                return aig.both(pin("A"), pin("B"))
            case "$_NOT_":
                return pin("A") ^ 1
            case "$_BUF_":
                return pin("A")
            case "$_TBUF_":
                return aig.choose(pin("E"), pin("A"), aig.input())
            case "$_DLATCH_P_":
                return aig.choose(
                    pin("E"), pin("D"), self.value(net) if stage else self._state(net)
                )
        raise self._refusal(net, f"comes from a {cell.kind}, which has no model")

    def _register(self, net: Net, cell: Cell, stage: int) -> int:
        aig, rank, clock = self._aig, self._rank(net, cell), cell.inputs["C"]
        if stage == NOW:
            value = self._state(net)
        elif stage != NEXT:
            return self.value(net, NEXT if stage > rank else NOW)
        else:
            if clock == self._clock and self._level is None:
                rises = TRUE
            else:
                rises = aig.both(self.value(clock) ^ 1, self.value(clock, NEXT))
            if "R" in cell.inputs:  # An edge does nothing while the register is forced.
                rises = aig.both(
                    rises, aig.any(self.value(cell.inputs[pin], rank) for pin in "SR") ^ 1
                )
            # With whole cycles nothing lies between the present step and the clock's edge.
            seen = NOW if rank == 1 and self._level is None else rank
            value = aig.choose(rises, self.value(cell.inputs["D"], seen), self.value(net))
        if "R" in cell.inputs:
            sets, resets = (self.value(cell.inputs[pin], stage) for pin in "SR")
            value = aig.both(resets ^ 1, aig.any((sets, value)))
        return value

    def _state(self, net: Net) -> int:
        if net not in self._stored:
            register, initial = self._aig.register(), self._netlist.initial.get(net)
            self._registers[net] = register
            self._unfinished.append((net, register, initial or 0))
            if initial is None:
                self.uninitialised[net] = self._aig.input()
                self._stored[net] = self._aig.choose(self._first, self.uninitialised[net], register)
            else:
                self._stored[net] = register ^ initial
        return self._stored[net]

    def _rank(self, net: Net, cell: Cell) -> int:
        if (clock := cell.inputs["C"]) not in self._ranks:
            self._ranks[clock] = 0
            sources, name = self.sources(clock), self._netlist.name
            makers = {each: made for each in sources if (made := self._cell(each))}
            others = [each for each in sources - makers.keys() if not self._is_fixed(each)]
            if strangers := [each for each in others if each != self._clock]:
                raise self._refusal(net, f"is clocked by {name(strangers[0])}, a second clock")
            if others and makers:
                raise self._refusal(net, f"is clocked by {name(clock)}, a gated clock")
            self._ranks[clock] = 1 + max(
                (self._rank(*maker) for maker in makers.items()), default=0
            )
            self.derived_clocks += [clock] if makers else []
        if not self._ranks[clock]:
            raise self._refusal(net, "makes its own clock")
        return self._ranks[clock]

    def _is_fixed(self, net: Net) -> bool:
        return net in self._inputs and self._inputs[net].now in (FALSE, TRUE)

    def _cell(self, net: Net) -> Cell | None:
        if len(cells := self._netlist.drivers.get(net, ())) > 1:
            raise self._refusal(net, "has more than one driver")
        return cells[0] if cells else None

    def _refusal(self, net: Net, why: str) -> InputError:
        return InputError(
            f"{self._netlist.name(net)} {why}, so the design cannot be proved: "
            "prove a part of it with --top, or use 'a627x run'"
        )
