//! Rounds of a given shape, with no probe to decide against them, compared with the walker.

use gale_graph::meter::Meter;
use gale_graph::walk::Walker;
use gale_math::Cpu;

use super::*;
use crate::{Jit, Request, Sizes, Trial};

const START: u64 = 1000;
const SHAPE: Shape = Shape { bands: 2, width: 64, length: 200, warm_up: 60 };
const ALL: usize = SHAPE.bands * SHAPE.width;
const ROUND: Range<u64> = START..START + ALL as u64 * SHAPE.length;

/// A machine for the steps up to `end`, whose strategy has stretches on two threads, and the parts of its state.
fn machine(text: &str, end: u64, sizes: &'static Sizes) -> (Machine, Parts) {
    let linked = gale_check::parse(gale_check::Source { name: "test".into(), text: text.into(), is_from_shell: false })
        .with_imports(None);
    let family = gale_check::check(&linked, &gale_check::Options::default()).0.unwrap();
    let compiled = Arc::new(crate::compile(family.models[0].clone()));
    let trial = Trial { forced: Some([Way::Stretches, Way::Threads].into_iter().collect()), sizes, witness: None };
    let (window, jit) = (0..end, Jit::Off);
    let request = Request {
        window,
        members: 0..1,
        uses_walker: false,
        jit,
        threads: 2,
        has_budget: false,
        is_streamed: false,
        trial,
    };
    let mut strategy = crate::choose(&family, std::slice::from_ref(&compiled), &request);
    strategy.is_forced = false;
    let setting = Setting::new(&compiled.model, Cpu::best(), 7, 0..end, Meter::new(None, None));
    let parts = Parts(compiled.state().unwrap());
    (Machine::new(compiled, setting, Arc::new(strategy)).unwrap(), parts)
}

/// How many stretches were computed again, or the step of the error. Up to there and for some steps after the round,
/// the bits are the walker's.
fn recomputed(text: &str) -> Result<usize, u64> {
    let end = ROUND.end + 100;
    let (follower, parts) = machine(text, end, Sizes::SMALL);
    let (model, setting, strategy) =
        (follower.compiled.model.clone(), follower.setting.clone(), follower.strategy.clone());
    let (mut expected, mut got) = (vec![0.0; end as usize], vec![0.0; end as usize]);
    let failure = Walker::new(model, setting).unwrap().advance(0..end, &mut [&mut expected]).err();

    let mut engine = Stretches { follower, parts, strategy, warm_up: None, next_probe: end, memories: Vec::new() };
    let columns = &mut [&mut got[..]];
    engine.advance(0..START, &mut rows(columns, 0, &(0..START))).unwrap();
    let outcome = engine.round(START, SHAPE, &mut rows(columns, 0, &ROUND)).map_err(|fault| fault.step.unwrap());
    if outcome.is_ok() {
        engine.advance(ROUND.end..end, &mut rows(columns, 0, &(ROUND.end..end))).unwrap();
    }
    assert_eq!(outcome.err(), failure.and_then(|fault| fault.step));
    let valid = outcome.err().unwrap_or(end) as usize;
    assert!(state::are_equal(&got[..valid], &expected[..valid]), "{text}");
    outcome
}

#[test]
fn a_recurrence_that_soon_forgets_is_computed_once() {
    assert_eq!(recomputed("0.1 $[$t-1] - 0.05 $[$t-3] + once(unifR(1, 2)) normR(0, 1)"), Ok(0));
}

#[test]
fn one_that_merges_now_and_then_is_computed_again_where_it_has_not() {
    let again = recomputed("if unifR(0, 1) < 0.012: 0 else: $[$t-1] + normR(0, 1)").unwrap();
    assert!((ALL / 4..ALL * 3 / 4).contains(&again), "{again}");
}

#[test]
fn one_that_never_merges_is_all_computed_again() {
    assert_eq!(recomputed("$[$t-1] + normR(0, 1)"), Ok(ALL));
}

#[test]
fn a_state_that_no_channel_shows_must_merge_too() {
    assert_eq!(recomputed("let n = n[$t-1] + 1; if n = 20000: 1 else: 0"), Ok(ALL));
}

#[test]
fn an_error_counts_only_if_the_true_run_has_it() {
    assert_eq!(recomputed("let x = 0.1 x[$t-1] + normR(0, 1); assert $t % 20000 != 9000; x"), Err(9000));
    assert_eq!(recomputed("let n = n[$t-1] + 1; assert n = $t + 1; n"), Ok(ALL));
}

#[test]
fn the_probe_sees_that_a_recurrence_will_stop_forgetting() {
    let warm_up = |text: &str| {
        let (mut machine, parts) = machine(text, 1 << 22, Sizes::USUAL);
        machine.advance(0..START, &mut []).unwrap();
        probe::warm_up(&machine, &parts, START..1 << 22).unwrap()
    };
    assert!(warm_up("min(0.5, $t / 100000) $[$t-1] + normR(0, 1)").is_some());
    assert_eq!(warm_up("min(1, $t / 100000) $[$t-1] + normR(0, 1)"), None);
}
