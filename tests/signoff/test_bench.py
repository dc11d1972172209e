"""`make bench` runs and reports. No test here depends on a time."""

import pytest

from a627x.signoff.bench import __main__ as bench
from a627x.signoff.bench import sim as bench_sim
from a627x.signoff.bench.figure import Figure


@pytest.mark.slow
@pytest.mark.parametrize("simulator", ["verilator"], indirect=True)
def test_each_rate_stands_beside_the_same_plain_loop(simulator, build_cache, tmp_path, monkeypatch):
    sizes = {"_LOOP_BITS": 160, "_BATCH_FRAMES": 10, "_MODEL_FRAMES": 100, "_ROUNDS": 1}
    for name, size in sizes.items():
        monkeypatch.setattr(bench_sim, name, size)
    figures = bench_sim.measure(tmp_path, build_cache / "cache")
    assert len(figures) == 5 and len({each.baseline for each in figures}) == 1
    assert all(each.ratio == each.value / each.baseline > 0 for each in figures)


def test_a_missed_target_fails_the_run(tmp_path, monkeypatch, capsys):
    missed = Figure("batch", 200, "plain loop", 100, "bit/s", 2, "at least 3", met=False)
    monkeypatch.setattr(bench_sim, "measure", lambda *_: [missed])
    monkeypatch.chdir(tmp_path)
    assert bench.main(["sim"]) == 1
    assert "at least 3: MISSED" in capsys.readouterr().out
