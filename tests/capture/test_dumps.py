"""VCD and FST."""

import io
import shutil
import subprocess

import pytest
from hypothesis import given
from hypothesis import strategies as st
from vcd import VCDWriter

from a627x.capture import check_capture, read_capture
from a627x.capture.readers import text
from a627x.sim import X, Z
from a627x.spec import NS, InputError

WIRES = "$var wire 1 ! sdi $end\n$var wire 1 # sclk $end\n$var wire 1 $ le $end\n"
HEAD = f"$timescale 1 ns $end\n{WIRES}$enddefinitions $end\n"
BODY = "#0\n0!\n0#\n0$\n#5\n1#\n#9\n"

BENCH = """`timescale 1ns / 1ps
module bench;
  reg clk = 0, sdi, sclk, le, oe_n;
  reg [15:0] frame = 16'hC0DE;
  always #5 clk = !clk;
  initial begin
    $dumpfile("dump");
    $dumpvars;
    #100 {sdi, sclk, le, oe_n} = 1;
    repeat (16) begin
      #50 {sdi, frame} = {frame, 1'b0};
      #9.999 sclk = 1;
      #50 sclk = 0;
    end
    #50 le = 1;
    #50 {le, oe_n} = 0;
    #2000 $finish;
  end
endmodule
"""

needs_vcd2fst = pytest.mark.skipif(not shutil.which("vcd2fst"), reason="needs GTKWave's vcd2fst")


def as_fst(path):
    pytest.importorskip("pywellen")
    subprocess.run(["vcd2fst", path, path.with_name("fst")], check=True, capture_output=True)
    return path.with_name("fst")


@pytest.mark.skipif(not shutil.which("iverilog"), reason="needs Icarus Verilog")
@pytest.mark.parametrize("kind", ["vcd", "fst"])
def test_a_simulation_is_exact_to_the_picosecond(tmp_path, kind):
    if kind == "fst":
        pytest.importorskip("pywellen")
    (tmp_path / "bench.v").write_text(BENCH)
    subprocess.run(["iverilog", "bench.v"], cwd=tmp_path, check=True)
    subprocess.run(["vvp", "a.out", f"-{kind}"], cwd=tmp_path, check=True, capture_output=True)
    report = check_capture(next(tmp_path.glob("dump*")), "a6279")
    assert (report.capture.format, report.capture.pins["sclk"]) == (kind.upper(), "bench.sclk")
    assert [frame.value for frame in report.frames] == [0xC0DE]
    assert [(f.rule, f.severity, f.measured) for f in report.findings] == [
        ("t_su_d", "error", 9999)
    ]


@given(st.lists(st.text("01xz", min_size=4, max_size=4), min_size=1), st.integers(0, 200))
def test_the_bits_of_a_vector_among_other_signals(save, values, others):
    dump = io.StringIO()
    with VCDWriter(dump, timescale="1 ns") as writer:
        noise = [writer.register_var("top", f"n{n}", "wire", size=3) for n in range(others)]
        volts = writer.register_var("top", "volts", "real")
        bus = writer.register_var("top", "gpio [7:4]", "wire", size=4)
        for time, value in enumerate(values):
            writer.change(bus, time, int(value, 2) if value.isdigit() else value)
            writer.change(volts, time, time / 3)
            for variable in noise[time::9]:
                writer.change(variable, time, time % 8)
    pins = {"sdi": "gpio[7]", "sclk": "gpio[6]", "le": "gpio[5]", "oe_n": "gpio[4]"}
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text, "CHUNK", 200)
        trace = read_capture(save(dump.getvalue()), pins=pins).trace
    rows = trace.time.searchsorted([time * NS for time in range(len(values))], "right") - 1
    assert ["".join("01xz"[getattr(trace, pin)[row]] for pin in pins) for row in rows] == values


@pytest.mark.parametrize(
    "content",
    [
        "\ufeff" + (HEAD + BODY).replace("\n", "\r\n"),
        HEAD + "#0 0! 0# 0$\n#5 1#\n#9",
        HEAD + "$dumpvars 0! L# 0$ $end #5 $comment 1! #2 $end b1\n# #9",
        HEAD + "#0 0! 0# 0$ #5 1! 1# #5 0! #9",
        HEAD.replace("1 ns", "10ns") + "#0 0! 0# 0$ #0.5 1# #0.9",
        HEAD.replace("1 ns", "1 fs") + "#0 0! 0# 0$ #5000000 1# #9000000",
        f"META samplerate: 1000000000\n{HEAD}{BODY}",
        f"$scope module $end\n$var string 0 s state $end\n{HEAD}sIDLE s\n{BODY}",
        (HEAD + BODY).replace("!", "a_long_identifier"),
    ],
)
def test_dialects(save, content):
    trace = read_capture(save(content)).trace
    assert trace.time.tolist() == [0, 5 * NS, 9 * NS]
    assert (trace.sclk.tolist(), trace.sdi.tolist()) == ([0, 1, 1], [0, 0, 0])


def test_a_pause_in_dumping_is_mentioned(save):
    path = save(f"{HEAD}{BODY}$dumpoff x! x# x$ $end\n#20\n$dumpon 0! 1# 0$ $end\n")
    assert "Dumping was off until line 15" in read_capture(path).notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEAD + BODY + "#7\n", "line 13: '#7' makes time run backwards"),
        (HEAD + BODY + "1?\n", r"line 13: '1\?' names no declared signal"),
        (HEAD + BODY + "1", "line 13: '1' names no declared signal"),
        (f"$var wire 1 !a x $end {HEAD}{BODY}1!", "line 13: '1!' may have lost its end"),
        (HEAD + BODY + "b10", "line 13: b10 is never completed"),
        (HEAD + BODY + "$comment cut\n", r"line 13: \$comment is never completed"),
        (HEAD + BODY + "#1x\n", "line 13: '#1x' is no time"),
        (HEAD + BODY + "2!\n", "line 13: '2!' is no value change"),
        (HEAD + BODY + f"#{10**20}\n", "line 13: the time goes past the limit"),
        (HEAD.replace("1 ns", "1 furlong") + BODY, "line 1: cannot read the declaration"),
        (WIRES, r"line 3: the file ends before \$enddefinitions"),
        (HEAD, "no samples"),
        ("$var real 64 ! v $end $enddefinitions $end", "no logic channels"),
    ],
)
def test_refusals(save, content, message):
    with pytest.raises(InputError, match=message):
        read_capture(save(content))


@needs_vcd2fst
def test_fst_keeps_unknown_levels_and_the_bits_of_vectors(save):
    top = "$timescale 1ns $end\n$scope module top $end\n$var wire 3 ! bus [2:0] $end\n"
    path = save(f"{top}$upscope $end\n$enddefinitions $end\n#0\nbxz0 !\n#5\nb011 !\n#9\nb100 !\n")
    trace = read_capture(
        as_fst(path), pins={"sdi": "bus[2]", "sclk": "bus[0]", "le": "bus[1]"}
    ).trace
    assert trace.time.tolist() == [0, 5 * NS, 9 * NS]
    assert (trace.sdi.tolist(), trace.le.tolist()) == ([X, 0, 1], [Z, 1, 0])


@needs_vcd2fst
def test_a_damaged_fst_is_refused_quietly(export, save, capfd):
    whole = as_fst(export("vcd", [0, 2, 0, 4], 1e6)).read_bytes()
    with pytest.raises(InputError, match=r"block at byte \d+ is unfinished"):
        read_capture(save(whole[:-3]))
    with pytest.raises(InputError, match="missing or damaged"):
        read_capture(save(whole[:330]))
    assert capfd.readouterr() == ("", "")
