"""The warnings of a run, and the bits of NaN, are those of the command."""

import warnings

import numpy as np
import pandas as pd
import pytest

import gale

STUCK = "iterate(n: 0) { n + 1 } until n > 9 $t"


def said(work):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        work()
    return [str(own.message) for own in caught if own.category is gale.GaleWarning]


@pytest.mark.parametrize(
    "work",
    [
        lambda program: program.run(300),
        lambda program: program.run(3000, engine="walker"),
        lambda program: list(program.chunks(300, chunk=50)),
        lambda program: program.check(300),
        lambda program: program.stats(300),
        lambda program: program.to_pandas(300),
    ],
)
def test_a_loop_at_its_limit_warns_once(work):
    [warning] = said(lambda: work(gale.compile(STUCK)))
    assert "at step 112" in warning


def test_ends_checks_and_tables():
    [warning] = said(lambda: gale.compile("out a = sequence { 1: 5 }; out b = sequence { 2: 1 }").run())
    assert "jumps" in warning
    [warning] = said(lambda: gale.compile("1 / (7 - $t)").check(99))
    assert "at step 7" in warning
    [warning] = said(lambda: gale.compile("out gap = unifR(1s, 2s)").to_pandas(3))
    assert "in .s" in warning
    [warning] = said(lambda: gale.compile("out v: i16 = 0.4 sine(250Hz)").to_pandas(3))
    assert "±1" in warning


@pytest.mark.parametrize("engine", ["vm", "walker"])
@pytest.mark.parametrize(
    "source", ["out a = -sqrt(-1 - $t); out b = 0 / (0 $t)", "out a = -sqrt(-1 - $t); out b = $t > 1"]
)
def test_nan_has_one_pattern(source, engine):
    assert set(gale.compile(source).run(9, engine=engine)["a"].view(np.uint64).tolist()) == {0x7FF8 << 48}


def test_a_dask_frame_with_times_knows_its_divisions():
    program = gale.compile("sin($t)", step="1h")
    frame = program.to_dask(200, chunk=50, frame=True, origin="2024-01-01")
    expected = program.to_pandas(200, origin="2024-01-01").resample("1D").mean()
    pd.testing.assert_frame_equal(frame.resample("1D").mean().compute(), expected, check_freq=False)
