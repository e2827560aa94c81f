"""Runs whose caller owns the clock."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import gale

GO_NOGO = Path(__file__).parents[3] / "docs/examples/go_nogo.gale"
ENGINES = [{"engine": "walker"}, {"jit": "off"}, {"jit": "on"}]


@pytest.mark.parametrize("options", ENGINES)
def test_any_split_into_steps_and_blocks_gives_the_same_bits(options):
    source = GO_NOGO.read_text() + "in gain = 1\nout level = lowpass(gain * normR(0, 1), 50Hz) + moving_mean(lick, 70)"
    program, rng, steps = gale.compile(source), np.random.default_rng(1), 40_000
    licks, gains = rng.random(steps) < 1e-3, np.repeat(rng.normal(size=steps // 8), 8)
    whole = program.live(seed=3)
    expected = whole.run(steps, lick=licks, gain=gains)
    live, done = program.live(seed=3, **options), 0
    while done < steps:
        if rng.random() < 0.9:
            size, values = 1, live.step(lick=licks[done], gain=gains[done])
        else:
            size = min(int(rng.choice([0, 1, 2, 63, 700])), steps - done)
            values = live.run(size, lick=licks[done : done + size], gain=gains[done : done + size])
        for name, own in values.items():
            assert np.array(own).tobytes() == expected[name][done : done + size].tobytes()
        done += size
    pd.testing.assert_frame_equal(live.trials(), whole.trials())
    assert {"reward", "timeout"} & set(live.trials().trial_type)


def test_an_in_is_simulated_until_it_is_supplied_and_then_holds():
    live = gale.compile("in x = $t; 10 x").live()
    assert [live.step(), live.step(), live.step(x=7), live.step()] == [0, 10, 70, 70]
    assert live.run(2, x=1).tolist() == [10, 10] and live.run(2, x=[2, 3]).tolist() == [20, 30] and live.step() == 30
    program = gale.compile(GO_NOGO, {"trials": 5})
    live, end = program.live(seed=2), program.end(seed=2)
    np.testing.assert_array_equal(live.run(end)["valve"], program.run(seed=2)["valve"])
    pd.testing.assert_frame_equal(live.trials(), program.trials(seed=2))


def test_it_ends_with_its_sequence():
    live = gale.compile('in go = false; sequence { until go as "wait": 1; 2ms as "on": 9 }').live()
    sent = []
    while not live.ended:
        sent.append(live.step(go=len(sent) == 3))
    assert sent == [1, 1, 1, 9, 9] and live.step() == 0
    assert live.trials().values.tolist() == [[0, 0.003, "wait"], [0.003, 0.002, "on"]]


def test_a_step_has_the_kind_of_its_array():
    source = 'out c = true; out w = text("a", $t); out z = 2i; out k = red; out at = timestamp($t)'
    program = gale.compile(source, origin="2026-03-01")
    for (name, value), array in zip(program.live().step().items(), program.run(1).values(), strict=True):
        assert np.array_equal(value, array[0]), name


def test_a_refused_call_changes_nothing():
    live = gale.compile("in x = 0; in on = false; assert $t < 2; x + on + $t").live()
    for error, message, call in [
        (gale.GaleError, "no `in` called `y`", lambda: live.step(x=5, y=1)),
        (gale.GaleError, "cannot be 2", lambda: live.run(2, x=5, on=[0, 2])),
        (TypeError, "`x` must be", lambda: live.step(x="5")),
        (TypeError, "`x` must be", lambda: live.run(1, x=None)),
        (ValueError, "one value or 2", lambda: live.run(2, x=[1, 2, 3])),
        (ValueError, "negative", lambda: live.run(-1)),
        (gale.GaleError, "label", live.trials),
        (gale.GaleError, "one member", gale.compile("1", paths=2).live),
    ]:
        with pytest.raises(error, match=message):
            call()
    assert live.step() == 0
    with pytest.raises(gale.GaleError, match="at step 2"):
        live.run(5)
    with pytest.raises(gale.GaleError, match="has stopped"):
        live.step()
    assert live.ended
