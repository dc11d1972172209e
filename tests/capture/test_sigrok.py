import shutil
import subprocess
import tracemalloc
import zipfile

import pytest

from a627x.capture import check_capture, read_capture, reading
from a627x.capture.readers import sigrok
from a627x.capture.sample import write_sample, write_session
from a627x.spec import US, InputError

KEYS = "capturefile=logic-1\nprobe1=SDI\nprobe2=CLK\nprobe3=LE\nunitsize=1\nsamplerate=1 MHz\n"


@pytest.fixture
def session(tmp_path):
    def write(keys="", members=None, version="2"):
        with zipfile.ZipFile(tmp_path / "a.sr", "w") as archive:
            archive.writestr("version", version)
            archive.writestr("metadata", f"[global]\n[device 1]\n{KEYS}{keys}")
            for name, samples in (members or {"logic-1": b"\0\2\0"}).items():
                archive.writestr(name, samples)
        return tmp_path / "a.sr"

    return write


def test_chunks_are_taken_by_number(session):
    members = {f"logic-1-{n}": bytes([n & 7] * n) for n in sorted(range(1, 13), key=str)}
    trace = read_capture(session(members=members)).trace
    assert (trace.time[:12] // US).tolist() == [n * (n - 1) // 2 for n in range(1, 13)]


def test_wide_samples_may_straddle_chunks_and_unnamed_probes_are_ignored(session):
    samples = b"".join(word.to_bytes(5, "little") for word in (0, 1 << 20, 1 << 33, 1 << 33 | 1))
    members = {"logic-1-1": samples[:7], "logic-1-2": samples[7:]}
    trace = read_capture(session("unitsize=5\n probe34 = #OE\n", members)).trace
    assert (trace.time // US).tolist() == [0, 2, 3]
    assert (trace.oe_n.tolist(), trace.sdi.tolist()) == ([0, 1, 1], [0, 0, 1])


@pytest.mark.parametrize(
    ("spelt", "rate"),
    [("500 kHz", 5e5), ("2.4 MHz", 2.4e6), ("1MHz", 1e6), ("2 mHz", 2e6), ("", None)],
)
def test_spellings_of_the_rate(session, spelt, rate):
    assert read_capture(session(f"samplerate={spelt}\n")).sampling.rate == rate


def test_a_wrong_rate_is_doubted_and_can_be_replaced(session):
    path = session("samplerate=5 Hz\n")
    assert "--sample-rate" in read_capture(path).notes[0]
    assert read_capture(path, sample_rate="5MHz").trace.time[1] == US // 5


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"version": "3"}, "version '3', not 1 or 2"),
        ({"keys": "unitsize=0\n"}, "unitsize as '0'"),
        ({"keys": "unitsize=2\n"}, "logic-1 ends in the middle of a sample"),
        ({"keys": "probe3=A\nprobe9=LE\n"}, "probe 9, LE, is named but not in the samples"),
        ({"members": {"logic-1-1": b"\0", "logic-1-3": b"\0"}}, "logic-1-2 is missing"),
        ({"members": {"logic-1": b""}}, "no samples"),
    ],
)
def test_refusals(session, options, message):
    with pytest.raises(InputError, match=message):
        read_capture(session(**options))


def test_damage_is_placed(session, save):
    whole = session(members={"logic-1": b"\1\2\3\4\5"}).read_bytes()
    with pytest.raises(InputError, match="before byte 200 is truncated"):
        read_capture(save(whole[:200]))
    with pytest.raises(InputError, match="the member logic-1 is truncated or damaged"):
        read_capture(save(whole.replace(b"\1\2\3\4\5", b"\1\2\3\4\4")))


@pytest.mark.parametrize(("module", "limit"), [(sigrok, "MAX_UNPACKED"), (reading, "MAX_CHANGES")])
def test_limits(session, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 2)
    with pytest.raises(InputError, match=r"limit of .*save a shorter range"):
        read_capture(session())


def test_idle_samples_take_no_memory(tmp_path):
    path = tmp_path / "idle.sr"
    write_session(path, ("SDI", "CLK", "LE"), 1e6, [b"\0\2".ljust(50_000_000, b"\0")] * 2)
    tracemalloc.start()
    try:
        assert check_capture(path, "a6279").edges == 2
        assert tracemalloc.get_traced_memory()[1] < 10_000_000
    finally:
        tracemalloc.stop()


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="needs sigrok-cli")
@pytest.mark.parametrize(
    "output",
    ["srzip", "vcd", "csv", "csv:label=channel", "csv:label=off", "csv:time=true:dedup=true"],
)
def test_what_sigrok_exports_gives_the_same_report(tmp_path, output):
    write_sample(tmp_path / "a.sr")
    subprocess.run(["sigrok-cli", "-i", "a.sr", "-O", output, "-o", "b"], cwd=tmp_path, check=True)
    ours, theirs = (check_capture(tmp_path / name, "a6279") for name in ("a.sr", "b"))
    assert theirs.capture.sampling == ours.capture.sampling
    for field in ("frames", "modes", "detections", "findings"):
        assert getattr(theirs, field) == getattr(ours, field) != []
