"""Parquet and Arrow against PyArrow, Polars and DuckDB, each of which has its own reader and writer."""

import os
import subprocess
from datetime import timedelta
from pathlib import Path

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

import gale

GALE = os.environ.get("GALE", Path(__file__).parents[3] / "target/debug/gale")
# Enough for several pages.
ROWS = 50_000
SOURCE = """
    option start = 2025-03-01; option to = 50000
    out noise = normR(0, 1)
    out level: f32 = if $t < 25000: missing else: $t // 1000
    out count: i16 = if bernoulliR(0.1): missing else: poissonR(3) - 5
    out big: u32 = 4294967295 - $t
    out on = $t % 7 < 2
    out word = if $t % 5 = 0: missing else: ["a", "é", "a longer text than fits a view"][$t % 3]
    out label = text("step ", $t)
"""


@pytest.fixture(scope="module")
def expected():
    return gale.compile(SOURCE).to_pandas(seed=1).reset_index(drop=True)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("columnar")
    for name in ("own.parquet", "own.arrow"):
        subprocess.run([GALE, SOURCE, "--seed", "1", "-o", folder / name], check=True)
    return folder


def assert_same(found, expected):
    for name, column in expected.items():
        if pd.api.types.is_numeric_dtype(column):
            np.testing.assert_array_equal(*(own.to_numpy(float, na_value=np.nan) for own in (found[name], column)))
        else:
            assert found[name].fillna("").tolist() == column.fillna("").tolist()


@pytest.mark.parametrize(
    "read",
    [
        lambda folder: pq.read_table(folder / "own.parquet"),
        lambda folder: feather.read_table(folder / "own.arrow"),
        lambda folder: pl.read_parquet(folder / "own.parquet").to_arrow(),
        lambda folder: pl.read_ipc(folder / "own.arrow").to_arrow(),
        lambda folder: pa.table(duckdb.sql(f"from '{folder}/own.parquet'")),
    ],
)
def test_others_read_what_gale_writes(folder, expected, read):
    table = read(folder)
    table.validate(full=True)
    assert_same(table.drop_columns("time").to_pandas(), expected.assign(t=range(ROWS)))
    assert set(np.diff(table["time"].cast(pa.int64()))) == {1000}


@pytest.mark.parametrize(("name", "least"), [("noise", 3.5), ("level", 49), ("count", 5), ("big", 2**32 - 2)])
def test_a_filter_passes_over_no_row_that_it_wants(folder, expected, name, least):
    path, wanted = folder / "own.parquet", (expected[name] >= least).sum()
    found = [
        len(pq.read_table(path, filters=[(name, ">=", least)])),
        len(pl.scan_parquet(path).filter(pl.col(name) >= least).collect()),
        len(duckdb.sql(f"select t from '{path}' where {name} >= {least}").fetchall()),
    ]
    assert wanted > 0 and found == [wanted] * 3


def by_duckdb(options):
    return lambda own, path: duckdb.sql("from own").query("rows", f"copy rows to '{path}' (format parquet, {options})")


def encoded(reals, integers, texts):
    names = {"noise": reals, "level": reals, "count": integers, "big": integers, "word": texts, "label": texts}
    return lambda own, path: pq.write_table(own, path, use_dictionary=False, column_encoding=names)


WRITERS = {
    "deltas": encoded("BYTE_STREAM_SPLIT", "DELTA_BINARY_PACKED", "DELTA_BYTE_ARRAY"),
    "lengths": encoded("PLAIN", "BYTE_STREAM_SPLIT", "DELTA_LENGTH_BYTE_ARRAY"),
    "spark": lambda own, path: pq.write_table(own, path, flavor="spark", version="1.0", write_page_checksum=True),
    "full": lambda own, path: pq.write_table(own, path, dictionary_pagesize_limit=1000, data_page_version="2.0"),
    "polars": lambda own, path: pl.from_arrow(own).write_parquet(path, compression="lz4", row_group_size=30_000),
    "views": lambda own, path: pl.from_arrow(own).write_ipc(path, compression="lz4"),
    "duckdb": by_duckdb("parquet_version v1"),
    "duckdb2": by_duckdb("parquet_version v2, compression zstd"),
    "duckdb2 without dictionaries": by_duckdb("parquet_version v2, dictionary_size_limit 1"),
}


@pytest.mark.parametrize("writer", WRITERS)
def test_gale_reads_what_others_write(tmp_path, folder, expected, writer):
    WRITERS[writer](pq.read_table(folder / "own.parquet"), tmp_path / "a")
    frame = gale.compile("; ".join(f"out {name} = {name}" for name in expected), inputs=tmp_path / "a").to_pandas()
    assert_same(frame, expected)
    assert frame.index[-1] == pd.Timestamp("2025-03-01T00:00:49.999Z")


def test_a_wrong_checksum_is_named(tmp_path):
    table, path = pa.table({"x": [0.25, 0.5]}), tmp_path / "a.parquet"
    pq.write_table(table, path, compression="none", write_page_checksum=True, write_statistics=False)
    path.write_bytes(path.read_bytes().replace(np.float64(0.25).tobytes(), np.float64(0.75).tobytes()))
    with pytest.raises(gale.GaleError, match="is damaged: a page does not match its checksum"):
        gale.series(f'read("{path}")')


@pytest.mark.parametrize("version", ["1.0", "2.0"])
def test_brotli_is_read(tmp_path, version):
    table = pa.table({"x": [0.25, None] * 500})
    pq.write_table(table, tmp_path / "a", compression="brotli", data_page_version=version)
    assert gale.series("fill(x, 1)", inputs=tmp_path / "a").tolist() == [0.25, 1] * 500


@pytest.mark.parametrize("write", [pl.DataFrame.write_parquet, pl.DataFrame.write_ipc])
@pytest.mark.parametrize("odd", [pl.Int128, pl.UInt128])
def test_a_type_outside_the_format_does_not_change_another_column(tmp_path, write, odd):
    write(pl.DataFrame({"wait": [timedelta(seconds=90)], "odd": pl.Series([1], dtype=odd)}), tmp_path / "a")
    assert gale.series(f'read("{tmp_path}/a", "wait")').tolist() == [90]


def test_endless_repeats_of_a_long_text_are_refused(tmp_path):
    texts = pa.DictionaryArray.from_arrays(np.zeros(1_000_000, np.int8), ["a" * 2_000_000])
    feather.write_feather(pa.table({"x": texts}), tmp_path / "a", compression="zstd")
    with pytest.raises(gale.GaleError, match="unpacks to over 128.0 MB"):
        gale.series(f'read("{tmp_path}/a", "x")')
