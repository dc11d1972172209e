"""The core as one self-contained Verilog file."""

import re
import shlex
from decimal import Decimal
from math import ceil
from typing import NamedTuple

from amaranth.lib import wiring

from ..spec import InputError, Part, get_part
from ..spec.identifiers import check_module_name
from ..spec.packaged import render
from ..spec.parts import check_chain
from ..spec.sampling import (
    FULL_SPEED_CLOCK,
    HOLD_CYCLES,
    LEVEL_CYCLES,
    SHORTEST_DELAY,
    check_clock,
    fastest_host,
)
from ..spec.traits import Drive
from ..spec.units import SECOND, format_frequency, format_time
from .backend import module_body
from .core import SHARED, Core, ports
from .timing import Latencies

_NOTES = {
    "clk": "sample clock",
    "rst": "synchronous reset, active high; may be tied low",
    "sdi": "SERIAL DATA IN, asynchronous",
    "sclk": "CLOCK, asynchronous",
    "le": "LATCH ENABLE, asynchronous",
    "oe_n": "OUTPUT ENABLE, active low, asynchronous",
    "undervoltage": "1 = supply below the lockout level, asynchronous",
    "overtemp": "1 = thermal shutdown, asynchronous",
    "led_open": "1 = that LED is open; read as a detection loads",
    "led_short": "1 = that LED is shorted; likewise",
    "sdo": "SERIAL DATA OUT",
    "out": "1 = sinking current",
    "test_mode": "1 = in Test mode",
    "gain_code": "the gain latch",
}

#: What core.v.j2 declares in a chain. A module of the same name would be hidden by it.
_CHAIN_SIGNALS = ("link", "index")


class _Port(NamedTuple):
    direction: str
    width: int
    name: str
    note: str


def core_verilog(
    part: str | Part,
    *,
    clock: str | float = FULL_SPEED_CLOCK,
    chain: int = 1,
    name: str | None = None,
) -> str:
    """The Verilog of `<part>_core`, or of a chain of them. The text never varies."""
    part, clock, chain = get_part(part), check_clock(clock), check_chain(chain)
    module = f"{part.name}_core" if name is None else check_module_name(name)

    megahertz = f"{Decimal(repr(clock)).scaleb(-6).normalize():f}MHz"
    command = ["a627x", "verilog", "--part", part.name, "--clock", megahertz]
    if chain > 1:
        command += ["--chain", str(chain)]
    if name is not None:
        command += ["--name", name]

    body = module_body(Core(part, clock=clock))
    taken = ["clk", "rst", *ports(part).members, *(_CHAIN_SIGNALS if chain > 1 else ())]
    if module in taken or re.search(rf"\b(reg|wire) .*\b{re.escape(module)}( =|;)", body):
        raise InputError(f"the module name {module!r} is a signal of the core: choose another")

    return render(
        "rtl/core.v.j2",
        name=module,
        part=part,
        chips=chain,
        clock=format_frequency(clock),
        host=format_frequency(fastest_host(part, clock)),
        hold=format_time(ceil(HOLD_CYCLES * SECOND / clock)),
        level=format_time(ceil(LEVEL_CYCLES * SECOND / clock)),
        shortest=format_time(SHORTEST_DELAY),
        race=part.drive is not Drive.WAVES and format_time(max(part.t_on, part.t_off)),
        latencies=Latencies.of(part, clock),
        command=shlex.join(command),
        chip_ports=_port_list(ports(part)),
        chain_ports=_port_list(ports(part, chain)),
        shared=("clk", "rst", *SHARED),
        body=body,
    )


def _port_list(signature: wiring.Signature) -> list[_Port]:
    members = {"clk": wiring.In(1), "rst": wiring.In(1), **signature.members}
    return [
        _Port("input" if member.flow == wiring.In else "output", member.shape, name, note)
        for name, note in _NOTES.items()
        if (member := members.get(name)) is not None
    ]
