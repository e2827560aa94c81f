"""Prints seeded arguments of the elementary functions with their true results, computed by mpmath.

Each line is a name, the arguments, the double nearest to the result, and how many ULP the result lies above that
double. Doubles are their bits in hexadecimal. The one argument is the number of lines for each function.
From the crate's folder: python scripts/reference.py 250 > tests/elementary/reference.txt
"""

import math
import random
import struct
import sys
from collections.abc import Callable
from fractions import Fraction
from typing import Any

import mpmath as mp

Real = Any  # mpmath has no type stubs.
Draw = Callable[[], float]
DrawPair = Callable[[], tuple[float, float]]
mp.mp.prec = 128
generator = random.Random(1)


def even(low: float, high: float) -> Draw:
    """Evenly spread values."""
    return lambda: generator.uniform(low, high)


def binades(low: int = -1074, high: int = 1023) -> Draw:
    """Positive values with evenly spread exponents."""
    return lambda: math.ldexp(1 + generator.random(), generator.randint(low, high))


def signed(draw: Draw) -> Draw:
    """Values of either sign."""
    return lambda: generator.choice([-1, 1]) * draw()


def around(centre: float) -> Draw:
    """Values at every scale of distance from a point."""
    return lambda: centre * (1 + signed(binades(-53, -3))())


def near_right_angle() -> float:
    """The double nearest to a multiple of π/2."""
    return float(int(binades(0, 52)()) * mp.pi / 2)


def nearest_right_angles() -> list[float]:
    """For each exponent to beyond the vector tiers, doubles closest to multiples of π/2, by continued fractions."""
    with mp.workprec(400):
        half_pi = Fraction(int(mp.ldexp(mp.pi, 299)), 2**300)
    return [
        math.ldexp((Fraction(2) ** exponent / half_pi).limit_denominator(2**bits).denominator, exponent)
        for exponent in range(-52, 24)
        for bits in (53, 52)
    ]


def pair(first: Draw, second: Draw) -> DrawPair:
    """Independent arguments."""
    return lambda: (first(), second())


def similar() -> tuple[float, float]:
    """Two arguments of any size but close to each other's."""
    scale = binades(-1070, 1018)()
    return scale * generator.uniform(-4, 4), scale * generator.uniform(-4, 4)


def power_of(base: Draw) -> DrawPair:
    """A base, and an exponent that takes it anywhere in the range of doubles."""

    def draw() -> tuple[float, float]:
        x = base()
        return x, generator.uniform(-745, 709.7) / (math.log(x) or 1)

    return draw


ANY = signed(binades())
MODERATE = signed(binades(-60, 60))
ANGLES = [ANY, even(-7, 7), even(0, 1e9), signed(binades(-30, 47)), signed(binades(45, 72)), near_right_angle]
UNIT = [signed(binades(high=-1)), even(-1, 1), signed(binades(-60, -1)), signed(around(1)), signed(around(0.5))]
GROWING = [signed(binades(high=9)), even(-1, 1), even(-20, 20), even(-746, 711), signed(binades(-60, 3))]
POSITIVE = [binades(), even(0.5, 2), even(0, 100), around(1), around(math.sqrt(2)), binades(high=-1020)]
PLANE = [pair(ANY, ANY), similar, pair(even(-2, 2), even(-2, 2)), pair(MODERATE, MODERATE)]
POWERS = [
    *(power_of(base) for base in POSITIVE),
    pair(even(0, 10), even(-10, 10)),
    pair(signed(binades(-20, 20)), lambda: generator.randint(-40, 40)),
    pair(binades(-360, 360), lambda: generator.choice([-1, 0.5, 2, 3, 4])),
]
UNARY: dict[str, tuple[Callable[[Real], Real], list[Draw]]] = {
    "sin": (mp.sin, ANGLES),
    "cos": (mp.cos, ANGLES),
    "tan": (mp.tan, ANGLES),
    "asin": (mp.asin, UNIT),
    "acos": (mp.acos, UNIT),
    "atan": (mp.atan, [ANY, MODERATE, even(-3, 3), around(0.5)]),
    "sinh": (mp.sinh, GROWING),
    "cosh": (mp.cosh, GROWING),
    "tanh": (mp.tanh, GROWING),
    "asinh": (mp.asinh, [ANY, MODERATE, even(-3, 3)]),
    "acosh": (mp.acosh, [binades(0), binades(0, 60), even(1, 3), around(1)]),
    "atanh": (mp.atanh, UNIT),
    "exp": (mp.exp, GROWING),
    "ln": (mp.ln, POSITIVE),
    "log2": (lambda x: mp.ln(x) / mp.ln2, POSITIVE),
    "log10": (mp.log10, POSITIVE),
    "cbrt": (lambda x: mp.sign(x) * mp.cbrt(abs(x)), [ANY, even(-8, 8), binades(high=-1020)]),
}
BINARY: dict[str, tuple[Callable[[Real, Real], Real], list[DrawPair]]] = {
    "pow": (mp.power, POWERS),
    "hypot": (mp.hypot, PLANE),
    "atan2": (mp.atan2, PLANE),
}


def emit(name: str, function: Callable[..., Real], *arguments: float) -> bool:
    """Prints one line, unless the result is complex or overflows."""
    result = function(*map(mp.mpf, arguments))
    if not isinstance(result, mp.mpf) or not abs(result) <= sys.float_info.max:
        return False
    nearest = float(result)
    excess = float((result - nearest) / math.ulp(nearest))
    print(name, *(struct.pack(">d", value).hex() for value in (*arguments, nearest)), f"{excess:.3f}")
    return True


def main() -> None:
    """Prints the table."""
    count = int(sys.argv[1])
    for name, (unary, draws) in UNARY.items():
        for _ in range(count):
            while not emit(name, unary, generator.choice(draws)()):
                pass
        if draws is ANGLES:
            for angle in nearest_right_angles():
                emit(name, unary, angle)
    for name, (binary, pairs) in BINARY.items():
        for _ in range(count):
            while not emit(name, binary, *generator.choice(pairs)()):
                pass


if __name__ == "__main__":
    main()
