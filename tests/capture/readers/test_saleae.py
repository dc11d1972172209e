import json
import random
import struct

import numpy as np
import pytest

from a627x.capture import read_capture
from a627x.spec import NS, US, InputError

PINS = {"sdi": "Channel 0", "sclk": "digital_1", "le": "low"}


def digital(level, *times, end=9e-6):
    return b"<SALEAE>" + struct.pack(
        f"<iiIddQ{len(times)}d", 0, 0, level, 0, end, len(times), *times
    )


def chunked(*chunks):
    """Version 1. A chunk is its first level, its start, its changes and its end."""
    body = b"".join(
        struct.pack(f"<IdddQ{len(times)}d", level, 2e6, begin, end, len(times), *times)
        for level, begin, *times, end in chunks
    )
    return b"<SALEAE>" + struct.pack("<iiQ", 1, 0, len(chunks)) + body


def analog(version, *volts):
    """A megasample a second, after one in five is kept."""
    head = struct.pack("<QdddqQ", 1, 0, 0, 5e6, 5, len(volts))
    head = head if version else struct.pack("<dQQQ", 0, 5_000_000, 5, len(volts))
    return b"<SALEAE>" + struct.pack("<ii", version, 1) + head + np.array(volts, "<f4").tobytes()


@pytest.fixture
def channels(tmp_path):
    def write(**files):
        for name, content in files.items():
            (tmp_path / f"{name}.bin").write_bytes(content)
        return tmp_path

    return write


@pytest.mark.parametrize("name", ["", "digital_1.bin"])
def test_a_folder_or_any_of_its_files_gives_every_channel(channels, name):
    folder = channels(digital_0=digital(1, 2e-6), digital_1=digital(0, 2e-6, 3e-6))
    trace = read_capture(folder / name, pins=PINS).trace
    assert (trace.time // US).tolist() == [0, 2, 3, 9]
    assert (trace.sdi.tolist(), trace.sclk.tolist()) == ([1, 0, 0, 0], [0, 1, 0, 0])


def test_files_that_were_renamed_name_their_pins(channels):
    folder = channels(data=digital(0), clock=digital(0, 1e-6), latch=digital(0), firmware=b"\0")
    assert read_capture(folder).pins["sclk"] == "clock"


def test_the_time_between_chunks_is_a_gap(channels):
    folder = channels(
        digital_0=chunked((0, 0, 3e-6), (1, 3e-6, 9e-6)),
        digital_1=chunked((0, 0, 1e-6, 4e-6), (0, 6e-6, 7e-6, 9e-6)),
    )
    capture = read_capture(folder, pins=PINS)
    assert np.array_equal(capture.trace.gaps, [(4 * US, 6 * US)])
    assert (capture.trace.sclk.tolist(), capture.sampling.rate) == ([0, 1, 1, 0, 1, 1], 2e6)


@pytest.mark.parametrize("version", [0, 1])
def test_an_analog_channel_sets_the_resolution(channels, version):
    folder = channels(digital_0=digital(0, 1.01e-6), analog_1=analog(version, 0, 0.1, 3.2, 3.3, 0))
    capture = read_capture(folder, pins=PINS | {"sclk": "Analog 1"})
    assert (capture.trace.time // NS).tolist() == [0, 1010, 2000, 4000, 4500]
    assert (capture.trace.sclk.tolist(), capture.sampling.rate) == ([0, 0, 1, 0, 0], 1e6)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (digital(0, 1e-6)[:-1], "ends before the 1 values"),
        (digital(0) + b"\0", "goes on after"),
        (digital(0, 2e-6, 1e-6), "time runs backwards"),
        (digital(0, float("nan")), "past the limit of 26 days"),
        (b"<SALEAE>" + struct.pack("<ii", 2, 0), "version '2', not 0 or 1: .*Export Raw Data"),
        (b"<SALEAE>" + struct.pack("<ii", 2, 100), "give the .sal itself"),
    ],
)
def test_refusals_of_an_export(channels, content, message):
    with pytest.raises(InputError, match=message):
        read_capture(channels(digital_0=digital(0), digital_1=content), pins=PINS)


def test_a_damaged_export_gives_a_capture_or_a_refusal(channels):
    chance, refusals = random.Random(627), 0
    wholes = [digital(0, 1e-6), chunked((0, 0, 1e-6, 4e-6)), analog(0, 0, 3), analog(1, 0, 3)]
    for whole in wholes * 50:
        content = bytearray(whole)
        content[chance.randrange(8, len(content))] = chance.choice([0, 1, 0x7F, 0xF0, 0xFF])
        try:
            read_capture(channels(digital_0=digital(0), digital_1=content), pins=PINS)
        except InputError:
            refusals += 1
    assert refusals > 50


def test_a_session_counts_time_from_its_trigger_and_may_have_long_runs(export, repack):
    def edit(members):
        data = json.loads(members["meta.json"])["data"]
        data |= {"digitalTriggerTime": 1e-4, "timeManager": {"t0": {"type": "trigger"}}}
        members["meta.json"] = json.dumps({"data": data})
        for bit in range(4):  # One block: runs of 0x40, 0x2041 and 2 ** 27 + 1 samples.
            runs = b"\x3f" + b"\x40\xc0\x40" + b"\x40\xc0\x80\x80\x00"
            block = struct.pack("<QQQHQ", 1, 0, 0x2082 + 2**27, 0, len(runs)) + runs
            members[f"digital-{bit}.bin"] = members[f"digital-{bit}.bin"][:43] + block

    capture = read_capture(repack(export("sal2", [0], 1e6), edit))
    times = (capture.trace.time + capture.origin) // US + 100
    assert times.tolist() == [0, 0x40, 0x2081, 0x2082 + 2**27]


@pytest.mark.parametrize(
    ("place", "byte", "message"),
    [(8, 7, "version '7', not 1 or 2: .*Export Raw Data"), (-1, 0, "runs .* do not add up")],
)
def test_refusals_of_a_session(export, repack, place, byte, message):
    def edit(members):
        members["digital-1.bin"] = content = bytearray(members["digital-1.bin"])
        content[place] = byte

    with pytest.raises(InputError, match=message):
        read_capture(repack(export("sal2", [0, 2, 2], 1e6), edit))
