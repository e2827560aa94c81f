"""The types of arguments, and their conversion to what the compiled core takes."""

from __future__ import annotations

import math
import numbers
import os
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, datetime, timedelta, tzinfo
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypedDict

import numpy as np
from numpy.typing import NDArray

Source: TypeAlias = str | os.PathLike[str]
Moment: TypeAlias = str | date | np.datetime64
Duration: TypeAlias = int | float | timedelta | np.integer[Any] | np.timedelta64 | Moment
Parameter: TypeAlias = "Duration | complex | np.number[Any] | np.bool_ | NDArray[Any] | Sequence[Parameter]"
Parameters: TypeAlias = Mapping[str, Parameter]
Arrays: TypeAlias = NDArray[Any] | Mapping[str, NDArray[Any]]
#: Doubles; conditions as 1, 0 and -1; texts; or ticks since 1970, the nanoseconds in one, and their zone.
Values: TypeAlias = NDArray[np.float64] | NDArray[np.int8] | list[str] | tuple[NDArray[np.int64], int, str | None]
Column: TypeAlias = tuple[str, Values]
Keys: TypeAlias = Mapping[str, str | Iterable[Parameter]]


class MemberOptions(TypedDict, total=False):
    """The options that make many series at once. They can be given when compiling, or wherever a program is run."""

    paths: int | None
    each: Keys | None
    across: str | Iterable[str] | None


class CompileOptions(MemberOptions, total=False):
    """The options that are part of what a program means. See `Program`."""

    default: float
    out_of_bounds: float
    tolerance: float
    type: Literal["real", "int", "bool", "text", "complex", "colour", "timestamp"] | None
    rate: float | Fraction | str | None
    step: str | timedelta | np.timedelta64 | None
    max_iterations: int
    imports: bool
    inputs: Any
    origin: Moment | None
    tz: str | tzinfo | None
    time: str | None
    dates: Literal["dmy", "mdy"] | None
    decimal: Literal["point", "comma"] | None


class EngineOptions(TypedDict, total=False):
    """The options that change no value. See `Program.run`."""

    engine: Literal["vm", "walker"]
    jit: Literal["auto", "on", "off"]
    simd: Literal["auto", "none", "avx2", "avx512", "neon"]
    threads: int | None
    max_memory: int | None
    budget: int | None


class RunOptions(MemberOptions, EngineOptions):
    """The options of one run."""


class Options(CompileOptions, EngineOptions):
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


def zone_name(zone: object) -> str:
    """That of a zone from `zoneinfo`, pytz or dateutil, or else its offset."""
    if isinstance(zone, str):
        return zone
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    if "zoneinfo/" in (file := str(getattr(zone, "_filename", ""))):
        return file.rpartition("zoneinfo/")[2]
    if isinstance(zone, tzinfo) and (offset := zone.utcoffset(None)) is not None:
        return datetime(2000, 1, 1, tzinfo=zone).strftime("%z") if offset else "UTC"
    raise ValueError(f"the zone {zone!r} has no name; give one such as 'Europe/Berlin'")


def moment(value: Moment) -> str:
    """A date, or a date and time, written as on the command line."""
    if isinstance(value, datetime) and value.tzinfo:
        zone = zone_name(value.tzinfo)
        return value.isoformat() + ("" if zone[0] in "+-" else f"[{zone}]")
    return value.isoformat() if isinstance(value, date) else str(value)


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


def lists(each: Keys | None) -> list[tuple[str, str]]:
    """Each key's name, and its list as a Gale expression."""
    return [(name, _listed(values)) for name, values in (each or {}).items()]


def _listed(values: str | Iterable[Parameter]) -> str:
    if isinstance(values, str):
        return values
    if isinstance(values, range):
        return f"({values.start})..({values.stop}) by ({values.step})"
    if not isinstance(values, Iterable):
        raise TypeError(f"a key needs a list of values, not a {type(values).__name__}")
    return f"[{', '.join(_quoted(value) if isinstance(value, str) else expression(value) for value in values)}]"


def _quoted(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def statistics(across: str | Iterable[str] | None) -> tuple[str, ...]:
    return tuple(across.split(",") if isinstance(across, str) else across or ())
