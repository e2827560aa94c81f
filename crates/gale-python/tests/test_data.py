"""Inputs from Python, and files that pass between Gale and other tools."""

import json
import os
import pickle
import shutil
import socket
import subprocess
import time
import urllib.parse
import urllib.request
from decimal import Decimal
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest

import gale

GALE = os.environ.get("GALE", Path(__file__).parents[3] / "target/debug/gale")
ALL = "out x = x; out n = n; out on = on; out word = word"
RNG = np.random.default_rng(0)


def command(*words):
    return subprocess.check_output([GALE, *map(str, words)])


def sample(zone=None):
    x = np.concatenate([RNG.normal(size=60) * 10.0 ** RNG.integers(-300, 300, 60), [np.nan, np.inf, -0.0, 5e-324]])
    words = ["plain", "a,b", 'say "hi"', "two\nlines", "NA", "naïve 日本", None, "x;y"] * 8
    times = pd.date_range("2024-10-26", periods=64, freq="h", tz=zone, name="time", unit="ns")
    return pd.DataFrame({"x": x, "n": np.arange(64) ** 8 - 5, "on": np.arange(64) % 3 == 0, "word": words}, times)


def assert_same(frame, expected):
    assert frame.x.to_numpy().tobytes() == expected.x.to_numpy().tobytes()
    assert frame.index.tolist() == expected.index.tolist()
    assert (frame.n.tolist(), frame.on.tolist()) == (expected.n.tolist(), expected.on.tolist())
    assert frame.word.fillna("?").tolist() == expected.word.fillna("?").tolist()


WRITERS = {
    "a.csv": lambda frame, path: frame.to_csv(path),
    "a.csv.gz": lambda frame, path: frame.to_csv(path),
    "a.tsv": lambda frame, path: frame.to_csv(path, sep="\t", na_rep="null"),
    "german.csv": lambda frame, path: frame.to_csv(path, sep=";", decimal=",", encoding="utf-16"),
    "a.parquet": lambda frame, path: frame.to_parquet(path),
    "gzip.parquet": lambda frame, path: frame.to_parquet(path, compression="gzip", row_group_size=10),
    "v2.parquet": lambda frame, path: frame.to_parquet(path, compression="lz4", data_page_version="2.0"),
    "a.feather": lambda frame, path: frame.reset_index().astype({"word": "category"}).to_feather(path),
    "zstd.feather": lambda frame, path: frame.reset_index().to_feather(path, compression="zstd", chunksize=7),
    "polars.parquet": lambda frame, path: pl.from_pandas(frame.reset_index()).write_parquet(path),
    "polars.arrow": lambda frame, path: pl.from_pandas(frame.reset_index()).write_ipc(path),
    "polars.arrows": lambda frame, path: pl.from_pandas(frame.reset_index()).write_ipc_stream(path),
}


@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.filterwarnings("ignore:.*has another offset")
def test_what_others_write_reads_back_exactly(tmp_path, name, zone):
    expected = sample(zone)
    WRITERS[name](expected, tmp_path / name)
    assert_same(gale.compile(ALL, inputs=tmp_path / name).to_pandas(), expected)


@pytest.mark.parametrize("name", ["b.csv", "b.csv.zst", "b.parquet", "b.arrow", "b.arrow.gz"])
@pytest.mark.filterwarnings("ignore:.*has another offset")
def test_what_gale_writes_reads_back_exactly(tmp_path, name):
    expected = sample("Europe/Berlin")
    expected.to_parquet(tmp_path / "a.parquet")
    command(ALL, "--input", tmp_path / "a.parquet", "-o", tmp_path / name)
    assert_same(gale.compile(ALL, inputs=tmp_path / name).to_pandas(), expected)


@pytest.mark.parametrize(
    "convert", [lambda frame: frame, lambda frame: pl.from_pandas(frame.reset_index()), pa.Table.from_pandas]
)
def test_a_data_frame_is_an_input(convert):
    expected = sample("Europe/Berlin")
    frame = gale.compile(ALL, inputs=convert(expected)).to_pandas()
    assert_same(frame, expected)
    assert str(frame.index.tz) == "Europe/Berlin"


def rows(path, *options):
    """The time and the value of each step of the column `v`."""
    lines = command("out v = v", "--input", path, "-f", "csv", *options).decode().splitlines()[1:]
    return [(pd.Timestamp(line.split(",")[1]), line.split(",")[2]) for line in lines]


@pytest.mark.parametrize("write", [pq.write_table, pyarrow.feather.write_feather])
@pytest.mark.parametrize("frequency", ["Y", "Y-JUN", "Q", "Q-MAR", "M", "W", "W-WED", "D", "h", "15min", "s"])
def test_an_index_of_periods_places_the_rows(tmp_path, write, frequency):
    index = pd.period_range("2023-05-17 09:00", periods=4, freq=frequency).delete(2)
    write(pa.Table.from_pandas(pd.DataFrame({"v": [1.0, 2.0, 4.0]}, index)), tmp_path / "a")
    found = rows(tmp_path / "a")
    assert [value for _, value in found] == ["1.0", "2.0", "", "4.0"]
    assert [time for time, value in found if value] == index.to_timestamp().tz_localize("UTC").tolist()


def test_an_index_of_dates_wins_over_another_column(tmp_path):
    days = pd.date_range("2024-01-01", periods=2, name="day")
    frame = pd.DataFrame({"date": pd.to_datetime(["2020-01-01", "2020-01-02"]), "v": [1.0, 2.0]}, days)
    frame.to_parquet(tmp_path / "a")
    assert [time for time, _ in rows(tmp_path / "a")] == days.tz_localize("UTC").tolist()
    table = pa.Table.from_pandas(frame.rename(columns={"date": "paid"}))
    assert gale.series("year($t) + v", inputs=table).tolist() == [2025, 2026]


def test_dates_that_are_stored_as_text_or_in_96_bits(tmp_path):
    frame = pd.DataFrame({"day": ["2024-01-04", "2024-01-02", "2024-01-01"], "v": [4.0, 2.0, 1.0]})
    frame.to_parquet(tmp_path / "text")
    frame.astype({"day": "M8[ns]"}).to_parquet(tmp_path / "old", use_deprecated_int96_timestamps=True)
    expected = list(
        zip(pd.date_range("2024-01-01", periods=4, tz="Asia/Tokyo"), ["1.0", "2.0", "", "4.0"], strict=True)
    )
    assert rows(tmp_path / "text", "--tz", "Asia/Tokyo") == rows(tmp_path / "old", "--tz", "Asia/Tokyo") == expected


def test_a_frame_with_dates_as_text_draws_a_warning():
    with pytest.warns(gale.GaleWarning, match="is read as text"):
        gale.series("v", inputs={"day": ["2024-01-04", "2024-01-02"], "v": [4.0, 2.0]})


@pytest.mark.parametrize("kind", [pa.decimal128(38, 18), pa.decimal256(10, 2), pa.decimal256(76, 50)])
def test_a_decimal_is_the_nearest_double(tmp_path, kind):
    table = pa.table({"v": pa.array([Decimal("590.31"), Decimal("-0.07")], kind)})
    for write in (pq.write_table, pyarrow.feather.write_feather):
        write(table, tmp_path / "a")
        assert command("out v = v", "--input", tmp_path / "a", "-f", "csv").split()[1:] == [b"0,590.31", b"1,-0.07"]


@pytest.mark.parametrize("is_index", [False, True])
def test_a_frame_with_pyarrow_types_and_zoned_times(is_index):
    times = pd.date_range("2024-10-27", periods=4, freq="h", tz="Europe/Berlin")
    frame = pa.table({"time": times, "v": [1, None, 3, 4]}).to_pandas(types_mapper=pd.ArrowDtype)
    got = gale.compile("out v = fill(v, 0)", inputs=frame.set_index("time") if is_index else frame).to_pandas()
    assert (got.index.tolist(), str(got.index.tz), got.v.tolist()) == (times.tolist(), "Europe/Berlin", [1, 0, 3, 4])


def test_other_types_of_column(tmp_path):
    table = pa.table(
        {
            "money": pa.array([Decimal("-12.34"), None]),
            "half": pa.array(np.array([0.1, -65504], np.float16)),
            "big": pa.array([2**32 - 1, 1], pa.uint32()),
            "wait": pa.array([1500, 1], pa.duration("ms")),
            "maybe": pa.array([None, True]),
            "nested": pa.array([[1], []]),
        }
    )
    pq.write_table(table, tmp_path / "a.parquet")
    with pa.ipc.new_file(tmp_path / "a.arrow", table.schema) as writer:
        writer.write_table(table)
    for path in (tmp_path / "a.parquet", tmp_path / "a.arrow"):
        values = [gale.series(f"fill({name}, 7)", inputs=path).tolist() for name in table.column_names[:-1]]
        assert values == [[-12.34, 7], [float(np.float16(0.1)), -65504], [2**32 - 1, 1], [1.5, 0.001], [7, 1]]
        with pytest.raises(gale.GaleError, match="lists or records"):
            gale.series("read($file, 5)", params={"file": json.dumps(str(path))})


@pytest.mark.parametrize("dtype", ["<f8", ">f8", "f4", "f2", "i1", ">i2", "i4", "i8", "u1", "u2", "u4", "u8", "?"])
@pytest.mark.parametrize("order", "CF")
def test_numpy_arrays_read_back_exactly(tmp_path, dtype, order):
    values = RNG.uniform(-100 if dtype[0] != "u" else 0, 100, (9, 3)).astype(dtype, order=order)
    np.save(tmp_path / "a.npy", values)
    assert gale.series(f'read("{tmp_path}/a.npy", 2)').tolist() == values[:, 2].tolist()


def test_numpy_records_and_text_read_back_exactly(tmp_path):
    expected = sample().fillna({"word": "-"})
    np.save(tmp_path / "a.npy", expected.to_records(column_dtypes={"word": "U12"}))
    assert_same(gale.compile(ALL, inputs=tmp_path / "a.npy").to_pandas(), expected)
    values = RNG.normal(size=(9, 2))
    np.savetxt(tmp_path / "a.txt", values, header="left right")
    assert gale.series("right", inputs=tmp_path / "a.txt").tolist() == values[:, 1].tolist()


@pytest.mark.skipif(not shutil.which("sox"), reason="needs sox")
@pytest.mark.parametrize(
    "encoding", ["unsigned -b 8", "signed -b 16", "signed -b 24", "signed -b 32", "float -b 32", "float -b 64"]
)
@pytest.mark.parametrize("channels", [1, 3])
def test_what_sox_writes_reads_back_exactly(tmp_path, encoding, channels):
    make = f"sox -D -n -r 44100 -c {channels} -e {encoding} -t wav {{}} synth 0.05 sine 440 sine 100 sine 999 vol 0.9"
    subprocess.run(make.format(tmp_path / "a.wav").split(), check=True)
    expected = np.frombuffer(subprocess.check_output(["sox", tmp_path / "a.wav", "-t", "f64", "-"]))[
        channels - 1 :: channels
    ]
    program = gale.compile(f'read("{tmp_path}/a.wav", {channels - 1})')
    assert (program.steps("1s"), program.run().tolist()) == (44100, expected.tolist())
    piped = subprocess.run(make.format("-").split(), capture_output=True, check=True).stdout
    assert (
        subprocess.check_output([GALE, f'read("-", {channels - 1})', "-f", "raw"], input=piped)[: expected.nbytes]
        == expected.tobytes()
    )


def test_doubles_are_not_copied():
    values = np.arange(4.0)
    program = gale.compile("x[$t + 1]", inputs={"x": values})
    values[2] = 9
    del values
    np.testing.assert_array_equal(program.run(), [1, 9, 3, np.nan])


def test_gaps_of_every_kind_are_missing():
    inputs = {
        "a": np.ma.masked_array([1, 2], [False, True]),
        "b": pd.array([1, None], "Int64"),
        "c": [1, None],
        "d": pd.array([True, None], "boolean"),
    }
    assert [gale.series(f"fill({name}, 7)", inputs=inputs).tolist() for name in inputs] == [[1, 7]] * 4


def test_unusable_inputs_are_refused():
    for inputs, words in [
        ({"x": [1], "y": [1, 2]}, "one length"),
        ({"x": np.ones((2, 2))}, "one dimension"),
        ({"x": [1j]}, "complex"),
    ]:
        with pytest.raises((TypeError, ValueError), match=words):
            gale.compile("x", inputs=inputs)
    with pytest.raises(gale.GaleError, match="limit is 1.0 kB"):
        gale.series("x", inputs={"x": np.ones(1000)}, max_memory=1000)


def test_without_imports_no_file_is_read(tmp_path):
    (tmp_path / "a.csv").write_text("1\n")
    with pytest.raises(gale.GaleError, match="not allowed to read files"):
        gale.compile(f'read("{tmp_path}/a.csv")', imports=False)


def test_a_pickle_holds_its_data(tmp_path):
    (tmp_path / "a.csv").write_text("day,v\n01/02/2024,1\n02/02/2024,2\n")
    program = gale.compile(f'read("{tmp_path}/a.csv") + y', inputs={"y": [10, 20]}, dates="dmy")
    (tmp_path / "a.csv").unlink()
    assert pickle.loads(pickle.dumps(program)).run().tolist() == [11, 22]


NULLS = """
    out x = if $t = 1: missing else: $t / 2
    out n: i32 = if $t = 1: missing else: $t
    out word = if $t = 1: missing else: "a"
    out seen = timestamp(if $t = 1: missing else: $t)
"""


@pytest.mark.parametrize("name", ["a.csv", "a.jsonl", "a.parquet", "a.csv.gz", "a.jsonl.zst", "a.arrow"])
def test_nulls_arrive_as_nulls(tmp_path, name):
    command(NULLS, "--to", 3, "--start", "2024-01-01", "-o", path := tmp_path / name)
    table = pa.ipc.open_file(path).read_all() if name == "a.arrow" else None
    source = "table_" if table else f"'{path}'"
    with duckdb.connect() as database:
        database.register("table_", table or pa.table({"unused": [0]}))
        assert database.sql(
            f"select count(*), count(x), count(n), count(word), count(seen), sum(n) from {source}"
        ).fetchall() == [(3, 2, 2, 2, 2, 2)]
    readers = {
        ".csv": pd.read_csv,
        ".gz": pd.read_csv,
        ".parquet": pd.read_parquet,
        ".arrow": pd.read_feather,
        ".jsonl": lambda path: pd.read_json(path, lines=True),
    }
    if reader := readers.get(path.suffix):
        assert reader(path)[["x", "n", "word", "seen"]].isna().to_numpy().tolist() == [
            [False] * 4,
            [True] * 4,
            [False] * 4,
        ]


@pytest.fixture
def influx(tmp_path):
    """The address of a server of its own."""
    ports = []
    for _ in range(2):
        with socket.create_server(("127.0.0.1", 0)) as free:
            ports.append(free.getsockname()[1])
    (tmp_path / "influx.conf").write_text(f"""
        reporting-enabled = false
        reporting-disabled = true
        bind-address = "127.0.0.1:{ports[0]}"
        [meta]
        dir = "{tmp_path}/meta"
        [data]
        dir = "{tmp_path}/data"
        wal-dir = "{tmp_path}/wal"
        [http]
        bind-address = "127.0.0.1:{ports[1]}"
    """)
    with subprocess.Popen(["influxd", "-config", tmp_path / "influx.conf"], stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(300):
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", ports[1])) == 0:
                        break
                time.sleep(0.1)
            yield f"http://127.0.0.1:{ports[1]}"
        finally:
            server.kill()


@pytest.mark.skipif(not shutil.which("influxd"), reason="needs InfluxDB 1")
def test_a_real_influxdb_takes_the_lines(influx):
    def post(path, body):
        with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(influx + path, body) as answer:
            return answer.read()

    def query(text):
        return json.loads(post("/query?db=d&epoch=ns", urllib.parse.urlencode({"q": text}).encode()))["results"][0]

    tags, words = ["a b", "c,d=e", 'q"', "back\\slash", "é", "x\\,y"], ['say "hi"', "ends in \\", "1i", "a=b, c"]
    source = f"""
        each $host = {json.dumps(tags, ensure_ascii=False)}
        out x = [1e300, 1/0, missing, -0.5][$t]
        out n: i64 = -$t
        out on = $t > 0
        out wörd' = {json.dumps(words)}[$t]
    """
    lines = command(source, "--to", 4, "--start", "1970-01-01", "-f", "influx", "--measurement", "my data,v=1")
    query("create database d")
    post("/write?db=d", lines)
    (series,) = query('select host, x, n, "on", "wörd\'" from "my data,v=1"')["series"]
    expected = [[t * 10**6, host, [1e300, None, None, -0.5][t], -t, t > 0, words[t]] for t in range(4) for host in tags]
    assert sorted(series["values"], key=lambda row: row[:2]) == sorted(expected, key=lambda row: row[:2])


def test_out_cannot_be_an_input():
    x = np.arange(1.0, 6)
    with pytest.raises(ValueError, match="shares memory"):
        gale.series("x[$t-1]", inputs={"x": x}, out=x)


def test_masked_times_are_still_times():
    times = np.ma.array(np.array(["2024-01-01", "2024-01-02"], "M8[ns]"))
    assert gale.compile("v", inputs={"time": times, "v": np.array([1.0, 2])}).to_pandas().index.name == "time"


def test_a_colour_of_bytes_is_scaled_as_in_a_file():
    assert gale.compile("out c: u8 = rgb(0.2, 0.4, 1)").to_pandas(1).to_numpy().tolist() == [[51, 102, 255]]


def test_several_series_in_one_column_are_not_taken_as_one():
    frame = pd.DataFrame({"id": list("aabb"), "ds": pd.to_datetime(["2024-01-01", "2024-01-02"] * 2), "y": range(4)})
    with pytest.raises(ValueError, match="unstack"):
        gale.series("y", inputs=frame.set_index(["id", "ds"]))
    with pytest.raises(gale.GaleError, match="pivot"):
        gale.series("y", inputs=frame)
    assert gale.series("b - a", inputs=frame.pivot(index="ds", columns="id", values="y")).tolist() == [2, 2]


def test_inputs_can_be_unpickled_from_anywhere_in_memory():
    times, buffers = np.arange(6).astype("M8[s]")[::2], []
    program = gale.compile("x", inputs={"time": times, "x": np.arange(3.0)})
    pickled = pickle.dumps(program, protocol=5, buffer_callback=buffers.append)
    askew = [memoryview(b" " + bytes(buffer))[1:] for buffer in buffers]
    assert len(askew) == 2 and pickle.loads(pickled, buffers=askew).run().tolist() == [0, 1, 2]
