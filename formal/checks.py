"""Which properties and covers a part has, read from the files that state them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ..spec import Part, get_part
from ..spec.packaged import packaged

#: The files of properties that are proved together. proof.sv includes them by these names.
GROUPS = {
    "mode": ("mode.svh",),
    "data": ("register.svh", "latches.svh", "clearing.svh"),
    "outputs": ("outputs.svh",),
}

_LINE = re.compile(r"^`(ifdef TEST_MODE|else|endif|PROPERTY|COVER)\b\(?(\w*)", re.MULTILINE)


@dataclass(frozen=True)
class Check:
    """A property or a cover."""

    #: Its label in the sources and in SymbiYosys's logs, as `rule__case`.
    name: str
    #: The proof that it goes with.
    group: str

    @property
    def rule(self) -> str:
        """The rule of docs/behaviour.md that it belongs to."""
        return self.name.partition("__")[0].replace("_", "-")


def properties(part: str | Part) -> list[Check]:
    """What is proved of `part`."""
    return [check for macro, check in _scan(get_part(part)) if macro == "PROPERTY"]


def covers(part: str | Part) -> list[Check]:
    """What is shown reachable on `part`: each property's trigger, under its name, and more."""
    return [check for _, check in _scan(get_part(part))]


def _scan(part: Part) -> Iterator[tuple[str, Check]]:
    for group, names in [*GROUPS.items(), ("data", ("story.svh",))]:
        applies = True
        for word, name in _LINE.findall("".join(packaged(f"formal/rules/{n}") for n in names)):
            if not name:
                applies = word == "endif" or (word != "else") == part.has_test_mode
            elif applies:
                yield word, Check(name, group)
