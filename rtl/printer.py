"""Prints an Amaranth component as the body of one flat, readable Verilog-2005 module.

Amaranth's own back end goes through Yosys, which gives a numbered wire for each gate and
`always @*` blocks that no reviewer would take. This prints the statements as they were written,
block by block. It knows only the constructs that the core uses and refuses any other, and a test
proves its output equal to that of Amaranth's back end.
"""

import textwrap
from collections.abc import Iterator
from itertools import groupby

from amaranth.hdl import Const, Fragment, ResetSignal, Signal, Value
from amaranth.hdl import _ast as ast
from amaranth.lib import wiring

_INDENT = "    "
_COLUMNS = 100


def vector(width: int) -> str:
    """The range of a declaration."""
    return f"[{width - 1}:0] " if width > 1 else ""


def print_body(component: wiring.Component) -> str:
    """Declarations and logic, using the component's ports by name, and `clk` and `rst`."""
    return "\n".join(_folded(line) for line in _Printer(component).lines())


def _folded(line: str) -> str:
    indent = line[: len(line) - len(line.lstrip())] + 2 * _INDENT
    return line if "(*" in line else textwrap.fill(line, _COLUMNS, subsequent_indent=indent)


class _Printer:
    def __init__(self, component: wiring.Component) -> None:
        top = Fragment.get(component, None)
        self._blocks = [(fragment, f"{name}_") for fragment, name, _ in top.subfragments]
        self._blocks.append((top, ""))
        self._ports = {id(getattr(component, name)): name for name in component.signature.members}
        self._names = dict(self._ports)
        for fragment, prefix in self._blocks:
            block = fragment.origins[0]
            own = [getattr(block, port) for port in block.signature.members]
            for signal in (*own, *_driven(fragment, "sync"), *_driven(fragment, "comb")):
                self._names.setdefault(id(signal), prefix + signal.name)
        if len(set(self._names.values())) < len(self._names):
            raise NotImplementedError("two signals would get one name in Verilog")
        # Dry runs work back from the ports to all that they depend on. The rest is left out.
        self._read, found = set(self._ports), 0
        while found < (found := len(self._read)):
            for fragment, _ in self._blocks:
                list(self._logic(fragment))
        self._wired = {id(s) for fragment, _ in self._blocks for s in _driven(fragment, "comb")}

    def lines(self) -> Iterator[str]:
        for fragment, _ in self._blocks:
            yield from (_INDENT + line for line in self._declarations(fragment))
            yield ""
        for fragment, prefix in self._blocks:
            summary = fragment.origins[0].__doc__.splitlines()[0]
            yield f"{_INDENT}// {summary if prefix else 'The blocks, joined.'}"
            yield from (_INDENT + line for line in self._logic(fragment))
            yield ""

    def _declarations(self, fragment: Fragment) -> Iterator[str]:
        for signal in _driven(fragment, "sync"):
            if not signal.reset_less:
                raise NotImplementedError(f"{signal.name} uses the clock domain's reset")
            if signal.attrs:
                pairs = (f"{key} = {value!r}" for key, value in signal.attrs.items())
                yield "(* " + ", ".join(pairs).replace("'", '"') + " *)"
            if id(signal) in self._read:
                yield f"reg  {self._initialised(signal)}"
        for signal in _driven(fragment, "comb"):
            if id(signal) in self._read and id(signal) not in self._ports:
                yield f"wire {vector(len(signal))}{self._names[id(signal)]};"
        # An input of a block that this part leaves unconnected rests at its initial value.
        block = fragment.origins[0]
        for signal in (getattr(block, port) for port in block.signature.members):
            if id(signal) not in self._wired and id(signal) not in self._ports:
                yield f"wire {self._initialised(signal)}"

    def _initialised(self, signal: Signal) -> str:
        init = self._value(Const(signal.init, len(signal)), len(signal))
        return f"{vector(len(signal))}{self._names[id(signal)]} = {init};"

    def _logic(self, fragment: Fragment) -> Iterator[str]:
        for statement in fragment.statements.get("comb", ()):
            if id(statement.lhs) in self._read:
                yield f"assign {self._assignment(statement, '=')}"
        yield "always @(posedge clk) begin"
        yield from self._statements(fragment.statements["sync"])
        yield "end"

    def _statements(self, statements: list[ast.Statement]) -> Iterator[str]:
        for statement in statements:
            if isinstance(statement, ast.Assign):
                if id(statement.lhs) in self._read:
                    yield _INDENT + self._assignment(statement, "<=")
            elif [patterns for patterns, *_ in statement.cases] == [("1",)]:
                yield f"{_INDENT}if ({self._value(statement.test, 1)}) begin"
                yield from (_INDENT + line for line in self._statements(statement.cases[0][1]))
                yield f"{_INDENT}end"
            else:
                raise NotImplementedError(f"cannot print {statement!r}")

    def _assignment(self, statement: ast.Assign, operator: str) -> str:
        target = statement.lhs
        return f"{self._names[id(target)]} {operator} {self._value(statement.rhs, len(target))};"

    def _value(self, value: Value, stop: int, start: int = 0, *, within: str = "") -> str:
        """Bits `start` to `stop` of `value`, as an operand of the operator `within`."""
        width = stop - start
        if isinstance(value, Const):
            return f"{width}'{'b' if width == 1 else 'd'}{(value.value >> start) % (1 << width)}"
        if stop > len(value):
            raise NotImplementedError(f"cannot widen {value!r}")
        if isinstance(value, ResetSignal):
            return "rst"
        if isinstance(value, Signal):
            self._read.add(id(value))
            bits = f"[{stop - 1}:{start}]" if width > 1 else f"[{start}]"
            return f"{self._names[id(value)]}{'' if width == len(value) else bits}"
        if isinstance(value, ast.Slice):
            return self._value(value.value, value.start + stop, value.start + start, within=within)
        if isinstance(value, ast.Concat):
            return self._concatenation(value, stop, start, within)
        if isinstance(value, ast.Operator) and value.operator == "~":
            return "~" + self._value(value.operands[0], stop, start, within="~")
        if isinstance(value, ast.Operator) and value.operator in ("&", "|", "^"):
            operator = value.operator
            operands = (self._value(each, stop, start, within=operator) for each in value.operands)
            text = f" {operator} ".join(operands)
            return text if within in ("", operator) else f"({text})"
        is_mux = isinstance(value, ast.SwitchValue) and len(value.test) == 1
        if is_mux and [patterns for patterns, _ in value.cases] == [("0",), None]:
            low, high = (self._value(arm, stop, start, within="?") for _, arm in value.cases)
            text = f"{self._value(value.test, 1, within='?')} ? {high} : {low}"
            return f"({text})" if within else text
        raise NotImplementedError(f"cannot print {value!r}")

    def _concatenation(self, value: ast.Concat, stop: int, start: int, within: str) -> str:
        pieces, offset = [], 0
        for part in value.parts:
            low, high = max(start - offset, 0), min(stop - offset, len(part))
            if low < high:
                pieces.append((part, high, low))
            offset += len(part)
        if len(pieces) == 1:
            return self._value(*pieces[0], within=within)
        texts = groupby(self._value(*piece) for piece in reversed(pieces))
        runs = [(text, len(list(run))) for text, run in texts]
        items = [text if count == 1 else f"{{{count}{{{text}}}}}" for text, count in runs]
        return items[0] if len(items) == 1 else "{" + ", ".join(items) + "}"


def _driven(fragment: Fragment, domain: str) -> list[Signal]:
    """The signals that `fragment` drives in `domain`, in the order of their first assignment."""

    def targets(statements: list[ast.Statement]) -> Iterator[Signal]:
        for statement in statements:
            if isinstance(statement, ast.Assign):
                yield statement.lhs
            else:
                for _, body, *_ in statement.cases:
                    yield from targets(body)

    return list({id(s): s for s in targets(fragment.statements.get(domain, []))}.values())
