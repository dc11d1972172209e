"""A user at a board, who knows only its pin table. test_top.py runs this under cocotb."""

import json
import os

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import ClockCycles, RisingEdge, with_timeout

from a627x.spec import get_part
from a627x.tb import Bus, Host

JOB = json.loads(os.environ["BOARD_JOB"])
PART = get_part(JOB["part"])
ALL = (1 << PART.outputs) - 1


def rows(port):
    return [row for row in JOB["table"] if row["port"] == port]


def handle(dut, kind, row):
    return getattr(dut, f"{kind}_{row['pin']}")


def work(dut, row, active):
    """Press a button or fit a jumper; or let go, which leaves a jumper's pin to its pull-up."""
    resting = int(row["active_low"]) if row["fitted"] else "Z"
    handle(dut, "drive", row).value = int(not row["active_low"]) if active else resting


def check(dut, port, value):
    """Every pin and every LED of `port` shows its bit of `value`."""
    for row in rows(port):
        level = int(handle(dut, "pin", row).value) ^ row["active_low"]
        assert level == value >> row["bit"] & 1, f"{row} should show {value:#x}"


async def show(dut, host, value):
    await host.wait("1.2us")
    check(dut, "out", value)


@cocotb.test()
async def from_power_up_through_a_detection(dut):
    for row in rows("led_open") + rows("led_short") + rows("overtemp") + rows("undervoltage"):
        work(dut, row, False)
    await with_timeout(ClockCycles(dut.clock, 10), 5, "us")
    assert handle(dut, "pin", *rows("oe_n")).value == 1, "oe_n has no pull-up"
    assert handle(dut, "pin", *rows("le")).value == JOB["floating_le"]
    assert all(getattr(dut, f"pin_{pin}").value == 1 for pin in JOB["held_high"])

    pins = {pin: handle(dut, "drive", *rows(pin)) for pin in ("sdi", "sclk", "le", "oe_n")}
    bus = Bus(**pins, sdo=handle(dut, "pin", *rows("sdo")))
    # A core below full speed needs each of its times to be longer in proportion.
    slower = max(200e6 / JOB["clock"], 1)
    limits = {rule: round(time * slower) for rule, time in [*PART.limits.values()][-1].items()}
    host = Host(bus, PART, limits=limits)

    await host.write(ALL)
    await host.enable()
    await show(dut, host, 0)
    assert not dut.locked.value, "the test was too slow to see the reset"
    await with_timeout(RisingEdge(dut.locked), 50, "us")
    await show(dut, host, 0)

    await RisingEdge(dut.clock)
    began = get_sim_time("ps")
    await ClockCycles(dut.clock, 10)
    assert abs(1e13 / (get_sim_time("ps") - began) / JOB["clock"] - 1) < 1e-3

    # Between them, these tell each output from every other.
    for value in 0xAAAA, 0xCCCC, 0xF0F0, 0xFF00, 0x5555:
        await host.write(value & ALL)
        await show(dut, host, value)
    for row in rows("overtemp"):
        work(dut, row, True)
        await show(dut, host, 0)
        work(dut, row, False)
        await show(dut, host, 0x5555)
    for row in rows("undervoltage"):
        await host.write(ALL)
        await show(dut, host, ALL)
        work(dut, row, True)
        await show(dut, host, 0)
        work(dut, row, False)
        await show(dut, host, 0)
    if not PART.modes:
        await host.shift(0xA7)
        assert await host.read() == 0xA7
        return

    await host.write(ALL)
    check(dut, "test_mode", 0)
    await host.enter_test_mode()
    await host.wait("100ns")
    check(dut, "test_mode", 1)
    assert (await host.detect()).code == ALL
    # Likewise, these sets of jumpers and buttons tell each one from every other.
    openers = rows("led_open") + rows("led_short")
    for place in range(len(openers).bit_length()):
        chosen = [row for number, row in enumerate(openers, 1) if number >> place & 1]
        for row in openers:
            work(dut, row, row in chosen)
        assert (await host.detect()).open == sorted({row["bit"] for row in chosen})
    await host.leave_test_mode()
    await host.wait("100ns")
    check(dut, "test_mode", 0)
    for code in (0xAA, 0xCC, 0xF0, 0x55) if PART.gain else ():
        await host.set_gain(code)
        await host.wait("100ns")
        check(dut, "gain_code", code)
