"""A drawn plot."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Plot:
    """A picture that a notebook shows by itself."""

    png: bytes = field(repr=False)
    svg: str = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.png

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write it to a file whose name ends in `.png` or `.svg`."""
        contents = {".png": self.png, ".svg": self.svg.encode()}.get(Path(path).suffix.lower())
        if contents is None:
            raise ValueError("a plot's file must end in .png or .svg")
        Path(path).write_bytes(contents)
