"""Ctrl-C, threads and forks. Each runs in a process of its own, so that a hang is a failure."""

import subprocess
import sys
import textwrap

import pytest


def python(script):
    return subprocess.run(
        [sys.executable, "-c", textwrap.dedent(script)], capture_output=True, text=True, timeout=60, check=True
    ).stdout


@pytest.mark.parametrize(
    "call",
    [
        "gale.eval('sum(k: 1, 1e15) { sin(k) }')",
        "gale.series('sum(k: 1, 1e9) { sin(k $t) }', 10**6, threads=2)",
        "next(gale.compile('$[$t-1] + 1').chunks(start=10**15))",
        "gale.series('iter(1e15, x: $[$t-1]) { x/2 }', 9, jit='on')",
    ],
)
def test_ctrl_c_stops_a_run(call):
    # The timer's thread can only send the signal if the run has released the interpreter's lock.
    script = f"""
        import gale, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print(gale.eval('1 + 1'))
    """
    assert python(script) == "2.0\n"


@pytest.mark.skipif(sys.platform == "win32", reason="there is no fork")
def test_a_forked_child_can_use_threads_again():
    script = """
        import gale, multiprocessing
        program = gale.compile('sin($t) + normR(0, 1)')
        chunks = program.chunks(10**7, chunk=10**6, threads=2)
        next(chunks)

        def total(seed):
            return program.run(2 * 10**6, seed=seed, threads=2).sum() if seed else next(chunks).sum()

        expected = total(1)
        with multiprocessing.get_context('fork').Pool(1) as pool:
            print(pool.map(total, [1, 0]) == [expected, total(0)])
    """
    assert python(script) == "True\n"
