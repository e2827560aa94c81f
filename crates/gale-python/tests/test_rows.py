"""Rows at odd times, against pandas: the aggregates, `step="row"` and `time`."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest

import gale

ZONES = [None, "Europe/Berlin", "America/Santiago"]


def events(seed, zone, count=600):
    """Unsorted, with nulls and long gaps, over a change of daylight saving in each zone."""
    rng = np.random.default_rng(seed)
    gaps = rng.integers(1, 4 * 3600 * 10**9, count) * np.where(rng.random(count) < 0.02, 40, 1)
    times = pd.to_datetime(pd.Timestamp("2024-08-29 09:13").value + gaps.cumsum(), utc=True).tz_convert(zone)
    values = np.where(rng.random(count) < 0.1, np.nan, rng.normal(size=count))
    return pd.DataFrame({"when": times, "x": values}).sample(frac=1, random_state=seed)


@pytest.mark.parametrize("zone", ZONES[:2])
@pytest.mark.parametrize(("step", "rule"), [("1h", "1h"), ("7min", "7min"), ("1d", "1D"), ("1mo", "MS"), ("1y", "YS")])
def test_each_aggregate_equals_resample(tmp_path, zone, step, rule):
    for seed, how in enumerate(["sum", "mean", "min", "max", "first", "last", "count"]):
        frame, path = events(seed, zone), tmp_path / f"{how}.parquet"
        frame.to_parquet(path, index=False)
        ours = gale.compile(f'read("{path.as_posix()}", "x", "{how}")', step=step).to_pandas()["value"]
        theirs = frame.set_index("when").sort_index()["x"].resample(rule).agg(how)
        assert ours.index.tolist() == theirs.index.tolist(), how
        np.testing.assert_allclose(ours.to_numpy(float), theirs.to_numpy(float), rtol=1e-13, atol=1e-15, err_msg=how)


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("seed", range(3))
def test_steps_of_rows_equal_the_same_work_by_position(zone, seed):
    frame = events(seed, zone)
    source = """
        out change = x - x[$t - 1]; out mean = moving_mean(fill(x, 0), 5); out top = moving_max(fill(x, 0), 9)
        out hours = hour($t); out weekdays = weekday($t)
    """
    program = gale.compile(source, inputs=frame, step="row")
    x = frame.set_index("when").sort_index()["x"]
    filled, times = x.fillna(0), x.index
    theirs = [x.diff(), filled.rolling(5, 1).mean(), filled.rolling(9, 1).max(), times.hour, times.day_of_week]
    ours = pickle.loads(pickle.dumps(program)).to_pandas()
    assert ours.index.tolist() == times.tolist()
    np.testing.assert_allclose(ours.to_numpy(float), np.column_stack(theirs), atol=1e-13)
    spread = gale.compile("x", inputs=frame, step="row").to_dask(chunk=100, frame=True).compute()
    pd.testing.assert_series_equal(spread["value"], x, check_names=False)


def test_the_time_of_a_frame_can_be_named():
    columns = {"day": ["2024-01-03", "2024-01-01", "2024-01-02"], "ts": [20, 0, 60], "x": [1.0, 2, 3]}
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns)):
        assert gale.series("x", inputs=frame, time="day").tolist() == [2, 3, 1]
        assert gale.series("x", inputs=frame, time="none").tolist() == [1, 2, 3]
        program = pickle.loads(pickle.dumps(gale.compile("fill(x, 0)", inputs=frame, time="ts:unix-min")))
        assert program.to_pandas()["value"].to_dict() == {
            pd.Timestamp(minutes, unit="m", tz="UTC"): x for minutes, x in [(0, 2), (20, 1), (40, 0), (60, 3)]
        }
    with pytest.raises(gale.GaleError, match="unix-s"):
        gale.series("x", inputs=frame, time="ts:fortnights")
    with pytest.raises(gale.GaleError, match="no such row"):
        gale.compile("x", inputs=frame, time="day", step="row").to_pandas(4)
