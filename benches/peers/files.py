"""Measures generating a series and writing it to a file: the whole command, against libraries already imported."""

import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
import polars as pl

from timing import GALE, Entrant, Run, Values, command, race, table
from with_numpy import seasonal

STEPS = 10**7

Writer = Callable[[Path, Values], None]


def write_csv(path: Path, values: Values) -> None:
    pl.DataFrame({"t": np.arange(STEPS), "value": values}).write_csv(path)


def write_npy(path: Path, values: Values) -> None:
    np.save(path, values)


def from_numpy(path: Path, write: Writer) -> Entrant:
    def run() -> Run:
        start = time.perf_counter()
        values = np.empty(STEPS)
        seasonal(np.arange(STEPS, dtype=np.float64), values)
        write(path, values)
        return Run(time.perf_counter() - start, np.empty(0))

    return run


def afresh(path: Path, entrant: Entrant) -> Entrant:
    """Removes the file after each run, untimed, so that nobody pays for freeing or flushing an earlier one."""

    def run() -> Run | None:
        result = entrant()
        path.unlink()
        return result

    return run


def file_rows(source: str, folder: Path, rounds: int) -> Iterator[list[str | float]]:
    for extension, peer, write in (("csv", "NumPy and Polars", write_csv), ("npy", "NumPy", write_npy)):
        path = folder / f"seasonal.{extension}"
        words = [GALE, source, "--to", str(STEPS), "-o", str(path)]
        entrants = {"peer": from_numpy(path, write), "one": command(*words, "--threads", "1"), "all": command(*words)}
        best = race({name: afresh(path, entrant) for name, entrant in entrants.items()}, rounds, 1)
        ms = {name: run.seconds * 1e3 for name, run in best.items()}
        yield [f"{extension.upper()}, against {peer}", ms["peer"], ms["one"], ms["all"], ms["peer"] / ms["all"]]


def report(sources: dict[str, str], rounds: int) -> None:
    heading = ["Format", "Peer", "Command on one thread", "Command", "Peer ÷ command"]
    with tempfile.TemporaryDirectory() as folder:
        rows = file_rows(sources["seasonal"], Path(folder), rounds)
        table("Generating and writing 10^7 steps of `seasonal`: ms", heading, rows)
