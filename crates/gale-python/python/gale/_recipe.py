"""Everything that a program is compiled from. It is what a pickle holds, so a worker needs none of the files."""

from __future__ import annotations

import hashlib
import os
import pickle
import sys
from dataclasses import dataclass, field, replace

from . import _core
from ._inputs import aligned
from ._types import Column, Keys, lists


def read(path: str) -> str:
    with open(path, "rb") as file:
        return _core.decode(path, file.read(_core.MAX_ENCODED_SIZE + 1))


def contents(path: str) -> bytes:
    if path == "-":
        return sys.stdin.buffer.read()
    if not os.path.isfile(path):
        raise FileNotFoundError(f"there is no file {path}")
    with open(path, "rb") as file:
        return file.read()


def keys(each: Keys | None, paths: int | None) -> tuple[tuple[str, str], ...]:
    return tuple(_core.keys(lists(each), paths))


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
    origin: str | None = None
    tz: str | None = None
    dates: str | None = None
    decimal: str | None = None
    max_memory: int | None = None
    #: The columns that are names, or the file that has them.
    inputs: list[Column] | str | None = None
    #: The bytes of each file that has been read as data, by its name, and that name by its reader and its path as written.
    files: dict[str, bytes] | None = None
    names: dict[tuple[str, str], str] | None = None
    time: str | None = None

    def compile(self) -> _core.Program:
        decoded: dict[str, _core.Data] = {}
        # The recipes that are made from this one share these, as they share its reader.
        files, names = self.files, self.names = self.files or {}, self.names or {}

        def data(asker: str, path: str) -> _core.Data:
            if (asker, path) not in names:
                names[asker, path] = (
                    path if path == "-" else os.path.realpath(os.path.join(os.path.dirname(asker), path))
                )
            if (name := names[asker, path]) not in files:
                files[name] = contents(name)
            if name not in decoded:
                read = _core.Data.read(name, files[name], self.max_memory, self.dates, self.decimal)
                decoded[name] = self._timed(read)
            return decoded[name]

        if isinstance(self.inputs, list):
            self.inputs = [(name, aligned(values)) for name, values in self.inputs]
        given = [] if self.inputs is None else [self.inputs]
        inputs = [
            data("", own) if isinstance(own, str) else self._timed(_core.Data("the inputs", own)) for own in given
        ]
        resolver, reader = (self._resolve, data) if self.allows_imports else (None, None)
        core = _core.Program(self, resolver, reader, inputs)
        if (start := core.start()) and start[2]:
            # Wherever it is unpickled, it is still the same now.
            self.origin = start[0]
        return core

    def _timed(self, data: _core.Data) -> _core.Data:
        return data if self.time is None else data.with_time(self.time, self.dates)

    def has_data(self) -> bool:
        return bool(self.inputs or self.files)

    def digest(self) -> str:
        digest = hashlib.sha256(repr(replace(self, inputs=None, files=None)).encode())
        for data in [self.inputs, *(self.files or {}).values()]:
            digest.update(pickle.dumps(data, protocol=5, buffer_callback=lambda buffer: digest.update(buffer.raw())))
        return digest.hexdigest()

    def _resolve(self, importer: str, path: str) -> tuple[str, str]:
        if (importer, path) not in self.imported:
            name = os.path.realpath(os.path.join(os.path.dirname(importer), path))
            if not os.path.isfile(name):
                raise FileNotFoundError(f"there is no file {name}")
            self.imported[importer, path] = name, read(name)
        return self.imported[importer, path]
