"""What was stored with a release still opens, and the package brings the command with it."""

import hashlib
import inspect
import json
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import gale

COMMAND = Path(sys.executable).with_name("gale")
RELEASES = Path(__file__).parent / "releases"


@pytest.mark.parametrize(("release", "count"), [("1037fd5", 4), ("fc8bea5", 5)])
def test_programs_pickled_by_a_release_give_the_same_series(release, count):
    # Each entry is a `Program`, its channels, and the digest of the values that the release gave for it.
    stored = pickle.loads((RELEASES / f"{release}.pickle").read_bytes())
    assert len(stored) == count
    for program, channels, digest in stored:
        values = program.run(1000, seed=7)
        arrays = values.values() if isinstance(values, dict) else [values]
        assert program.channels == channels
        assert hashlib.sha256(repr([array.tolist() for array in arrays]).encode()).hexdigest() == digest


def parameters(item):
    """As they are written in a signature, without their types, and with the keys of any `**options` in its place."""
    if not callable(item) or item is gale.GaleWarning:
        return []
    written = []
    for own in inspect.signature(item).parameters.values():
        if own.kind is own.VAR_KEYWORD:
            options = getattr(gale._types, own.annotation.removeprefix("Unpack[").removesuffix("]"))
            written += [f"*{name}" for name in options.__annotations__]
        else:
            default = "" if own.default is own.empty else f"={own.default!r}".removesuffix(".0")
            written.append("*" * (own.kind is own.KEYWORD_ONLY) + own.name + default)
    return written


def interface():
    items = {name: getattr(gale, name) for name in gale.__all__}
    for owner in (gale.Program, gale.Plot):
        items |= {f"{owner.__name__}.{name}": getattr(owner, name) for name in dir(owner) if name[0] != "_"}
    return {name: parameters(item) for name, item in items.items()}


def test_the_released_interface_is_still_there():
    now, released = interface(), json.loads((RELEASES / "fc8bea5.json").read_text())
    assert len(released) > 20
    for name, written in released.items():
        positional = [own for own in written.split("; ") if own and own[0] != "*"]
        assert now[name][: len(positional)] == positional, name
        assert set(written.split("; ")) <= {"", *now[name]}, name
        assert all("=" in own or own[0] == "*" for own in now[name][len(positional) :]), name


def test_the_command_is_installed(tmp_path):
    raw = subprocess.check_output([COMMAND, "normR(0, 1)", "--to", "1s", "--seed", "3", "-f", "raw"], cwd=tmp_path)
    assert np.array_equal(np.frombuffer(raw), gale.series("normR(0, 1)", "1s", seed=3))
    for word, status in [("sinn(1)", 1), ("--bogus", 2)]:
        assert subprocess.run([COMMAND, word], check=False, capture_output=True).returncode == status
