"""A compiled program, and the ways to run it."""

from __future__ import annotations

import dataclasses
import operator
import os
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from . import _arrays, _core, _errors, _frames, _recipe, _spread
from ._plot import Plot
from ._types import Arrays, Duration, Parameters, RunOptions, Source, hertz, quantity, settings

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack


class Program:
    """A compiled program. It never changes, can be pickled, and can run on many threads at once.

    `source` is a program, or a file: a `Path`, or a string that ends in `.gale`. `params` sets its `$` parameters, each
    to a number, a `timedelta`, a list, or a string that is a Gale expression. The rest are the command's options:

    - `default`, `out_of_bounds`: the value when no branch is taken, and that of a lookup that has none
    - `tolerance`: that of `≈`
    - `type`: refuse a program that is not `"real"`, `"int"`, `"bool"` or `"text"`
    - `rate` (`"48kHz"`, or hertz as a number or a `Fraction`) or `step` (`"1min"`, or a `timedelta`): the length of a step, by default 1 ms
    - `max_iterations`: the most rounds of an `iterate`
    - `imports`: whether to read files at all; turn it off for a program that you do not trust

    The program's own `option`s hold wherever `rate`, `step`, `stop`, `seed` or `origin` is left out.
    """

    def __init__(
        self,
        source: Source,
        params: Parameters | None = None,
        *,
        default: float = 0,
        out_of_bounds: float = 0,
        tolerance: float = 1e-10,
        type: str | None = None,
        rate: float | Fraction | str | None = None,
        step: str | timedelta | np.timedelta64 | None = None,
        max_iterations: int = 1000,
        imports: bool = True,
    ) -> None:
        if not tolerance >= 0:
            raise ValueError("tolerance must be 0 or more")
        if isinstance(source, str) and not (imports and source.endswith(".gale") and not {"\n", "#"} & set(source)):
            name, text = "program", source
        else:
            name = os.path.realpath(source)
            text = _recipe.read(name)
        rate, step = None if rate is None else hertz(rate), None if step is None else quantity(step)
        recipe = _recipe.Recipe(
            name, text, settings(params), default, out_of_bounds, tolerance, type, rate, step, max_iterations, imports
        )
        self._adopt(recipe, recipe.compile())
        self._warn(known=[])

    def _adopt(self, recipe: _recipe.Recipe, core: _core.Program) -> None:
        self._recipe, self._core = recipe, core
        self._channels = [_arrays.channel(name, kind) for name, kind, _ in core.channels()]

    def _warn(self, known: list[str]) -> None:
        for warning in self._core.warnings():
            if warning not in known:
                _errors.warn(warning)

    def __getstate__(self) -> _recipe.Recipe:
        return self._recipe

    def __setstate__(self, recipe: _recipe.Recipe) -> None:
        self._adopt(recipe, recipe.compile())

    def __dask_tokenize__(self) -> str:
        return repr((_core.__version__, self._recipe))

    def __repr__(self) -> str:
        return f"<gale.Program with the channels {', '.join(self.channels)}>"

    @property
    def channels(self) -> list[str]:
        """The names of its channels. That of a final expression is `value`."""
        return [channel.name for channel in self._channels]

    @property
    def units(self) -> dict[str, str]:
        """The unit of each channel that has one, such as `m/s^2`."""
        return {name: unit for name, _, unit in self._core.channels() if unit}

    @property
    def has_lookups(self) -> bool:
        """Whether it reads its past, so that a window costs every step before it too."""
        return self._core.has_lookups()

    def explain(self) -> str:
        """Its bytecode, what runs per block and per step, and the history that it keeps."""
        return self._core.explain()

    def with_params(self, params: Parameters | None) -> Program:
        """The same program with some parameters set anew."""
        if not (given := settings(params)):
            return self
        program = object.__new__(Program)
        program._adopt(
            dataclasses.replace(self._recipe, parameters=self._recipe.parameters + given),
            self._core.with_parameters(given),
        )
        program._warn(known=self._core.warnings())
        return program

    def steps(self, duration: Duration) -> int:
        """A count, a duration such as `"5s"`, or a `timedelta`, as a number of this program's steps."""
        if type(duration) is int and 0 <= duration <= _core.STEP_LIMIT:
            return duration
        return self._core.steps(quantity(duration))

    def end(self, seed: int | None = None, **options: Unpack[RunOptions]) -> int | None:
        """The step at which it ends by its `option to`, or else by its sequences, or `None` if it has no end."""
        return self._run(seed, options).end()

    def _window(self, start: Duration, stop: Duration | None, seed: int | None, options: RunOptions) -> tuple[int, int]:
        if stop is None and (stop := self.end(seed, **options)) is None:
            raise _errors.GaleError("this program has no end of its own; give a `stop`, such as 1000 or '20h'")
        first, end = self.steps(start), self.steps(stop)
        if first > end:
            raise _errors.GaleError(f"the steps would start at {first} but stop at {end}")
        return first, end

    def _run(self, seed: int | None, options: RunOptions) -> _core.Run:
        if not -(2**63) <= (seed := self._core.seed() if seed is None else operator.index(seed)) < 2**64:
            raise ValueError("a seed must fit in 64 bits")
        return _core.Run(self._core, seed % 2**64, **options)

    def run(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        out: Arrays | None = None,
        **options: Unpack[RunOptions],
    ) -> Any:
        """Give the steps from `start` up to `stop`: an array, or a dict of arrays if there are several channels.

        Reals are `float64`, complex numbers `complex128`, conditions `bool`, text `object`, and with `type="int"`
        integers are `int64`. A colour is a row of three reals. `out` is an array of just that type and shape to write
        into, or a dict of them. No option changes a value:

        - `engine`, `jit`, `simd`, `threads`: as for the command
        - `max_memory`: the most bytes of history that lookups may keep
        - `budget`: about how many operations the run may take, for a program that you do not trust
        """
        if params:
            return self.with_params(params).run(stop, start, seed, out=out, **options)
        first, end = self._window(start, stop, seed, options)
        arrays = (
            _arrays.new(self._channels, end - first)
            if out is None
            else _arrays.checked(self._channels, end - first, out)
        )
        targets = _arrays.targets(arrays)
        self._run(seed, options).fill(first, end, targets)
        return _arrays.result(self._channels, arrays, targets)

    def chunks(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        chunk: Duration = 65536,
        **options: Unpack[RunOptions],
    ) -> Iterator[Any]:
        """Give what `run` would, in new arrays of `chunk` steps, in flat memory. It may have no end."""
        program, size = self.with_params(params), self._chunk(chunk)
        stop = program.end(seed, **options) if stop is None else stop
        first, end = self._window(start, "inf" if stop is None else stop, seed, options)
        stream = program._run(seed, options).stream(first, end, size)

        def each() -> Iterator[Any]:
            while True:
                arrays = _arrays.new(program._channels, min(size, end - first))
                targets = _arrays.targets(arrays)
                if not (rows := stream.fill(targets)):
                    return
                yield _arrays.result(program._channels, [array[:rows] for array in arrays], targets)

        return each()

    def _chunk(self, chunk: Duration) -> int:
        if not (size := self.steps(chunk)):
            raise ValueError("a chunk must have at least one step")
        return size

    def to_pandas(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        origin: str | datetime | None = None,
        **options: Unpack[RunOptions],
    ) -> pd.DataFrame:
        """Give a data frame with a column for each channel. Its index is the step `t`, or, if `origin` gives the date
        and time of step 0, the `time`."""
        program = self.with_params(params)
        steps = range(*program._window(start, stop, seed, options))
        return program._frame(steps, seed, self._core.start() if origin is None else origin, options)

    def _frame(self, steps: range, seed: int | None, origin: str | datetime | None, options: RunOptions) -> pd.DataFrame:
        values = self.run(steps.stop, steps.start, seed, **options)
        named = values if isinstance(values, dict) else {self.channels[0]: values}
        frame = _frames.frame(named, steps, origin, self._core.step_nanoseconds())
        frame.attrs = {"units": self.units} if self.units else {}
        return frame

    def _look(
        self, stop: Duration | None, start: Duration, seed: int | None, params: Parameters | None, options: RunOptions
    ) -> tuple[_core.Run, int, int]:
        program = self.with_params(params)
        first, end = program._window(start, stop, seed, options)
        if end - first > _core.STEP_LIMIT // 2:
            raise _errors.GaleError("this needs an end; give a `stop`, such as 1000 or '20h'")
        return program._run(seed, options), first, end

    def check(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        **options: Unpack[RunOptions],
    ) -> None:
        """Run it and keep nothing, to see that its assertions hold and no step has an error."""
        run, first, end = self._look(stop, start, seed, params, options)
        run.check(first, end)

    def stats(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        **options: Unpack[RunOptions],
    ) -> dict[str, dict[str, Any]]:
        """Give what `gale stats -f json` prints: for each channel its range, mean, spread and pulses, in flat memory."""
        run, first, end = self._look(stop, start, seed, params, options)
        return run.stats(first, end)

    def plot(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        view: Literal["series", "spectrum", "spectrogram"] = "series",
        size: tuple[int, int] = (960, 480),
        **options: Unpack[RunOptions],
    ) -> Plot:
        """Draw it as `gale plot` does, in `size` pixels. A notebook shows the result, and it can be saved."""
        run, first, end = self._look(stop, start, seed, params, options)
        if first == end:
            raise _errors.GaleError("a plot needs some steps")
        label = self._recipe.source if self._recipe.name == "program" else os.path.basename(self._recipe.name)
        png, svg = run.plot(first, end, label, view, size)
        return Plot(png, svg.decode())

    def to_dask(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        chunk: Duration = 2**23,
        frame: bool = False,
    ) -> Any:
        """Give what `run` would as Dask arrays, or with `frame=True` what `to_pandas` would as a Dask data frame.

        Each task computes a window of `chunk` steps. A program with lookups cannot be split so: see `ensemble`.
        """
        program, size = self.with_params(params), self._chunk(chunk)
        first, end = program._window(start, stop, seed, {})
        if program.has_lookups:
            raise _errors.GaleError(
                "this program looks up its past, so each window would have to recompute every step before it; "
                "stream it with `chunks`, or spread seeds or parameters over Dask with `ensemble`"
            )
        if end == _core.STEP_LIMIT and end - first > 10**6 * size:
            raise _errors.GaleError("a Dask collection needs an end")
        tasks = [
            _spread.Task(program, range(at, min(at + size, end)), seed)
            for at in range(first, max(end, first + 1), size)
        ]
        return _spread.windows(tasks, frame)

    def ensemble(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seeds: int | Iterable[int] | None = None,
        params: Parameters | Iterable[Parameters] | None = None,
        frame: bool = False,
    ) -> Any:
        """Give many whole runs, with one Dask task for each. This works for any program.

        Give several `seeds`, several sets of `params`, or as many of both to pair them. Each array has a row for each
        member. With `frame=True`, a Dask data frame has a partition for each, and the columns `member` and `t`.
        """
        members = [(self.with_params(own), seed) for seed, own in _spread.paired(seeds, params)]
        # Without a `stop`, every member runs until the last has ended.
        windows = [program._window(start, stop, seed, {}) for program, seed in members[: None if stop is None else 1]]
        return _spread.members([_spread.Task(program, range(*max(windows)), seed) for program, seed in members], frame)
