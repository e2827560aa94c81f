"""Prints src/elementary/coefficients.rs: every fitted polynomial and split constant of the elementary functions.

Needs mpmath. From the crate's folder: python scripts/coefficients.py > src/elementary/coefficients.rs
"""

from collections.abc import Callable
from typing import Any

import mpmath as mp

Real = Any  # mpmath has no type stubs.
mp.mp.prec = 400

HEADER = """//! Fitted polynomials, lowest power first, and constants split into doubles, largest first.
//!
//! Written by `scripts/coefficients.py`: change that script, not this file.

#![allow(clippy::approx_constant, reason = "the first part of a split constant is the usual constant")]"""


def emit(name: str, summary: str, values: list[float]) -> None:
    """Prints one Rust constant."""
    print(f"\n/// {summary}\n#[rustfmt::skip]\npub(super) const {name}: [f64; {len(values)}] = [")
    for value in values:
        print(f"    {value!r},")
    print("];")


def split(name: str, summary: str, value: Real, count: int) -> None:
    """Prints a constant as a sum of doubles."""
    parts: list[float] = []
    for _ in range(count):
        parts.append(float(value - mp.fsum(parts)))
    emit(name, summary, parts)


def fit(name: str, summary: str, function: Callable[[Real], Real], low: float, high: float, count: int) -> None:
    """Prints a least-squares fit at Chebyshev nodes, which is close to the minimax polynomial.

    Coefficients are rounded one at a time and the rest fitted again, so that they make up for the rounding.
    """
    nodes = [(low + high) / 2 + (high - low) / 2 * mp.cospi(mp.mpf(2 * i + 1) / 128) for i in range(64)]
    residuals = [function(x) for x in nodes]
    coefficients: list[float] = []
    for first in range(count):
        powers = mp.matrix([[x**power for power in range(first, count)] for x in nodes])
        coefficients.append(float(mp.lu_solve(powers.T * powers, powers.T * mp.matrix(residuals))[0]))
        residuals = [residual - coefficients[-1] * x**first for residual, x in zip(residuals, nodes, strict=True)]
    error = float(max(abs(residual) for residual in residuals))
    emit(name, f"{summary} on [{low}, {high}], to {error:.0e}.", coefficients)


def odd_tail(function: Callable[[Real], Real]) -> Callable[[Real], Real]:
    """(f(x) - x) / x³ as a function of x²."""
    return lambda z: (function(mp.sqrt(z)) / mp.sqrt(z) - 1) / z


def main() -> None:
    """Prints the file."""
    print(HEADER)
    split("HALF_PI", "π/2.", mp.pi / 2, 4)
    split("LN_2", "ln 2.", mp.ln2, 2)
    split("LOG2_E", "1 / ln 2.", 1 / mp.ln2, 2)
    split("LOG10_E", "1 / ln 10.", 1 / mp.ln10, 2)
    split("TWO_THIRDS", "2/3.", mp.mpf(2) / 3, 2)
    split("CBRT_2", "∛2.", mp.cbrt(2), 1)
    fit("SIN", "(sin x - x) / x³ in x²", odd_tail(mp.sin), 0, 0.63, 6)
    fit("COS", "(cos x - 1 + x²/2) / x⁴ in x²", lambda z: (mp.cos(mp.sqrt(z)) - 1 + z / 2) / z**2, 0, 0.63, 6)
    fit("ASIN", "(asin x - x) / x³ in x²", odd_tail(mp.asin), 0, 0.25, 13)
    fit("ATAN", "(atan x - x) / x³ in x²", odd_tail(mp.atan), 0, 0.25, 13)
    fit("EXP", "(exp x - 1 - x) / x²", lambda x: (mp.expm1(x) - x) / x**2, -0.3466, 0.3466, 10)
    fit("EXP_WIDE", "(exp x - 1 - x - x²/2) / x³", lambda x: (mp.expm1(x) - x - x**2 / 2) / x**3, -0.3466, 0.3466, 10)
    atanh_tail = odd_tail(mp.atanh)
    fit("LN", "2 (atanh x - x) / x³ in x²", lambda z: 2 * atanh_tail(z), 0, 0.02944, 7)
    fit("LN_WIDE", "2 (atanh x - x - x³/3) / x⁵ in x²", lambda z: (6 * atanh_tail(z) - 2) / (3 * z), 0, 0.02944, 8)
    fit("INVERSE_CBRT", "1 / ∛x", lambda x: 1 / mp.cbrt(x), 0.707, 1.415, 7)


if __name__ == "__main__":
    main()
