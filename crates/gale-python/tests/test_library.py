"""The standard library against SciPy, pandas and NumPy, and each draw and process against its law."""

import numpy as np
import pandas as pd
import pytest
from scipy import integrate, signal, stats

import gale

N = 200_000


def with_input(call, source="normR(0, 1)", steps=5000):
    values = gale.series(f"out x = {source}; out y = {call}", steps)
    return values["x"], values["y"]


@pytest.mark.parametrize("order", range(1, 9))
@pytest.mark.parametrize(
    ("kind", "edges"),
    [
        ("lowpass", [2]),
        ("lowpass", [450]),
        ("highpass", [30]),
        ("bandpass", [48, 52]),
        ("bandpass", [1, 400]),
        ("bandstop", [45, 55]),
        ("bandstop", [5, 300]),
    ],
)
def test_butterworth_filters(kind, edges, order):
    x, y = with_input(f"{kind}(x, {', '.join(f'{edge}Hz' for edge in edges)}, {order})")
    # For a wide band of a high order, sosfilt itself is good to only 1e-8.
    expected = signal.sosfilt(signal.butter(order, np.squeeze(edges), kind, fs=1000, output="sos"), x)
    np.testing.assert_allclose(y, expected, rtol=0, atol=1e-7)


def test_filter_and_arma():
    x, y = with_input("filter([1, 2, -0.5], [2, -1, 0.3, 0.1], x)")
    np.testing.assert_allclose(y, signal.lfilter([1, 2, -0.5], [2, -1, 0.3, 0.1], x), atol=1e-12)
    x, y = with_input("arma([0.6, -0.2], [0.4], x)")
    np.testing.assert_allclose(y, signal.lfilter([1, 0.4], [1, -0.6, 0.2], x), atol=1e-12)


@pytest.mark.parametrize(("f0", "f1"), [(2, 300), (300, 2), (7, 7)])
def test_logarithmic_sweeps(f0, f1):
    expected = signal.chirp(np.arange(5000) / 1000, f0, 5, f1, "logarithmic")
    np.testing.assert_allclose(gale.series(f'chirp({f0}Hz, {f1}Hz, 5s, "log")', 5000), expected, atol=1e-9)


@pytest.mark.parametrize("order", range(2, 33))
def test_maximum_length_sequences(order):
    assert np.array_equal(gale.series(f"prbs({order})", 3000), signal.max_len_seq(order, length=3000)[0])


@pytest.mark.parametrize("length", [1, 2, 7, 100, 9000])
@pytest.mark.parametrize("statistic", ["sum", "mean", "std", "min", "max", "median"])
def test_windows(statistic, length):
    x, y = with_input(
        f"moving_{statistic}(x, {length})", "if $t % 500 < 9 or bernoulliR(0.1): NaN else: round(normR(50, 9))"
    )
    rolling = pd.Series(x).rolling(length, min_periods=1)
    np.testing.assert_allclose(
        y, rolling.std(ddof=0) if statistic == "std" else getattr(rolling, statistic)(), atol=1e-5
    )


@pytest.mark.parametrize("statistic", ["sum", "mean", "std", "min", "max", "median"])
def test_windows_of_varying_length(statistic):
    run = gale.series(f"out x = normR(0, 1); out n = intR(1, 60); out y = moving_{statistic}(x, n)", 2000)
    expected = [getattr(np, statistic)(run["x"][max(0, t + 1 - int(n)) : t + 1]) for t, n in enumerate(run["n"])]
    np.testing.assert_allclose(run["y"], expected, atol=1e-12)


def test_running_values_and_quantiles():
    x, y = with_input("ema(x, 0.05)")
    np.testing.assert_allclose(y, pd.Series(x).ewm(alpha=0.05, adjust=False).mean(), atol=1e-12)
    for count in range(1, 20):
        items = ", ".join(f"sin({k} $t + {k})" for k in range(count))
        run = gale.series(f"let xs = [{items}]; out m = median(xs); out q = quantile(xs, 0.3)", 300)
        table = np.sin(np.outer(np.arange(300) + 1, np.arange(count)))
        np.testing.assert_allclose([run["m"], run["q"]], np.quantile(table, [0.5, 0.3], axis=1), atol=1e-12)


def test_ode_converges_at_the_fourth_order():
    times = np.arange(100) * 0.1
    exact = integrate.solve_ivp(
        lambda _, s: [s[1], 2 * (1 - s[0] ** 2) * s[1] - s[0]], (0, 10), [1, 0], "DOP853", times, rtol=1e-13, atol=1e-13
    ).y[0]
    errors = [
        abs(gale.series(f"ode(s -> [s[1], 2 (1 - s[0]²) s[1] - s[0]], [1, 0], 0.1, {n})[0]", 100) - exact).max()
        for n in (8, 16)
    ]
    assert errors[1] < 1e-7 and 13 < errors[0] / errors[1] < 19


@pytest.mark.parametrize(
    ("source", "law"),
    [
        ("weibullR(1.5, 3)", stats.weibull_min(1.5, scale=3)),
        ("paretoR(2.5, 3)", stats.pareto(2.5, scale=3)),
        ("laplaceR(1, 2)", stats.laplace(1, 2)),
        *(
            (f"truncnormR(1, 2, {1 + 2 * a}, {1 + 2 * b})", stats.truncnorm(a, b, 1, 2))
            for a, b in [
                (-1, 1),
                (-0.1, 3),
                (0.5, 0.6),
                (8, np.inf),
                (-40, -30),
                (-np.inf, np.inf),
                (-np.inf, 0),
                (2, 5),
            ]
        ),
    ],
)
def test_continuous_draws(source, law):
    assert stats.kstest(gale.series(source, N), law.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("source", "law"),
    [
        *((f"binomialR({n}, {p})", stats.binom(n, p)) for n, p in [(1, 0.3), (10, 0.9), (1000, 0.01), (10**9, 0.4)]),
        ("negbinomialR(6, 1.5)", stats.nbinom(1.5, 1.5 / 7.5)),
        ("choiceR([0, 1, 2, 3], [1, 0, 2, 5])", stats.rv_discrete(values=([0, 2, 3], [1 / 8, 2 / 8, 5 / 8]))),
        ("choiceR(0..7)", stats.randint(0, 7)),
    ],
)
def test_discrete_draws(source, law):
    draws = gale.series(source, N)
    # Spreading each draw over its own step of the distribution function makes it uniform.
    spread = law.cdf(draws) - np.random.default_rng(0).random(N) * law.pmf(draws)
    assert stats.kstest(spread, "uniform").pvalue > 1e-3


def test_every_order_of_a_shuffle_is_as_likely():
    _, counts = np.unique(gale.series("sum(shuffleR([1, 2, 3, 4]) * [1, 10, 100, 1000])", N), return_counts=True)
    assert len(counts) == 24 and stats.chisquare(counts).pvalue > 1e-3


@pytest.mark.parametrize("covariance", [[[4, 1, -1], [1, 2, 0.5], [-1, 0.5, 1]], [[1, 1, 0], [1, 1, 0], [0, 0, 0]]])
def test_normal_draws_that_vary_together(covariance):
    draws = np.array(list(gale.series(f"out [a, b, c] = mvnormR([1, 2, 3], {covariance})", N).values()))
    np.testing.assert_allclose(np.cov(draws), covariance, atol=0.04)
    np.testing.assert_allclose(draws.mean(axis=1), [1, 2, 3], atol=0.02)


def correlation(x, lag):
    return np.corrcoef(x[:-lag], x[lag:])[0, 1]


def test_processes():
    x = gale.series("ouR(5, 20ms, 2)", 5 * N)
    assert [x.mean(), x.std(), correlation(x, 20)] == pytest.approx([5, 2, np.exp(-1)], abs=0.03)
    x = gale.series("garchR(0.2, 0.1, 0.8)", 5 * N)
    assert [x.var(), correlation(x, 1), correlation(x**2, 1), correlation(x**2, 4)] == pytest.approx(
        [2, 0, 0.14, 0.14 * 0.9**3], abs=0.02
    )
    rows = [[0.7, 0.3, 0], [0.1, 0.6, 0.3], [0.5, 0, 0.5]]
    x = gale.series(f"markovR({rows})", N)
    np.testing.assert_allclose(pd.crosstab(x[:-1], x[1:], normalize="index"), rows, atol=0.01)


@pytest.mark.parametrize(
    "source", ["ouR(0, 1h, 1)", "garchR(0.01, 0.1, 0.89)", "colouredR(0)", "colouredR(1)", "colouredR(2)"]
)
def test_processes_start_at_their_long_run_variance(source):
    program = gale.compile(source)
    assert np.var([program.run(1, seed=seed)[0] for seed in range(3000)]) == pytest.approx(1, abs=0.08)


@pytest.mark.parametrize("exponent", [0, 0.5, 1, 1.5, 2])
def test_coloured_noise_has_its_slope(exponent):
    frequencies, power = signal.welch(gale.series(f"colouredR({exponent})", 2 * N), nperseg=8192)
    band = (frequencies > 1e-3) & (frequencies < 0.1)
    assert np.polyfit(np.log(frequencies[band]), np.log(power[band]), 1)[0] == pytest.approx(-exponent, abs=0.04)
