"""Each row of docs/equivalents.md, with both of its sides run."""

import re
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, signal, special, stats
from scipy.io import wavfile

import gale

PAGE = (Path(__file__).parents[3] / "docs/equivalents.md").read_text()
SECTIONS = {
    part.split("\n")[0]: re.findall(r"^\| `(.+)` \| `(.+)` \|$", part, re.MULTILINE) for part in PAGE.split("\n## ")
}
N = 20_000
X = np.random.default_rng(1).normal(size=N)
S = pd.Series(X, index=pd.date_range("2025-01-01", periods=N, freq="1h", tz="Europe/Berlin"))


def in_python(expression):
    modules = {"np": np, "signal": signal, "special": special, "integrate": integrate}
    values = {"n": N, "k": np.arange(N), "t": np.arange(N) / 1000, "x": X, "s": S, "rng": np.random.default_rng(0)}
    return np.asarray(eval(expression, modules | values), dtype=complex)


def test_every_row_is_run():
    assert sum(map(len, SECTIONS.values())) == PAGE.count("\n| `")
    assert [name for name, rows in SECTIONS.items() if rows] == ["NumPy", "Random draws", "SciPy", "pandas", "sox"]


@pytest.mark.parametrize(("theirs", "ours"), SECTIONS["NumPy"] + SECTIONS["SciPy"])
def test_arrays(theirs, ours):
    np.testing.assert_allclose(gale.series(ours, N, inputs={"x": X}), in_python(theirs), atol=1e-6)


@pytest.mark.parametrize(("theirs", "ours"), SECTIONS["Random draws"])
def test_draws(theirs, ours):
    assert stats.ks_2samp(gale.series(ours, N), in_python(theirs).real).statistic < 0.02


@pytest.mark.parametrize(("theirs", "ours"), SECTIONS["pandas"])
def test_series(theirs, ours):
    values = gale.series(ours, N, inputs={"x": X}, origin="2025-01-01", step="1h", tz="Europe/Berlin")
    np.testing.assert_allclose(values, in_python(theirs), atol=1e-9)


@pytest.mark.skipif(not shutil.which("sox"), reason="needs sox")
@pytest.mark.parametrize(("theirs", "ours"), SECTIONS["sox"])
def test_sounds(theirs, ours, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wavfile.write("in.wav", 48_000, (X / 10).astype(np.float32))
    given = ["-r", "48000", "-n"] if theirs.startswith("synth") else ["in.wav"]
    subprocess.run(["sox", *given, "-e", "float", "-b", "32", "out.wav", *theirs.split()], check=True)
    np.testing.assert_allclose(gale.series(ours, rate="48kHz"), wavfile.read("out.wav")[1], atol=1e-3)
