"""Measures a 20-hour protocol of 10,000 shuffled, jittered trials against a Numba loop that fills the same arrays."""

from math import ceil, pi, sin

import numpy as np
from numba import njit
from numpy.random import Generator

import gale
from timing import GALE, Filler, Values, in_process, measured, race, table

STEPS = 72_000_000
TRIALS = """
option to = 20h
out [light, tone, marker] = sequence {
    5min: [0, 0, 0]
    repeat(%d) {
        repeat(kind: shuffleR(transform(0..%d, k -> k %% 4))) {
            let gap = unifR(5s, 8.2s)
            500ms: [255 pulse(20Hz, 10ms), [0.01, 0.1, 0.3, 1][kind] sine(100Hz), kind + 1]
            gap: [0, 0, 0]
        }
    }
}
"""


def by_hand(out: Values, rng: Generator, block: int) -> None:
    light, tone, marker = out[0], out[1], out[2]
    kinds, place, step = np.arange(block) % 4, 300_000.0, 300_000
    light[:step] = tone[:step] = marker[:step] = 0
    for _ in range(10_000 // block):
        rng.shuffle(kinds)
        for kind in kinds:
            level = (0.01, 0.1, 0.3, 1.0)[kind]
            for t in range(500):
                light[step + t] = 255.0 if t % 50 < 10 else 0.0
                tone[step + t] = level * sin(2 * pi * 0.1 * t)
                marker[step + t] = kind + 1
            place += 500 + rng.uniform(5000, 8200)
            end = ceil(place)
            light[step + 500 : end] = tone[step + 500 : end] = marker[step + 500 : end] = 0
            step = end
    light[step:] = tone[step:] = marker[step:] = 0


def row(out: Values, block: int, rounds: int) -> list[str | float | None]:
    source, rng = TRIALS % (10_000 // block, block), np.random.default_rng(0)
    program, compiled = gale.compile(source), njit(by_hand)
    arrays = dict(zip(program.channels, out, strict=True))
    fills: dict[str, Filler] = {
        "Gale": lambda _: program.run(out=arrays, threads=1),
        "Numba": lambda out: compiled(out, rng, block),
        "all": lambda _: program.run(out=arrays),
    }
    for name, fill in fills.items():
        out.fill(7)
        fill(out)
        if (out[0].sum(), out[2].sum(), round((out[1] ** 2).sum(), -1)) != (255e6, 12.5e6, 687_560):
            raise SystemExit(f"{name} does not play the protocol")
    best = race({name: in_process(fill, out) for name, fill in fills.items()}, rounds, 1)
    ours, theirs, threaded = (run.seconds * 1e3 for run in best.values())
    seconds, megabytes = measured([GALE, "stats", source])
    return [f"in blocks of {block:,}", ours, theirs, theirs / ours, threaded, seconds * 1e3, megabytes]


def report(rounds: int) -> None:
    out = np.ones((3, STEPS))
    heading = ["Shuffled", "Gale", "Numba", "Gale × Numba", "Gale on all threads", "`gale stats`", "Its peak MB"]
    table("20 hours of three channels with 10,000 trials: ms", heading, [row(out, n, rounds) for n in (4, 10_000)])
