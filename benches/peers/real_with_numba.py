"""The real programs and the recurrences in Numba, with their state in local variables."""

import cmath
from collections.abc import Callable
from math import cos, exp, pi, sin, sqrt

from numba import prange
from numpy.random import Generator

from timing import Values


def gbm(out: Values, rng: Generator) -> None:
    out[0] = y = 100.0
    for t in range(1, len(out)):
        out[t] = y = y * exp(0.000001 + 0.001 * rng.standard_normal())


def garch(out: Values, rng: Generator) -> None:
    h = 1.0
    for t in range(len(out)):
        out[t] = r = sqrt(h) * rng.standard_normal()
        h = 0.05 + 0.1 * (r * r) + 0.85 * h


def heston(out: Values, rng: Generator) -> None:
    u, s = 0.04, 0.0
    for t in range(len(out)):
        a = rng.standard_normal()
        b = -0.7 * a + 0.714 * rng.standard_normal()
        u = max(0.0, u + 0.002 * (0.04 - u) + 0.01 * sqrt(u) * b)
        out[t] = s = s - 0.0005 * u + 0.03 * sqrt(u) * a


def regime(out: Values, rng: Generator) -> None:
    is_wild = False
    for t in range(len(out)):
        u = rng.random()
        is_wild = u >= 0.05 if is_wild else u < 0.01
        z = rng.standard_normal()
        out[t] = -0.3 + 3 * z if is_wild else 0.1 + z


def biquads(out: Values, rng: Generator) -> None:
    x1 = x2 = y1 = y2 = z1 = z2 = 0.0
    for t in range(len(out)):
        x = 2 * rng.random() - 1
        y = 0.02 * x + 0.04 * x1 + 0.02 * x2 + 1.56 * y1 - 0.64 * y2
        out[t] = z = 0.02 * y + 0.04 * y1 + 0.02 * y2 + 1.7 * z1 - 0.78 * z2
        x1, x2, y1, y2, z1, z2 = x, x1, y, y1, z, z1


def neuron(out: Values, rng: Generator) -> None:
    out[0] = v = -65.0
    u = -13.0
    for t in range(1, len(out)):
        if v >= 30:
            v, u = -65.0, u + 8
        else:
            v, u = v + 0.1 * (0.04 * (v * v) + 5 * v + 140 - u + 10), u + 0.002 * (0.2 * v - u)
        out[t] = v


def vanderpol(out: Values, rng: Generator) -> None:
    def f(a: float, b: float) -> float:
        return 2 * (1 - a * a) * b - a

    out[0] = a = 1.0
    b = 0.0
    for t in range(1, len(out)):
        k1 = f(a, b)
        b2 = b + 0.005 * k1
        k2 = f(a + 0.005 * b, b2)
        b3 = b + 0.005 * k2
        k3 = f(a + 0.005 * b2, b3)
        b4 = b + 0.01 * k3
        k4 = f(a + 0.01 * b3, b4)
        a, b = a + 0.01 / 6 * (b + 2 * b2 + 2 * b3 + b4), b + 0.01 / 6 * (k1 + 2 * k2 + 2 * k3 + k4)
        out[t] = a


def mackey(out: Values, rng: Generator) -> None:
    out[:171] = x = 1.2
    for t in range(171, len(out)):
        d = out[t - 170]
        out[t] = x = x + 0.1 * (0.2 * d / (1 + d**10) - 0.1 * x)


def oscillator(out: Values, rng: Generator) -> None:
    phase = 0.0
    for t in range(len(out)):
        phase = phase + 0.01 + 0.002 * sin(t / 5000)
        if phase >= 1:
            phase -= 1
        out[t] = sin(2 * pi * phase)


def refractory(out: Values, rng: Generator) -> None:
    since = 0
    for t in range(len(out)):
        since = 0 if since >= 5 and rng.random() < 0.02 else since + 1
        out[t] = 255.0 if since == 0 else 0.0


def spikes(out: Values, rng: Generator) -> None:
    y = 0.0
    for t in range(len(out)):
        out[t] = y = rng.gamma(2.0, 40.0) if rng.random() < 0.01 else 0.9 * y + 0.01


def hawkes(out: Values, rng: Generator) -> None:
    rate, n = 0.0, 0
    for t in range(len(out)):
        rate = 0.01 + 0.95 * (rate - 0.01) + 0.03 * n
        out[t] = n = rng.poisson(rate)


def counts(out: Values, rng: Generator) -> None:
    for t in range(len(out)):
        out[t] = rng.poisson(20 + 10 * sin(t / 1440))


def protocol(out: Values, rng: Generator) -> None:
    for t in prange(len(out)):
        clock = t % 600000
        if t >= 3600 and 5000 <= clock < 7000 and t % 100 < 10:
            out[t] = 200
        elif 8000 <= clock < 9000:
            out[t] = (0, 80, 255)[t // 600000 % 3]
        else:
            out[t] = 0


def iq(out: Values, rng: Generator) -> None:
    for step in prange(len(out)):
        t = float(step)
        out[step] = cmath.exp(1j * (t * t / 1e9)).real * cmath.sin(0.001 * t + 0.3j).imag


def leaky(out: Values, rng: Generator) -> None:
    v = 0.0
    for t in range(len(out)):
        out[t] = v = 0.0 if v >= 1 else v + 0.02 * (1.1 - v) + 0.03 * rng.standard_normal()


def duffing(out: Values, rng: Generator) -> None:
    x = v = 0.0
    for t in range(len(out)):
        v = v + 0.01 * (0.3 * cos(t * 0.012) - 0.2 * v + x - x**3)
        out[t] = x = x + 0.01 * v


def kalman(out: Values, rng: Generator) -> None:
    p = x = 0.0
    for t in range(len(out)):
        z = sin(t / 300) + 0.5 * rng.standard_normal()
        guess = p + 0.001
        gain = guess / (guess + 0.25)
        p = (1 - gain) * guess
        out[t] = x = x + gain * (z - x)


def queue(out: Values, rng: Generator) -> None:
    wait = 0.0
    for t in range(len(out)):
        out[t] = wait = max(0.0, wait + rng.standard_exponential() / 1.25 - rng.standard_exponential())


def envelope(out: Values, rng: Generator) -> None:
    e = 0.0
    for t in range(len(out)):
        x = abs((2 * rng.random() - 1) * sin(t / 2000))
        out[t] = e = e + 0.1 * (x - e) if x > e else 0.995 * e


def implicit(out: Values, rng: Generator) -> None:
    y = 0.0
    for t in range(len(out)):
        drive, x = sin(t / 50), y
        for _ in range(3):
            x = x - (x + 0.1 * x * x * x - y - 0.1 * drive) / (1 + 0.3 * x * x)
        out[t] = y = x


def coupled(out: Values, rng: Generator) -> None:
    a = b = 0.0
    for t in range(len(out)):
        pull = 0.004 * sin(b - a)
        a, b = a + 0.01 + pull, b + 0.02 - pull
        out[t] = cos(a) + cos(b)


def lorenz(out: Values, rng: Generator) -> None:
    out[0] = x = y = z = 1.0
    for t in range(1, len(out)):
        x, y, z = x + 0.01 * (y - x), y + 0.001 * (x * (28 - z) - y), z + 0.001 * (x * y - 8 / 3 * z)
        out[t] = x


INDEPENDENT: list[Callable[[Values, Generator], None]] = [protocol, iq]
SEQUENTIAL: list[Callable[[Values, Generator], None]] = [
    *(gbm, garch, heston, regime, biquads, neuron, vanderpol, mackey, oscillator, refractory),
    *(spikes, hawkes, counts, leaky, duffing, kalman, queue, envelope, implicit, coupled, lorenz),
]
