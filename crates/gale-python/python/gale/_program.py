"""A compiled program, and the ways to run it."""

from __future__ import annotations

import dataclasses
import functools
import os
from collections.abc import Iterable, Iterator
from datetime import date, datetime, timedelta, tzinfo
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from . import _arrays, _core, _errors, _frames, _inputs, _recipe, _spread
from ._compiled import Compiled
from ._live import Live
from ._plot import Plot
from ._types import (
    Arrays,
    Duration,
    EngineOptions,
    Keys,
    MemberOptions,
    Moment,
    Parameters,
    RunOptions,
    Source,
    hertz,
    moment,
    quantity,
    settings,
    statistics,
    zone_name,
)

if TYPE_CHECKING:
    import pandas as pd
    from typing_extensions import Unpack


class Program(Compiled):
    """A compiled program. It never changes, can be pickled, and can run on many threads at once.

    `source` is a program, or a file: a `Path`, or a string that ends in `.gale`. `params` sets its `$` parameters, each
    to a number, a `timedelta`, a list, or a string that is a Gale expression. The rest are the command's options:

    - `default`, `out_of_bounds`: the value when no branch is taken, and that of a lookup that has none
    - `tolerance`: that of `≈`
    - `type`: refuse a program that is not `"real"`, `"int"`, `"bool"` or `"text"`
    - `rate` (`"48kHz"`, or hertz as a number or a `Fraction`) or `step` (`"1min"`, a `timedelta`, or `"row"`): the length of a step, by default 1 ms
    - `max_iterations`: the most rounds of an `iterate`
    - `each`, `paths`: make parameters into keys, with a member for each combination, as in `each={"host": range(1000)}`
    - `across`: give statistics over the members in their place, as in `["mean", "p95"]`
    - `inputs`: a dict of arrays, a data frame or a file, each of whose columns becomes a name
    - `origin`, `tz`: the date and time of step 0, and the zone in which all dates and times are local
    - `time`: the column that says when each row is, with a unit if it holds numbers, as in `"ts:unix-ms"`; or `"none"`
    - `dates` (`"dmy"` or `"mdy"`), `decimal` (`"point"` or `"comma"`): how to read a file that is ambiguous
    - `max_memory`: the most bytes that inputs and the history of lookups may take
    - `imports`: whether the program may `import` or `read` files; turn it off for a program that you do not trust

    The program's own `option`s hold wherever `rate`, `step`, `stop`, `seed`, `origin` or `tz` is left out.
    """

    def __init__(
        self,
        source: Source,
        params: Parameters | None = None,
        *,
        default: float = _core.DEFAULT,
        out_of_bounds: float = _core.OUT_OF_BOUNDS,
        tolerance: float = _core.TOLERANCE,
        type: str | None = None,
        rate: float | Fraction | str | None = None,
        step: str | timedelta | np.timedelta64 | None = None,
        max_iterations: int = _core.MAX_ITERATIONS,
        imports: bool = True,
        paths: int | None = None,
        each: Keys | None = None,
        across: str | Iterable[str] | None = None,
        inputs: Any = None,
        origin: Moment | None = None,
        tz: str | tzinfo | None = None,
        time: str | None = None,
        dates: Literal["dmy", "mdy"] | None = None,
        decimal: Literal["point", "comma"] | None = None,
        max_memory: int | None = None,
    ) -> None:
        if isinstance(source, str) and not (imports and source.endswith(".gale") and not {"\n", "#"} & set(source)):
            name, text = "program", source
        else:
            name = os.path.realpath(source)
            text = _recipe.read(name)
        rate, step = None if rate is None else hertz(rate), None if step is None else quantity(step)
        recipe = _recipe.Recipe(
            name, text, settings(params), default, out_of_bounds, tolerance, type, rate, step, max_iterations, imports
        )
        recipe.keys, recipe.across = _recipe.keys(each, paths), statistics(across)
        recipe.origin, recipe.tz = None if origin is None else moment(origin), None if tz is None else zone_name(tz)
        recipe.time, recipe.dates, recipe.decimal, recipe.max_memory = time, dates, decimal, max_memory
        if inputs is not None:
            recipe.inputs = os.fspath(inputs) if isinstance(inputs, str | os.PathLike) else _inputs.columns(inputs)
        self._adopt(recipe, recipe.compile())
        self._warn(known=[])

    def _warn(self, known: list[str]) -> None:
        for warning in self._core.warnings():
            if warning not in known:
                _errors.warn(warning)

    def __repr__(self) -> str:
        return f"<gale.Program with the channels {', '.join(self.channels)}>"

    @property
    def channels(self) -> list[str]:
        """The names of its channels. That of a final expression is `value`."""
        return [channel.name for channel in self._channels]

    @property
    def rate(self) -> float:
        """Its steps in a second, as a sound card or a recorder wants them. A month counts as a twelfth of a mean year."""
        nanoseconds, parts = self._core.step_nanoseconds()
        return 10**9 * parts / nanoseconds

    @property
    def keys(self) -> dict[str, NDArray[Any]]:
        """The value of each key for each member, in the order of the rows of its arrays."""
        return self._keys_of(range(self.members))

    def explain(self, stop: Duration | None = None, start: Duration = 0, **options: Unpack[RunOptions]) -> str:
        """Its bytecode and the history that it keeps. With a `stop`, the strategy for that run comes first."""
        if stop is None:
            return self._varied(None, options)[0]._core.explain()
        run, first, end = self._look(stop, start, None, None, options)
        return run.explain(first, end)

    def with_params(self, params: Parameters | None) -> Program:
        """The same program with some parameters set anew."""
        return self._varied(params, {})[0]

    def _varied(self, params: Parameters | None, options: RunOptions) -> tuple[Program, EngineOptions]:
        """The program that a run is of, and the options that are left."""
        if not params and options.keys().isdisjoint(MemberOptions.__annotations__):
            return self, options
        rest = {name: value for name, value in options.items() if name not in MemberOptions.__annotations__}
        old, given, lists = self._recipe, settings(params), _recipe.keys(options.get("each"), options.get("paths"))
        across = statistics(options["across"]) if "across" in options else old.across
        recipe = dataclasses.replace(old, parameters=old.parameters + given, keys=old.keys + lists, across=across)
        core = self._core.varied(given, lists, across)
        return self._derived(recipe, core), cast(EngineOptions, rest)

    def _derived(self, recipe: _recipe.Recipe, core: _core.Program) -> Program:
        program = object.__new__(Program)
        program._adopt(recipe, core)
        program._warn(known=self._core.warnings())
        return program

    def _dated(self, origin: str | datetime | None) -> tuple[Program, str | datetime | None]:
        """The program that a frame is of, and the origin if that does no more than label its rows."""
        if origin is None or not (self._core.start() or self._recipe.tz or self._core.has_uneven_steps()):
            return self, origin
        recipe = dataclasses.replace(self._recipe, origin=moment(origin))
        return self._derived(recipe, self._core.with_origin(moment(origin))), None

    def steps(self, duration: Duration) -> int:
        """A count, a duration such as `"5s"`, a `timedelta`, or a date, as a number of this program's steps."""
        if type(duration) is int and 0 <= duration <= _core.STEP_LIMIT:
            return duration
        return self._core.steps(moment(duration) if isinstance(duration, date | np.datetime64) else quantity(duration))

    def end(self, seed: int | None = None, **options: Unpack[RunOptions]) -> int | None:
        """The step at which it ends by its `option to`, its image, its shortest input or its sequences, or `None` if it has no end."""
        program, engine = self._varied(None, options)
        return program._run(seed, engine).end()

    def _window(
        self, start: Duration, stop: Duration | None, seed: int | None, options: EngineOptions
    ) -> tuple[int, int]:
        is_own_end = stop is None
        if stop is None and (stop := self._run(seed, options).end()) is None:
            raise _errors.GaleError("this program has no end of its own; give a `stop`, such as 1000 or '20h'")
        first, end = self.steps(start), self.steps(stop)
        _core.window(first, end, is_own_end)
        return first, end

    @functools.cached_property
    def _is_one_real(self) -> bool:
        """The usual case, in which sorting out the arrays would be a third of a short call."""
        kinds = [(channel.dtype, channel.shape) for channel in self._channels]
        return kinds == [(np.dtype(np.float64), ())] and not self._keys and not self._core.has_keep()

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
        integers are `int64`. A timestamp is `datetime64` in UTC, and a colour a row of three reals. `out` is an array of just that type and shape to write
        into, or a dict of them. With members, an array is members by steps. `paths`, `each` and `across` are as for
        `Program`, and no other option changes a value:

        - `engine`, `jit`, `simd`, `threads`: as for the command
        - `max_memory`: the most bytes that inputs and the history of lookups may take
        - `budget`: about how many operations the run may take, for a program that you do not trust
        """
        program, engine = self._varied(params, options)
        steps = range(*program._window(start, stop, seed, engine))
        if out is None and program._is_one_real:
            values = np.empty(len(steps))
            program._run(seed, engine).fill(steps.start, steps.stop, [values])
            return values
        rows, channels = program._rows(len(steps)), program._channels
        arrays = _arrays.new(channels, rows) if out is None else _arrays.checked(channels, rows, out)
        if out is not None and isinstance(self._recipe.inputs, list):
            lent = [values for _, values in self._recipe.inputs if isinstance(values, np.ndarray)]
            if any(np.may_share_memory(array, values) for array in arrays for values in lent):
                raise ValueError("`out` shares memory with an input, which would change while it is read")
        self._core.warn_of_keep("an array")
        targets = _arrays.targets(arrays)
        program._run(seed, engine).fill(steps.start, steps.stop, targets)
        return _arrays.result(channels, arrays, targets)

    def chunks(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        chunk: Duration | None = None,
        **options: Unpack[RunOptions],
    ) -> Iterator[Any]:
        """Give what `run` would, in new arrays of `chunk` steps, in flat memory. It may have no end.

        By default a chunk has 65,536 steps, or fewer where there are many members.
        """
        program, engine = self._varied(params, options)
        size = min(65536, -(-(2**22) // program.members)) if chunk is None else self._chunk(chunk)
        stop = program._run(seed, engine).end() if stop is None else stop
        first, end = program._window(start, "inf" if stop is None else stop, seed, engine)
        stream = program._run(seed, engine).stream(first, end, size)
        self._core.warn_of_keep("an array")

        def each() -> Iterator[Any]:
            length = min(size, end - first)
            while True:
                arrays = _arrays.new(program._channels, program._rows(length))
                targets = _arrays.targets(arrays)
                if not (steps := stream.fill(length, targets)):
                    return
                arrays = [array[:, :steps] if program._keys else array[:steps] for array in arrays]
                yield _arrays.result(program._channels, arrays, targets)

        return each()

    def live(self, seed: int | None = None, params: Parameters | None = None, **options: Unpack[EngineOptions]) -> Live:
        """Start a run that gives a step or a block each time it is asked, and takes its `in`s from its caller."""
        program, engine = self._varied(params, cast(RunOptions, options))
        live = Live(program._run(seed, engine))
        live._channels = program._channels
        self._core.warn_of_keep("a live run")
        return live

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
        and time of step 0, the `time`. With members, rows come by step and then by member, and the keys are columns.

        As in a file, only the rows of `keep` are there, and a channel has the type that it asks for."""
        program, engine = self._varied(params, options)
        program, origin = program._dated(origin)
        steps = range(*program._window(start, stop, seed, engine))
        program._core.warn_of_counted_time()
        return _spread.Task([(program, seed)], steps, origin, options=engine).frame()

    def _look(
        self, stop: Duration | None, start: Duration, seed: int | None, params: Parameters | None, options: RunOptions
    ) -> tuple[_core.Run, int, int]:
        program, engine = self._varied(params, options)
        return program._run(seed, engine), *program._window(start, stop, seed, engine)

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
        """Give what `gale stats -f json` prints: for each channel its range, mean, spread and pulses, and for each
        label its count and times, in flat memory."""
        run, first, end = self._look(stop, start, seed, params, options)
        self._core.warn_of_keep("a summary")
        return run.stats(first, end)

    def trials(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seed: int | None = None,
        params: Parameters | None = None,
        **options: Unpack[RunOptions],
    ) -> pd.DataFrame:
        """Give a data frame with a row for each labelled segment that plays: its `onset` and `duration` in seconds, its
        label as `trial_type`, any keys, and the variables and `let`s around it. `attrs["units"]` has their units."""
        run, first, end = self._look(stop, start, seed, params, options)
        return _frames.trials(run.trials(first, end))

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
        self._core.warn_of_keep("a plot")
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
        origin: str | datetime | None = None,
        **options: Unpack[MemberOptions],
    ) -> Any:
        """Give what `run` would as Dask arrays, or with `frame=True` what `to_pandas` would as a Dask data frame.

        Each task computes about `chunk` values of each channel: all the steps of some members, or else a window of steps.
        A program with lookups cannot be split into windows: see `paths` and `ensemble`.
        """
        if unknown := options.keys() - MemberOptions.__annotations__.keys():
            raise TypeError(f"to_dask() got an unexpected keyword argument {min(unknown)!r}")
        program, size = self._varied(params, cast(RunOptions, options))[0], self._chunk(chunk)
        program, origin = program._dated(origin)
        steps = range(*program._window(start, stop, seed, {}))
        if frame:
            self._core.warn_of_counted_time()
        else:
            self._core.warn_of_keep("an array")
        return _spread.split(_spread.Task([(program, seed)], steps, origin), size, frame)

    def ensemble(
        self,
        stop: Duration | None = None,
        start: Duration = 0,
        seeds: int | Iterable[int] | None = None,
        params: Parameters | Iterable[Parameters] | None = None,
        frame: bool = False,
        origin: str | datetime | None = None,
    ) -> Any:
        """Give many whole runs, in batches that are each a Dask task. This works for any program.

        Give several `seeds`, several sets of `params`, or as many of both to pair them. Each array has a row for each
        run. With `frame=True`, a Dask data frame has the columns `member` and `t`, or with an `origin` `time`.
        """
        pairs = _spread.paired(seeds, params)
        dated, origin = self._dated(origin)
        programs = {place: dated.with_params(own) for place, own in {id(own): own for _, own in pairs}.items()}
        runs = [(programs[id(own)], seed) for seed, own in pairs]
        # Without a `stop`, every run goes on until the last has ended.
        windows = [program._window(start, stop, seed, {}) for program, seed in runs[: None if stop is None else 1]]
        if frame:
            self._core.warn_of_counted_time()
        else:
            self._core.warn_of_keep("an array")
        return _spread.batches(_spread.Task(runs, range(*max(windows)), origin, first_run=0), frame)
