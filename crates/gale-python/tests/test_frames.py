"""Data frames and files as other libraries read them."""

import subprocess
from datetime import datetime, timedelta
from fractions import Fraction

import dask
import duckdb
import pandas as pd
import polars as pl
import pytest
from test_release import COMMAND

import gale


@pytest.mark.parametrize("extension", ["csv", "jsonl"])
def test_a_real_that_starts_whole_is_read_as_a_real(tmp_path, extension):
    path = tmp_path / f"a.{extension}"
    subprocess.run([COMMAND, "if $t < 1min: 0 else: 0.4", "--to", "2min", "-o", path], check=True)
    is_csv = extension == "csv"
    sums = [
        duckdb.sql(f"select sum(value) from '{path}'").fetchall()[0][0],
        (pl.read_csv if is_csv else pl.read_ndjson)(path)["value"].sum(),
        (pd.read_csv(path) if is_csv else pd.read_json(path, lines=True))["value"].sum(),
    ]
    assert sums == pytest.approx([24000] * 3)


def test_no_column_is_overwritten():
    with pytest.raises(gale.GaleError, match="c_r"):
        gale.compile("out c = red; out c_r = 5").to_pandas(1)
    with pytest.raises(gale.GaleError, match="`t`"):
        gale.compile("out t = 5").to_dask(1, frame=True)
    with pytest.raises(gale.GaleError, match="member"):
        gale.compile("out member = 5").ensemble(1, seeds=[1, 2], frame=True)


def test_units_follow_the_parameters():
    assert gale.compile("let $g = 1.m; $g").to_pandas(1, params={"g": "3.km"}).attrs == {"units": {"value": "km"}}


@pytest.mark.parametrize("frame", [False, True])
@pytest.mark.parametrize(("other", "word"), [("3.km", "units"), ("1.m * i", "kinds")])
def test_unlike_members_are_refused(frame, other, word):
    with pytest.raises(ValueError, match=word):
        gale.compile("let $g = 1.m; $g").ensemble(1, params=[{"g": "2.m"}, {"g": other}], frame=frame)


@pytest.mark.parametrize("origin", ["1900-01-01", "1600-01-01"])
def test_long_and_early_calendars_are_in_microseconds(origin):
    last = datetime.fromisoformat(origin) + timedelta(days=109999)
    index = gale.compile("$t", step="1d").to_pandas(110000, origin=origin).index
    assert (index.unit, index[0], index[-1]) == ("us", pd.Timestamp(origin), pd.Timestamp(last))


def test_a_rate_can_be_a_float_or_a_fraction():
    assert gale.compile("1", rate=1 / 60).steps("1h") == 60
    for rate in (Fraction(30000, 1001), 30000 / 1001):
        index = gale.compile("1", rate=rate).to_pandas(30001, origin="2024-01-01").index
        assert index[-1] - index[0] == pd.Timedelta("1001s")
    index = gale.compile("1", rate=3.141592653589793).to_pandas(2, origin="2024-01-01").index
    assert (index[1] - index[0]).value == 318309886


def test_the_meta_of_text_agrees_with_its_partitions():
    with dask.config.set({"dataframe.convert-string": False, "scheduler": "sync"}):
        frame = gale.compile('if $t > 0: "a"').to_dask(4, chunk=2, frame=True)
        assert frame.dtypes.equals(frame.partitions[0].compute().dtypes)


def test_equal_calls_give_equal_tasks():
    def names(seed):
        program = gale.compile("normR(0, 1)")
        made = [
            program.to_dask(9, seed=seed),
            program.to_dask(9, seed=seed, frame=True),
            program.ensemble(9, seeds=[seed]),
        ]
        return [collection._name for collection in made]

    assert names(1) == names(1) and not set(names(1)) & set(names(2))
