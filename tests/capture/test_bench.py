import pytest

from a627x.signoff.bench.capture import measure


@pytest.mark.slow
def test_the_benchmark_reads_back_every_frame_that_it_writes(tmp_path):
    """`measure` raises if a frame differs. No time is judged here."""
    figures = measure(tmp_path, edges=1600, idle_bytes=8_000_000)
    assert [figure.unit for figure in figures] == ["s"] * 5 + ["MB"] * 2
    assert figures[-1].met
