"""ATF, EDF+ and C headers, read back by pyabf, pyedflib and a C compiler."""

import subprocess
from datetime import datetime

import numpy as np
import pyedflib
import pytest

import gale

# It changes how NumPy prints, which the manual's examples depend on.
with np.printoptions():
    import pyabf


def write(path, source, *options):
    return subprocess.run(["gale", source, "-o", path, *options], check=True, capture_output=True, text=True).stderr


def test_atf_has_a_sweep_for_each_member(tmp_path):
    source = "each $k = [1, 2, 3]; out current = $k * sin($t / 7) * 1.uA; out θ = $t % 5 = 0"
    assert write(tmp_path / "a.atf", source, "--rate", "20kHz", "--range", "100-5000") == ""
    atf, values = pyabf.ATF(tmp_path / "a.atf"), gale.series(source, 5000, 100, rate="20kHz")
    assert (atf.atfVersion, atf.sweepCount, atf.dataRate, atf.sweepPointCount) == ("1.0", 3, 20000, 4900)
    assert atf.header["Signals"] == ["current", "u03B8"] * 3
    for sweep in range(3):
        for channel, own in enumerate(values.values()):
            atf.setSweep(sweep, channel)
            np.testing.assert_array_equal(atf.sweepY, own[sweep].astype(atf.sweepY.dtype))
    atf.setSweep(2, 0)
    assert atf.sweepLabelY == "Trace #3 (uA)" and (tmp_path / "a.atf").read_bytes().isascii()
    table = np.loadtxt(tmp_path / "a.atf", skiprows=7)
    np.testing.assert_array_equal(table[:, [0, 5]].T, [np.arange(4900) / 20000, values["current"][2]])


def test_edf_has_units_ranges_and_annotations(tmp_path):
    source = """out eeg = 80 normR(0, 1) * 1.uV
        out code = sequence { repeat(k: 1, 300) { 7ms as "réponse\x14, \\"a\\"": 200 k; 0ms as "mark": 0; 3ms: -3 } }
        out high = code > 9000; out flat = 2.5"""
    assert write(tmp_path / "a.edf", source, "--start", "2026-03-01T09:30:05.25", "--tz", "Europe/Berlin") == ""
    program = gale.compile(source)
    values, trials = program.run(), program.trials()
    with pyedflib.EdfReader(str(tmp_path / "a.edf")) as edf:
        assert edf.filetype == pyedflib.FILETYPE_EDFPLUS and edf.getSignalLabels() == program.channels
        assert edf.getStartdatetime().replace(microsecond=0) == datetime(2026, 3, 1, 9, 30, 5)
        assert edf.starttime_subsecond == 2_500_000
        assert edf.getPhysicalDimension(0) == "uV" and list(edf.getSampleFrequencies()) == [1000] * 4
        np.testing.assert_allclose(edf.readSignal(0), values["eeg"], rtol=0, atol=np.ptp(values["eeg"]) / 131000)
        for signal, name in enumerate(program.channels[1:], 1):
            np.testing.assert_allclose(edf.readSignal(signal), values[name], rtol=1e-15)
        onsets, durations, labels = edf.readAnnotations()
    np.testing.assert_allclose([onsets, durations], [trials.onset, trials.duration], atol=1e-9)
    assert list(labels) == ['réponse\\u0014, "a"', "mark"] * 300


@pytest.mark.parametrize("scale", [1e-30, 3e-7, 0.1, 12345.678, 1e9, 1e40])
@pytest.mark.parametrize(("rate", "steps"), [("1kHz", 997), ("256", 1024), ("44.1kHz", 4410), ("1/60Hz", 50)])
def test_edf_holds_any_size_of_number_at_any_rate(tmp_path, scale, rate, steps):
    source = f"each $k = [1, -2]; {scale} * $k * (sin($t) + 0.3)"
    write(tmp_path / "a.edf", source, "--rate", rate, "--from", "3", "--to", str(steps + 3))
    program = gale.compile(source, rate=rate)
    with pyedflib.EdfReader(str(tmp_path / "a.edf")) as edf:
        assert edf.getSignalLabels() == ["value 0", "value 1"]
        assert edf.getSampleFrequency(0) == pytest.approx(program.rate)
        read = [edf.readSignal(0), edf.readSignal(1)]
    np.testing.assert_allclose(read, program.run(steps + 3, 3), rtol=0, atol=scale * 5e-5)


def test_edf_takes_a_full_scale_and_fills_its_last_record(tmp_path):
    said = write(tmp_path / "a.edf", "$t * 1.mV", "--full-scale", "0.005.V", "--clamp", "--rate", "256", "--to", "7")
    with pyedflib.EdfReader(str(tmp_path / "a.edf")) as edf:
        assert (edf.getPhysicalMinimum(0), edf.getPhysicalMaximum(0)) == (-5, 5) and "last step is repeated" in said
        np.testing.assert_allclose(edf.readSignal(0), [0, 1, 2, 3, 4, 5, 5, 5], atol=1e-4)


def test_a_c_compiler_reads_the_same_values(tmp_path):
    source = """out int = 1 / ($t - 1); out single: f32 = if $t = 2: 0/0 else: $t / 3 * 1e30
        out least: i64 = -2^63; out θ: u8 = $t; out on = $t > 20"""
    write(tmp_path / "2 waves.h", source, "--to", "30", "--rate", "44.1kHz")
    write(
        tmp_path / "sweeps.h", "each $k = [1, 2]; $k * $t * 1.m/.s", "--to", "3", "--dtype", "i16", "--full-scale", "4"
    )
    arrays = [f"gale_2_waves_{name}" for name in ("int", "single", "least", "u03B8", "on")] + ["sweeps_value"]
    (tmp_path / "main.c").write_text(
        '#include <stdio.h>\n#include "2 waves.h"\n#include "sweeps.h"\n#include "sweeps.h"\nint main(void) {\n'
        + "".join(f"fwrite({name}, sizeof {name}, 1, stdout);\n" for name in arrays)
        + "return !(GALE_2_WAVES_LENGTH == 30 && GALE_2_WAVES_RATE_HZ == 44100 && SWEEPS_MEMBERS == 2);\n}\n"
    )
    for compiler in ["cc", "-std=c99"], ["c++", "-x", "c++"]:
        strict = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
        subprocess.run([*compiler, *strict, "main.c", "-o", "main"], cwd=tmp_path, check=True)
        printed = subprocess.run([tmp_path / "main"], check=True, capture_output=True).stdout
        values = zip(gale.series(source, 30).values(), ["f8", "f4", "i8", "u1", "f8"], strict=True)
        sweeps = np.array([[0, 8192, 16384], [0, 16384, 32767]], "i2")
        assert printed == b"".join(own.astype(dtype).tobytes() for own, dtype in values) + sweeps.tobytes()
