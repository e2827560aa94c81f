"""Arrays as a pandas data frame. pandas is optional, so it is imported only here, and only when needed."""

from __future__ import annotations

from datetime import datetime
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    import pandas as pd


def frame(
    arrays: dict[str, NDArray[Any]], steps: range, origin: str | datetime | None, step_nanoseconds: tuple[int, int]
) -> pd.DataFrame:
    try:
        import pandas as pd
    except ImportError as error:
        raise ImportError("a data frame needs pandas: pip install 'gale-series[pandas]'") from error

    columns: dict[str, NDArray[Any]] = {}
    for name, array in arrays.items():
        columns |= (
            {name: array} if array.ndim == 1 else {f"{name}_{part}": array[:, at] for at, part in enumerate("rgb")}
        )
    if origin is None:
        return pd.DataFrame(columns, index=pd.RangeIndex(steps.start, steps.stop, name="t"), copy=False)
    numerator, denominator = step_nanoseconds
    if steps.stop * numerator // denominator >= 2**63 or numerator * denominator >= 2**62:
        raise OverflowError("these times do not fit pandas' nanoseconds")
    # Whole numbers throughout, so that 48 kHz does not drift.
    whole, part = np.divmod(np.arange(steps.start, steps.stop), denominator)
    offsets = whole * numerator + (part * numerator + denominator // 2) // denominator
    times = pd.Timestamp(origin).as_unit("ns") + pd.to_timedelta(offsets, unit="ns")
    return pd.DataFrame(columns, index=times.rename("time"), copy=False)
