"""Spreads runs over Dask, which is optional, and so imported only when needed."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core, _frames
from ._compiled import Compiled
from ._errors import GaleError
from ._types import EngineOptions, Parameters

if TYPE_CHECKING:
    import pandas as pd


def _dask(module: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError("this needs Dask: pip install 'gale-series[dask]'") from error


@dataclass(frozen=True)
class Task:
    """Some steps of one run, or of each of a batch of runs."""

    #: Each program with its seed.
    runs: Sequence[tuple[Compiled, int | None]]
    steps: range
    origin: str | datetime | None
    #: Some of the members, or with none all.
    members: range | None = None
    #: In a batch, the number of its first run.
    first_run: int | None = None
    #: Dask already keeps every core busy.
    options: EngineOptions = field(default_factory=lambda: EngineOptions(threads=1))

    @property
    def program(self) -> Compiled:
        return self.runs[0][0]

    def __dask_tokenize__(self) -> str:
        runs = [(program._token, seed) for program, seed in self.runs]
        return repr((runs, self.steps, self.origin, self.members, self.first_run))

    def programs(self) -> set[Compiled]:
        return {program for program, _ in self.runs}

    def shape(self) -> tuple[int, ...]:
        rows = self.program._rows(len(self.steps), self.members)
        return rows if self.first_run is None else (len(self.runs), *rows)

    def arrays(self, more: tuple[_arrays.Channel, ...] = ()) -> list[NDArray[Any]]:
        channels = [*self.program._channels, *more]
        arrays = _arrays.new(channels, self.shape())
        for position, (program, seed) in enumerate(self.runs):
            own = arrays if self.first_run is None else [array[position] for array in arrays]
            targets = _arrays.targets(own)
            program._run(seed, self.options, self.members).fill(self.steps.start, self.steps.stop, targets)
            _arrays.result(channels, own, targets)
        return arrays

    def frame(self) -> pd.DataFrame:
        program, runs, steps = self.program, len(self.runs), len(self.steps)
        members = (self.members or range(program.members)) if program._keys else range(1)
        keys = [own._keys_of(members) for own, _ in self.runs] if program._keys else []
        columns = {key.name: np.concatenate([np.tile(own[key.name], steps) for own in keys]) for key in program._keys}
        kept = (_KEPT,) if program._core.has_keep() else ()
        for (name, _, shape), array in zip([*program._channels, *kept], self.arrays(kept), strict=True):
            by_step = array.reshape(runs, len(members), steps, *shape).swapaxes(1, 2)
            columns[name] = by_step.reshape(runs * steps * len(members), *shape)
        has_positions = runs > 1 or program._keys or kept
        positions = np.tile(np.arange(steps).repeat(len(members)), runs) if has_positions else None
        rows = columns.pop(_KEPT.name) if kept else slice(None)
        columns = {name: column[rows] for name, column in columns.items()}
        frame = _frames.frame(
            program._core, columns, self.steps, None if positions is None else positions[rows], self.origin
        )
        if self.first_run is not None:
            _frames.check_names([*frame.columns, str(frame.index.name), "member"])
            frame = frame.reset_index()
            frame.insert(
                0, "member", np.arange(self.first_run, self.first_run + runs).repeat(steps * len(members))[rows]
            )
        frame.attrs = {"units": program.units} if program.units else {}
        return frame

    def partition(self) -> pd.DataFrame:
        frame = self.frame()
        _frames.check_names([*frame.columns, str(frame.index.name)])
        return frame


#: Which rows `keep` keeps. No channel can have this name.
_KEPT = _arrays.channel("", "bool")


def _rejoined(
    method: Callable[[Task], Any], task: Task, runs: list[tuple[int, int | None]], programs: list[Compiled]
) -> Any:
    return method(replace(task, runs=[(programs[place], seed) for place, seed in runs]))


def _delayed(method: Callable[[Task], Any], tasks: list[Task]) -> list[Any]:
    """Programs that have data are one key of the graph, so that each worker gets them once and not with each task."""
    dask = _dask("dask")
    names = [f"gale-{method.__name__}-{dask.base.tokenize(task)}" for task in tasks]
    if not tasks[0].program._recipe.has_data():
        return [
            dask.delayed(partial(method, task), traverse=False)(dask_key_name=name)
            for task, name in zip(tasks, names, strict=True)
        ]
    places = {
        program: place for place, program in enumerate(dict.fromkeys(own for task in tasks for own, _ in task.runs))
    }
    shared = dask.delayed(partial(list, list(places)), traverse=False)(
        dask_key_name=f"gale-data-{dask.base.tokenize(list(places))}"
    )
    calls = [
        partial(_rejoined, method, replace(task, runs=[]), [(places[own], seed) for own, seed in task.runs])
        for task in tasks
    ]
    return [
        dask.delayed(call, traverse=False)(shared, dask_key_name=name) for call, name in zip(calls, names, strict=True)
    ]


def _joined(tasks: list[list[Task]], frame: bool, divisions: list[Any] | None = None) -> Any:
    """One collection of a grid of tasks, whose rows are joined along the first axis and their tasks along the second."""
    first, flat = tasks[0][0], [task for row in tasks for task in row]
    if frame:
        frames, empty = _dask("dask.dataframe"), replace(first, runs=first.runs[:1], steps=range(0)).partition()
        if first.program._recipe.has_data():
            return frames.from_delayed(_delayed(Task.partition, flat), meta=empty, divisions=divisions)
        return frames.from_map(Task.partition, flat, meta=empty, divisions=divisions)
    array, channels = _dask("dask.array"), first.program._channels
    # One task computes all the channels.
    delayed = iter(_delayed(Task.arrays, flat))
    grid = [[(task.shape(), next(delayed)) for task in row] for row in tasks]
    combined = {}
    for position, (name, dtype, shape) in enumerate(channels):
        parts = [[array.from_delayed(run[position], (*rows, *shape), dtype) for rows, run in row] for row in grid]
        combined[name] = array.concatenate(
            [array.concatenate(row, axis=1) if len(row) > 1 else row[0] for row in parts]
        )
    return combined if len(channels) > 1 else combined[channels[0].name]


def _pieces(whole: range, size: int) -> list[range]:
    return [whole[at : at + size] for at in range(0, len(whole), size)] or [whole]


def split(whole: Task, size: int, frame: bool) -> Any:
    """One run, in tasks of about `size` values."""
    program, steps = whole.program, whole.steps
    if program.has_lookups and not program._keys:
        raise GaleError(
            "this program looks up its past, so each window would have to recompute every step before it; "
            "stream it with `chunks`, or spread members over Dask with `paths`, or seeds or parameters with `ensemble`"
        )
    if steps.stop == _core.STEP_LIMIT and len(steps) > 10**6 * size:
        raise GaleError("a Dask collection needs an end")
    if program._keys:
        windows = [steps] if program.has_lookups else _pieces(steps, size)
        groups = _pieces(range(program.members), max(1, size // max(1, len(windows[0]))))
        return _joined([[replace(whole, steps=window, members=group) for window in windows] for group in groups], frame)
    windows = _pieces(steps, max(1, size // program.members))
    edges = [window.start for window in windows] + [max(windows[-1].start, windows[-1].stop - 1)]
    divisions = _frames.labels(program._core, edges, steps, whole.origin) if frame else None
    return _joined([[replace(whole, steps=window)] for window in windows], frame, divisions)


def batches(whole: Task, frame: bool) -> Any:
    """Many runs, in enough tasks to keep a cluster busy and few enough to be quick to schedule."""
    first, programs = whole.program, whole.programs()
    if any(program._channels != first._channels for program in programs):
        raise ValueError("these parameters give the channels different kinds")
    if any(program.units != first.units for program in programs):
        raise ValueError("these parameters give the channels different units")
    if any((program._keys, program.members) != (first._keys, first.members) for program in programs):
        raise ValueError("these parameters give different members")
    size = max(1, min(len(whole.runs) // 64, 2**22 // max(1, len(whole.steps) * first.members)))
    starts = range(0, len(whole.runs), size)
    return _joined([[replace(whole, runs=whole.runs[at : at + size], first_run=at)] for at in starts], frame)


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
