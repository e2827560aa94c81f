"""A program as the core has compiled it. This is as much of a `Program` as a Dask task needs."""

from __future__ import annotations

import functools
import operator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core, _recipe
from ._types import EngineOptions


class Compiled:
    def _adopt(self, recipe: _recipe.Recipe, core: _core.Program) -> None:
        self._recipe, self._core = recipe, core
        self._channels = [_arrays.channel(name, kind) for name, kind, _, length in core.channels() if not length]
        self._keys = [_arrays.channel(name, kind) for name, kind, _, length in core.channels() if length]

    def __getstate__(self) -> _recipe.Recipe:
        return self._recipe

    def __setstate__(self, recipe: _recipe.Recipe) -> None:
        self._adopt(recipe, recipe.compile())

    def __dask_tokenize__(self) -> str:
        return self._token

    @functools.cached_property
    def _token(self) -> str:
        return f"{_core.__version__} {self._recipe.digest()}"

    @property
    def units(self) -> dict[str, str]:
        """The unit of each channel that has one, such as `m/s^2`."""
        return {name: unit for name, _, unit, _ in self._core.channels() if unit}

    @property
    def members(self) -> int:
        """How many members it has: one for each combination of its keys, or 1 if it has none."""
        return self._core.members()

    def _keys_of(self, members: range) -> dict[str, NDArray[Any]]:
        return {
            name: np.array(self._core.key(position, members.start, members.stop), dtype)
            for position, (name, dtype, _) in enumerate(self._keys)
        }

    def _rows(self, steps: int, members: range | None = None) -> tuple[int, ...]:
        return (len(members) if members else self.members, steps) if self._keys else (steps,)

    @property
    def has_lookups(self) -> bool:
        """Whether it reads its past, so that a window costs every step before it too."""
        return self._core.has_lookups()

    def _run(self, seed: int | None, options: EngineOptions, members: range | None = None) -> _core.Run:
        if not -(2**63) <= (seed := self._core.seed() if seed is None else operator.index(seed)) < 2**64:
            raise ValueError("a seed must fit in 64 bits")
        return _core.Run(self._core, seed % 2**64, (members.start, members.stop) if members else None, **options)
