"""A program in a process of its own, wired to a board through its standard input and output.

The program's side is `avr/runner/link.mjs` or `python/link.py`. It is sent its settings as
JSON, and from then on it asks and we answer. Each question is a `HEADER`, the changes of the
chip's pins as `Board.play_packed` takes them, and perhaps some JSON:

- With none, it asks for `sdo`. The answer is the level, whether the chain is only a delay line at
  present, and the register, a byte for each bit from the top. With those the program's side can
  answer most reads by itself, and an SPI port need not wait for us at every bit.
- Otherwise the JSON is its news, and it asks how far it may run, and with what wires. The answer
  is JSON too. To hold the program we do not answer, so nothing that it does can outrun us.

Our JSON follows its length, in four bytes. What the program prints arrives on standard error.
"""

import json
import os
import signal
import struct
import subprocess
import tempfile
from array import array
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field

from ..sim import X
from .board import Board
from .program import Program
from .survey import Move
from .wiring import Wiring

#: The time, the number of changes, and the length of the JSON.
HEADER = struct.Struct("<qII")

_BITS = bytes.maketrans(b"01", b"\0\1")


@dataclass
class News:
    """What the program's side tells of itself."""

    #: The number of changes of each line, and since last time, any of its first thousand.
    counts: dict[str, int] = field(default_factory=dict)
    moves: list[Move] = field(default_factory=list)
    #: The lines of an SPI port that has just opened.
    port: dict[str, str] | None = None
    #: The lines by the numbers that the script knows them by, if those are not their own.
    numbering: dict[str, str] | None = None
    #: Changes, calls and turns of loops so far: a measure of cost that every machine agrees on.
    work: int = 0
    notes: list[str] = field(default_factory=list)
    #: Of a script: the start and the end of each run of calls since last time, and the
    #: lengths of its short PWM pulses.
    spent: list[int] = field(default_factory=list)
    pulses: list[int] = field(default_factory=list)
    #: Whether it will never move a pin again.
    ended: bool = False
    failure: str | None = None


class Link:
    """`program`, powered up with `board` and held at time 0."""

    def __init__(self, program: Program, board: Board, pins: Mapping[str, str | int]) -> None:
        self.program, self.board, self.wiring = program, board, Wiring(pins, program.line)
        self.news = News()
        self.moves: list[Move] = []
        self.spent = array("q")
        self._printed = tempfile.TemporaryFile("a+b")  # noqa: SIM115
        self._process = subprocess.Popen(
            program.command,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=self._printed,
            env={**os.environ, **program.environment},
            start_new_session=True,  # Ctrl-C is for us, and we stop the program.
        )
        assert self._process.stdin and self._process.stdout
        self._answers, self._questions = self._process.stdin, self._process.stdout
        board.start(**self.wiring.at_power_up)
        self._tell({**program.settings, "width": board.width, "t_do": board.part.t_do})

    def run_until(self, limit: int, go_on: Callable[[], bool] = lambda: True) -> None:
        """Let the program run until `limit`, or it ends. Now and then, ask whether to `go_on`."""
        going = self.board.now < limit and not self.news.ended
        if going:
            self._release(limit)
        while going:
            try:
                now, rows, length = HEADER.unpack(self._take(HEADER.size))
                times, codes, text = self._take(8 * rows), self._take(rows), self._take(length)
            except EOFError:
                status = self._process.wait()
                self.news.ended = True
                self.news.failure = f"The program's process died, with status {status}."
                return
            if text:
                self._hear(News(**json.loads(text)))
                going = now < limit and not self.news.ended and go_on()
                if going:  # Before the model is set to work, so that the two overlap.
                    self._release(limit)
            self.board.play_packed(times, codes)
            self.board.run_until(max(now, self.board.now))
            if not text:
                self._show_sdo()

    @property
    def output(self) -> str:
        """What the program has printed so far."""
        if not self._printed.closed:
            self._printed.seek(0)
            self._output = self._printed.read()
        return self._output.decode(errors="replace").replace("\r\n", "\n")

    def close(self) -> None:
        """Stop the program where it stands, with whatever it has started."""
        if os.name == "posix" and self._process.returncode is None:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._process.pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()
        self._printed.seek(0)
        self._output = self._printed.read()
        for stream in (self._answers, self._questions, self._printed):
            with suppress(BrokenPipeError):
                stream.close()

    def _hear(self, news: News) -> None:
        self.news = news
        self.moves += news.moves
        self.spent.extend(news.spent)
        if news.port:
            self.wiring.adopt(news.port)
        if news.numbering:
            self.wiring.renumber(news.numbering, news.counts)

    def _release(self, limit: int) -> None:
        self._tell({"limit": limit, "wires": self.wiring.wires})

    def _show_sdo(self) -> None:
        chain = self.board.chain
        level, bits = chain.sdo, f"{chain.register:0{chain.width}b}".encode().translate(_BITS)
        self._send(bytes([level != X and level, self.board.only_delays]) + bits)

    def _tell(self, message: Mapping[str, object]) -> None:
        text = json.dumps(message).encode()
        self._send(len(text).to_bytes(4, "little") + text)

    def _send(self, answer: bytes) -> None:
        with suppress(BrokenPipeError):  # The next question will not come, and that is reported.
            self._answers.write(answer)
            self._answers.flush()

    def _take(self, size: int) -> bytes:
        if len(data := self._questions.read(size)) < size:
            raise EOFError
        return data
