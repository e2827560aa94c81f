//! Which strategy a run takes, and that long runs give the same values under it.

use gale::{Jit, Options, Runner};

use crate::same_bits;

fn runner(source: &str, options: &Options) -> Runner {
    gale::check(source, options).unwrap().compile().runner().threads(2)
}

/// The names that `gale explain` prints.
fn ways(runner: &Runner, window: std::ops::Range<u64>) -> String {
    let explained = runner.explain_steps(window).unwrap();
    let lines = explained.lines().skip(1).take_while(|line| line.starts_with(' '));
    lines.map(|line| line.trim().split(':').next().unwrap()).collect::<Vec<_>>().join(", ")
}

#[test]
#[cfg(feature = "jit")]
fn the_strategy_follows_the_program_and_the_options_of_the_run() {
    let (plain, long) = (Options::new(), 1_200_000);
    let filter = runner("lowpass(normR(0, 1), 100Hz)", &plain);
    assert_eq!(ways(&filter, 0..100), "blocks, interpreted cycles");
    assert_eq!(ways(&filter, long..long + 1), "blocks, native cycles, stretches, pipeline, threads");
    assert_eq!(ways(&filter.clone().threads(1).jit(Jit::Off), 0..long), "blocks, interpreted cycles, stretches");
    assert_eq!(ways(&filter.clone().engine(gale::Engine::Walker), 0..long), "walker");
    let noise = runner("normR(0, 1)", &plain);
    assert_eq!([ways(&noise, 0..long), ways(&noise, long..long + 1)], ["blocks, slices, threads", "blocks"]);
    assert_eq!(ways(&runner("$t % 7", &plain), 0..10_000), "blocks, periods");
    assert_eq!(ways(&runner("sequence { 1s: 5; 1s: 0 }", &plain), 0..2000), "blocks, segments");
    let paths = |count| runner("$[$t-1] + normR(0, 1)", &Options::new().paths(count));
    assert_eq!(
        [ways(&paths(3), 0..100), ways(&paths(10_000), 0..100)],
        ["blocks, interpreted cycles, apart", "lanes, threads"]
    );
}

#[test]
fn a_late_window_of_a_long_recurrence_is_that_slice_of_the_whole() {
    let (runner, from) = (runner("lowpass(normR(0, 1), 100Hz)", &Options::new()), 1_200_000);
    let (mut whole, mut window) = (vec![0.0; from + 60_000], vec![0.0; 60_000]);
    runner.fill(0, &mut whole).and_then(|()| runner.fill(from as u64, &mut window)).unwrap();
    assert!(same_bits(&whole[from..], &window));
}
