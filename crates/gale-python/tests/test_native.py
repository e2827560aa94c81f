"""Native code as the system sees it. Each test has a process of its own, whose memory it can read."""

import sys

import numpy as np
import pytest
from test_concurrency import python

import gale

linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")

PRELUDE = """
        import gale
        WALK = 'sin($[$t-1]) + normR(0, 1)'
        def pages():
            return [line.split() for line in open('/proc/self/maps')]
        def code():
            ranges = [page[0].split('-') for page in pages() if 'x' in page[1] and page[5:] in ([], ['[heap]'])]
            return sum(int(end, 16) - int(start, 16) for start, end in ranges)
        gale.series('1', 1)
        before = code()
"""


def test_the_choice_changes_no_value():
    runs = [gale.series("sin($[$t-1]) + normR(0, 1)", 999, jit=jit) for jit in ("auto", "on", "off")]
    assert np.array_equal(runs[0], runs[1]) and np.array_equal(runs[0], runs[2])
    with pytest.raises(ValueError, match="jit"):
        gale.series("1", 1, jit="yes")


@linux
def test_code_is_made_when_it_repays_is_never_writable_and_goes_with_its_program():
    script = """
        program = gale.compile(WALK)
        program.run(100), program.run(2 * 10**6, jit='off')
        print(code() > before)
        program.run(2 * 10**6)
        print(code() > before, any(page[1].startswith('rwx') for page in pages()))
        del program
        print(code() > before)
    """
    assert python(PRELUDE + script).split() == ["False", "True", "False", "False"]


@linux
def test_memory_stays_flat_over_many_programs():
    script = """
        def resident_after(count):
            for n in range(count):
                gale.series(f'$[$t-1] + {n}', 3, jit='on')
            return int(open('/proc/self/statm').read().split()[1])
        first = resident_after(200)
        print(resident_after(1500) - first < 300, code() == before)
    """
    assert python(PRELUDE + script).split() == ["True", "True"]


@linux
def test_a_system_that_refuses_executable_memory_gets_the_interpreter():
    script = """
        import ctypes
        if ctypes.CDLL(None).prctl(65, 1, 0, 0, 0):  # PR_SET_MDWE, from Linux 6.3
            raise SystemExit(print('unsupported'))
        program = gale.compile(WALK)
        print((program.run(999, jit='on') == program.run(999, engine='walker')).all(), code() == before)
    """
    if (said := python(PRELUDE + script).split()) == ["unsupported"]:
        pytest.skip("this kernel cannot refuse executable memory")
    assert said == ["True", "True"]


@linux
def test_code_survives_a_fork():
    script = """
        import multiprocessing
        program = gale.compile(WALK)
        def totals(_):
            return program.run(999, jit='on').sum(), gale.series(WALK + ' + 1', 999, jit='on').sum()
        expected = totals(0)
        with multiprocessing.get_context('fork').Pool(1) as pool:
            print(pool.map(totals, [0]) == [expected])
    """
    assert python(PRELUDE + script) == "True\n"
