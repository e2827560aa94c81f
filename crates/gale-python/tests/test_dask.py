"""Windows and ensembles on a cluster of two worker processes, and the manual's examples."""

import doctest
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from dask.distributed import Client, LocalCluster

import gale

SEASONS = gale.compile('out x = sin($t/77) + normR(0, 1) @ 7; out high = x > 1; out word = if high: "high"')
WALK = gale.compile("let $drift = 0; $[$t-1] + normR($drift, 1)")


@pytest.fixture(scope="module", autouse=True)
def cluster():
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "processes": True,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with LocalCluster(**options) as cluster, Client(cluster):
        yield


def test_windows_equal_the_single_process_result():
    spread, whole = SEASONS.to_dask("100s", 5, seed=9, chunk=12_345), SEASONS.run("100s", 5, seed=9)
    assert spread["x"].npartitions == 9
    assert spread["x"].compute().tobytes() == whole["x"].tobytes()
    assert all(np.array_equal(spread[name].compute(), whole[name]) for name in ("high", "word"))
    assert gale.compile("1").to_dask(0).compute().shape == (0,)


def test_windows_go_to_parquet(tmp_path):
    SEASONS.to_dask(5000, seed=9, chunk=2000, frame=True).to_parquet(tmp_path)
    assert pd.read_parquet(tmp_path).to_dict() == SEASONS.to_pandas(5000, seed=9).to_dict()


@pytest.mark.filterwarnings("ignore:an array has every step")
def test_inputs_travel_to_the_workers(tmp_path):
    (tmp_path / "a.csv").write_text("day,v\n" + "".join(f"2024-01-{day:02},{day}\n" for day in range(1, 31)))
    source = f'keep $t % 2 = 0; read("{tmp_path}/a.csv") + y[$t + 1] + normR(0, 1)'
    program = gale.compile(source, inputs={"y": np.arange(31.0)}, tz="Asia/Tokyo")
    (tmp_path / "a.csv").unlink()
    assert program.to_dask(chunk=7).compute().tobytes() == program.run().tobytes()
    assert program.to_dask(chunk=7, frame=True).compute().equals(program.to_pandas())
    assert program.ensemble(seeds=[3, 4], frame=True).compute().value[15:].tolist() == program.run(seed=4)[::2].tolist()


def test_a_recurrence_is_not_split():
    with pytest.raises(gale.GaleError, match="looks up its past.*ensemble"):
        WALK.to_dask(1000)


def test_an_ensemble_has_one_run_for_each_member():
    assert (
        WALK.ensemble(500, seeds=range(3)).compute().tobytes()
        == np.stack([WALK.run(500, seed=seed) for seed in range(3)]).tobytes()
    )
    frame = WALK.ensemble(500, seeds=4, params=[{"drift": 0}, {"drift": 1}], frame=True).compute()
    assert np.array_equal(frame[frame.member == 1].value, WALK.run(500, seed=4, params={"drift": 1}))
    with pytest.raises(ValueError, match="paired"):
        WALK.ensemble(5, seeds=[1, 2, 3], params=[{}, {}])


def test_members_are_shared_among_tasks_even_for_a_recurrence():
    spread = WALK.to_dask(100, seed=3, paths=10_000, chunk=300_000)
    assert spread.chunks == ((3000, 3000, 3000, 1000), (100,))
    assert spread.compute().tobytes() == WALK.run(100, seed=3, paths=10_000).tobytes()
    assert np.array_equal(SEASONS.to_dask(90, paths=2, chunk=40)["word"].compute(), SEASONS.run(90, paths=2)["word"])
    frame = WALK.to_dask(5, paths=9, chunk=20, frame=True, origin="2026-01-01").compute()
    whole = WALK.to_pandas(5, paths=9, origin="2026-01-01")
    pd.testing.assert_frame_equal(frame.sort_values(["time", "path"]), whole)
    noise = gale.compile("normR(0, 1)", paths=50, across="p95")
    assert np.array_equal(noise.to_dask(100, chunk=2000).compute(), noise.run(100))


def test_a_large_ensemble_is_batched_and_can_have_times():
    spread = WALK.ensemble(3, seeds=range(20_000))
    assert spread.npartitions < 100 and np.array_equal(spread.compute()[12_345], WALK.run(3, seed=12_345))
    frame = WALK.ensemble(3, seeds=range(200), frame=True, origin="2026-01-01").compute()
    own = frame[frame.member == 150].drop(columns="member").set_index("time")
    pd.testing.assert_frame_equal(own, WALK.to_pandas(3, seed=150, origin="2026-01-01"))
    assert gale.compile("$k", each={"k": [1, 2]}).ensemble(3, seeds=range(4)).compute().shape == (4, 2, 3)


def test_the_manual_and_the_docstrings_are_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    pages = sorted((Path(__file__).parents[3] / "docs").glob("*.md"))
    page = "".join(page.read_text() for page in pages).replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "the manual", None, 0)
    for results in (doctest.DocTestRunner().run(examples), doctest.testmod(gale)):
        assert results.attempted and not results.failed
