"""Arrays as a pandas data frame. pandas is optional, so it is imported only here, and only when needed."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from . import _core
from ._errors import GaleError

if TYPE_CHECKING:
    import pandas as pd


def _pandas() -> Any:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install 'gale-series[pandas]'") from error
    return pd


def frame(
    core: _core.Program,
    arrays: dict[str, NDArray[Any]],
    steps: range,
    positions: NDArray[np.intp] | None,
    origin: str | datetime | None,
) -> pd.DataFrame:
    """`arrays` has the keys and then the channels. `positions` has each row's place among the steps, unless there is just
    one row for each."""
    pandas, types = _pandas(), core.types()
    columns: list[tuple[str, Any]] = []
    types = [(None, False)] * (len(arrays) - len(types)) + types
    for (name, array), (dtype, may_be_missing) in zip(arrays.items(), types, strict=True):
        parts = (
            [(f"{name}_{part}", array[:, at]) for at, part in enumerate("rgb")] if array.ndim == 2 else [(name, array)]
        )
        columns += [(part, _column(core, name, values, dtype, may_be_missing)) for part, values in parts]
    check_names([name for name, _ in columns])
    named = dict(columns)
    if "time" in arrays and arrays["time"].dtype.kind == "M":
        index = pandas.DatetimeIndex(named.pop("time"), name="time")
    else:
        index = _index(core, steps, origin)
        index = index if positions is None else index.take(positions)
    return cast("pd.DataFrame", pandas.DataFrame(named, index=index, copy=False))


def trials(columns: list[tuple[str, str, str | None, list[Any]]]) -> pd.DataFrame:
    """Each column has a name, a kind, a unit and its cells. One with a missing cell gets a type that can hold that."""
    pandas = _pandas()
    text = pandas.Series([""]).dtype
    types = {
        "real": ("float64", "float64"),
        "int": ("int64", "Int64"),
        "bool": ("bool", "boolean"),
        "text": (text, text),
    }
    table = pandas.DataFrame(
        {name: pandas.Series(cells, dtype=types[kind][None in cells]) for name, kind, _, cells in columns}
    )
    table.attrs["units"] = {name: unit for name, _, unit, _ in columns if unit}
    return cast("pd.DataFrame", table)


def labels(core: _core.Program, edges: list[int], steps: range, origin: str | datetime | None) -> list[Any] | None:
    """What a frame's index is at some steps, unless a channel gives it or it might not rise."""
    if not steps or any(name == "time" and "timestamp" in kind for name, kind, *_ in core.channels()):
        return None
    found = [_index(core, range(step, step + 1), origin)[0] for step in edges]
    return found if all(a < b for a, b in pairwise(found[:-1])) else None


def _index(core: _core.Program, steps: range, origin: str | datetime | None) -> Any:
    if origin is not None:
        return _times(_pandas().Timestamp(origin), steps, *core.step_nanoseconds()).rename("time")
    if not core.start():
        return _pandas().RangeIndex(steps.start, steps.stop, name="t")
    for unit, length in (("ns", 1), ("us", 1000)):
        if (ticks := core.times(steps.start, steps.stop, length)) is not None:
            return _local(core, ticks.view(f"M8[{unit}]")).rename("time")
    if core.steps_are_rows():
        raise GaleError("the time of a step is not known, as the input has no such row; end at its last row")
    raise OverflowError("these times do not fit pandas; change the origin or the step")


def _local(core: _core.Program, instants: NDArray[Any]) -> Any:
    times, start = _pandas().DatetimeIndex(instants), core.start()
    return times.tz_localize("UTC").tz_convert(start[1]) if start and start[1] else times


def _column(core: _core.Program, name: str, array: NDArray[Any], dtype: str | None, may_be_missing: bool) -> Any:
    pandas = _pandas()
    if array.dtype.kind == "M":
        return _local(core, array).array
    if array.dtype.hasobject:
        texts = np.where(array == "", np.array(None), array) if may_be_missing else array
        # With no rows, pandas could not tell that it is text.
        return pandas.Series(texts, dtype=pandas.Series([""]).dtype).array
    if dtype is None or array.dtype.kind == "c":
        return array
    own, values = np.dtype(f"{dtype[0]}{int(dtype[1:]) // 8}"), core.fit(name, np.ascontiguousarray(array, np.float64))
    is_missing = np.isnan(values)
    if own.kind == "f" or not may_be_missing:
        return values.astype(own)
    return pandas.arrays.IntegerArray(np.where(is_missing, 0, values).astype(own), is_missing)


def check_names(names: list[str]) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise GaleError(f"the data frame would have two columns called `{repeated[0]}`; give the channel another name")


def _times(origin: pd.Timestamp, steps: range, numerator: int, denominator: int) -> pd.DatetimeIndex:
    """In nanoseconds where those reach, and otherwise in microseconds if every time is a whole number of them."""
    import pandas as pd

    start = int(origin.as_unit("us").asm8.view("i8")) * 1000 + origin.nanosecond
    span = steps.stop * numerator // denominator
    unit: Literal["ns", "us"] = "ns"
    if not (-(2**63) < start < 2**63 - span and span < 2**63):
        if denominator != 1 or numerator % 1000 or start % 1000 or abs(start) + span >= 1000 * 2**63:
            raise OverflowError(
                "these times do not fit pandas' nanoseconds, and need them; change the origin or the step"
            )
        unit, numerator = "us", numerator // 1000
    # Whole numbers throughout, so that 48 kHz does not drift.
    step = np.arange(steps.start, steps.stop).astype(np.int64 if numerator * denominator < 2**62 else object)
    offsets = step // denominator * numerator + (step % denominator * numerator + denominator // 2) // denominator
    return origin.as_unit(unit) + pd.TimedeltaIndex(offsets.astype(np.int64).view(f"m8[{unit}]"))
