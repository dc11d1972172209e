"""Joins the modules of Amaranth's RTLIL into one, with one name for each net.

A net is named where it is driven, after the block that drives it: `mode_seen1`.
"""

import re

#: Amaranth names a register after any signal that copies it. This attribute has its own name.
OWN_NAME = "own_name"

_MODULE = re.compile(r"^module (\S+)\n(.*?)^end$", re.M | re.S)
_WIRE = re.compile(r"^((?: *attribute .*\n)*) *wire width (\d+)(.*) (\S+)\n", re.M)
_CELL = re.compile(r"^ *cell (\S+) (\S+)\n((?: *connect .*\n)*) *end$", re.M)
_COPY = re.compile(r"^connect (\S+)(?: \[(?:(\d+):)?0\])? (\S+)(?: \[(?:(\d+):)?0\])?$", re.M)
#: Group 1 is a name. What comes before it only looks like one: a string, a type, a cell's port.
_NAME = re.compile(r'".*"|(?:cell|attribute|parameter[a-z ]*| connect) \S+|([\\$]\S+)')


def flatten(design: str) -> str:
    """The first module of `design`, holding all the others."""
    modules = dict(_MODULE.findall(design))
    text = _inlined(modules, next(iter(modules.values())), "")
    wires = _WIRE.findall(text)
    widths = {name: int(width) for _, width, _, name in wires}
    ports: list[str] = [name for *_, kind, name in wires if re.search("input|output|inout", kind)]
    names = {port: port for port in ports}
    sources = {
        copy: source
        for copy, copy_top, source, top in _COPY.findall(text)
        if copy not in names and widths[copy] == widths.get(source) == int(top or copy_top or 0) + 1
    }
    for attributes, _, _, wire in wires:
        if wire.startswith("\\") and wire not in sources and wire not in names:
            own = re.search(rf'{OWN_NAME} "(.*)"', attributes)
            name = re.sub(r"[^\\.]+$", own[1], wire) if own else wire
            name = re.sub(r"\$\d+", "", name).replace(".", "_")
            while name in names.values():
                name += "_"
            names[wire] = name

    def renamed(found: re.Match[str]) -> str:
        name = found[0]
        while name in sources:
            name = sources[name]
        return names.get(name, name)

    declarations = "".join(wire[0] for wire in _WIRE.finditer(text) if wire[4] not in sources)
    logic = _COPY.sub(lambda copy: "" if copy[1] in sources else copy[0], _WIRE.sub("", text))
    return f"module \\top\n{_NAME.sub(renamed, declarations + logic)}end"


def _inlined(modules: dict[str, str], body: str, path: str) -> str:
    """`body` with `path` before each name, and its submodules in place of their cells."""

    def inline(cell: re.Match[str]) -> str:
        if cell[1] not in modules:
            return cell[0]
        inner, inner_path = modules[cell[1]], f"{cell[2][1:]}."
        outputs = re.findall(r" output \d+ .*?(\S+)$", inner, re.M)
        inner = re.sub(r"(wire width .*) (?:input|output|inout) \d+ ", r"\1", inner)
        lines = [_inlined(modules, inner, inner_path)]
        for port, outside in re.findall(r"connect (\S+) (.*)", cell[3]):
            inside = f"\\{inner_path}{port[1:]}"
            driven, driver = (outside, inside) if port in outputs else (inside, outside)
            lines.append(f"connect {driven} {driver}")
        return "\n".join(lines)

    body = _NAME.sub(lambda name: name[1][0] + path + name[1][1:] if name[1] else name[0], body)
    return _CELL.sub(inline, body.replace('MEMID "\\\\', f'MEMID "\\\\{path}'))
