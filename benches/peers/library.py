"""Measures the standard library against SciPy and pandas, and against the same thing written by hand."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfilt

from timing import GALE, Filler, Values, command, in_process, race, repeated, table, with_gale

RNG = np.random.default_rng(0)
VAN_DER_POL = "ode(s -> [s[1], 2*(1 - s[0]*s[0])*s[1] - s[0]], [1, 0], 0.01)[0]"


def rolling(statistic: str, length: int) -> Filler:
    return lambda out: pd.Series(RNG.standard_normal(out=out), copy=False).rolling(length, min_periods=1).agg(statistic)


def pairs(sources: dict[str, str]) -> Iterator[tuple[str, str, str, Filler]]:
    sections = butter(4, 50, fs=1000, output="sos")
    yield (
        "`lowpass` of order 4",
        "lowpass(normR(0, 1), 50Hz, 4)",
        "SciPy",
        lambda out: sosfilt(sections, RNG.standard_normal(out=out)),
    )
    for statistic in ("mean", "max"):
        for length in (10, 100_000):
            call = f"moving_{statistic}(normR(0, 1), {length})"
            yield f"`moving_{statistic}` over {length:,}", call, "pandas", rolling(statistic, length)
    yield "`ode`", VAN_DER_POL, "`vanderpol`", with_gale(sources["vanderpol"], threads=1)


def report(sources: dict[str, str], out: Values, rounds: int) -> None:
    rows: list[list[str | float]] = []
    for name, source, peer, fill in pairs(sources):
        best = race({"ours": in_process(with_gale(source, threads=1), out), "theirs": in_process(fill, out)}, rounds)
        ours, theirs = (run.seconds * 1e9 / len(out) for run in best.values())
        rows.append([name, peer, ours, theirs, theirs / ours])
    table(
        "The library, with its noise: ns per step on one thread",
        ["Function", "Peer", "Gale", "Peer's", "Gale × peer"],
        rows,
    )

    programs = ["sin($t)", "cumsum($t)", "bandpass($t, 9Hz, 50Hz, 4)", VAN_DER_POL]
    best = race({source: repeated(command(GALE, source, "--to", "1"), 10) for source in programs}, 4 * rounds)
    starts = ((f"`{source.split('(')[0]}`", run.seconds * 100) for source, run in best.items())
    table("From a new process to the first value of a function", ["Function", "ms"], starts)
