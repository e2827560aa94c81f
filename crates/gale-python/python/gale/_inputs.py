"""Turns arrays and data frames into columns for a program to read. Contiguous doubles are not copied."""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from datetime import date
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _errors
from ._types import Column, Values, zone_name

_TICKS = {"ns": 1, "us": 10**3, "ms": 10**6, "s": 10**9}


def columns(inputs: Any) -> list[Column]:
    """Those of a dict, or of a frame of pandas, Polars or PyArrow. An index of times comes first."""
    if isinstance(inputs, Mapping) or hasattr(inputs, "columns") and hasattr(inputs, "items"):
        named = list(inputs.items())
    elif hasattr(inputs, "column_names") or hasattr(inputs, "get_columns"):
        named = [(name, inputs[name]) for name in getattr(inputs, "column_names", None) or inputs.columns]
        noted = getattr(getattr(inputs, "schema", None), "pandas_metadata", None) or {"index_columns": []}
        named.sort(key=lambda column: column[0] not in noted["index_columns"] or not hasattr(column[1].type, "tz"))
    elif isinstance(getattr(inputs, "name", None), str):
        named = [(inputs.name, inputs)]
    else:
        raise TypeError(f"inputs must be a dict of arrays, a data frame or a file, not {type(inputs).__name__}")
    indices = [values.index for _, values in named if hasattr(values, "iloc")]
    if not all(index is indices[0] or index.equals(indices[0]) for index in indices):
        raise ValueError("the inputs have different indices; join them into one data frame first")
    for index in indices[:1]:
        if index.nlevels > 1:
            raise ValueError("the index has several levels; give each series a column with `unstack`")
        times = index.to_timestamp() if hasattr(index, "to_timestamp") else index
        if times.dtype.kind == "M":
            named.insert(0, (times.name or "time", times))
    if len(lengths := {len(values) for _, values in named}) > 1:
        raise ValueError(f"the inputs must have one length, not {min(lengths)} and {max(lengths)}")
    return [(str(name), _values(str(name), values)) for name, values in named]


def aligned(values: Values) -> Values:
    """As the core can read them. What Dask unpickles lies anywhere in a message."""
    if isinstance(values, tuple):
        return np.require(values[0], requirements=["C", "A"]), values[1], values[2]
    return values if isinstance(values, list) else np.require(values, requirements=["C", "A"])


def _values(name: str, values: Any) -> Values:
    if getattr(getattr(getattr(values, "dtype", None), "pyarrow_dtype", None), "tz", None):
        values = values.array.__arrow_array__()
    kind = getattr(values, "dtype", None) or getattr(values, "type", None)
    if zone := getattr(kind, "tz", None) or getattr(kind, "time_zone", None):
        # pandas would give an object for each, where the others give UTC.
        return _times(np.asarray(values, getattr(kind, "base", None)), zone_name(zone))
    if isinstance(values, np.ma.MaskedArray) and values.dtype.kind in "Mm":
        values = np.where(np.ma.getmaskarray(values), np.array("NaT", values.dtype), values.data)
    elif isinstance(values, np.ma.MaskedArray):
        values = np.where(np.ma.getmaskarray(values), np.array(None), values.data)
    array = np.asarray(values)
    if array.ndim != 1:
        raise ValueError(f"the input `{name}` must have one dimension, not {array.ndim}")
    match array.dtype.kind:
        case "M":
            return _times(array, None)
        case "m":
            return np.asarray(array / np.timedelta64(1, "s"), np.float64)
        case "b":
            return array.astype(np.int8)
        case "f" | "i" | "u":
            if array.dtype.kind != "f" and max(int(array.max(initial=0)), -int(array.min(initial=0))) > 2**53:
                _errors.warn(f"the input `{name}` holds integers beyond 2^53, which are rounded")
            return np.asarray(array, np.float64)
        case "O" | "U" | "T":
            return _objects(name, array.tolist())
    raise TypeError(f"the input `{name}` holds {array.dtype}, and not real numbers, conditions, text or times")


def _times(array: NDArray[Any], zone: str | None) -> Values:
    unit = np.datetime_data(array.dtype)[0]
    unit = unit if unit in _TICKS else "s"
    return array.astype(f"M8[{unit}]", copy=False).view(np.int64), _TICKS[unit], zone


def _is_missing(item: object) -> bool:
    return item is None or type(item).__name__ in ("NAType", "NaTType") or isinstance(item, float) and math.isnan(item)


def _objects(name: str, items: list[Any]) -> Values:
    def are_all(*kinds: type) -> bool:
        return all(isinstance(item, kinds) or _is_missing(item) for item in items)

    if are_all(bool, np.bool_) and not are_all():
        return np.array([-1 if _is_missing(item) else item for item in items], np.int8)
    if are_all(numbers.Real, Decimal):
        return np.array([np.nan if _is_missing(item) else item for item in items], np.float64)
    if are_all(str):
        return ["" if _is_missing(item) else item for item in items]
    if are_all(date) and not any(getattr(item, "tzinfo", None) for item in items):
        return _times(np.array([None if _is_missing(item) else item for item in items], "M8[us]"), None)
    raise TypeError(f"the input `{name}` must be all real numbers, all conditions, all text or all times")
