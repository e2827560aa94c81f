//! Channels, parameters and imports through the library.

use gale::{Options, Source};

use crate::{channel, values};

#[test]
fn other_declarations_leave_a_channels_draws_unchanged() {
    let own = "out x = noise(1) + base + sum(k: 1, 3) { unifR(0, 1) }";
    let [function, base, other] =
        ["let noise(sd) = normR(0, sd)", "let base = expR(1)", "out y = noise(2) + unifR(0, 1)"];
    let expected = channel(&[function, base, own].join("\n"), "x", 200);
    let variations = [
        vec![base, function, own],
        vec![function, other, base, own],
        vec![function, base, own, other],
        vec!["let _first = normR(0, 1)", "let _g(x) = unifR(0, x)", function, base, "out z = base + pinkR() @ 3", own],
    ];
    for lines in variations {
        assert_eq!(channel(&lines.join("\n"), "x", 200), expected, "{lines:?}");
    }
    assert_ne!(channel(&[function, base, &own.replace("out x", "out w")].join("\n"), "w", 200), expected);
}

#[test]
fn a_loop_draws_the_same_whether_or_not_it_is_unrolled() {
    let sum = |last: &str| channel(&format!("sum(k: 1, {last}) {{ k normR(0, 1) }}"), "value", 100);
    let varying = "3 + (sin($t) > sin($t))";
    assert!(gale::compile(format!("sum(k: 1, {varying}) {{ k }}")).unwrap().explain().contains("repeat"));
    assert_eq!(sum("3"), sum(varying));
}

#[test]
fn each_channel_fills_its_own_slice() {
    let program = gale::compile("out a = $t; out on = $t > 10; out b = a^2 @ 2").unwrap();
    let (mut a, mut on, mut b) = ([0.0; 3], [0.0; 3], [0.0; 3]);
    program.runner().fill_columns(10, &mut [&mut a, &mut on, &mut b]).unwrap();
    assert_eq!((a, on, b), ([10.0, 11.0, 12.0], [0.0, 1.0, 1.0], [100.0, 100.0, 144.0]));
}

#[test]
fn other_parameters_need_no_second_reading() {
    let reads = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let counter = reads.clone();
    let options = Options::new().set("offset", 1).resolver(move |_, path| {
        counter.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        Ok(Source::new(path, "let $hold = 1; let ramp = $t @ $hold"))
    });
    let program = gale::check("import \"ramp\"; ramp + $offset", &options).unwrap().compile();
    assert_eq!(values(&program.with_parameters([("hold", 2)]).unwrap(), 0..4), [1.0, 1.0, 3.0, 3.0]);
    assert_eq!(values(&program, 0..4), [1.0, 2.0, 3.0, 4.0]);
    assert!(program.with_parameters([("held", 2)]).is_err());
    assert_eq!(reads.load(std::sync::atomic::Ordering::Relaxed), 1);
}

#[test]
fn an_import_brings_in_only_lets_and_sees_only_its_own_names() {
    let options = Options::new().resolver(|_, path| {
        let text =
            if path == "inner" { "let wave(x) = sin(x); out demo = wave($t)" } else { "import \"inner\"; wave(1)" };
        Ok(Source::new(path, text))
    });
    let source = "let sin(x) = 100; import \"outer\"; import \"inner\"; out demo = wave(0) + sin(0)";
    assert_eq!(values(&gale::check(source, &options).unwrap().compile(), 0..1), [100.0]);
}
