"""Each board's top after synthesis, with a clock for its PLL, worked by the pins of its table."""

import json
import re
import shutil
from pathlib import Path

import jinja2
import pytest

from a627x.fpga.bitstream import Emulator
from a627x.fpga.boards import Fitted, get_board
from a627x.fpga.families import ECP5
from a627x.fpga.pinout import open_platform
from a627x.spec import InputError, get_part
from a627x.tb.simulator.builder import Build, compile_design
from a627x.tb.simulator.launcher import launch
from a627x.tb.simulator.simulators import find_simulator

HERE = Path(__file__).parent


class Rig:
    """A synthesised emulator. A test may spoil `placed`, `pulls` or `sources` before it runs."""

    def __init__(self, board, part, folder, gate_level):
        try:
            self.simulator = find_simulator("icarus")
        except InputError:
            pytest.skip("needs Icarus Verilog, for pins that float")
        self.emulator, self.folder = Emulator(get_board(board), get_part(part)), folder
        netlist = self.emulator.synthesise(folder)
        self.sources = gate_level(netlist, self.emulator.board.family)
        self.is_ecp5 = self.emulator.board.family is ECP5
        if self.is_ecp5:
            text = (folder / "top.lpf").read_text()
            self.placed = dict(re.findall(r'LOCATE COMP "(\w+)" SITE "(\w+)"', text))
            self.pulls = dict(re.findall(r'IOBUF PORT "(\w+)".* PULLMODE=(\w+)', text))
        else:
            self.placed = dict(re.findall(r"set_io (\w+) (\w+)", (folder / "top.pcf").read_text()))
            top = json.loads(netlist.read_text())["modules"]["top"]
            ports = {port["bits"][0]: name for name, port in top["ports"].items()}
            self.pulls = {
                ports[cell["connections"]["PACKAGE_PIN"][0]]: "UP"
                for cell in top["cells"].values()
                if "1" in cell["parameters"].get("PULLUP", "")
            }

    def failure(self):
        """Why board_bench.py fails, or None."""
        emulator, platform = self.emulator, open_platform(self.emulator.board)
        board = jinja2.Template((HERE / "board.v.j2").read_text(), trim_blocks=True).render(
            placed=self.placed,
            pulls=self.pulls,
            oscillator=platform.lookup(platform.default_clk).ios[0].names[0],
            half_period=round(0.5e12 / platform.default_clk_frequency),
            clock_port="CLKOP" if self.is_ecp5 else "PLLOUTGLOBAL",
        )
        sources = {"board.v": board, "plls.v": (HERE / "plls.v").read_text(), **self.sources}
        command = compile_design(self.simulator, Build("board", sources), self.folder)

        # Which way up a button or an LED is comes from the board, and a pin's from its note.
        table = [
            {
                "port": wire.port,
                "bit": wire.bit,
                "pin": wire.fpga_pin,
                "fitted": (fitted := isinstance(wire.site, Fitted)),
                "active_low": platform.lookup(wire.site.resource, wire.site.number).ios[0].invert
                if fitted
                else "; low " in wire.note,
            }
            for wire in emulator.wires
        ]
        job = {"part": emulator.part.name, "clock": emulator.pll.frequency, "table": table}
        job["held_high"] = ["L2", "F1"] if self.is_ecp5 else []  # wifi_gpio0, on each revision.
        job["floating_le"] = "0" if self.is_ecp5 else "Z"
        variables = {"BOARD_JOB": json.dumps(job)}
        shutil.copy(HERE / "board_bench.py", self.folder)
        verdicts = launch(command, "board_bench", "board", self.folder, variables)
        assert len(verdicts) == 1, (self.folder / "sim.log").read_text()
        return verdicts.popitem()[1].failure


@pytest.mark.parametrize(
    ("board", "part"),
    [
        *((board, "a6279") for board in ("ulx3s", "hx8k", "icebreaker")),
        *(
            pytest.param(*each, marks=pytest.mark.slow)
            for each in [
                ("ulx3s", "tlc5917"),
                ("ulx3s", "a6275"),
                ("hx8k", "tlc5927"),
                ("hx8k", "cat4016"),
                ("icebreaker", "a6275"),
                ("icebreaker", "a6278"),
            ]
        ),
    ],
)
def test_a_board_works_as_its_pin_table_says(board, part, tmp_path, gate_level):
    assert Rig(board, part, tmp_path, gate_level).failure() is None


def test_wrong_wiring_is_caught(tmp_path, gate_level):
    rig = Rig("hx8k", "a6278", tmp_path, gate_level)
    placed, pulls = rig.placed, rig.pulls

    rig.placed = placed | {"out_2__io": placed["out_3__io"], "out_3__io": placed["out_2__io"]}
    assert "should show 0xaaaa" in rig.failure()

    rig.placed, rig.pulls = placed, pulls | {"oe_n_0__io": None}
    assert "oe_n has no pull-up" in rig.failure()

    rig.pulls = pulls
    rig.sources["netlist.v"] = re.sub(
        r"\.LOCK\(([^)]*)\)([^;]*;)", r".LOCK()\2 assign \1 = 1;", rig.sources["netlist.v"]
    )
    assert "should show 0x0" in rig.failure()
