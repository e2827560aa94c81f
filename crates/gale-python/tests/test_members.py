"""Many series at once."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import gale

WALK = gale.compile("$[$t-1] + normR(0, 1)")
FLEET = gale.compile(
    "out x = $host + $t/2; out high = x > 1; out word = text($region, $t); out z = x i; out c = rgb(x, 0, $t)",
    each={"region": ["us", 'e"u'], "host": range(3)},
)


def test_a_channel_is_members_by_steps():
    values = FLEET.run(4)
    x = np.tile(np.arange(3), 2)[:, None] + np.arange(4) / 2
    assert np.array_equal(values["x"], x) and np.array_equal(values["high"], x > 1)
    assert np.array_equal(values["z"], x * 1j) and np.array_equal(values["c"][..., 0], x)
    assert values["word"][3].tolist() == [f'e"u{t}' for t in range(4)]
    assert FLEET.channels == list(values) and FLEET.members == 6
    assert FLEET.keys["host"].tolist() == [0, 1, 2] * 2 and FLEET.keys["region"][2:4].tolist() == ["us", 'e"u']
    assert gale.eval("2$k", each={"k": np.array([1.5, 2])}) == [3, 4]


def test_members_can_be_asked_for_wherever_a_program_is_run():
    whole = WALK.run(100, paths=700)
    assert np.array_equal(gale.series("$[$t-1] + normR(0, 1)", 100, 50, paths=3), whole[:3, 50:])
    assert np.array_equal(np.concatenate(list(WALK.chunks(100, chunk=30, paths=700)), axis=1), whole)
    assert np.array_equal(WALK.run(100, paths=700, params={"path": 600}), whole[600:601])
    assert WALK.stats(100, paths=700)["value"]["max"] == whole.max()
    assert "700 members" in WALK.plot(100, paths=700).svg
    assert WALK.run(100, paths=700, out=(out := np.empty((700, 100)))) is out and np.array_equal(out, whole)
    assert WALK.run(0, paths=3).shape == (3, 0) and WALK.members == 1
    assert gale.compile("let $n = 1; sequence { $n: 1 }").end(each={"n": [2, 9]}) == 9


def test_statistics_are_numpys():
    whole, got = WALK.run(50, paths=333), WALK.run(50, paths=333, across=["mean", "sd", "min", "p5", "p50", "p99.9"])
    assert all(np.array_equal(got[f"value_p{p}"], np.percentile(whole, p, axis=0)) for p in (5, 50, 99.9))
    assert np.array_equal(got["value_min"], whole.min(axis=0))
    assert np.allclose(
        [got["value_mean"], got["value_sd"]], [whole.mean(axis=0), whole.std(axis=0)], rtol=0, atol=1e-13
    )


def test_a_frame_and_the_files_have_the_same_rows(tmp_path):
    source = 'each $region = ["us", "eu"]; out x = $host + normR(0, 1); out y = 2x'
    program = gale.compile(source, each={"host": range(3)})
    frame = program.to_pandas(5)
    assert (
        list(frame.columns) == ["region", "host", "x", "y"] and frame.index.tolist() == np.arange(5).repeat(6).tolist()
    )
    for name in ("a.parquet", "a.arrow", "a.npy"):
        command = ["import gale_command; gale_command.main()", source, "--each", "host=0..3", "--to", "5"]
        subprocess.run([sys.executable, "-c", *command, "-o", tmp_path / name], check=True)
    for read, name in ((pd.read_parquet, "a.parquet"), (pd.read_feather, "a.arrow")):
        pd.testing.assert_frame_equal(read(tmp_path / name).set_index("t"), frame)
    assert np.array_equal(np.load(tmp_path / "a.npy"), list(program.run(5).values()))


def test_a_pickle_keeps_its_members():
    assert np.array_equal(pickle.loads(pickle.dumps(FLEET)).run(3)["x"], FLEET.run(3)["x"])


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        ({"paths": 0}, gale.GaleError, "empty"),
        ({"each": {"k": [1, 1]}}, gale.GaleError, "twice"),
        ({"each": {"path": [1]}, "paths": 2}, ValueError, "twice"),
        ({"each": {"k": 5}}, TypeError, "list of values"),
        ({"paths": 2, "across": "mode"}, gale.GaleError, "no statistic"),
    ],
)
def test_wrong_members_are_refused(options, error, words):
    with pytest.raises(error, match=words):
        WALK.run(5, **options)
