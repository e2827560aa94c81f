"""Packs a built command with its licences: `bundle.py COMMAND NAME` writes NAME.zip for Windows, or NAME.tar.gz."""

import shutil
import sys
import tempfile
from pathlib import Path

command, name = map(Path, sys.argv[1:])
with tempfile.TemporaryDirectory() as scratch:
    folder = Path(scratch, name.name)
    shutil.copytree(Path(__file__).parents[1] / "crates/gale-python/licenses", folder)
    shutil.copy(command, folder)
    shutil.make_archive(str(name), "zip" if command.suffix == ".exe" else "gztar", scratch, name.name)
