"""Measures 20 hours of a go/no-go task with a simulated animal against the same state machine in Numba."""

from math import ceil
from pathlib import Path

import numpy as np
from numba import njit
from numpy.random import Generator

import gale
from timing import GALE, Filler, Values, in_process, measured, race, table

STEPS = 72_000_000
TASK = Path(__file__).parents[2] / "docs/examples/go_nogo.gale"
GAP, CUE, WINDOW, REWARD, TIMEOUT = range(5)


def by_hand(out: Values, rng: Generator, always_draws: bool) -> None:
    """The task says that the animal may lick at any step. It is quicker to ask only where the task looks at it."""
    tone, valve = out[0], out[1]
    state, place, go = TIMEOUT, 0.0, False
    end = 0
    for step in range(len(tone)):
        lick = (always_draws or state == WINDOW) and rng.random() < 1 / 3000 and state == WINDOW
        if lick:
            place, end = float(step), step
        while step >= end:
            if state == GAP:
                state, place = CUE, place + 500
            elif state == CUE:
                state, place = WINDOW, place + 2000
            elif state == WINDOW and lick:
                state, place = (REWARD, place + 50) if go else (TIMEOUT, place + 6000)
            else:
                state, place, go = GAP, place + rng.uniform(2000, 4000), rng.random() < 0.5
            end = ceil(place)
        tone[step] = (1 if go else 2) if state == CUE else 0
        valve[step] = 1 if state == REWARD else 0


def report(rounds: int) -> None:
    out, rng = np.ones((2, STEPS)), np.random.default_rng(0)
    program, compiled = gale.compile(TASK, {"trials": 10**6}), njit(by_hand)
    arrays = dict(zip(program.channels, out, strict=True))
    fills: dict[str, Filler] = {
        "Gale": lambda _: program.run(STEPS, out=arrays, threads=1),
        "at every step": lambda out: compiled(out, rng, True),
        "only while it waits": lambda out: compiled(out, rng, False),
    }
    for name, fill in fills.items():
        fill(out)
        if not np.allclose(out.mean(axis=1), [0.116, 0.00189], rtol=0.06):
            raise SystemExit(f"{name} does not play the task")
    best = race({name: in_process(fill, out) for name, fill in fills.items()}, rounds, 1)
    times = {name: run.seconds * 1e3 for name, run in best.items()}
    ours, heading = times.pop("Gale"), ["Numba draws a lick", "Gale", "Numba", "Gale × Numba"]
    title = "20 hours of a go/no-go task: ms on one thread"
    table(title, heading, ([name, ours, theirs, theirs / ours] for name, theirs in times.items()))

    check = [GALE, "check", str(TASK), "--set", "trials=1e6"]
    runs = {"1 animal, 20 hours": ["--to", "20h"], "1 animal, 200 hours": ["--to", "200h"]}
    runs["1,000 animals, 10 minutes"] = ["--to", "10min", "--paths", "1000"]
    rows = ([name, *measured([*check, *options])] for name, options in runs.items())
    table("`gale check` of that task, on all threads", ["Run", "Seconds", "Peak MB"], rows)
