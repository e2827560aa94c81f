"""The calendar against pandas, and the times of data frames."""

import pickle
from datetime import date, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from dateutil.easter import easter

import gale

# Lord Howe shifts by half an hour, São Paulo and Havana skip midnight, and Apia skipped a day.
ZONES = [
    "Europe/Berlin",
    "America/New_York",
    "Asia/Kathmandu",
    "Australia/Lord_Howe",
    "America/Sao_Paulo",
    "America/Havana",
    "Pacific/Apia",
]
NAMES = ["year", "month", "day", "hour", "minute", "second", "weekday", "yearday", "week"]
FIELDS = "\n".join(f"out {name} = {name}($t)" for name in NAMES)


def fields_of(times):
    own = {"yearday": times.day_of_year, "weekday": times.day_of_week, "week": times.isocalendar().week}
    return {name: np.asarray(own[name] if name in own else getattr(times, name), float) for name in NAMES}


@pytest.mark.parametrize("zone", ZONES)
@pytest.mark.parametrize("step", ["30min", "9973s"])
def test_fields_equal_pandas_over_ten_years(zone, step):
    times = pd.date_range("2010-01-01", "2020-01-01", freq=step, tz=zone, inclusive="left")
    program = gale.compile(FIELDS, step=step, origin="2010-01-01", tz=zone)
    frame = program.to_pandas("2020-01-01")
    assert frame.index.equals(times.as_unit("ns"))
    walked = program.run(len(times), len(times) - 20_000, engine="walker")
    for name, expected in fields_of(times).items():
        assert np.array_equal(frame[name], expected), name
        assert np.array_equal(walked[name], expected[-20_000:]), name


def test_fields_of_fine_steps_change_at_the_right_one():
    times = pd.date_range("2024-10-27 00:59:58", periods=4000, freq="ms", tz="UTC").tz_convert("Europe/Berlin")
    values = gale.series(FIELDS, 4000, origin=times[0])
    assert all(np.array_equal(values[name], expected) for name, expected in fields_of(times).items())


@pytest.mark.parametrize("zone", ZONES[:-1])
def test_days_follow_the_calendar(zone):
    days = pd.date_range("2010-01-01", periods=3653)
    expected = days.tz_localize(zone, ambiguous=np.ones(len(days), bool), nonexistent="shift_forward")
    program = gale.compile("date(year($t), month($t), day($t))", step="1d", origin=date(2010, 1, 1), tz=ZoneInfo(zone))
    frame = program.to_pandas(len(days))
    assert frame.index.equals(expected.as_unit("ns"))
    assert frame.value.tolist() == list(range(len(days)))


def test_months_are_each_counted_from_the_start():
    frame = gale.compile("$t", step="1mo").to_pandas(40, origin="2023-01-31")
    assert frame.index.tolist() == [pd.Timestamp("2023-01-31") + pd.DateOffset(months=n) for n in range(40)]


def test_easter_is_that_of_dateutil():
    steps = gale.series("easter(1583 + $t)", 2500, step="1d", origin="1583-01-01")
    assert steps.tolist() == [(easter(1583 + n) - date(1583, 1, 1)).days for n in range(2500)]


def test_a_window_takes_dates():
    program = gale.compile("$t", step="1d", origin=datetime(2024, 1, 1, tzinfo=ZoneInfo("Asia/Tokyo")))
    assert program.run(date(2024, 1, 5), np.datetime64("2024-01-03")).tolist() == [2, 3]
    assert str(program.to_pandas(1).index[0]) == "2024-01-01 00:00:00+09:00"


def test_an_origin_of_a_frame_moves_the_calendar_too():
    program = gale.compile("option start = 2024-01-01; option step = 1d; weekday($t)")
    assert program.to_pandas(2, origin="2024-01-06").value.tolist() == [5, 6]


def test_now_stays_the_same_in_a_pickle():
    program = gale.compile("option start = now; timestamp($t)")
    assert program._recipe.origin is not None
    assert pickle.loads(pickle.dumps(program)).run(1) == program.run(1)


@pytest.mark.filterwarnings("ignore:an array has every step")
def test_a_frame_has_the_rows_and_the_types_of_a_file():
    source = """
        option start = 2024-01-01; option step = 1s; option tz = Europe/Berlin
        keep $t != 1
        out time = timestamp($t + 0.5)
        out n: i16 = if $t = 2: missing else: $t + 0.5
        out x: f32 = 0.1
        out word = if $t = 0: missing else: "a"
    """
    frame = gale.compile(source).to_pandas(4)
    assert frame.index.tolist() == [pd.Timestamp(f"2024-01-01 00:00:0{n}.5", tz="Europe/Berlin") for n in (0, 2, 3)]
    assert (frame.n.tolist(), frame.n.dtype, frame.x.dtype) == ([1, pd.NA, 4], "Int16", np.float32)
    assert frame.word.isna().tolist() == [True, False, False]
    assert gale.series(source, 4)["time"][1] == np.datetime64("2023-12-31T23:00:01.5")
    with pytest.raises(gale.GaleError, match="does not fit u8"):
        gale.compile("out n: u8 = 255 + $t").to_pandas(2)


def test_mistakes_are_told():
    with pytest.raises(gale.GaleError, match="origin"):
        gale.eval("hour($t)")
    with pytest.raises(gale.GaleError, match="did you mean Europe/Berlin"):
        gale.eval("1", origin="2024-01-01", tz="Berlin")


@pytest.mark.parametrize("method", ["run", "chunks", "stats", "plot", "to_dask", "ensemble"])
def test_what_cannot_leave_rows_out_says_so(method):
    with pytest.warns(gale.GaleWarning, match="whatever `keep` says"):
        getattr(gale.compile("keep $t > 0; $t"), method)(3, **({"seeds": 2} if method == "ensemble" else {}))
