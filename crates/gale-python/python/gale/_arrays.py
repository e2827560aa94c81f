"""Makes, or checks, the arrays that a run writes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ._types import Arrays


class Channel(NamedTuple):
    name: str
    dtype: np.dtype[Any]
    #: The shape of one step's value.
    shape: tuple[int, ...] = ()


_DTYPES: dict[str, Any] = {
    "int": np.int64,
    "bool": np.bool_,
    "text": object,
    "complex": np.complex128,
    "timestamp": "M8[us]",
    "fine timestamp": "M8[ns]",
}
#: What the core writes in place of a complex number and of a time.
_PARTS = {"c": np.float64, "M": np.int64}


def channel(name: str, kind: str) -> Channel:
    return Channel(name, np.dtype(_DTYPES.get(kind, np.float64)), (3,) if kind == "colour" else ())


def new(channels: list[Channel], rows: tuple[int, ...]) -> list[NDArray[Any]]:
    return [np.empty((*rows, *channel.shape), channel.dtype) for channel in channels]


def checked(channels: list[Channel], rows: tuple[int, ...], out: Arrays) -> list[NDArray[Any]]:
    names = [channel.name for channel in channels]
    given = out if isinstance(out, Mapping) else {names[0]: out}
    if given.keys() != set(names):
        raise ValueError(f"out must be a dict with one array for each channel: {', '.join(names)}")
    arrays = [given[name] for name in names]
    for position, ((name, dtype, shape), array) in enumerate(zip(channels, arrays, strict=True)):
        if not isinstance(array, np.ndarray) or array.dtype != dtype:
            raise TypeError(f"out for `{name}` must be an array of {dtype}, not {getattr(array, 'dtype', type(array))}")
        if array.shape != (*rows, *shape):
            raise ValueError(f"out for `{name}` must have the shape {(*rows, *shape)}, not {array.shape}")
        if not array.flags.carray:
            raise ValueError(f"out for `{name}` must be contiguous, aligned and writeable")
        if any(np.may_share_memory(array, other) for other in arrays[:position]):
            raise ValueError(f"out for `{name}` overlaps that of another channel")
    return arrays


def targets(arrays: list[NDArray[Any]]) -> list[NDArray[Any] | list[str]]:
    """What the core writes to. It collects text in a list."""
    return [[] if array.dtype.hasobject else array.view(_PARTS.get(array.dtype.kind, array.dtype)) for array in arrays]


def result(channels: list[Channel], arrays: list[NDArray[Any]], written: list[NDArray[Any] | list[str]]) -> Any:
    for array, target in zip(arrays, written, strict=True):
        if isinstance(target, list):
            # Text comes step by step.
            array.T[...] = np.array(target, dtype=object).reshape(array.T.shape)
    return (
        arrays[0]
        if len(arrays) == 1
        else {channel.name: array for channel, array in zip(channels, arrays, strict=True)}
    )
