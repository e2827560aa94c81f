//! The statistics of the draws as programs see them, scaled and shifted.

use std::f64::consts::TAU;

fn sample(source: &str, seed: u64, steps: usize) -> Vec<f64> {
    let mut values = vec![0.0; steps];
    gale::compile(source).unwrap().runner().seed(seed).fill(0, &mut values).unwrap();
    values
}

fn mean(values: impl Iterator<Item = f64>) -> f64 {
    let (sum, count) = values.fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

#[test]
fn every_draw_has_its_mean_and_variance() {
    let cases = [
        ("unifR(2, 8)", 5.0, 3.0),
        ("normR(3, 2)", 3.0, 4.0),
        ("betaR(2, 6)", 0.25, 12.0 / 576.0),
        ("gammaR(3, 2)", 6.0, 12.0),
        ("expR(4)", 0.25, 0.0625),
        ("poissonR(7)", 7.0, 7.0),
        ("intR(-2, 4)", 0.5, 35.0 / 12.0),
        ("bernoulliR(0.2)", 0.2, 0.16),
        ("lognormR(0, 0.5)", 0.125f64.exp(), (0.25f64.exp() - 1.0) * 0.25f64.exp()),
        ("studentR(10)", 0.0, 1.25),
        ("smoothR(2.5)", 0.0, 1.0),
        ("sum(i: 1, 3) { sum(j: 1, 3) { normR(0, 1) } }", 0.0, 9.0),
    ];
    for (source, expected_mean, expected_variance) in cases {
        let values = sample(source, 1, 100_000);
        let centre = mean(values.iter().copied());
        let variance = mean(values.iter().map(|value| (value - centre).powi(2)));
        assert!((centre - expected_mean).abs() < 0.02 * f64::sqrt(expected_variance), "{source} has the mean {centre}");
        assert!((variance / expected_variance - 1.0).abs() < 0.04, "{source} has the variance {variance}");
    }
}

#[test]
fn smooth_noise_is_continuous_and_changes_over_its_length() {
    for source in ["smoothR(200)", "smoothR(200 + 80 sin($t/500))"] {
        let values = sample(source, 2, 200_000);
        let change = |lag: usize| mean(values.iter().zip(&values[lag..]).map(|(a, b)| (a - b).powi(2)));
        assert!(values.windows(2).all(|pair| (pair[1] - pair[0]).abs() < 0.15), "{source}");
        assert!(change(20) < 0.2 && change(500) > 1.7, "{source}");
    }
}

#[test]
fn pink_noise_has_variance_1() {
    // Its slowest parts last a million steps, so the sample is across seeds.
    let runner = gale::compile("pinkR()").unwrap().runner();
    let square = |seed| {
        let mut value = [0.0];
        runner.clone().seed(seed).fill(0, &mut value).unwrap();
        value[0] * value[0]
    };
    assert!((mean((0..4000).map(square)) - 1.0).abs() < 0.07);
}

/// The power at `cycles` per segment, averaged over Hann-windowed segments.
fn power(values: &[f64], segment: usize, cycles: f64) -> f64 {
    let wave: Vec<(f64, f64)> = (0..segment)
        .map(|at| {
            let turn = TAU * at as f64 / segment as f64;
            ((1.0 - turn.cos()) * (cycles * turn).cos(), (1.0 - turn.cos()) * (cycles * turn).sin())
        })
        .collect();
    mean(values.chunks_exact(segment).take(200).map(|values| {
        let (re, im) = values
            .iter()
            .zip(&wave)
            .fold((0.0, 0.0), |(re, im), (value, (cos, sin))| (re + value * cos, im + value * sin));
        (re * re + im * im) / segment as f64
    }))
}

/// The slope of log power against log frequency over 16 octaves, and the furthest that a band is from that line, in dB.
fn spectrum(source: &str) -> (f64, f64) {
    let values = sample(source, 4, 1 << 22);
    let points: Vec<(f64, f64)> = (4..=19)
        .map(|octave| {
            let band = mean([3.0, 4.0, 5.0, 6.0].into_iter().map(|cycles| power(&values, 1 << octave, cycles)));
            (-10.0 * f64::from(octave) * 2f64.log10(), 10.0 * band.log10())
        })
        .collect();
    let (x, y) = (mean(points.iter().map(|point| point.0)), mean(points.iter().map(|point| point.1)));
    let slope = mean(points.iter().map(|point| (point.0 - x) * (point.1 - y)))
        / mean(points.iter().map(|point| (point.0 - x).powi(2)));
    (slope, points.iter().map(|point| (point.1 - y - slope * (point.0 - x)).abs()).fold(0.0, f64::max))
}

#[test]
fn pink_noise_has_a_one_over_f_spectrum() {
    let (slope, ripple) = spectrum("pinkR()");
    assert!((slope + 1.0).abs() < 0.05 && ripple < 2.0, "the slope is {slope}, within {ripple} dB");
}

#[test]
fn noise_in_a_memory_depends_only_on_its_own_declaration() {
    let own = "out a = lowpass(ouR(0, 9, 1), 50Hz) + walk(2) + once(unifR(0, 1))";
    let walk = "let walk(size) = { let x = prev(x) + normR(0, size); x }";
    let expected = crate::channel(&format!("{walk}; {own}"), "a", 99);
    for source in [
        format!("{walk}; out b = walk(1) + prev(c); {own}; out c = colouredR(1)"),
        format!("out b = [garchR(1, 0, 0), prev(a)][$t]; {walk}; {own}"),
    ] {
        assert_eq!(crate::channel(&source, "a", 99), expected, "{source}");
    }
}
