"""The workloads in Numba: loops into the caller's buffer, with IEEE arithmetic (no fastmath) and no division checks."""

from collections.abc import Callable
from math import cos, exp, log, sin, sqrt

import numpy as np
from numba import njit, prange
from numpy.random import Generator

import real_with_numba
from timing import Filler, Values

Loop = Callable[[Values, Generator], None]


def sine(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        out[t] = 127 + sin(t) / 2


def pulse(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        out[t] = 255.0 if t % 1000 == 0 else 0.0


def rational(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        out[t] = (0.001 * t + 1) * (0.002 * t - 3) / (0.003 * t + 7) + 0.5 * t


def chirp(out: Values, rng: Generator) -> None:
    for step in prange(len(out)):
        t = float(step)
        out[step] = exp(-t / 5e6) * sin(t * t / 1e9) + sqrt(t) * log(t + 1)


def seasonal(out: Values, rng: Generator) -> None:
    for t in range(len(out)):
        out[t] = 100 + 0.001 * t + 10 * sin(t / 1000) + 3 * cos(t / 77) + 2 * rng.standard_normal()


def seasonal_on_threads(out: Values, rng: Generator) -> None:
    """A Generator cannot be shared between threads, but Numba gives each thread its own legacy one."""
    for t in prange(len(out)):
        out[t] = 100 + 0.001 * t + 10 * sin(t / 1000) + 3 * cos(t / 77) + 2 * np.random.standard_normal()


def brownian(out: Values, rng: Generator) -> None:
    out[:10000] = 50
    out[10000:20000] = y = 100.0
    for t in range(20000, len(out)):
        out[t] = y = y + rng.standard_normal()


def ar2(out: Values, rng: Generator) -> None:
    out[:2] = y = before = 0.0
    for t in range(2, len(out)):
        y, before = 0.6 * y + 0.3 * before + rng.standard_normal(), y
        out[t] = y


def bounded(out: Values, rng: Generator) -> None:
    out[0] = y = 128.0
    for t in range(1, len(out)):
        out[t] = y = max(0.0, min(255.0, y + 40 * rng.standard_normal() / (1 + t / 1000)))


def logistic(out: Values, rng: Generator) -> None:
    out[0] = y = 0.3
    for t in range(1, len(out)):
        out[t] = y = 3.9 * y * (1 - y)


def echo(out: Values, rng: Generator) -> None:
    for t in range(len(out)):
        out[t] = sin(t / 20) if t < 5000 else sin(t / 20) + 0.5 * out[t - 5000]


def reversion(out: Values, rng: Generator) -> None:
    out[0] = y = 10.0
    for t in range(1, len(out)):
        out[t] = y = y + 0.05 * (10 - y) + 0.3 * rng.standard_normal()


def henon(out: Values, rng: Generator) -> None:
    out[:2] = y = before = 0.1
    for t in range(2, len(out)):
        y, before = 1 - 1.4 * (y * y) + 0.3 * before, y
        out[t] = y


def pendulum(out: Values, rng: Generator) -> None:
    out[:2] = y = before = 1.0
    for t in range(2, len(out)):
        y, before = 1.999 * y - 0.999 * before - 0.01 * sin(y) + 0.001 * cos(t / 3), y
        out[t] = y


def modulated(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        out[t] = (1 + 0.5 * sin(t / 500)) * sin(t / 7 + 3 * sin(t / 90))


def staged(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        phase = t % 4000
        if phase < 500 or phase >= 3500:
            out[t] = 0
        elif phase < 1500:
            out[t] = (phase - 500) * 0.255
        elif phase < 3000:
            out[t] = 255
        else:
            out[t] = 128 + 64 * sin(t / 20)


def rare(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        out[t] = exp(sin(t)) * (t + 1) ** 0.3 + log(t + 2) if t % 997 == 0 else 0.001 * t


def gather(out: Values, rng: Generator) -> None:
    out[0] = 0
    for t in range(1, len(out)):
        out[t] = out[t // 2] + t % 2


def held(out: Values, rng: Generator) -> None:
    for interval in prange((len(out) + 99) // 100):
        t = interval * 100
        out[t : t + 100] = 127 + 100 * sin(t / 5000)


def fourier(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        total = 0.0
        for k in range(1, 21):
            total += sin((2 * k - 1) * (t / 100)) / (2 * k - 1)
        out[t] = 4 / np.pi * total


INDEPENDENT: list[Loop] = [sine, pulse, rational, chirp, modulated, staged, rare, held, fourier]
SEQUENTIAL: list[Loop] = [seasonal, brownian, ar2, bounded, logistic, echo, reversion, henon, pendulum, gather]


def filler(name: str, on_threads: bool = False) -> Filler | None:
    """Compiles a workload when it is first called."""
    loops = {loop.__name__: loop for loop in INDEPENDENT + real_with_numba.INDEPENDENT}
    loops |= (
        {"seasonal": seasonal_on_threads}
        if on_threads
        else {loop.__name__: loop for loop in SEQUENTIAL + real_with_numba.SEQUENTIAL}
    )
    if name not in loops:
        return None
    compiled: Loop = njit(parallel=on_threads, error_model="numpy")(loops[name])
    rng = np.random.default_rng(0)
    return lambda out: compiled(out, rng)
