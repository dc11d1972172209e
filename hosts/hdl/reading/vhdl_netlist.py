"""VHDL as Verilog, by GHDL's synthesis, for the tools that read only Verilog.

GHDL 2.0 writes Verilog that differs from the design in several ways. Each is mended here, and
each mending leaves the right Verilog of a later GHDL alone.
"""

import re
import tempfile
from dataclasses import replace
from pathlib import Path

from ....spec import InputError
from ..design import Design
from .ghdl import ghdl
from .verilog import Module, VerilogFiles
from .vhdl import Entity

#: Verilog's words that VHDL allows as names. One that begins a statement is no name.
_WORDS = (
    "always|assign|automatic|buf|cell|config|design|disable|edge|event|force|fork|include|initial|"
    "input|instance|join|large|medium|module|output|parameter|real|reg|release|repeat|small|table|"
    "task|time|tri|wire"
)
_MENDINGS = (
    # A constant of more than 32 bits is written as a string.
    (r'"([01XZ]+)"', lambda match: f"{len(match[1])}'b{match[1]}"),
    (r"(\$signed\(\S+\)) >> ", r"\1 >>> "),
    (
        r"(\w+) <= std_logic_vector\(abs (\$signed\(\S+\))\);",
        r"assign \1 = \2 < 0 ? -\2 : \2;",
    ),
    (r"= (\S+) ([*/%]) (\S+); // s(?:mul|div|rem)", r"= $signed(\1) \2 $signed(\3);"),
    (
        r"= (\S+) % (\S+); // smod",
        r"= ($signed(\1) % $signed(\2) + $signed(\2)) % $signed(\2);",
    ),
    # A signal's initial value belongs to its register, which has it too.
    (r"always @\*\n\s*(\w+) = (.+); // \(isignal\)\n\s*initial\n.*", r"assign \1 = \2; // isignal"),
    (r"always @\*\n\s*if \(.*\)\n\s*\$fatal.*", ""),
    (rf"(?m)(^[ (]*(?:{_WORDS})\b(?! <?=))|\b({_WORDS})\b", lambda m: m[1] or f"\\{m[2]} "),
)


def as_verilog(entity: Entity) -> Module:
    """`entity` as a module with the same ports."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        entity.build(folder, entity.name)
        verilog, vhdl = (
            ghdl(["--synth", *entity.options, f"--out={out}", entity.name], folder, entity.origins)
            for out in ("verilog", "vhdl")
        )
    verilog = _with_defaults(re.sub(r" */\*.*\*/\n", "", verilog), vhdl)
    for fault, mending in _MENDINGS:
        verilog = re.sub(fault, mending, verilog)
    verilog = _with_constant_starts(verilog)
    verilog = "".join(map(_with_nets, re.split(r"(?<=endmodule)", verilog)))
    path = Path(f"GHDL's netlist of {entity.name}")
    files = VerilogFiles(Design(files=[path], clocks=(), top=entity.name), {path: verilog})
    module = files.outline(files.tops()[0])

    written = {port.name.lower(): port for port in entity.ports}
    signals = []
    for signal in module.signals:
        port = written.get(signal.name.lower()) if signal.is_port else None
        if port and len(port.indices) == len(signal.indices):
            signals.append(replace(signal, indices=port.indices))
        elif port or not re.fullmatch(r"n\d+(_\w+)?", signal.name):
            signals.append(signal)
    return replace(module, path=entity.path, signals=signals)


def doubts(entity: Entity) -> list[str]:
    """Notes on a fault of GHDL 2.0's synthesis that its output does not show."""
    literal = re.compile(r'x"(?:_?[\da-f]){9,}"|"(?:_?[01]){33,}"', re.IGNORECASE)
    note = (
        "GHDL 2.0's synthesis can take the wrong slice of a constant of more than 32 bits, and "
        "this design has one. The result is for that netlist: compare it with a plain run on GHDL."
    )
    return [note] if any(map(literal.search, entity.sources.values())) else []


def _with_defaults(verilog: str, vhdl: str) -> str:
    """Give each `case` its `when others`, which only the netlist in VHDL has."""
    others = dict(re.findall(r"select (\w+) <=[^;]*?\n\s*([^\n]+) when others;", vhdl))

    def complete(case: re.Match[str]) -> str:
        arms, target = case[1], case[2]
        if "default:" in arms:
            return case[0]
        value = others.get(target, "").removeprefix("wrap_")
        if bits := re.fullmatch(r"""["']([01XZ]+)["']""", value):
            value = f"{len(bits[1])}'b{bits[1]}"
        elif fill := re.fullmatch(r"\((\d+) downto 0 => '([01XZ])'\)", value):
            value = f"{{{int(fill[1]) + 1}{{1'b{fill[2]}}}}}"
        elif not re.fullmatch(r"\w+", value):
            raise InputError(f"GHDL's netlist has no default for {target}: use a later GHDL")
        return f"{arms}      default: {target} <= {value};\n    endcase".replace(" <= ", " = ")

    return re.sub(r"((?: +\S+: (\w+) <= .*\n)+) +endcase", complete, verilog)


def _with_constant_starts(verilog: str) -> str:
    """An initial value that is a slice of a constant comes by a wire, which may not be ready."""
    wires = dict(re.findall(r"assign (n\d+_o) = (\w+\[[\d:]+\]);", verilog))
    return re.sub(
        r"(initial\n\s*\w+) <= (.+);", lambda m: f"{m[1]} = {wires.get(m[2], m[2])};", verilog
    )


def _with_nets(module: str) -> str:
    """Declare as a wire each signal that `_MENDINGS` gave a continuous assignment."""
    for name in re.findall(r"assign (\S+) +=.*// isignal", module):
        module = re.sub(
            rf"\breg( \[\S+\])? {re.escape(name)} ?;", rf"wire\1 {re.escape(name)} ;", module
        )
    return module
