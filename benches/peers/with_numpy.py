"""The workloads that whole-array operations can state, in NumPy with SciPy and in numexpr.

The array of steps is made beforehand and not timed. A nonlinear recurrence would need a Python loop, and is left out.
"""

from collections.abc import Callable
from functools import cache

import numexpr
import numpy as np
from scipy.signal import lfilter, sosfilt

from timing import Filler, Values

RNG = np.random.default_rng(0)


@cache
def steps(count: int) -> Values:
    return np.arange(count, dtype=np.float64)


def sine(t: Values, out: Values) -> None:
    np.sin(t, out=out)
    out /= 2
    out += 127


def pulse(t: Values, out: Values) -> None:
    out[:] = np.where(t.astype(np.int32) % 1000 == 0, 255.0, 0.0)


def rational(t: Values, out: Values) -> None:
    np.add((0.001 * t + 1) * (0.002 * t - 3) / (0.003 * t + 7), 0.5 * t, out=out)


def chirp(t: Values, out: Values) -> None:
    np.add(np.exp(-t / 5e6) * np.sin(t * t / 1e9), np.sqrt(t) * np.log(t + 1), out=out)


def seasonal(t: Values, out: Values) -> None:
    RNG.standard_normal(out=out)
    out *= 2
    out += 100 + 0.001 * t + 10 * np.sin(t / 1000) + 3 * np.cos(t / 77)


def brownian(t: Values, out: Values) -> None:
    out[:10000], out[10000:20000] = 50, 100
    RNG.standard_normal(out=out[20000:])
    np.cumsum(out[19999:], out=out[19999:])


def ar2(t: Values, out: Values) -> None:
    RNG.standard_normal(out=out)
    out[:2] = 0
    out[:] = lfilter([1], [1, -0.6, -0.3], out)


def echo(t: Values, out: Values) -> None:
    np.sin(np.divide(t, 20, out=out), out=out)
    for start in range(5000, len(out), 5000):
        row = out[start : start + 5000]
        row += 0.5 * out[start - 5000 : start - 5000 + len(row)]


def reversion(t: Values, out: Values) -> None:
    RNG.standard_normal(out=out)
    out[0] = 0
    np.add(lfilter([0.3], [1, -0.95], out), 10, out=out)


def modulated(t: Values, out: Values) -> None:
    np.multiply(1 + 0.5 * np.sin(t / 500), np.sin(t / 7 + 3 * np.sin(t / 90)), out=out)


def staged(t: Values, out: Values) -> None:
    phase = t.astype(np.int32) % 4000
    out[:] = np.select([phase < 500, phase < 1500, phase < 3000], [0, (phase - 500) * 0.255, 255])
    waving = (phase >= 3000) & (phase < 3500)
    out[waving] = 128 + 64 * np.sin(t[waving] / 20)


def rare(t: Values, out: Values) -> None:
    np.multiply(t, 0.001, out=out)
    few = t[::997]
    out[::997] = np.exp(np.sin(few)) * (few + 1) ** 0.3 + np.log(few + 2)


def held(t: Values, out: Values) -> None:
    out.reshape(-1, 100)[:] = (127 + 100 * np.sin(t[::100] / 5000))[:, None]


def gbm(t: Values, out: Values) -> None:
    RNG.standard_normal(out=out)
    out *= 0.001
    out += 0.000001
    np.exp(out, out=out)
    out[0] = 100
    np.cumprod(out, out=out)


def biquads(t: Values, out: Values) -> None:
    RNG.random(out=out)
    out *= 2
    out -= 1
    out[:] = sosfilt([[0.02, 0.04, 0.02, 1, -1.56, 0.64], [0.02, 0.04, 0.02, 1, -1.7, 0.78]], out)


def oscillator(t: Values, out: Values) -> None:
    np.sin(2 * np.pi * np.cumsum(0.01 + 0.002 * np.sin(t / 5000)), out=out)


def counts(t: Values, out: Values) -> None:
    out[:] = RNG.poisson(20 + 10 * np.sin(t / 1440))


def protocol(t: Values, out: Values) -> None:
    step = t.astype(np.int32)
    clock = step % 600000
    out[:] = np.where((step >= 3600) & (clock >= 5000) & (clock < 7000) & (step % 100 < 10), 200.0, 0.0)
    probing = (clock >= 8000) & (clock < 9000)
    out[probing] = np.array([0, 80, 255])[step[probing] // 600000 % 3]


def iq(t: Values, out: Values) -> None:
    np.multiply(np.exp(1j * (t * t / 1e9)).real, np.sin(0.001 * t + 0.3j).imag, out=out)


def queue(t: Values, out: Values) -> None:
    RNG.standard_exponential(out=out)
    np.cumsum(out / 1.25 - RNG.standard_exponential(len(out)), out=out)
    out -= np.minimum(np.minimum.accumulate(out), 0)


ARRAYS: list[Callable[[Values, Values], None]] = [
    *(sine, pulse, rational, chirp, seasonal, brownian, ar2, echo),
    *(reversion, modulated, staged, rare, held),
    *(gbm, biquads, oscillator, counts, protocol, iq, queue),
]

EXPRESSIONS = {
    "sine": "127 + sin(t)/2",
    "pulse": "where(t % 1000 == 0, 255.0, 0.0)",
    "rational": "(0.001*t + 1)*(0.002*t - 3)/(0.003*t + 7) + 0.5*t",
    "chirp": "exp(-t/5e6)*sin(t*t/1e9) + sqrt(t)*log(t + 1)",
    "seasonal": "100 + 0.001*t + 10*sin(t/1000) + 3*cos(t/77) + 2*noise",
    "modulated": "(1 + 0.5*sin(t/500))*sin(t/7 + 3*sin(t/90))",
    "staged": "where(t%4000 < 500, 0, where(t%4000 < 1500, (t%4000 - 500)*0.255,"
    " where(t%4000 < 3000, 255, where(t%4000 < 3500, 128 + 64*sin(t/20), 0))))",
    "rare": "where(t % 997 == 0, exp(sin(t))*(t + 1)**0.3 + log(t + 2), 0.001*t)",
}


def filler(name: str) -> Filler | None:
    arrays = next((arrays for arrays in ARRAYS if arrays.__name__ == name), None)
    return arrays and (lambda out: arrays(steps(len(out)), out))


def numexpr_filler(name: str, threads: int) -> Filler | None:
    def fill(out: Values) -> None:
        numexpr.set_num_threads(threads)
        if "noise" in EXPRESSIONS[name]:
            RNG.standard_normal(out=out)
        numexpr.evaluate(EXPRESSIONS[name], local_dict={"t": steps(len(out)), "noise": out}, out=out)

    return fill if name in EXPRESSIONS else None
