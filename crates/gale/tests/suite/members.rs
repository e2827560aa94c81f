//! Many series at once, and one long series as many stretches.

use gale::{Options, Program, Runner};

use crate::{WAYS, same_bits};

fn with(source: &str, options: Options) -> Program {
    gale::check(source, &options).unwrap().compile()
}

/// Each member's steps.
fn paths(runner: &Runner, members: usize, steps: usize) -> Vec<Vec<f64>> {
    let mut values = vec![0.0; members * steps];
    runner.fill(0, &mut values).unwrap();
    values.chunks(steps).map(<[f64]>::to_vec).collect()
}

fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, count) = pairs.fold((0.0, 0.0), |(sum, count), (a, b)| (sum + a * b, count + 1.0));
    sum / f64::sqrt(count)
}

#[test]
fn the_noise_of_members_is_independent() {
    let program = with("normR(0, 1)", Options::new().each("a", "0..20").each("b", "0..20"));
    let all = paths(&program.runner(), 400, 1000);
    // Each of these is a standard normal if the draws are independent, and over 30 if two series are the same.
    let pair = |a: usize, b: usize, lag: usize| correlation(all[a].iter().copied().zip(all[b][lag..].iter().copied()));
    let scores: Vec<f64> = (0..60)
        .flat_map(|a| (a + 1..60).flat_map(move |b| [(a, b, 0), (a, b, 1)]))
        .map(|(a, b, lag)| pair(a, b, lag))
        .collect();
    let spread = (scores.iter().map(|score| score * score).sum::<f64>() / scores.len() as f64).sqrt();
    assert!(scores.iter().all(|score| score.abs() < 5.0) && (spread - 1.0).abs() < 0.05, "{spread}");
    // Swapping the keys' values, or a key's value with the step, gives other noise.
    assert!((0..20).all(|a| (0..a).all(|b| pair(20 * a + b, 20 * b + a, 0).abs() < 5.0)));
    assert!(
        correlation((0..400).flat_map(|a| (0..a).map(move |t| (a, t))).map(|(a, t)| (all[a][t], all[t][a]))).abs()
            < 5.0
    );
    for distance in [1, 20, 399] {
        let pairs = all.iter().zip(&all[distance..]).flat_map(|(a, b)| a.iter().copied().zip(b.iter().copied()));
        assert!(correlation(pairs).abs() < 5.0);
    }
}

#[test]
fn a_member_depends_only_on_the_seed_and_on_its_own_keys() {
    const WALK: &str = "$[$t-1] + normR(0, 1) + once(unifR(0, 1))";
    let keys = |regions, hosts| Options::new().each("region", regions).each("host", hosts);
    let all = paths(&with(WALK, keys(r#"["us", "eu"]"#, "0..50")).runner(), 100, 30);
    let alone = |options| paths(&with(WALK, options).runner(), 1, 30).remove(0);
    assert_eq!(alone(keys(r#"["eu"]"#, "[7]")), all[57]);
    assert_eq!(alone(keys(r#"["us", "eu"]"#, "0..50").set("host", 7).set("region", r#""eu""#)), all[57]);
    assert_eq!(alone(Options::new().each("host", "[7.0]").each("region", r#"["eu"]"#)), all[57]);
    assert_ne!(alone(Options::new().each("node", "[7]").each("region", r#"["eu"]"#)), all[57]);
    assert_ne!(paths(&with(WALK, keys(r#"["eu"]"#, "[7]")).runner().seed(1), 1, 30)[0], all[57]);
}

#[test]
fn shared_draws_are_those_of_the_program_without_members() {
    let source = "shared let load = ouR(0, 9ms, 1); load";
    let one = paths(&with(source, Options::new()).runner(), 1, 50).remove(0);
    assert!(paths(&with(source, Options::new().paths(40)).runner(), 40, 50).iter().all(|member| *member == one));
}

#[test]
fn threads_bands_and_engines_change_nothing() {
    for (source, members) in [
        ("0.9 $[$t-1] + normR(0, 1) + $[$t - $path % 4 - 2] / 20", 1300),
        ("sequence { repeat { unifR(1, 9): normR(0, 1) } }", 700),
    ] {
        let runner = with(source, Options::new().paths(members as u64)).runner();
        let expected = paths(&runner.clone().engine(WAYS[2].0).threads(2), members, 120);
        for threads in 1..4 {
            assert_eq!(paths(&runner.clone().threads(threads), members, 120), expected);
            let mut stream = runner.clone().threads(threads).stream(0..120).unwrap().block_steps(50);
            while let Some(block) = stream.next_block().unwrap() {
                let own = |row| expected[block.member(row) as usize][block.step(row) as usize];
                assert!((0..block.rows()).all(|row| block.column(0)[row] == own(row) && block.column(1)[row] == block.member(row) as f64));
            }
        }
    }
}

#[test]
fn memory_is_counted_by_members_and_lags_and_not_by_steps() {
    let runner = |members| with("$[$t-100] + 1", Options::new().paths(members)).runner().max_memory(2_000_000);
    assert!(runner(1000).stream(0..gale::STEP_LIMIT).is_ok());
    assert_eq!(runner(3000).stream(0..gale::STEP_LIMIT).unwrap_err().kind(), gale::ErrorKind::Limit);
    let long = with("$[$t-2000] + 1", Options::new().paths(1100)).runner().threads(1).max_memory(10_000_000);
    assert!(paths(&long, 1100, 2001).iter().all(|member| member[2000] == 2.0));
    assert_eq!(runner(3).members(2..4).stream(0..1).unwrap_err().kind(), gale::ErrorKind::Usage);
}

#[test]
fn a_long_recurrence_has_the_same_bits_in_stretches() {
    for source in [
        "if unifR(0, 1) < 0.05: 0 else: $[$t-1] + 1",
        "$[$t-1] + ($t % 3 = 0)",
        "$[$t-1] / 2 + ($t % 7) + $[$t-1] ($t > 7e5) / 2",
    ] {
        let runner = gale::compile(source).unwrap().runner();
        // A run with a budget takes one step after another.
        let expected = paths(&runner.clone().budget(u64::MAX), 1, 1_200_000).remove(0);
        for threads in [1, 2] {
            assert!(same_bits(
                &paths(&runner.clone().jit(gale::Jit::Off).threads(threads), 1, 1_200_000)[0],
                &expected
            ));
        }
        assert_eq!(runner.value_at(1_199_999).unwrap(), gale::Value::Real(expected[1_199_999]));
    }
}

#[test]
fn mistakes() {
    let sources = [
        "each $k = []; 1",
        "each $k = 5..0; 1",
        "each $k = [1, 2, 1]; $k",
        "each $k = 1e17..2e17 by 1e9; each $j = 0..99; 1",
        "each $k = 5; $k",
        "each k = [1, 2]; k",
        "each $k = [1, \"a\"]; $k",
        "each $k = [1, $t]; $k",
        "each $a = [1, 2]; each $b = 0..$a; $b",
        "each $k = [red, blue]; $k",
        "each $k = [1]; each $k = [2]; $k",
        "each $k = [1]; out k = 2",
        "each $k = [1, 2]; sinn($k)",
        "each $n = [2, 2.5]; $t @ $n",
        "each $p = [0.5, 2]; bernoulliR($p)",
        "{ each $k = [1]; 2 }",
        "shared x = 1; x",
        "each $r = [\"us\", \"eu\"]; each $n = 0..3; assert $r = \"us\" or $n $t < 4; 1",
    ];
    let told = sources.map(|source| {
        let errors = WAYS.map(|(engine, jit)| {
            let outcome = gale::compile(source)
                .and_then(|program| program.runner().engine(engine).jit(jit).fill(0, &mut [0.0; 60]));
            outcome.unwrap_err().to_string()
        });
        assert!(errors.iter().all(|error| *error == errors[0]));
        errors[0].clone()
    });
    insta::assert_snapshot!(told.join("\n\n"));
}

#[test]
fn only_the_keys_that_must_be_constants_are_made_so() {
    let source = "each $hold = [2, 5]; each $gain = [1, 2, 3]; each $n = [1, 2]; let size = $n + 1";
    let explained = |result: &str| gale::compile(format!("{source}; {result}")).unwrap().explain();
    assert!(!explained("$gain size $t").contains("compiled for each"));
    assert!(explained("$gain size $t @ $hold").contains("compiled for each hold; this is the first of 2\n"));
    assert!(
        explained("out a = $t @ $hold; out b = $gain sum(0..size)")
            .contains("for each hold and n; this is the first of 4\n")
    );
}
