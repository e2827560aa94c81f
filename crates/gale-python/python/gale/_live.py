"""A run whose caller owns the clock."""

from __future__ import annotations

import operator
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arrays, _core, _frames

if TYPE_CHECKING:
    import pandas as pd


class Live(_core.Live):
    """A run that gives its steps as they are asked for, and takes its `in`s from its caller. `Program.live` makes one.

    Until an `in` is first supplied, it is its expression. No way of mixing `step` and `run` changes a value.
    """

    _channels: list[_arrays.Channel]

    def run(self, steps: int, /, **ins: ArrayLike) -> Any:
        """Give the next `steps` as `Program.run` would. Each keyword supplies an `in` with one value, or one for each step."""
        if (steps := operator.index(steps)) < 0:
            raise ValueError("the number of steps cannot be negative")
        given = [(name, _supplied(name, values, steps)) for name, values in ins.items()]
        arrays = _arrays.new(self._channels, (steps,))
        targets = _arrays.targets(arrays)
        self._fill(steps, given, targets)
        return _arrays.result(self._channels, arrays, targets)

    def trials(self) -> pd.DataFrame:
        """Give the trials so far, as `Program.trials` would. One that is still playing ends at the latest step."""
        return _frames.trials(self._trials())


def _supplied(name: str, values: ArrayLike, steps: int) -> NDArray[np.float64]:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf" or np.ma.is_masked(values):
        raise TypeError(f"`{name}` must be numbers, or True and False")
    if array.shape not in [(), (steps,)]:
        raise ValueError(f"`{name}` must be one value or {steps}, and has the shape {array.shape}")
    return np.require(array.reshape(-1), np.float64, ["C", "A"])
