"""Gale's exception and warning."""

from __future__ import annotations

import inspect
import os
import warnings


class GaleError(ValueError):
    """A program was refused, or its run stopped. Its text is the drawn diagnostic.

    The attributes are those of the first error, and None where it has none:

    - `message` and `help`: what is wrong, and what to write instead
    - `span`: where, so that `source[slice(*span)]` is the place
    - `file`, `line` and `column`: the same place, counted from 1
    - `step`: the step at which the run stopped
    """

    def __init__(
        self,
        drawn: str,
        *,
        message: str | None = None,
        help: str | None = None,
        span: tuple[int, int] | None = None,
        file: str | None = None,
        position: tuple[int, int] | None = None,
        step: int | None = None,
    ) -> None:
        super().__init__(drawn)
        self.message, self.help, self.span, self.file, self.step = message or drawn, help, span, file, step
        self.line = position[0] if position else None
        self.column = position[1] if position else None


class GaleWarning(UserWarning):
    """A program runs, but may not do what was meant."""


def warn(drawn: str) -> None:
    """Warn at the first caller outside this package."""
    level, frame = 1, inspect.currentframe()
    while frame and os.path.dirname(frame.f_code.co_filename) == os.path.dirname(__file__):
        level, frame = level + 1, frame.f_back
    warnings.warn(drawn, GaleWarning, stacklevel=level)
