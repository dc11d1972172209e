# amaranth: UnusedElaboratable=no
"""The flattened and tidied Verilog, proved equal to what Amaranth's back end gives by itself."""

import re

import pytest
from amaranth import Array, Cat, ClockDomain, ClockSignal, Module, Mux, Signal, signed
from amaranth.back import verilog
from amaranth.lib import data, enum, fifo, wiring
from amaranth.lib.wiring import In, Out

from a627x.fpga.tools import run_tool
from a627x.rtl import Core
from a627x.rtl.backend import module_body
from a627x.spec import InputError


class Colour(enum.Enum, shape=2):
    RED, GREEN, BLUE = range(3)


class Sampler(wiring.Component):
    """Takes what `build` makes of its inputs in a submodule, two levels down."""

    a: In(16)
    b: In(4)
    y: Out(16)

    def __init__(self, build):
        self.build = build
        super().__init__()

    def elaborate(self, platform):
        m, middle, inner = Module(), Module(), Module()
        m.submodules += middle
        middle.submodules.inner = inner
        result = Signal(16)
        inner.d.comb += result.eq(self.build(inner, self.a, self.b))
        m.d.sync += self.y.eq(result ^ self.y)
        return m


def arithmetic(m, a, b):
    narrow = ~(b & a[:2]) + (~b).as_signed() * a[:3].as_signed()
    return Mux(a == 0xBEEF, a - b, narrow) ^ (a >> b) ^ ~(~b | a) ^ (a.bit_select(b, 3) < b)


def state_machine(m, a, b):
    with m.FSM() as fsm:
        for state, following in ("idle", "busy"), ("busy", "done"), ("done", "idle"):
            with m.State(state), m.If(b.matches("1--0", 3)):
                m.next = following
    return Cat(fsm.ongoing("done"), Array([a[:4], b, 5])[b[:2]])


def awkward_names(m, a, b):
    fields = Signal(data.StructLayout({"colour": Colour, "level": signed(3)}))
    twins = [Signal(4, name=name, init=5) for name in ("edge", "edge", "a", "µ")]
    m.d.sync += [fields.eq(a), Cat(twins).eq(Cat(b, *twins)), Signal(0).eq(a)]
    return Cat(fields.colour == Colour.BLUE, fields.level < 0, twins[-1] & twins[0])


def memories(m, a, b):
    queues = [fifo.SyncFIFOBuffered(width=2, depth=3) for _ in range(2)]
    for index, queue in enumerate(queues):
        m.submodules += queue
        m.d.comb += Cat(queue.w_en, queue.r_en, queue.w_data).eq(a[4 * index :])
    return Cat(Mux(queue.r_rdy, queue.r_data, 0) for queue in queues)


def own_domain(m, a, b):
    m.domains.inner = domain = ClockDomain(async_reset=True, local=True)
    count = Signal(4)
    m.d.comb += [domain.clk.eq(ClockSignal()), domain.rst.eq(b[0])]
    m.d.inner += count.eq(count + a[0])
    return count


def whole(component, body):
    """A module around `body`."""
    ports = ["input wire clk", "input wire rst"] + [
        f"{'in' if member.flow == In else 'out'}put wire [{member.shape - 1}:0] {name}"
        for name, member in component.signature.members.items()
    ]
    return f"`default_nettype none\nmodule gate({', '.join(ports)});\n{body}\nendmodule\n"


def prove_equal(make, body, folder, cycles):
    """For any input, over the first `cycles` from power-up."""
    (folder / "gold.v").write_text(verilog.convert(make(), name="gold", emit_src=False))
    (folder / "gate.v").write_text(whole(make(), body))
    script = [
        "read_verilog gold.v gate.v; proc; memory; async2sync",
        "miter -equiv -flatten -make_assert gold gate both; hierarchy -top both; flatten; opt",
        f"sat -verify -prove-asserts -set-init-zero -seq {cycles}",
    ]
    run_tool(["yosys", "-q", "-p", "; ".join(script)], folder)


@pytest.mark.parametrize("build", [arithmetic, state_machine, awkward_names, memories, own_domain])
def test_any_amaranth_is_exported(build, tmp_path):
    prove_equal(lambda: Sampler(build), module_body(Sampler(build)), tmp_path, 7)


def test_lost_brackets_fail_the_proof(tmp_path):
    def build(m, a, b):
        return a[0] & (a[1] | a[2])

    body = module_body(Sampler(build))
    assert "a[0] & (a[1] | a[2])" in body
    with pytest.raises(InputError, match="proof did fail"):
        prove_equal(
            lambda: Sampler(build), body.replace("(a[1] | a[2])", "a[1] | a[2]"), tmp_path, 3
        )


def test_a_core_has_no_numbered_or_escaped_name():
    assert not re.search(r"\b_\d+_\b|\\|lint_off", module_body(Core("a6279")))
