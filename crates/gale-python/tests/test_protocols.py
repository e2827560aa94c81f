"""Sequences, options, assertions, and the ways to look at a run."""

import json
import pickle
import subprocess
import sys
import xml.etree.ElementTree as ET
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.io import wavfile

import gale

TRIALS = """
option rate = 2kHz
option seed = 5
option start = 2026-03-01T09:00:00Z
let $count = 20
out [level, noise] = sequence {
    repeat($count) { 10ms: [3, normR(1, 2)]; unifR(5ms, 30ms): [0, if $t = 0: NaN] }
}
"""


def command(*words):
    return subprocess.run([Path(sys.executable).with_name("gale"), *words], capture_output=True, check=True).stdout


def test_a_program_brings_its_own_options_and_the_caller_wins():
    program = gale.compile(TRIALS)
    own = program.run()["level"]
    assert (len(own), own.sum()) == (program.end(), 20 * 20 * 3)
    assert np.array_equal(own, program.run(seed=5)["level"]) and program.end(seed=0) != program.end()
    assert np.array_equal(own, pickle.loads(pickle.dumps(program)).run()["level"])
    assert np.array_equal(own, np.concatenate([chunk["level"] for chunk in program.chunks(chunk=100)]))
    assert np.array_equal(own, program.to_dask(chunk=100)["level"].compute())
    assert gale.series(TRIALS, rate=1000, params={"count": 2})["level"].sum() == 2 * 10 * 3
    assert program.to_pandas().index[2] == pd.Timestamp("2026-03-01T09:00:00.001Z")
    assert program.ensemble(seeds=range(3))["level"].shape == (3, max(map(program.end, range(3))))
    with pytest.raises(gale.GaleError, match="no end of its own"):
        gale.series("$t")


def test_statistics_are_numpys_and_the_commands():
    program = gale.compile(TRIALS, {"count": 2000})
    stats, values = program.stats(), program.run()
    assert stats == json.loads(command("stats", TRIALS, "--set", "count=2000", "-f", "json"))
    for name, array in values.items():
        edges = np.flatnonzero(np.diff(np.r_[0, array != 0, 0]))
        lengths = edges[1::2] - edges[::2]
        expected = {
            "min": np.nanmin(array),
            "max": np.nanmax(array),
            "mean": np.nanmean(array),
            "sd": np.nanstd(array),
            "rms": np.sqrt(np.nanmean(array**2)),
            "nans": np.isnan(array).sum(),
            "nonzero": np.mean(array != 0),
            "pulses": len(lengths),
            "shortest": lengths.min(),
            "longest": lengths.max(),
        }
        assert {key: stats[name][key] for key in expected} == pytest.approx(expected, rel=1e-13)


@pytest.mark.parametrize("scale", [1e-300, 1e300])
def test_statistics_neither_overflow_nor_vanish(scale):
    found = gale.compile(f"{scale} * (if $t < 3000: 1 else: 3)").stats(6000)["value"]
    assert (found["mean"] / scale, found["sd"] / scale) == pytest.approx((2, 1), rel=1e-14)


def test_a_check_names_the_step_at_which_an_assertion_fails():
    program = gale.compile('let $limit = 1e9; assert $t < $limit, "too long"; sequence { 1min: 1 }')
    program.check()
    with pytest.raises(gale.GaleError, match="too long") as caught:
        program.check(params={"limit": "59s"})
    assert caught.value.step == 59_000


@pytest.mark.parametrize("view", ["series", "spectrum", "spectrogram"])
def test_a_plot_shows_in_a_notebook_as_the_command_draws_it(view, tmp_path):
    from IPython.core.formatters import DisplayFormatter

    plot = gale.compile(TRIALS).plot(view=view, size=(600, 300))
    assert DisplayFormatter().format(plot)[0].keys() == {"text/plain", "image/png"}
    command("plot", TRIALS, "--size", "600x300", "-o", tmp_path / "a.png", *[f"--{view}"] * (view != "series"))
    assert plot.png == (tmp_path / "a.png").read_bytes()
    plot.save(tmp_path / "b.svg")
    assert ET.parse(tmp_path / "b.svg").getroot().get("width") == "600"


def test_scipy_reads_24_bit_sound(tmp_path):
    command("[-1, -0.5, 2^-23, 0.25, 1][$t]", "--to", "5", "--dtype", "i24", "-o", tmp_path / "a.wav")
    assert (wavfile.read(tmp_path / "a.wav")[1] >> 8).tolist() == [-(2**23), -(2**22), 1, 2**21, 2**23 - 1]


def test_a_program_tells_its_rate():
    assert gale.compile("option rate = 44.1kHz; 0").rate == 44_100
    assert gale.compile("0", step="2s").rate == 0.5
