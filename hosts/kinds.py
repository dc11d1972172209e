"""Tells the kinds of program apart."""

from pathlib import Path

#: What each kind is called, and the endings of its files.
KINDS = {
    "hdl": ("an HDL design", ".v .sv .vh .svh .vhd .vhdl"),
    "firmware": ("AVR firmware", ".elf .hex .ihex .ihx"),
    "python": ("a Python script", ".py"),
}


def kind_of(file: Path) -> str | None:
    """The kind of program in `file`, by its name or else its first bytes. None if it is none."""
    for kind, (_, endings) in KINDS.items():
        if file.suffix.lower() in endings.split():
            return kind
    if not file.is_file():
        return None
    with file.open("rb") as stream:
        first = stream.readline(200)
    if first.startswith(b"#!") and b"python" in first:
        return "python"
    return "firmware" if first.startswith(b"\x7fELF") else None
