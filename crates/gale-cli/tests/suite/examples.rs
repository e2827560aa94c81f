//! Runs the example programs, and checks that each shows what it claims to.

use std::collections::BTreeSet;

use crate::output;

pub(crate) const FOLDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/examples");

/// The columns of an example, on which both engines agree. A condition is 1 or 0.
pub(crate) fn columns(name: &str, options: &[&str]) -> Vec<Vec<f64>> {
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
fn every_example_has_a_test_and_a_place_in_the_manual() {
    let names: BTreeSet<String> = std::fs::read_dir(FOLDER)
        .unwrap()
        .filter_map(|entry| Some(entry.unwrap().file_name().to_str()?.strip_suffix(".gale")?.to_owned()))
        .collect();
    let page = include_str!("../../../../docs/examples.md");
    for name in names {
        let tests = concat!(include_str!("examples.rs"), include_str!("tasks.rs"));
        assert!(tests.contains(&format!("columns(\"{name}\"")), "{name}");
        assert!(page.contains(&format!("examples/{name}.gale")), "{name}");
    }
}

#[test]
fn every_example_has_an_end_of_its_own() {
    let paths = std::fs::read_dir(FOLDER).unwrap().map(|entry| entry.unwrap().path());
    let options = gale::Options::new().reader(|_, path| {
        gale_read::read(path, std::fs::File::open(format!("{FOLDER}/{path}")).unwrap(), &gale_read::Reading::default())
    });
    for path in paths.filter(|path| path.extension().is_some_and(|extension| extension == "gale")) {
        let program = gale::check(std::fs::read_to_string(&path).unwrap(), &options).unwrap().compile();
        assert!(program.warnings().is_empty() && program.runner().end().unwrap().is_some(), "{}", path.display());
    }
}

#[test]
fn protocol() {
    let trial = columns("protocol", &["--range", "1190min-1191.1min"]);
    assert_eq!((trial[0][0], rises_through(&trial[1], 200.0)), (0.0, 20));
    assert!([80.0, 255.0].contains(&(trial[2].iter().sum::<f64>() / 500.0)));
    assert_eq!(
        columns("protocol", &["--to", "12s"]).iter().map(|column| extremes(column).1).collect::<Vec<_>>(),
        [40.0, 0.0, 0.0]
    );
}

#[test]
fn trials() {
    assert_eq!(rises_through(&columns("trials", &["--rate", "2.5kHz"])[0], 255.0), 4 * 3 * 4);
}

#[test]
fn oddball() {
    let [sound, trigger] = &columns("oddball", &["--rate", "8kHz", "--set", "blocks=3"])[..] else { panic!() };
    let onsets: Vec<usize> = (1..trigger.len()).filter(|&step| trigger[step] > trigger[step - 1]).collect();
    assert_eq!((onsets.len(), rises_through(trigger, 0.75)), (15, 3));
    for onset in onsets {
        let cycles = rises_through(&sound[onset + 39..][..401], 1e-9) as f64;
        assert!((cycles - if trigger[onset] == 1.0 { 75.0 } else { 50.0 }).abs() <= 1.0, "{cycles}");
    }
}

#[test]
fn current_steps() {
    let [current, start] = &columns("current_steps", &["--rate", "1kHz"])[..] else { panic!() };
    let levels: Vec<f64> = current.chunks(1500).map(|sweep| sweep[500]).collect();
    assert_eq!((levels, start.iter().sum()), ((-2..6).map(|step| f64::from(50 * step)).collect(), 8.0));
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

#[test]
fn iq_chirp() {
    let [i, q] = &columns("iq_chirp", &["--rate", "48kHz", "--to", "1s"])[..] else { panic!("not I and Q") };
    let frequency = |step: usize| {
        let turn = |n: usize| (i[n] * q[n + 1] - q[n] * i[n + 1]).atan2(i[n] * i[n + 1] + q[n] * q[n + 1]);
        (step - 50..step + 50).map(turn).sum::<f64>() * 480.0 / std::f64::consts::TAU
    };
    for (step, hertz) in [(12_000, -5000.0), (24_000, 0.0), (36_000, 5000.0)] {
        assert!((frequency(step) - hertz).abs() < 10.0, "{step}");
    }
}

#[test]
fn sunrise() {
    let light = columns("sunrise", &["--step", "1s", "--to", "35min", "--dtype", "u8"]);
    let at = |minute: usize| [0, 1, 2].map(|part| light[part][minute * 60]);
    assert_eq!([at(0), at(6), at(30)], [[0.0; 3], [64.0, 0.0, 0.0], [255.0, 242.0, 217.0]]);
}

#[test]
fn falling() {
    let fall = columns("falling", &["--range", "40s-40.001s"]);
    let terminal = (2.0 * 80.0 * 9.81 / (1.2 * 0.7_f64)).sqrt();
    let fallen = terminal * terminal / 9.81 * (9.81 * 40.0 / terminal).cosh().ln();
    assert!((fall[0][0] - terminal * 3.6).abs() < 0.01 && (fall[1][0] - (4000.0 - fallen) / 0.3048).abs() < 1.0);
}

/// The options for an image of 60 × 40 pixels.
const SMALL: [&str; 2] = ["--set", "width=60"];

#[test]
fn mandelbrot() {
    let black = columns("mandelbrot", &SMALL)[0].iter().filter(|&&red| red == 0.0).count();
    // The set has an area of about 1.507.
    assert!((black as f64 * 0.06 * 0.06 - 1.507).abs() < 0.08, "{black}");
}

#[test]
fn rabbit() {
    let blue = &columns("rabbit", &SMALL)[2];
    // Outside the rabbit, a half turn about 0 leaves the picture as it was.
    let is_outside = |pixel: usize| (pixel % 60).abs_diff(30) > 20;
    assert_eq!(
        (0..2400).filter(|&pixel| is_outside(pixel) && (blue[pixel] - blue[2399 - pixel]).abs() > 1e-6).count(),
        0
    );
    let marked = columns("rabbit", &["--set", "width=180", "--range", "10890-10891"]);
    assert!(marked.iter().all(|part| part[0] == 0.0), "0 is on the cycle");
    assert!(extremes(blue).1 - extremes(blue).0 > 0.5);
}

#[test]
fn gamma() {
    let values = columns("gamma", &SMALL);
    // The pixel at 4.9 + 0.1i, where SciPy gives this.
    assert!((values[0][19 * 60 + 54] - 20.41716875492).abs() < 1e-9 && values[0].len() == 2400);
}

#[test]
fn neuron() {
    let voltage = &columns("neuron", &["--rate", "40kHz", "--to", "150ms"])[1];
    // This current makes it fire about every 14.6 ms.
    assert_eq!((rises_through(&voltage[..800], -64.0), rises_through(voltage, 0.0)), (0, 7));
}

#[test]
fn noise_burst() {
    let sound = &columns("noise_burst", &["--rate", "48kHz", "--to", "300ms"])[0];
    assert!((50..75).contains(&rises_through(&sound[..9600], 0.0)) && extremes(&sound[9600..]) == (0.0, 0.0));
}

#[test]
fn fleet() {
    let [_, _, host, cpu, _, incident] = &columns("fleet", &["--each", "host=0..20", "--step", "5min"])[..] else {
        panic!()
    };
    let mean = |label: f64| {
        let values: Vec<f64> = cpu.iter().zip(incident).filter(|row| *row.1 == label).map(|row| *row.0).collect();
        values.iter().sum::<f64>() / values.len() as f64
    };
    assert!(host.len() == 2 * 20 * 288 && mean(1.0) > mean(0.0) + 25.0);
}

#[test]
fn heston() {
    let last = columns("heston", &["--paths", "200", "--from", "252", "--across", "mean,sd"]);
    // The mean grows by the drift, and the volatility is about 20%.
    assert!((last[0][0] - 105.1).abs() < 5.0 && (last[1][0] - 20.0).abs() < 4.0, "{last:?}");
}

#[test]
fn retail() {
    let [_, open, customers, _] = &columns("retail", &[])[..] else { panic!() };
    // 2025 has 52 Sundays, and none of its seven holidays is one.
    assert_eq!((open.len(), open.iter().sum::<f64>()), (8760, f64::from((365 - 52 - 7) * 11)));
    assert!(open.iter().zip(customers).all(|(&open, &customers)| (open == 1.0) == (customers > 0.0)));
    let opening =
        |day: &str| output(&[&format!("{FOLDER}/retail.gale"), "--range", &format!("{day}T08:00..{day}T10:00")]);
    assert!(
        opening("2025-07-01").contains("T08:00:00+02:00\tfalse")
            && opening("2025-07-01").contains("T09:00:00+02:00\ttrue")
    );
    assert!(!opening("2025-04-18").contains("true"));
}

#[test]
fn weather_is_what_its_file_holds() {
    assert!(matches!(extremes(&columns("weather", &[])[1]), (8.0..14.0, 20.0..27.0)));
    let made = output(&[&format!("{FOLDER}/weather.gale"), "--round", "1", "-f", "csv"]);
    assert_eq!(made, include_str!("../../../../docs/examples/weather.csv"));
}

#[test]
fn anomalies() {
    let (clean, faulty) = (columns("weather", &["--round", "1"]), columns("anomalies", &[]));
    let text = output(&[&format!("{FOLDER}/anomalies.gale")]);
    let labels: Vec<&str> = text.lines().filter_map(|line| line.rsplit('\t').next()).collect();
    assert_eq!(labels.iter().copied().collect::<BTreeSet<_>>(), ["drift", "none", "spike", "stuck"].into());
    for (step, label) in labels.into_iter().enumerate().filter(|(_, label)| *label != "stuck") {
        assert_eq!(faulty[1][step] == clean[1][step], label == "none");
    }
}

#[test]
fn sensor() {
    let humidity = &columns("sensor", &[])[2];
    assert!((23_000..25_900).contains(&humidity.len()) && humidity.iter().any(|value| value.is_nan()));
    let text = output(&[&format!("{FOLDER}/sensor.gale"), "--set", "sensor=\"roof\""]);
    let times: Vec<&str> = text.lines().filter_map(|line| line.split('\t').next()).collect();
    assert!((100..400).contains(&times.windows(2).filter(|pair| pair[1] < pair[0]).count()));
}
