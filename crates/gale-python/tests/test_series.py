"""Values, options, arrays and errors."""

import json
import os
import pickle
import subprocess
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gale

ROOT = Path(__file__).parents[3]
WALK = "$[$t-1] + normR(0, 1)"


@pytest.mark.parametrize("example", sorted((ROOT / "docs/examples").glob("*.gale")), ids=lambda path: path.stem)
def test_values_equal_the_commands(example):
    command = os.environ.get("GALE", ROOT / "target/debug/gale")
    lines = subprocess.check_output([command, example, "--range", "100-300", "--seed", "-7", "-f", "jsonl"])
    rows = [json.loads(line) for line in lines.splitlines()]
    frame = gale.compile(example).to_pandas(300, 100, seed=-7)
    assert len(frame) == len(rows) > 0
    for name, column in frame.items():
        if column.dtype.kind == "c":
            assert column.tolist() == [complex(row[f"{name}_re"], row[f"{name}_im"]) for row in rows]
        elif column.dtype == np.float32:
            assert np.array_equal(column, np.array([row[name] for row in rows], np.float32), equal_nan=True)
        else:
            assert column.astype(object).where(column.notna(), None).tolist() == [row[name] for row in rows]


def test_each_kind_has_its_type():
    values = gale.series('out x = $t/2; out on = $t > 0; out word = if on: "b" else: "a"', 2)
    assert {name: (array.dtype.kind, array.tolist()) for name, array in values.items()} == {
        "x": ("f", [0, 0.5]),
        "on": ("b", [False, True]),
        "word": ("O", ["a", "b"]),
    }
    assert gale.series("3^($t + 33)", 1, type="int").tolist() == [3**33]
    assert [gale.eval(source) for source in ("1/4", "1 < 2", '"a"', "out a = 1; out b = 2")] == [
        0.25,
        True,
        "a",
        {"a": 1, "b": 2},
    ]
    assert gale.series("$t", 5, 5).shape == (0,)


@pytest.mark.parametrize(
    "stop",
    [1500, 1.5e3, np.int32(1500), "1.5s", timedelta(seconds=1.5), np.timedelta64(1500, "ms"), pd.Timedelta("1.5s")],
)
def test_a_duration_can_be_written_many_ways(stop):
    assert len(gale.series("1", stop)) == 1500


def test_options_have_the_commands_meanings():
    assert gale.series("if $t > 0: $[$t-5]", 2, default=-1, out_of_bounds=7).tolist() == [-1, 7]
    assert gale.eval("100 ≈ 101", tolerance=0.02)
    assert [gale.eval("2s", rate="48kHz"), gale.eval("2s", rate=100), gale.eval("1d", step=timedelta(minutes=15))] == [
        96000,
        200,
        96,
    ]
    assert gale.eval("iterate(n: 0) { n + 1 } while true", max_iterations=7) == 7
    assert np.array_equal(gale.series(WALK, 999, engine="walker", simd="none", threads=1), gale.series(WALK, 999))
    for options in ({"budget": 1000}, {"max_memory": 1000}):
        with pytest.raises(gale.GaleError):
            gale.series("$[$t//2] + 1", 5000, **options)
    for options in (
        {"engine": "jit"},
        {"type": "float"},
        {"seed": 2**64},
        {"start": 9},
        {"start": -1},
        {"rate": 1, "step": "1s"},
    ):
        with pytest.raises(ValueError):
            gale.series("1", 5, **options)


def test_parameters_are_values():
    params = {
        "a": 0.1,
        "n": np.int64(2),
        "on": True,
        "wait": timedelta(seconds=1),
        "xs": np.array([1.5, -2]),
        "f": "2Hz",
    }
    assert gale.eval("if $on: $a * $n + $wait + $xs[1] + $f", params=params) == 0.1 * 2 + 1000 - 2 + 0.002
    program = gale.compile("let $gain = 1; $gain $t")
    assert [program.run(3, params=params)[2] for params in ({"gain": 5}, None)] == [10, 2]


def test_out_is_written_in_place():
    out = {"a": np.empty(3), "b": np.empty(3, bool)}
    assert gale.series("$t", 3, out=out["a"]) is out["a"]
    assert gale.series("out a = -1 - $t; out b = $t = 1", 3, out=out)["b"] is out["b"]
    assert (out["a"].tolist(), out["b"].tolist()) == ([-1, -2, -3], [False, True, False])


def test_a_wrong_out_is_refused():
    read_only, unaligned = np.frombuffer(bytes(32)), np.frombuffer(bytearray(33), offset=1)
    for out in (
        np.zeros(4, "f4"),
        np.zeros(4, ">f8"),
        [0.0] * 4,
        np.zeros(5),
        np.zeros((4, 1)),
        np.zeros(8)[::2],
        read_only,
        unaligned,
    ):
        with pytest.raises((TypeError, ValueError), match="out for"):
            gale.series("1", 4, out=out)
        assert not np.any(out)
    shared = np.zeros(6)
    for out in (shared[:4], {"a": shared[:4]}, {"a": shared[:4], "b": shared[2:]}):
        with pytest.raises(ValueError, match="out"):
            gale.series("out a = 1; out b = 2", 4, out=out)


def test_chunks_join_up_to_the_series():
    program = gale.compile(f'out x = {WALK}; out word = if x > 0: "up"')
    chunks, whole = list(program.chunks(2500, 100, seed=3, chunk="1s")), program.run(2500, 100, seed=3)
    assert [len(chunk["x"]) for chunk in chunks] == [1000, 1000, 400]
    assert all(np.array_equal(np.concatenate([chunk[name] for chunk in chunks]), whole[name]) for name in whole)
    assert len(next(program.chunks())["x"]) == 65536


def test_chunks_give_every_value_before_an_error():
    chunks = gale.compile("3^$t", type="int").chunks(100)
    assert len(next(chunks)) == 34
    with pytest.raises(gale.GaleError) as caught:
        next(chunks)
    assert caught.value.step == 34


def test_a_mistake_has_its_drawing_and_its_span():
    source = "π +\n sinn(1)"
    with pytest.raises(gale.GaleError, match="did you mean `sin`") as caught:
        gale.compile(source)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (source[slice(*error.span)], error.line, error.column, error.step) == ("sinn", 2, 2, None)


def test_a_warning_points_at_the_caller():
    with pytest.warns(gale.GaleWarning, match="never reaches") as caught:
        gale.eval("$[$t]")
    assert [warning.filename for warning in caught] == [__file__]


def test_a_pickle_needs_none_of_the_files(tmp_path):
    (tmp_path / "main.gale").write_text('import "gain.gale"\n$gain $t', encoding="utf-16")
    (tmp_path / "gain.gale").write_text("let $gain = 1")
    pickled = pickle.dumps(gale.compile(str(tmp_path / "main.gale")).with_params({"gain": 3}))
    with pytest.raises(gale.GaleError, match="not allowed to read files"):
        gale.compile(f'import "{tmp_path}/gain.gale"; $gain', imports=False)
    for file in tmp_path.iterdir():
        file.unlink()
    assert pickle.loads(pickled).run(3).tolist() == [0, 3, 6]


def test_a_frame_is_indexed_by_step_or_by_time():
    program = gale.compile("out a = $t; out b = a > 48000", rate="48kHz")
    assert program.to_pandas(3, 1).to_dict() == {"a": {1: 1, 2: 2}, "b": {1: False, 2: False}}
    times = program.to_pandas(48002, 48000, origin="2026-03-01T09:00Z").index
    assert list(times) == [pd.Timestamp("2026-03-01T09:00:01Z"), pd.Timestamp("2026-03-01T09:00:01.000020833Z")]
    assert "per block" in program.explain()


def test_complex_numbers_colours_and_units():
    program = gale.compile("out z = $w $t; out lamp = blend($t, red, blue); out speed = $t.km/.hr", {"w": 1 - 2j})
    values = program.run(2)
    assert (values["z"].dtype, values["z"].tolist(), values["lamp"].tolist()) == (
        complex,
        [0, 1 - 2j],
        [[0, 0, 1], [1, 0, 0]],
    )
    frame = program.to_pandas(2)
    assert (list(frame), frame.attrs) == (["z", "lamp_r", "lamp_g", "lamp_b", "speed"], {"units": {"speed": "km/hr"}})
    assert [gale.eval("sqrt(-4 + 0i)"), gale.eval('text("n = ", 2)'), next(program.chunks(chunk=2))["z"][1]] == [
        2j,
        "n = 2",
        1 - 2j,
    ]
