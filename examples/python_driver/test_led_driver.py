import pytest
from led_driver import LE, OE_N, SCLK, SDI, SDO, LedDriver

from a627x.sim import Chain, Checker

NAMES = {SDI: "sdi", SCLK: "sclk", LE: "le", OE_N: "oe_n"}


class Board:
    """Stands in for RPi.GPIO, with two A6279s on its pins. Each call takes 100 ns of their time."""

    OUT, IN = 0, 1

    def __init__(self):
        self.chain = Chain("a6279", chips=2)
        self.checker = Checker(self.chain)

    def setup(self, pin, direction, initial=None):
        if direction == self.OUT:
            self.output(pin, initial)

    def output(self, pin, level):
        self.chain.wait("100ns")
        self.chain.set(**{NAMES[pin]: level})

    def input(self, pin):
        assert pin == SDO
        self.chain.wait("100ns")
        return self.chain.sdo

    def sleep(self, seconds):
        self.chain.wait(round(seconds * 1e12))


@pytest.fixture
def board():
    return Board()


@pytest.fixture
def driver(board):
    return LedDriver(board, chips=2, sleep=board.sleep)


def test_a_pattern_lights(board, driver):
    driver.show(0xC0DE_0001)
    board.sleep(1)
    assert board.chain.out == 0xC0DE_0001
    assert board.checker.finish() == []


def test_open_leds_are_found(board, driver):
    driver.show(0x0000_00FF)
    board.chain.set_open_leds(1 << 3 | 1 << 31)
    assert driver.find_open_leds() == [3, 31]
    assert board.chain.latches == 0x0000_00FF
    assert board.checker.finish() == []


def test_too_short_a_flash_is_reported(board, driver):
    driver.show(0x0000_0001)
    driver.flash(1e-3)
    driver.flash(500e-9)
    (finding,) = board.checker.finish()
    assert (finding.rule, finding.measured, finding.limit) == ("t_w_oe", 600_000, 1_200_000)
