"""What was stored with a release still opens, and the package brings the command with it."""

import hashlib
import pickle
import subprocess
import sys
from pathlib import Path

import numpy as np

import gale

COMMAND = Path(sys.executable).with_name("gale")


def test_programs_pickled_by_a_release_give_the_same_series():
    # Each entry is a `Program`, its channels, and the digest of the values that the release gave for it.
    stored = pickle.loads((Path(__file__).parent / "releases/1037fd5.pickle").read_bytes())
    assert len(stored) == 4
    for program, channels, digest in stored:
        values = program.run(1000, seed=7)
        arrays = values.values() if isinstance(values, dict) else [values]
        assert program.channels == channels
        assert hashlib.sha256(repr([array.tolist() for array in arrays]).encode()).hexdigest() == digest


def test_the_command_is_installed(tmp_path):
    raw = subprocess.check_output([COMMAND, "normR(0, 1)", "--to", "1s", "--seed", "3", "-f", "raw"], cwd=tmp_path)
    assert np.array_equal(np.frombuffer(raw), gale.series("normR(0, 1)", "1s", seed=3))
    for word, status in [("sinn(1)", 1), ("--bogus", 2)]:
        assert subprocess.run([COMMAND, word], check=False, capture_output=True).returncode == status
