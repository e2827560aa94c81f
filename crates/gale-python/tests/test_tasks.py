"""The table of trials, and the functions on lists beside NumPy's and SciPy's."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import gale

GO_NOGO = Path(__file__).parents[3] / "docs/examples/go_nogo.gale"


def test_the_frame_is_what_each_file_holds(tmp_path):
    frame = gale.compile(GO_NOGO, paths=3).trials(seed=4)
    assert list(frame) == ["onset", "duration", "trial_type", "path", "number", "go"]
    assert frame.onset.is_monotonic_increasing and frame.attrs["units"] == {"onset": "s", "duration": "s"}
    assert frame[frame.trial_type == "cue"].groupby("path").size().tolist() == [100] * 3
    for name, read in ("a.tsv", pd.read_table), ("a.csv", pd.read_csv), ("a.parquet", pd.read_parquet):
        subprocess.run(["gale", "check", GO_NOGO, "--paths", "3", "-s", "4", "--trials", tmp_path / name], check=True)
        pd.testing.assert_frame_equal(read(tmp_path / name), frame)


def test_a_missing_cell_keeps_the_kind_of_its_column():
    program = gale.compile('sequence { 1 as "a": 0; let go = true; let n = 2; let gap = 0.3s; 1 as "b": 0 }')
    frame = program.trials()
    assert frame.iloc[0, 3:].isna().all() and frame.iloc[1, 3:].tolist() == [True, 2, 0.3]
    assert program.stats()["as b"] == {"count": 1, "steps": 1, "mean": 1.0, "shortest": 1, "longest": 1}
    with pytest.raises(gale.GaleError, match="label"):
        gale.compile("1").trials(5)


@pytest.mark.filterwarnings("ignore:.*has a gap:gale.GaleWarning")
def test_lists_are_as_in_numpy():
    rng = np.random.default_rng(0)
    for _ in range(20):
        items = rng.choice([-1.5, 0.0, 2.0, 2.0, 7.0, np.nan, np.inf], 6)
        row = "[" + ", ".join(f"x[{k}]" for k in range(6)) + "]"
        source = f"let row = {row}; out a = sort(row)[t]; out b = argmin(row); out c = argmax(row); out d = cummin(x); out e = cummax(x)"
        got = gale.series(source, 6, inputs={"x": items})
        expected = [
            np.sort(items),
            np.argmin(items),
            np.argmax(items),
            np.minimum.accumulate(items),
            np.maximum.accumulate(items),
        ]
        for ours, theirs in zip(got.values(), expected, strict=True):
            np.testing.assert_array_equal(ours, theirs)
    np.testing.assert_array_equal(gale.series("linspace(0.1, 0.7, 13)[t]", 13), np.linspace(0.1, 0.7, 13))
    np.testing.assert_allclose(gale.series("normcdf(t/2 - 30)", 80), norm.cdf(np.arange(80) / 2 - 30), rtol=1e-12)
