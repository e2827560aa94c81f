"""Everything that a program is compiled from. It is what a pickle holds, so a worker needs none of the files."""

from __future__ import annotations

import os
from dataclasses import dataclass, field

from . import _core


def read(path: str) -> str:
    with open(path, "rb") as file:
        return _core.decode(path, file.read(_core.MAX_ENCODED_SIZE + 1))


@dataclass
class Recipe:
    name: str
    source: str
    parameters: list[tuple[str, str]]
    default: float
    out_of_bounds: float
    tolerance: float
    kind: str | None
    rate: str | None
    step: str | None
    max_iterations: int
    allows_imports: bool
    #: The name and text of each file that has been imported, by its importer and its path as written.
    imported: dict[tuple[str, str], tuple[str, str]] = field(default_factory=dict)
    # A pickle from before these fields finds their defaults in the class.
    keys: tuple[tuple[str, str], ...] = ()
    across: tuple[str, ...] = ()

    def compile(self) -> _core.Program:
        return _core.Program(self, self._resolve if self.allows_imports else None)

    def _resolve(self, importer: str, path: str) -> tuple[str, str]:
        if (importer, path) not in self.imported:
            name = os.path.realpath(os.path.join(os.path.dirname(importer), path))
            if not os.path.isfile(name):
                raise FileNotFoundError(f"there is no file {name}")
            self.imported[importer, path] = name, read(name)
        return self.imported[importer, path]
