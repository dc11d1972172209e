"""The printed Verilog, proved equal to that of Amaranth's own back end."""

import re

import pytest
from amaranth import Fragment, Module, Signal
from amaranth.back import verilog
from amaranth.hdl._ir import PortDirection
from amaranth.lib import wiring

from a627x.fpga.tools import run_tool
from a627x.rtl import Core, core_verilog
from a627x.rtl.printer import print_body
from a627x.spec import InputError

PARENTHESISED = "(~latches_le_last | latches_holding | latches_edge)"


def prove_equal(part, clock, printed, folder):
    """Both start in the same state, and from equal states reach equal states and outputs.

    Every register is made an output of both, so one step of induction covers all time.
    """
    core = Core(part, clock=clock)
    top = Fragment.get(core, None)
    registers = {
        prefix + signal.name: signal
        for prefix, block in [("", top), *((f"{name}_", f) for f, name, _ in top.subfragments)]
        for statement in block.statements["sync"]
        for signal in statement._lhs_signals()
    }
    kept = re.findall(r"^ +reg +(?:\[\d+:0\] )?(\w+) =", printed, re.M)
    ports = {name: (getattr(core, name), None) for name in core.signature.members}
    ports |= {name: (registers[name], PortDirection.Output) for name in kept}
    (folder / "gold.v").write_text(verilog.convert(top, name="gold", ports=ports, emit_src=False))
    (folder / "gate.v").write_text(printed)
    script = [
        "read_verilog gold.v gate.v; proc",
        "expose " + " ".join(f"{part}_core/w:{name}" for name in kept),
        f"miter -equiv -flatten -make_assert gold {part}_core both; hierarchy -top both; flatten",
        "sat -verify -tempinduct -prove-asserts -maxsteps 2",
    ]
    run_tool(["yosys", "-q", "-p", "; ".join(script)], folder)


@pytest.mark.parametrize("part", ["a6275", "a6278", "a6279"])
@pytest.mark.parametrize(
    "clock", ["200MHz", "10MHz", pytest.param("108MHz", marks=pytest.mark.slow)]
)
def test_the_print_equals_amaranths_verilog(part, clock, tmp_path):
    prove_equal(part, clock, core_verilog(part, clock=clock), tmp_path)


@pytest.mark.parametrize(
    ("right", "wrong"),
    [
        ("sclk_in_sampled = 1'b1", "sclk_in_sampled = 1'b0"),
        ("stagger_chain[23],", "stagger_chain[22],"),
        (PARENTHESISED, PARENTHESISED.strip("()")),
    ],
    ids=["initial value", "slice", "precedence"],
)
def test_a_wrong_print_fails_the_proof(right, wrong, tmp_path):
    printed = core_verilog("a6278")
    assert right in printed
    with pytest.raises(InputError, match="proof did fail"):
        prove_equal("a6278", "200MHz", printed.replace(right, wrong), tmp_path)


@pytest.mark.parametrize(
    ("reset_less", "logic", "message"),
    [
        (True, lambda a: a + 1, "cannot print"),
        (True, lambda a: a[0], "cannot widen"),
        (False, lambda a: a, "uses the clock domain's reset"),
    ],
)
def test_what_it_does_not_know_is_refused(reset_less, logic, message):
    class Block(wiring.Component):
        """A block."""

        a: wiring.In(2)
        y: wiring.Out(2)

        def elaborate(self, platform):
            m = Module()
            held = Signal(2, reset_less=reset_less)
            m.d.sync += held.eq(logic(self.a))
            m.d.comb += self.y.eq(held)
            return m

    with pytest.raises(NotImplementedError, match=message):
        print_body(Block())
