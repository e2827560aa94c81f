"""Spreads runs over Dask, which is optional, and so imported only when needed."""

from __future__ import annotations

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _frames
from ._types import Parameters

if TYPE_CHECKING:
    import pandas as pd

    from ._program import Program


def _dask(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError("this needs Dask: pip install 'gale-series[dask]'") from error


@dataclass(frozen=True)
class Task:
    """One run. It takes one thread, as Dask already keeps every core busy."""

    program: Program
    steps: range
    seed: int | None

    def __dask_tokenize__(self) -> tuple[str, int, int, int | None]:
        return self.program.__dask_tokenize__(), self.steps.start, self.steps.stop, self.seed

    def arrays(self) -> list[Any]:
        values = self.program.run(self.steps.stop, self.steps.start, self.seed, threads=1)
        return list(values.values()) if isinstance(values, dict) else [values]

    def frame(self, member: int | None = None) -> pd.DataFrame:
        frame = self.program._frame(self.steps, self.seed, None, {"threads": 1})
        _frames.check_names([*frame.columns, "t", *([] if member is None else ["member"])])
        if member is not None:
            frame = frame.reset_index()
            frame.insert(0, "member", member)
        return frame

    def empty_frame(self, member: int | None = None) -> pd.DataFrame:
        return Task(self.program, range(0), self.seed).frame(member)


def _arrays(tasks: list[Task], combine: str) -> Any:
    """Each channel's arrays, concatenated or stacked. One task computes all the channels."""
    array, channels = _dask("dask.array"), tasks[0].program._channels
    dask = _dask("dask")
    names = [f"gale-{dask.base.tokenize(task)}" for task in tasks]
    runs = [
        (len(task.steps), dask.delayed(task.arrays)(dask_key_name=name))
        for task, name in zip(tasks, names, strict=True)
    ]
    combined = {
        name: getattr(array, combine)([array.from_delayed(run[position], (rows, *shape), dtype) for rows, run in runs])
        for position, (name, dtype, shape) in enumerate(channels)
    }
    return combined if len(channels) > 1 else combined[channels[0].name]


def windows(tasks: list[Task], frame: bool) -> Any:
    if not frame:
        return _arrays(tasks, "concatenate")
    divisions = [task.steps.start for task in tasks] + [max(tasks[-1].steps.start, tasks[-1].steps.stop - 1)]
    return _dask("dask.dataframe").from_map(Task.frame, tasks, meta=tasks[0].empty_frame(), divisions=divisions)


def members(tasks: list[Task], frame: bool) -> Any:
    first = tasks[0].program
    if any(task.program._channels != first._channels for task in tasks):
        raise ValueError("these parameters give the channels different kinds")
    if any(task.program.units != first.units for task in tasks):
        raise ValueError("these parameters give the channels different units")
    if not frame:
        return _arrays(tasks, "stack")
    return _dask("dask.dataframe").from_map(Task.frame, tasks, list(range(len(tasks))), meta=tasks[0].empty_frame(0))


def paired(
    seeds: int | Iterable[int] | None, params: Parameters | Iterable[Parameters] | None
) -> list[tuple[int | None, Parameters]]:
    """Each member's seed and parameters. A single one of either serves every member."""
    all_seeds: list[int | None] = list(seeds) if isinstance(seeds, Iterable) else [seeds]
    all_params = [params or {}] if params is None or isinstance(params, Mapping) else list(params)
    count = max(len(all_seeds), len(all_params))
    if not count or not {len(all_seeds), len(all_params)} <= {1, count}:
        raise ValueError(f"{len(all_seeds)} seeds cannot be paired with {len(all_params)} sets of parameters")
    return [(all_seeds[member % len(all_seeds)], all_params[member % len(all_params)]) for member in range(count)]
