"""Measures reading a CSV file, adding noise and writing Parquet, and the fields of the calendar, against pandas."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow.parquet as pq

import gale
from timing import GALE, Filler, Values, in_process, measured, race, repeated, table

ROWS = 10**7
RECORDING = "out level = 100 + 10 sin(2π $t / 1d) + normR(0, 1)"
WITH_PANDAS = """
import sys, numpy as np, pandas as pd
frame = pd.read_csv(sys.argv[1], parse_dates=["time"], engine=sys.argv[3])
frame["level"] += np.random.default_rng(0).normal(0, 1, len(frame))
frame.to_parquet(sys.argv[2])
"""


def file_rows(folder: Path, rounds: int) -> Iterator[list[str | float | None]]:
    given, made = str(folder / "in.csv"), folder / "out.parquet"
    ours = [GALE, "out level = level + normR(0, 1)", "--input", given, "-o", str(made)]
    commands = {
        "Gale": ours,
        "pandas": [sys.executable, "-c", WITH_PANDAS, given, str(made), "c"],
        "pandas with PyArrow's parser": [sys.executable, "-c", WITH_PANDAS, given, str(made), "pyarrow"],
    }
    for rows, entrants, tries in ((ROWS, commands, rounds), (10 * ROWS, {"Gale": ours}, 1)):
        subprocess.run(
            [GALE, RECORDING, "--start", "2020-01-01", "--step", "1s", "--to", str(rows), "-r", "3", "-o", given],
            check=True,
        )
        runs: dict[str, list[tuple[float, float | None]]] = {who: [] for who in entrants}
        for _ in range(tries):
            for who, words in entrants.items():
                runs[who].append(measured(words))
                if pq.read_metadata(made).num_rows != rows:
                    raise SystemExit(f"{who} has not written all the rows")
                made.unlink()
        for who, own in runs.items():
            yield [f"{who}, {rows:,} rows", *min(own), min(own)[0] / min(runs["Gale"])[0]]


def field_row(name: str, step: str, out: Values, rounds: int) -> list[str | float | None]:
    program = gale.compile(f"{name}($t)", step=step, origin="2020-01-01", tz="Europe/Berlin")
    times = pd.date_range("2020-01-01", periods=len(out), freq=step, tz="Europe/Berlin")
    attribute = "day_of_week" if name == "weekday" else name
    if not np.array_equal(program.run(len(out)), getattr(times, attribute)):
        raise SystemExit(f"pandas disagrees with Gale on {name}")
    # An index remembers its fields, so each try gets one of its own, which shares the times.
    fills: dict[str, Filler] = {
        "Gale": lambda out: program.run(len(out), out=out, threads=1),
        "pandas": lambda _: getattr(times[:], attribute),
    }
    # A call of under a millisecond would mostly measure the cold caches that the other entrant has left.
    calls = ROWS // len(out)
    best = race({who: repeated(in_process(fill, out), calls) for who, fill in fills.items()}, rounds, 1)
    ours, theirs = (run.seconds * 1e9 / (calls * len(out)) for run in best.values())
    return [f"`{name}`, a step of {step}", ours, theirs, theirs / ours]


def report(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        heading = ["Whole process", "Seconds", "Peak MB", "× Gale's time"]
        table("CSV with times in, noise added, Parquet out", heading, file_rows(Path(folder), rounds // 4 + 1))
    cases = [
        (name, step, np.ones(steps)) for name in ("hour", "weekday") for step, steps in (("1s", ROWS), ("1h", 87_660))
    ]
    rows = (field_row(name, step, out, rounds) for name, step, out in cases)
    table("The calendar in a zone: ns per step on one thread", ["Function", "Gale", "pandas", "Gale × pandas"], rows)
