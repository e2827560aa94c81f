"""Complex operators and functions, as programs use them, against NumPy's."""

import itertools

import numpy as np
import pytest

import gale

SIZES = [0.0, 1e-300, 1e-9, 0.5, 1.0, 2.5, 30.0, 1e9, 1e300]
FUNCTIONS = {name: getattr(np, name) for name in ["sqrt", "exp", "sin", "cos", "tan", "sinh", "cosh", "tanh", "abs"]}
FUNCTIONS |= {"a" + name: getattr(np, "arc" + name) for name in ["sin", "cos", "tan", "sinh", "cosh", "tanh"]}
FUNCTIONS |= {"ln": np.log, "arg": np.angle, "conj": np.conj}


def grid(sizes):
    parts = [sign * size for size in sizes for sign in (1, -1)]
    return np.array([complex(re, im) for re, im in itertools.product(parts, parts)])


def evaluated(expression, **arrays):
    def listed(parts):
        return f"[{', '.join(repr(float(part)) for part in parts)}][$t]"

    lets = "".join(f"let {name} = {listed(z.real)} + i * {listed(z.imag)}; " for name, z in arrays.items())
    return gale.series(lets + expression, len(arrays["z"]))


@pytest.mark.parametrize("name", FUNCTIONS)
def test_functions_on_both_sides_of_their_cuts_and_at_extreme_sizes(name):
    z = grid(SIZES)
    with np.errstate(all="ignore"):
        expected = FUNCTIONS[name](z)
    got = evaluated(f"{name}(z)", z=z)
    for ours, theirs in [(got.real, expected.real), (got.imag, expected.imag)]:
        np.testing.assert_allclose(ours, theirs, rtol=3e-15, atol=1e-305)
        np.testing.assert_array_equal(np.signbit(ours), np.signbit(theirs))


@pytest.mark.parametrize(
    ("expression", "reference", "sizes", "tolerance"),
    [
        ("z * w", np.multiply, [1e-150, 0.3, 7.0, 1e150], 1e-15),
        ("z / w", np.divide, [1e-150, 0.3, 7.0, 1e150], 1e-15),
        ("z / w", np.divide, [1e290, 3e300], 1e-15),
        ("z / w", np.divide, [1e-290, 3e-300], 1e-15),
        ("z ^ w", np.power, [1e-9, 0.3, 2.5, 7.0], 3e-14),
    ],
)
def test_operators(expression, reference, sizes, tolerance):
    z, w = np.array(list(itertools.product(grid(sizes), repeat=2))).T
    np.testing.assert_allclose(evaluated(expression, z=z, w=w), reference(z, w), rtol=tolerance)
