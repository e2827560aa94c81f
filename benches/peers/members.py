"""Measures many series at once: Monte Carlo paths against a Numba loop over paths, and a fleet written to Parquet."""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow.parquet as pq
from numba import njit
from numpy.random import Generator

import gale
import real_with_numba
from fleet_with_numpy import HOSTS, METRICS, STEPS
from timing import GALE, Filler, Values, in_process, measured, race, table

SIZES = {"garch": (100_000, 252), "heston": (100_000, 252), "regime": (100_000, 252), "lorenz": (1000, 25_200)}
FLEET = f"each $host = 0..{HOSTS}\nshared let load = 50 + 20 sin(2π $t/1440)\n" + "".join(
    f"let noise{n} = 0.9 noise{n}[$t-1] + normR(0, 1)\nout metric{n} = once(unifR(0.5, 1.5)) load + noise{n}\n"
    for n in range(METRICS)
)
# Its keys keep members of a system with no draws from being one and the same.
LORENZ_START = "1 + $path/1000"


def over_paths(one: Callable[[Values, Generator], None]) -> Filler:
    path, rng = njit(one), np.random.default_rng(0)

    def paths(out: Values, rng: Generator) -> None:
        for row in range(len(out)):
            path(out[row], rng)

    compiled = njit(paths)
    return lambda out: compiled(out, rng)


def row(name: str, source: str, rounds: int) -> list[str | float | None]:
    members, steps = SIZES[name]
    source = source.replace("if $t=0: 1 else: x", f"if $t=0: {LORENZ_START} else: x")
    out, program = np.ones((members, steps)), gale.compile(source, paths=members)

    def ours(**options: Any) -> Filler:
        return lambda out: program.run(steps, out=out, **options)

    fills = {"Gale": ours(threads=1), "Numba": over_paths(getattr(real_with_numba, name)), "all": ours()}
    spreads = []
    for fill in fills.values():
        fill(out)
        spreads.append(out.std())
    if not np.allclose(spreads, spreads[0], rtol=0.1 if name == "lorenz" else 0.02):
        raise SystemExit(f"the entrants disagree on {name}: {spreads}")
    best = race({who: in_process(fill, out) for who, fill in fills.items()}, rounds, 1)
    one, theirs, threaded = (run.seconds * 1e9 / out.size for run in best.values())
    return [f"{name}, {members:,} × {steps:,}", one, theirs, theirs / one, threaded, one / threaded]


def fleet(rounds: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fleet.parquet"
        commands = {
            "Gale": [GALE, FLEET, "--to", str(STEPS), "-o", str(path)],
            "Gale on one thread": [GALE, FLEET, "--to", str(STEPS), "-o", str(path), "--threads", "1"],
            "NumPy with PyArrow": [sys.executable, str(Path(__file__).with_name("fleet_with_numpy.py")), str(path)],
        }
        runs: dict[str, list[tuple[float, float | None, float]]] = {who: [] for who in commands}
        for _ in range(rounds):
            for who, words in commands.items():
                runs[who].append((*measured(words), path.stat().st_size / 1e6))
                if pq.read_metadata(path).num_rows != HOSTS * STEPS:
                    raise SystemExit(f"{who} has not written the fleet")
                path.unlink()
    best = {who: min(own) for who, own in runs.items()}
    rows = [[who, *own, best["NumPy with PyArrow"][0] / own[0]] for who, own in best.items()]
    heading = ["Writer", "Seconds", "Peak MB", "File MB", "× NumPy with PyArrow"]
    table(f"{HOSTS:,} hosts by {METRICS} metrics by {STEPS:,} steps to Parquet", heading, rows)


def report(sources: dict[str, str], rounds: int) -> None:
    heading = ["Members × steps", "Gale", "Numba", "Gale × Numba", "Gale on all threads", "× one thread"]
    table("Members: ns per step of one member", heading, (row(name, sources[name], rounds) for name in SIZES))
