"""Prints arguments of the complex functions with their true results.

Each line is a name and then the parts of the argument and of the result. Seeded arguments take their results from
mpmath. Lines that start with "special" take theirs from the C library, through NumPy. The one argument is the number
of seeded lines for each function.
From the crate's folder: python scripts/complex_reference.py 120 > tests/complex/reference.txt
"""

import cmath
import itertools
import math
import random
import sys
from collections.abc import Callable
from typing import Any

import mpmath as mp
import numpy as np

Draw = Callable[[], complex]
generator = random.Random(1)
SPECIAL = [0.0, -0.0, 1.0, -1.0, 2.0, -2.0, math.inf, -math.inf, math.nan]
CIRCULAR = ["sin", "cos", "tan", "asin", "acos", "atan"]
ELEMENTARY = ["sqrt", "cbrt", "exp", "ln", *CIRCULAR, *(name + "h" for name in CIRCULAR)]
GAMMA_FAMILY = {"gamma": mp.gamma, "invgamma": mp.rgamma, "loggamma": mp.loggamma, "digamma": mp.digamma}


def binade(low: int = -1074, high: int = 1023) -> float:
    """A value of either sign with an evenly spread exponent."""
    return generator.choice([-1, 1]) * math.ldexp(1 + generator.random(), generator.randint(low, high))


def square(size: float) -> Draw:
    """Evenly spread points."""
    return lambda: complex(generator.uniform(-size, size), generator.uniform(-size, size))


def either_axis(draw: Draw) -> Draw:
    """Points as drawn, or turned by a right angle."""
    return lambda: draw() * generator.choice([1, 1j])


def around(*centres: float) -> Draw:
    """Points at every scale of distance from one of the centres."""
    return lambda: generator.choice(centres) + square(1)() * binade(-52, 0)


def beside(*centres: float) -> Draw:
    """Points straight above or below one of the centres."""
    return lambda: complex(generator.choice(centres), binade(high=0))


EXTREME: list[Draw] = [
    lambda: complex(binade(), binade()),
    lambda: complex(binade(1015), binade(1015)),
    lambda: complex(binade(high=-1015), binade(high=-1015)),
]
ELEMENTARY_DRAWS: list[Draw] = [
    *EXTREME,
    square(2),
    square(30),
    lambda: complex(binade(-35, 35), binade(-35, 35)),
    lambda: cmath.rect(1, generator.uniform(-4, 4)),
    either_axis(lambda: complex(generator.uniform(-3, 3), binade(high=-10))),
    either_axis(around(-1, 1, math.pi / 2)),
    either_axis(beside(-1, 1)),
    either_axis(lambda: complex(generator.uniform(-1500, 1500), binade(high=3))),
    either_axis(lambda: complex(generator.choice([-710, 355, 710]) + generator.uniform(-2, 2), binade(-2, 3))),
]
GAMMA_DRAWS: list[Draw] = [
    *EXTREME,
    square(3),
    square(10),
    square(20),
    square(170),
    around(1, 2, 1.4616321449683622),
    around(0, -1, -2, -7, -15),
    beside(0, -1, -4, -19),
    lambda: complex(generator.uniform(-20, 20), binade(high=0)),
    lambda: complex(generator.uniform(-20, 20), 0),
]


def double(value: Any) -> float:
    """The nearest double, without building a number whose exponent is far out of range."""
    if abs(value) > mp.ldexp(1, 1025):
        return math.inf if value > 0 else -math.inf
    return 0.0 if abs(value) < mp.ldexp(1, -1080) else float(value)


def true_result(name: str, z: complex) -> complex:
    """The result by mpmath, with enough bits for a part that is 2^2100 times smaller than the other."""
    with mp.workprec(160 if name in GAMMA_FAMILY else 4400):
        if name in GAMMA_FAMILY and name != "digamma" and max(abs(z.real), abs(z.imag)) > 1e6:
            logarithm = mp.loggamma(z)
            value = logarithm if name == "loggamma" else mp.exp(logarithm if name == "gamma" else -logarithm)
        else:
            value = (GAMMA_FAMILY.get(name) or getattr(mp, name))(mp.mpc(z))
        return complex(double(value.real), double(value.imag))


def line(name: str, z: complex, result: complex) -> str:
    """One row of the table."""
    return " ".join([name, *(repr(part).removesuffix(".0") for part in (z.real, z.imag, result.real, result.imag))])


def main() -> None:
    """Prints the table."""
    for name in [*ELEMENTARY, *GAMMA_FAMILY]:
        draws = GAMMA_DRAWS if name in GAMMA_FAMILY else ELEMENTARY_DRAWS
        for draw in itertools.islice(itertools.cycle(draws), int(sys.argv[1])):
            z = draw()
            print(line(name, z, true_result(name, z)))
    np.seterr(all="ignore")
    for name in ELEMENTARY:
        if name != "cbrt":  # C has no complex cube root.
            function = getattr(np, "log" if name == "ln" else "arc" + name[1:] if name[0] == "a" else name)
            for z in itertools.starmap(complex, itertools.product(SPECIAL, SPECIAL)):
                print("special", line(name, z, complex(function(z))))


if __name__ == "__main__":
    main()
