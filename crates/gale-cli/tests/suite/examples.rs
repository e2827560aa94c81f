//! Runs the example programs, and checks that each shows what it claims to.

use std::collections::BTreeSet;

use crate::output;

const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/examples");

/// The columns of an example, on which both engines agree. A condition is 1 or 0.
fn columns(name: &str, options: &[&str]) -> Vec<Vec<f64>> {
    let path = format!("{FOLDER}/{name}.gale");
    let [text, walked] = ["vm", "walker"].map(|engine| output(&[&[&path, "--engine", engine], options].concat()));
    assert!(text == walked, "the engines differ on {name}");
    let number = |cell: &str| cell.parse().unwrap_or(f64::from(cell == "true"));
    let rows: Vec<Vec<f64>> = text.lines().map(|line| line.split('\t').map(number).collect()).collect();
    (0..rows[0].len()).map(|column| rows.iter().map(|row| row[column]).collect()).collect()
}

fn extremes(values: &[f64]) -> (f64, f64) {
    values.iter().fold((f64::MAX, f64::MIN), |(low, high), &value| (low.min(value), high.max(value)))
}

fn rises_through(values: &[f64], level: f64) -> usize {
    values.windows(2).filter(|pair| pair[0] < level && level <= pair[1]).count()
}

#[test]
fn every_example_has_a_test_and_a_place_in_the_tutorial() {
    let names: BTreeSet<String> = std::fs::read_dir(FOLDER)
        .unwrap()
        .map(|entry| entry.unwrap().path().file_stem().unwrap().to_str().unwrap().to_owned())
        .collect();
    let tutorial = include_str!("../../../../docs/tutorial.md");
    for name in names {
        assert!(include_str!("examples.rs").contains(&format!("columns(\"{name}\"")), "{name}");
        assert!(tutorial.contains(&format!("examples/{name}.gale")), "{name}");
    }
}

#[test]
fn protocol() {
    let trial = columns("protocol", &["--range", "1190min-1190.2min"]);
    assert_eq!((trial[0][0], rises_through(&trial[1], 200.0), trial[2].iter().sum::<f64>()), (0.0, 20, 500.0 * 80.0));
    assert_eq!(
        columns("protocol", &["--to", "12s"]).iter().map(|column| extremes(column).1).collect::<Vec<_>>(),
        [40.0, 0.0, 0.0]
    );
}

#[test]
fn metrics() {
    let month = columns("metrics", &["--step", "1min", "--to", "20d", "--set", "anomalies_per_month=20"]);
    assert!((0..month[0].len()).all(|step| (month[0][step] != month[1][step]) == (month[2][step] == 1.0)));
    assert!((3..30).contains(&rises_through(&month[2], 1.0)));
}

#[test]
fn ecg() {
    assert_eq!(rises_through(&columns("ecg", &["--to", "10s"])[0], 0.7), 11);
}

#[test]
fn arma() {
    let x = &columns("arma", &["--to", "50000"])[0];
    let covariance = |lag: usize| x.iter().zip(&x[lag..]).map(|(a, b)| a * b).sum::<f64>();
    // Beyond the order of its moving average, the covariances obey the autoregression.
    assert!(((covariance(2) - 0.6 * covariance(1) + 0.2 * covariance(0)) / covariance(0)).abs() < 0.02);
    assert!(covariance(1) / covariance(0) > 0.6);
}

#[test]
fn lorenz() {
    let orbit = columns("lorenz", &["--to", "40s"]);
    assert!(matches!((extremes(&orbit[0]), extremes(&orbit[2])), ((-22.0..-14.0, 14.0..22.0), (0.0..5.0, 40.0..52.0))));
}

#[test]
fn mackey_glass() {
    assert!(matches!(extremes(&columns("mackey_glass", &["--range", "3000-10000"])[0]), (0.35..0.5, 1.25..1.35)));
}

#[test]
fn fourier() {
    let waves = columns("fourier", &["--to", "1s", "--set", "terms=100"]);
    assert!([100, 250, 400, 600, 900].iter().all(|&step| (waves[0][step] - waves[1][step]).abs() < 0.01));
}

#[test]
fn fm_tone() {
    let tail = &columns("fm_tone", &["--rate", "48kHz", "--range", "3s-4s"])[0];
    assert!((219..=221).contains(&rises_through(tail, 0.0)) && extremes(tail).1 < 0.02);
}
