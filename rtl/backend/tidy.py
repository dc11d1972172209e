"""Makes Yosys's Verilog, a numbered wire for each gate, into expressions that can be read."""

import re
import textwrap
from collections import Counter

from .flatten import OWN_NAME

_NAME = r"(?<![\w'$\\])(?:[A-Za-z_]\w*|\\\S+ )"
_ATOM = rf"({_NAME})(?:\[(\d+)(?::(\d+))?\])?|(\d+)'\w+"
_OPERAND = rf"(?:{_ATOM}|\{{[^{{}}]*\}})"
_GATE = re.compile(rf"~ {_OPERAND}|{_OPERAND}(?: [&|^] {_OPERAND}| \? {_OPERAND} : {_OPERAND})?")
_PORT = re.compile(r"^(?:  \(\*.*\n)*  (?:in|out)put .*\n(?:  wire .*\n)?", re.M)
_DECLARATION = re.compile(
    rf"^((?:  \(\*.*\n)*)  ((?:wire|reg) (?:signed )?(?:\[(-?\d+):0\] )?({_NAME})(?: =.*)?;)\n",
    re.M,
)
_STATEMENT = re.compile(rf"^  (assign|always @\(\w+ \w+\))\s+({_NAME}) <?= (.*);\n", re.M)

#: Yosys leaves it to Verilog to widen the operands of arithmetic.
_WAIVER = "/* verilator lint_off WIDTH */\n{}\n/* verilator lint_on WIDTH */"


def tidy(module: str) -> str:
    """What is inside `module`, less its ports. The signals are in the order of their names."""
    text = module[module.index(";\n") + 2 : module.rindex("endmodule")]
    text = re.sub(rf"^  \(\* (init|{OWN_NAME}) = .*\n", "", text, flags=re.M)
    for port in re.findall(r"output .*?(\w+);\n  reg ", text):  # The caller's ports are wires.
        text = (
            re.sub(rf"(?<!\.)\b{port}\b", f"{port}_reg", text) + f"  assign {port} = {port}_reg;\n"
        )
    widths = {name: int(top or 0) + 1 for *_, top, name in _DECLARATION.findall(text)}
    text = _PORT.sub("", text)
    declarations = {name: (notes, line) for notes, line, _, name in _DECLARATION.findall(text)}
    kinds = {name: kind for kind, name, _ in _STATEMENT.findall(text)}
    values = {name: value for _, name, value in _STATEMENT.findall(text)}
    rest = _STATEMENT.sub("", _DECLARATION.sub("", text))

    while True:
        uses = Counter(re.findall(_NAME, " ".join([rest, *values.values()])))
        if not (unused := [name for name in declarations if not uses[name]]):
            break
        for name in unused:
            del declarations[name]
            values.pop(name, None)

    # Verilog widens operands to suit their context, so only gates of one width can be nested.
    gates = {name for name, value in values.items() if _is_gate(value, widths.get(name, 0), widths)}
    for name in [name for name in values if re.fullmatch(r"_\d+_", name) and name in gates]:
        whole = re.compile(rf"\b{name}\b(?!\[)")
        users = [user for user in gates if whole.search(values[user])]
        if len(users) == uses[name] == 1 and kinds[name] == "assign":
            value, user = values.pop(name), users[0]
            values[user] = _nested(value, *whole.split(values[user]))
            gates.remove(name)
            del declarations[name]

    lines = []
    for _, (notes, line) in sorted(declarations.items()):
        lines += [" ".join(notes.split()).replace(" *) (*", ",")] * bool(notes) + [line]
    for kind in sorted({kinds[name] for name in values}, reverse=True):
        start = "assign {} = " if kind == "assign" else "    {} <= "
        block = [
            _folded(f"{start.format(name)}{value};", waived=name not in gates)
            for name, value in sorted(values.items())
            if kinds[name] == kind
        ]
        lines += ["", *block] if kind == "assign" else ["", f"{kind} begin", *block, "end"]
    if rest:
        lines += ["", _WAIVER.format(textwrap.dedent(rest).rstrip())]
    return textwrap.indent("\n".join(lines), "    ")


def _folded(line: str, *, waived: bool) -> str:
    line = line if "\\" in line else re.sub(r"(?<=[~{]) | (?=\})", "", line)
    line = textwrap.fill(line, 96, subsequent_indent=12 * " ", break_long_words=False)
    return _WAIVER.format(line) if waived else line


def _is_gate(value: str, width: int, widths: dict[str, int]) -> bool:
    """Whether `value` is a copy, a bitwise operator or a choice, with operands of `width` bits."""
    bits = sum(
        int(size) if size else int(top) - int(low or top) + 1 if top else widths.get(name, 0)
        for name, top, low, size in re.findall(_ATOM, value)
    )
    operands = 1 + len(re.findall(" [&|^?] ", value))
    return bool(_GATE.fullmatch(value)) and bits == operands * width + (" ? " in value)


def _nested(value: str, before: str, after: str) -> str:
    """`value` between two texts, in brackets unless they would say nothing."""
    outer = value
    while outer != (outer := re.sub(r"\([^()]*\)|\{[^{}]*\}", "", outer)):
        pass
    own = set(re.findall(" ([&|^?]) ", outer))
    beside = set(before.rstrip()[-1:] + after.lstrip()[:1]) - set("(){},")
    bare = not beside or (own <= beside and len(beside) == 1 and own != {"?"}) or not own
    if "~" in beside and (own or value.startswith("~")):
        bare = False
    return f"{before}{value if bare else f'({value})'}{after}"
