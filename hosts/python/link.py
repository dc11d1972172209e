"""The script's side of the link that `hosts/link.py` describes. Times are picoseconds."""

import json
import os
import struct
from array import array
from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any

X, Z = 2, 3

_PINS = ("sdi", "sclk", "le", "oe_n")
_TIES = {"low": 0, "high": 1}
_HEADER = struct.Struct("<qII")
_MOVES_SURVEYED = 1000
_exit = os._exit


class Link:
    """Turns the changes of lines into those of the chip's pins, and reads `sdo`."""

    def __init__(self) -> None:
        self.settings: dict[str, Any] = {}
        #: The time that the script may run until, and the line that `sdo` is wired to.
        self.limit, self.sdo_line = 0, ""
        #: Whether we are waiting for an answer.
        self.waiting = False
        self.notes: dict[str, None] = {}
        #: Gives more news, whenever news is told.
        self.reporters: list[Callable[[], dict[str, Any]]] = []
        self._levels: dict[str, int] = {}
        self._counts = defaultdict[str, int](int)
        self._moves: list[tuple[int, str, int]] = []
        self._times, self._codes = array("q"), bytearray()
        self._code = self._sent = -1
        self._wires: dict[str, Any] = {}
        self._shifts: dict[str, list[tuple[int, bool]]] = {}
        # The last answer about `sdo`, and while the chain only delays, its register, top first.
        self._sdo = self._flip = self._settles = 0
        self._register: deque[int] | None = None
        self._oe_at_edge, self._crowded = X, False

    def connect(self) -> None:
        """Take standard input and output for ourselves, and wait for leave to start."""
        self._answers, self._questions = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self.settings = self._receive_json()
        self._obey()
        self._sent = self._code

    def is_wired(self, line: str) -> bool:
        """Whether `line` drives a pin of the chip."""
        return line in self._shifts

    def set(self, time: int, line: str, level: int) -> None:
        """A line takes a level. The chips learn of it, and of any others, at the next `commit`."""
        if self._levels.get(line, Z) == level:
            return
        self._levels[line] = level
        self._counts[line] += 1
        if self._counts[line] <= _MOVES_SURVEYED:
            self._moves.append((time, line, level))
        for shift, inverted in self._shifts.get(line, ()):
            # A clock line that is let go, as when a script cleans up, keeps its charge.
            if level != Z or shift != 2:
                seen = level ^ inverted if level < X else level
                self._code = self._code & ~(3 << shift) | seen << shift

    def commit(self, time: int) -> None:
        """The lines that have been set change at `time`."""
        code, sent = self._code, self._sent
        if code != sent:
            self._times.append(time)
            self._codes.append(code)
            self._sent = code
            if (code | sent) & 8:
                self._register = None
            if code & 4 and not sent & 4:
                self._edge(time, code & 3, code >> 6)

    def read_sdo(self, time: int) -> int:
        """What the line that `sdo` is wired to reads."""
        if self._register is None:
            self._send(time, b"")
            self._sdo, delays, *bits = self._receive(2 + self.settings["width"])
            if delays and not self._crowded:
                self._register = deque(bits)
        elif time >= self._settles:
            return self._register[0] ^ self._flip
        return self._sdo ^ self._flip

    def tell(self, time: int, **news: object) -> None:
        """Hand over what has happened up to `time`, and wait until we may go on."""
        usual: dict[str, Any] = {
            "counts": self._counts,
            "moves": self._moves,
            "notes": list(self.notes),
        }
        for reporter in self.reporters:
            usual |= reporter()
        self._send(time, json.dumps(usual | news).encode())
        self._moves = []
        if time >= self.limit:  # A fault may be put in meanwhile.
            self._register = None
        self._obey()
        self.commit(time)

    def _edge(self, time: int, sdi: int, oe_n: int) -> None:
        self._crowded, self._settles = time < self._settles, time + self.settings["t_do"]
        if self._crowded or sdi >= X or oe_n != self._oe_at_edge:
            self._register = None
        self._oe_at_edge = oe_n
        if self._register is not None:
            self._sdo = self._register.popleft()
            self._register.append(sdi)

    def _obey(self) -> None:
        orders = self._receive_json()
        self.limit, wires = orders["limit"], orders["wires"]
        if wires == self._wires:
            return
        self._wires, self._shifts, self._code = wires, {}, 0
        self.sdo_line, self._flip = wires.get("sdo", ("", 0))
        for place, pin in enumerate(_PINS):
            line, inverted = wires.get(pin, ("", False))
            level = _TIES.get(line, self._levels.get(line, Z))
            self._code |= (level ^ inverted if level < X else level) << 2 * place
            self._shifts.setdefault(line, []).append((2 * place, inverted))

    def _send(self, time: int, text: bytes) -> None:
        header = _HEADER.pack(time, len(self._codes), len(text))
        self.waiting = True
        try:
            self._questions.write(b"".join([header, self._times, self._codes, text]))
            self._questions.flush()
        except OSError:
            _exit(0)
        self._times, self._codes = array("q"), bytearray()

    def _receive(self, size: int) -> bytes:
        if len(answer := self._answers.read(size)) < size:
            _exit(0)
        self.waiting = False
        return answer

    def _receive_json(self) -> Any:
        return json.loads(self._receive(int.from_bytes(self._receive(4), "little")))


link = Link()
