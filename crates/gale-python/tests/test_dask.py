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


def test_the_manual_and_the_docstrings_are_true(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (Path(__file__).parents[3] / "docs/python.md").read_text().replace("```", "")
    examples = doctest.DocTestParser().get_doctest(page, {}, "python.md", None, 0)
    for results in (doctest.DocTestRunner().run(examples), doctest.testmod(gale)):
        assert results.attempted and not results.failed
