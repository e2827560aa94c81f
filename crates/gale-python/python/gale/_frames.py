"""Arrays as a pandas data frame. pandas is optional, so it is imported only here, and only when needed."""

from __future__ import annotations

from collections import Counter
from datetime import datetime
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._errors import GaleError

if TYPE_CHECKING:
    import pandas as pd


def frame(
    arrays: dict[str, NDArray[Any]],
    steps: range,
    positions: NDArray[np.intp] | None,
    origin: str | datetime | None,
    step_nanoseconds: tuple[int, int],
) -> pd.DataFrame:
    """`positions` has each row's place among the steps, unless there is just one row for each."""
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install 'gale-series[pandas]'") from error

    columns: list[tuple[str, Any]] = []
    for name, array in arrays.items():
        if array.ndim == 2:
            columns += [(f"{name}_{part}", array[:, at]) for at, part in enumerate("rgb")]
        else:
            # With no rows, pandas could not tell that it is text.
            columns.append(
                (name, pd.Series(array, dtype=pd.Series([""]).dtype).array if array.dtype.hasobject else array)
            )
    check_names([name for name, _ in columns])
    index: pd.Index[Any] = pd.RangeIndex(steps.start, steps.stop, name="t")
    if origin is not None:
        index = _times(pd.Timestamp(origin), steps, *step_nanoseconds).rename("time")
    return pd.DataFrame(dict(columns), index=index if positions is None else index.take(positions), copy=False)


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
