"""The types of arguments, and their conversion to what the compiled core takes."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Mapping, Sequence
from datetime import timedelta
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Source: TypeAlias = str | os.PathLike[str]
Duration: TypeAlias = int | float | str | timedelta | np.integer[Any] | np.timedelta64
Parameter: TypeAlias = "Duration | complex | np.number[Any] | np.bool_ | NDArray[Any] | Sequence[Parameter]"
Parameters: TypeAlias = Mapping[str, Parameter]
Arrays: TypeAlias = NDArray[Any] | Mapping[str, NDArray[Any]]


class CompileOptions(TypedDict, total=False):
    """The options that are part of what a program means. See `Program`."""

    default: float
    out_of_bounds: float
    tolerance: float
    type: Literal["real", "int", "bool", "text", "complex", "colour"] | None
    rate: float | Fraction | str | None
    step: str | timedelta | np.timedelta64 | None
    max_iterations: int
    imports: bool


class RunOptions(TypedDict, total=False):
    """The options of one run, none of which changes a value. See `Program.run`."""

    engine: Literal["vm", "walker"]
    jit: Literal["auto", "on", "off"]
    simd: Literal["auto", "none", "avx2", "avx512", "neon"]
    threads: int | None
    max_memory: int | None
    budget: int | None


class Options(CompileOptions, RunOptions):
    """All the options."""


def quantity(value: object) -> str:
    """A count, rate or duration, written as on the command line."""
    if isinstance(value, timedelta):
        # A pandas Timedelta is a timedelta with nanoseconds.
        return f"{value // timedelta(microseconds=1) * 1000 + getattr(value, 'nanoseconds', 0)}ns"
    if isinstance(value, np.timedelta64):
        # Going straight to nanoseconds would overflow in silence after 292 years.
        seconds, rest = divmod(value, np.timedelta64(1, "s"))
        return f"{int(seconds) * 10**9 + int(rest / np.timedelta64(1, 'ns'))}ns"
    if isinstance(value, str | numbers.Real) and not isinstance(value, bool):
        return str(value)
    raise TypeError(f"expected a number, a string such as '5s', or a timedelta, not {type(value).__name__}")


def hertz(rate: object) -> str:
    """A rate. A float that is a simple fraction with its digits cut off, as `1/60` is, stands for that fraction."""
    if isinstance(rate, float) and math.isfinite(rate):
        simple = Fraction(rate).limit_denominator(10**6)
        if float(simple) == rate and len(str(rate).replace(".", "").strip("0")) >= 15:
            return str(simple)
    return quantity(rate)


def expression(value: object) -> str:
    """A parameter's value as a Gale expression, which a string is already."""
    if isinstance(value, np.ndarray):
        value = value[()] if value.ndim == 0 else list(value)
    if isinstance(value, str | timedelta | np.timedelta64):
        return quantity(value)
    if isinstance(value, bool | np.bool_):
        return "true" if value else "false"
    if isinstance(value, numbers.Integral):
        return str(value)
    if isinstance(value, numbers.Real):
        return "NaN" if math.isnan(value) else repr(float(value))
    if isinstance(value, numbers.Complex):
        return f"{expression(value.real)} + ({expression(value.imag)})i"
    if isinstance(value, Sequence) and not isinstance(value, bytes):
        return f"[{', '.join(map(expression, value))}]"
    raise TypeError(f"a parameter cannot be a {type(value).__name__}")


def settings(params: Parameters | None) -> list[tuple[str, str]]:
    return [(name, expression(value)) for name, value in (params or {}).items()]
