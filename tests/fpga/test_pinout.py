import re
import sys
from dataclasses import replace

import pytest

from a627x.fpga.bitstream import Emulator
from a627x.fpga.boards import BOARDS, MAIN_BOARDS, Header, get_board
from a627x.fpga.families import ICE40
from a627x.fpga.pinout import open_platform, request_wires
from a627x.spec import ALL_PARTS, InputError, get_part


def wires(board, part):
    return request_wires(open_platform(board), board, get_part(part))


@pytest.mark.parametrize("board", BOARDS.values(), ids=BOARDS)
@pytest.mark.parametrize("part", ALL_PARTS.values(), ids=ALL_PARTS)
def test_every_pin_of_the_chip_and_every_fault_has_a_place(board, part):
    found = wires(board, part)
    wanted = {"sdi", "sclk", "le", "oe_n", "sdo", "undervoltage"}
    wanted |= {f"out[{bit}]" for bit in range(part.outputs)}
    wanted |= {"overtemp"} if part.thermal else set()
    wanted |= {"led_open[0]", "test_mode"} if part.detector else set()
    assert wanted <= {wire.signal for wire in found}
    assert len({wire.fpga_pin for wire in found}) == len(found)
    assert all(isinstance(wire.site, Header) for wire in found[:5])


@pytest.mark.parametrize("board", MAIN_BOARDS, ids=lambda board: board.name)
def test_a_label_names_the_header_pin_that_it_is_on(board):
    connectors = open_platform(board).connectors
    pmods, checked = {"1A": 0, "1B": 1, "2": 2}, 0
    for wire in wires(board, "tlc5927"):
        if match := re.fullmatch(r"G([PN])(\d+)", wire.site.label):
            connector, pin = ("gpio", 0), match[2] + {"P": "+", "N": "-"}[match[1]]
        elif match := re.fullmatch(r"J(\d)\.(\d+)", wire.site.label):
            connector, pin = ("j", int(match[1])), match[2]
        elif match := re.match(r"PMOD(\w+)\.(\d+)", wire.site.label):
            connector, pin = ("pmod", pmods[match[1]]), match[2]
        else:
            continue
        assert connectors[connector].mapping[pin] == wire.fpga_pin, wire.site
        checked += 1
    assert checked >= 21


def test_another_board_is_one_more_entry():
    """The iCEstick has another FPGA, other connectors and no buttons."""
    pmod = [Header(f"PMOD.{pin}", f"pmod_0:{pin}") for pin in (1, 2, 3, 4, 7, 8, 9, 10)]
    board = replace(
        get_board("hx8k"),
        platform="icestick.ICEStickPlatform",
        family=ICE40,
        clock=120e6,
        host=pmod[:5],
        outputs=[Header(f"J1.{pin}", f"j_1:{pin}") for pin in range(3, 11)],
        leds=(),
        undervoltage=pmod[5:6],
    )
    assert Emulator(board, get_part("a6275")).build().bitstream


def test_without_the_extra_the_error_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "amaranth_boards.ulx3s", None)
    with pytest.raises(InputError, match=r"pip install 'a627x\[fpga\]'"):
        open_platform(get_board("ulx3s"))
