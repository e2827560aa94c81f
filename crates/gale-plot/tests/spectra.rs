//! Draws the spectra and spectrograms of real programs, and reads the results back.

use std::ops::Range;

use base64::prelude::{BASE64_STANDARD, Engine};
use gale::{STEP_LIMIT, Timebase};
use gale_plot::{Canvas, Plot, View};
use unicode_width::UnicodeWidthStr;

const VIEWS: [View; 2] = [View::Spectrum, View::Spectrogram];
const TERMINAL: Canvas = Canvas::Terminal { columns: 72, rows: 16, colour: false };
const SVG: Canvas = Canvas::Svg { width: 600, height: 300 };
const SHADES: &str = "·░▒▓█";

fn feed(mut plot: Plot, source: &str, parts: &[Range<u64>], block_steps: usize) -> Result<Vec<u8>, String> {
    let program = gale::compile(source).unwrap();
    let traces = plot.add("x", program.channels());
    for part in parts {
        let mut stream = program.runner().stream(part.clone()).unwrap().block_steps(block_steps);
        while let Some(block) = stream.next_block().unwrap() {
            plot.feed(traces, &block);
        }
    }
    plot.draw()
}

fn draw(view: View, canvas: Canvas, source: &str, window: Range<u64>) -> Result<Vec<u8>, String> {
    feed(Plot::of(view, canvas, window.clone(), &Timebase::default()), source, &[window], 1 << 14)
}

fn text(view: View, canvas: Canvas, source: &str, window: Range<u64>) -> String {
    String::from_utf8(draw(view, canvas, source, window).unwrap()).unwrap()
}

fn decode(bytes: Vec<u8>) -> (usize, Vec<u8>) {
    let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    (reader.next_frame(&mut pixels).unwrap().width as usize, pixels)
}

/// Each column of a terminal spectrogram from the bottom up, as places in `SHADES`. A blank has none.
fn shades(drawn: &str) -> Vec<Vec<Option<usize>>> {
    let rows = drawn.lines().rev().filter_map(|line| line.split_once(['│', '┤']));
    let rows: Vec<Vec<char>> = rows.map(|(_, row)| row.chars().collect()).collect();
    let column = |x: usize| rows.iter().map(|row| SHADES.chars().position(|shade| shade == row[x])).collect();
    (0..rows[0].len()).map(column).collect()
}

#[test]
fn a_terminal_spectrum_looks_like_this() {
    let source = "(sin(2π 50Hz $t) + 0.1 sin(2π 300Hz $t) + normR(0, 0.01)) * .V";
    insta::assert_snapshot!(text(View::Spectrum, TERMINAL, source, 0..2000));
}

#[test]
fn a_terminal_spectrogram_looks_like_this() {
    insta::assert_snapshot!(text(View::Spectrogram, TERMINAL, "chirp(50Hz, 450Hz, 4s)", 0..4000));
}

#[test]
fn the_ridge_of_a_chirp_rises_alike_in_both_images() {
    let source = "chirp(50Hz, 450Hz, 20s)";
    let svg = text(View::Spectrogram, SVG, source, 0..20_000);
    let document = roxmltree::Document::parse(&svg).unwrap();
    let image = document.descendants().find(|node| node.has_tag_name("image")).unwrap();
    let (_, data) = image.attribute("href").unwrap().split_once(',').unwrap();
    let (width, pixels) = decode(BASE64_STANDARD.decode(data).unwrap());
    let height = pixels.len() / 3 / width;
    for x in 0..width {
        // Green rises all the way up the key.
        let ridge = (0..height).max_by_key(|y| pixels[3 * (y * width + x) + 1]).unwrap();
        let (found, expected) = (500.0 * (1.0 - ridge as f64 / height as f64), 50.0 + 400.0 * x as f64 / width as f64);
        assert!((found - expected).abs() < 10.0, "{found} Hz for {expected} Hz");
    }
    let (_, whole) =
        decode(draw(View::Spectrogram, Canvas::Png { width: 600, height: 300 }, source, 0..20_000).unwrap());
    let [left, top] = ["x", "y"].map(|name| image.attribute(name).unwrap().parse::<usize>().unwrap());
    assert!(pixels.chunks(3 * width).zip(top..).all(|(row, y)| whole[3 * (600 * y + left)..].starts_with(row)));
}

#[test]
fn a_burst_of_one_step_shows_wherever_it_is() {
    for (steps, step) in [(1003, 0), (1003, 500), (1003, 1002), (30_011, 12_345), (1_100_000, 825_001)] {
        let columns = shades(&text(View::Spectrogram, TERMINAL, &format!("$t = {step}"), 0..steps));
        let lit: Vec<usize> = (0..columns.len()).filter(|&x| columns[x][3] > Some(0)).collect();
        let is_near = |&x: &usize| (x as f64 / columns.len() as f64 - f64::from(step) / steps as f64).abs() < 0.06;
        assert!(!lit.is_empty() && lit.iter().all(is_near), "{step}: {lit:?}");
    }
}

#[test]
fn the_cuts_between_blocks_change_nothing() {
    let source = "out a = normR(0, 1) / ($t - 999)\nout z = $t e^{i $t}\nout c = $t % 7 = 0";
    for view in VIEWS {
        let whole = draw(view, SVG, source, 5..4321);
        for block_steps in [1, 7, 500] {
            let plot = Plot::of(view, SVG, 5..4321, &Timebase::default());
            assert!(feed(plot, source, &[0..2000, 2000..5000], block_steps) == whole);
        }
    }
}

#[test]
fn no_segment_spans_steps_that_never_came() {
    let plot = Plot::of(View::Spectrogram, TERMINAL, 0..4000, &Timebase::default());
    let columns = shades(str::from_utf8(&feed(plot, "sin($t / 9)", &[0..1511, 2503..4000], 64).unwrap()).unwrap());
    assert!(columns[columns.len() / 2][0].is_none() && columns.iter().all(|column| column[8] <= Some(0)));
}

#[test]
fn what_is_left_out_is_said() {
    for view in VIEWS {
        for (source, expected) in [
            ("out a = sin($t)\nout b = \"on\"\nout c = rgb(1, 0, 0)", "text, colours and times left out: b, c"),
            ("1 / ($t - 510)", "2 segments skipped for NaN or infinity"),
            ("0 / 0", "no finite segments"),
            ("0", "no power"),
            ("$t * .m / .s", "dB re 1 (m/s)²/Hz"),
            ("e^{i $t}", "-400 Hz"),
        ] {
            for drawn in [TERMINAL, SVG].map(|canvas| text(view, canvas, source, 0..1000)) {
                assert!(drawn.contains(expected), "{source}\n{drawn}");
            }
        }
        assert!(draw(view, SVG, "\"on\"", 0..1000).unwrap_err().contains("not text, colours or times"));
        assert!(draw(view, SVG, "$t", 0..3).unwrap_err().contains("at least 4 steps"));
    }
}

#[test]
fn an_offset_does_not_hide_a_small_signal() {
    let columns = shades(&text(View::Spectrogram, TERMINAL, "1e6 + sin(2π 310Hz $t)", 0..4000));
    assert!(columns.iter().all(|column| column[7] > column[3]));
}

#[test]
fn frequency_is_in_a_unit_that_suits() {
    for (step, tick, resolution) in [
        ("1ns", ">200 MHz<", "5 MHz"),
        ("0.1ns", ">2 GHz<", "50 MHz"),
        ("25us", ">10 kHz<", "200 Hz"),
        ("1min", ">4 mHz<", "83.3 µHz"),
        ("100000d", ">20 pHz<", "0.579 pHz"),
    ] {
        let plot = Plot::of(View::Spectrum, SVG, 0..1000, &Timebase::from_step(step).unwrap());
        let svg = String::from_utf8(feed(plot, "sin($t)", &[0..500, 500..1000], 64).unwrap()).unwrap();
        assert!(svg.contains(tick) && svg.contains(&format!("resolution {resolution}")), "{step}");
    }
}

#[test]
fn any_values_fit_any_canvas() {
    let extremes = "out a = 1.7e308 cos($t)\nout b = 5e-324 ($t % 2)\nout c = 0\nout d = e^{i $t}\nout f = \"x\"\n\
                    out g = 0 / ($t % 30)\nout h = 7";
    for (view, source) in VIEWS.into_iter().flat_map(|view| [(view, extremes), (view, "3")]) {
        for window in [0..4, 0..5, 0..19, 0..21, STEP_LIMIT - 333..STEP_LIMIT] {
            for (columns, rows) in [(0, 0), (25, 5), (40, 8), (80, 12), (133, 50)] {
                let drawn = text(view, Canvas::Terminal { columns, rows, colour: false }, source, window.clone());
                assert_eq!(drawn.lines().count(), rows.max(4).into(), "{drawn}");
                assert!(drawn.lines().all(|line| line.width() <= columns.max(24).into()), "{drawn}");
                draw(view, Canvas::Terminal { columns, rows, colour: true }, source, window.clone()).unwrap();
            }
            for height in [0, 160, 500] {
                draw(view, Canvas::Png { width: 0, height }, source, window.clone()).unwrap();
            }
            let svg = text(view, SVG, source, window);
            let document = roxmltree::Document::parse(&svg).unwrap();
            assert!(
                document.descendants().filter_map(|node| node.attribute("d")).all(|path| !path.contains(['N', 'i']))
            );
        }
        let endless = Plot::of(view, TERMINAL, 0..u64::MAX, &Timebase::default());
        feed(endless, source, &[0..20_000, STEP_LIMIT - 20_000..STEP_LIMIT], 4096).unwrap();
    }
}
