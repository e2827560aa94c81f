"""Measures the example that draws the Mandelbrot set against the same picture in Numba."""

from math import sqrt

import numpy as np
from numba import njit

import gale
from timing import ROOT, Values, in_process, race, table

WIDTH = 1200
PIXELS = WIDTH * 800
SIZE = (1.2 + 2.4) / WIDTH
ROUNDS = 1000


def mandelbrot(out: Values) -> None:
    for t in range(len(out)):
        a, b = -2.4 + (t % WIDTH + 0.5) * SIZE, 1.2 - (t // WIDTH + 0.5) * SIZE
        x = y = 0.0
        count = 0
        while x * x + y * y <= 4 and count < ROUNDS:
            x, y = x * x - y * y + a, 2 * x * y + b
            count += 1
        if x * x + y * y <= 4:
            out[t, 0] = out[t, 1] = out[t, 2] = 0
            continue
        depth = sqrt(count / 100)
        for part, lead in enumerate((0, 4, 2)):
            pure = max(0, min(1, abs((6 * (0.65 + depth) + lead) % 6 - 3) - 1))
            out[t, part] = min(1, 2 * depth) * (1 - 0.8 * (1 - pure))


def report(rounds: int) -> None:
    program = gale.compile(ROOT / "docs/examples/mandelbrot.gale")
    out = np.ones((PIXELS, 3))
    peer = njit(error_model="numpy")(mandelbrot)
    peer(out)
    if not np.allclose(program.run(PIXELS), out, rtol=0, atol=1e-9):
        raise SystemExit("Numba disagrees with Gale on the Mandelbrot set")
    entrants = {
        "one": in_process(lambda out: program.run(PIXELS, out=out, threads=1), out),
        "all": in_process(lambda out: program.run(PIXELS, out=out), out),
        "Numba": in_process(peer, out),
    }
    one, every, numba = (run.seconds * 1e3 for run in race(entrants, rounds, 1).values())
    heading = ["Example", "Gale", "Numba", "Gale × Numba", "Gale on all threads"]
    row: list[str | float] = ["mandelbrot", one, numba, numba / one, every]
    table("The colours of a 1200 × 800 image: ms on one thread", heading, [row])
