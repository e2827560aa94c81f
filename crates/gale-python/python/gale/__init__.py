"""Gale is a small, fast language for building time series.

>>> import gale
>>> gale.series("if $t%4=0: 255", 6)
array([255.,   0.,   0.,   0., 255.,   0.])
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from ._core import __version__
from ._errors import GaleError, GaleWarning
from ._live import Live
from ._plot import Plot
from ._program import Program
from ._types import Arrays, CompileOptions, Duration, EngineOptions, Options, Parameters, Source

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = ["GaleError", "GaleWarning", "Live", "Plot", "Program", "__version__", "compile", "eval", "series"]


def compile(
    source: Source,
    params: Parameters | None = None,
    *,
    max_memory: int | None = None,
    **options: Unpack[CompileOptions],
) -> Program:
    """Compile a program, to run it any number of times. See `Program` for the arguments."""
    return Program(source, params, max_memory=max_memory, **options)


def series(
    source: Source,
    stop: Duration | None = None,
    start: Duration = 0,
    seed: int | None = None,
    params: Parameters | None = None,
    out: Arrays | None = None,
    **options: Unpack[Options],
) -> Any:
    """Give the steps from `start` up to `stop`: an array, or a dict of arrays if there are several channels.

    This is `compile` and then `Program.run`, and takes the options of both.
    """
    program, running = _compiled(source, params, options)
    return program.run(stop, start, seed, out=out, **running)


def eval(source: Source, seed: int | None = None, params: Parameters | None = None, **options: Unpack[Options]) -> Any:
    """Give the value at step 0 as a plain Python value, or a dict of them if there are several channels.
    With members, each value is a list.

    >>> eval("2^10 > 1000")
    True
    """
    program, running = _compiled(source, params, options)

    def first(array: Any) -> Any:
        return (array[:, 0] if program._keys else array[0, ...]).tolist()

    values = program.run(1, 0, seed, **running)
    return {name: first(array) for name, array in values.items()} if isinstance(values, dict) else first(values)


def _compiled(source: Source, params: Parameters | None, options: Options) -> tuple[Program, dict[str, Any]]:
    """The program, and the options that are left for its run."""
    given: dict[str, Any] = dict(options)
    running = {name: given.pop(name) for name in EngineOptions.__annotations__ if name in given}
    return Program(source, params, **given, max_memory=running.get("max_memory")), running
