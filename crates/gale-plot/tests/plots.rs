//! Draws real programs on every canvas, and reads the results back.

use std::ops::Range;

use gale::{STEP_LIMIT, Timebase};
use gale_plot::{Canvas, Plot};
use unicode_width::UnicodeWidthStr;

const TERMINAL: Canvas = Canvas::Terminal { columns: 60, rows: 8, colour: false };
const PNG: Canvas = Canvas::Png { width: 400, height: 200 };
const SVG: Canvas = Canvas::Svg { width: 400, height: 200 };

fn draw_in_blocks(canvas: Canvas, label: &str, source: &str, window: Range<u64>, block_steps: usize) -> Vec<u8> {
    let program = gale::compile(source).unwrap();
    let mut plot = Plot::new(canvas, window.clone(), &Timebase::default());
    let traces = plot.add(label, program.channels());
    let mut stream = program.runner().stream(window).unwrap().block_steps(block_steps);
    while let Some(block) = stream.next_block().unwrap() {
        plot.feed(traces, &block);
    }
    plot.draw().unwrap()
}

fn draw(canvas: Canvas, source: &str, window: Range<u64>) -> Vec<u8> {
    draw_in_blocks(canvas, "x", source, window, 1 << 14)
}

fn text(canvas: Canvas, source: &str, window: Range<u64>) -> String {
    String::from_utf8(draw(canvas, source, window)).unwrap()
}

/// The column and row of each mark of the first trace: a blue pixel, a point of a path, or a braille character.
fn marks(canvas: Canvas, bytes: &[u8]) -> Vec<(usize, usize)> {
    match canvas {
        Canvas::Png { width, .. } => {
            let mut reader = png::Decoder::new(std::io::Cursor::new(bytes)).read_info().unwrap();
            let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
            reader.next_frame(&mut pixels).unwrap();
            let blue = pixels.chunks(3).enumerate().filter(|(_, pixel)| pixel[0] < 90 && pixel[2] > 170);
            let places = blue.map(|(index, _)| (index % width as usize, index / width as usize));
            // The legend is above this row.
            places.filter(|&(_, row)| row > 28).collect()
        }
        Canvas::Svg { .. } => {
            let document = roxmltree::Document::parse(str::from_utf8(bytes).unwrap()).unwrap();
            let path = document.descendants().rfind(|node| node.attribute("stroke") == Some("#0072b2")).unwrap();
            let points = path.attribute("d").unwrap().split(['M', ' ']).filter_map(|point| point.split_once(','));
            let pixel = |number: &str| number.parse::<f64>().unwrap() as usize;
            points.map(|(x, y)| (pixel(x), pixel(y))).collect()
        }
        Canvas::Terminal { .. } => {
            let rows = str::from_utf8(bytes).unwrap().lines().enumerate();
            let cells = rows.flat_map(|(row, line)| line.chars().enumerate().map(move |(x, cell)| (x, row, cell)));
            cells.filter(|cell| ('\u{2801}'..='\u{28ff}').contains(&cell.2)).map(|(x, row, _)| (x, row)).collect()
        }
    }
}

fn extent(numbers: impl Iterator<Item = usize> + Clone) -> (usize, usize) {
    (numbers.clone().min().unwrap(), numbers.max().unwrap())
}

fn svg_texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document.descendants().filter(|node| node.has_tag_name("text")).map(|node| node.text().unwrap().into()).collect()
}

#[test]
fn a_millisecond_pulse_in_twenty_hours_is_visible() {
    let program = gale::compile("if $t = 15h + 7: 1 else: 0").unwrap();
    let window = 0..72_000_000;
    let mut plots = [(TERMINAL, 5), (PNG, 100), (SVG, 100)].map(|(canvas, least_height)| {
        let mut plot = Plot::new(canvas, window.clone(), &Timebase::default());
        (plot.add("pulse", program.channels()), plot, canvas, least_height)
    });
    // An unoptimised build would be slow over every step, so feed both ends and the minutes around the pulse.
    for part in [0..20_000, 53_700_000..54_300_000, 71_980_000..72_000_000] {
        let mut stream = program.runner().stream(part).unwrap();
        while let Some(block) = stream.next_block().unwrap() {
            plots.iter_mut().for_each(|(traces, plot, ..)| plot.feed(*traces, &block));
        }
    }
    for (_, plot, canvas, least_height) in plots {
        let marks = marks(canvas, &plot.draw().unwrap());
        let ((left, right), (top, bottom)) = (extent(marks.iter().map(|m| m.0)), extent(marks.iter().map(|m| m.1)));
        assert!(bottom - top >= least_height, "{canvas:?}");
        for (column, _) in marks.iter().filter(|mark| mark.1 < (top + bottom) / 2) {
            assert!(((column - left) as f64 / (right - left) as f64 - 0.75).abs() < 0.03, "{canvas:?}");
        }
    }
}

#[test]
fn nan_leaves_a_gap() {
    for steps in [50, 50_000] {
        let source = format!("if 0.4 < $t / {steps} < 0.6: 0 / 0 else: $t");
        for canvas in [TERMINAL, PNG] {
            let marks = marks(canvas, &draw(canvas, &source, 0..steps));
            let (left, right) = extent(marks.iter().map(|mark| mark.0));
            assert!(marks.iter().all(|mark| mark.0.abs_diff((left + right) / 2) > (right - left) / 20), "{canvas:?}");
        }
        let svg = text(SVG, &source, 0..steps);
        assert_eq!(svg.lines().rfind(|line| line.contains("#0072b2")).unwrap().matches('M').count(), 2);
    }
}

#[test]
fn awkward_ranges_have_readable_labels() {
    let cases: &[(&str, &[&str])] = &[
        ("if $t % 2 = 0: 1e308 else: -1e308", &["-1e308", "1e308"]),
        ("if $t % 2 = 0: 1.7976931348623157e308 else: 0", &["0", "e308"]),
        ("($t % 2) * 1e-320", &["0", "1e-320"]),
        ("($t % 2) * 5e-324", &["0", "5e-324"]),
        ("1e15 + $t % 2", &["offset 1e15", "+0", "+1"]),
        ("-1e15 - $t % 2", &["offset -1e15", "-1"]),
        ("π", &["≈3.141593"]),
        ("0 / 0", &["no finite values"]),
        ("1 / 0", &["no finite values"]),
        ("1 / ($t - 5)", &["-1", "1"]),
        ("$t > 4", &["false", "true"]),
        ("if $t > 4: \"on\" else: \"off\"", &["on", "off"]),
    ];
    for (source, expected) in cases {
        draw(PNG, source, 0..10);
        let svg = text(SVG, source, 0..10);
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{source}");
        let labels = svg_texts(&svg);
        assert!(labels.iter().all(|label| label.chars().count() <= 16), "{labels:?}");
        for drawn in [labels.join("\n"), text(TERMINAL, source, 0..10)] {
            assert!(expected.iter().all(|label| drawn.contains(label)), "{source}\n{drawn}");
        }
    }
}

#[test]
fn time_is_in_a_unit_that_suits() {
    for (step, window, expected) in [
        ("1ns", 0..40, "20 ns"),
        ("1us", 0..400, "200 µs"),
        ("1ms", 0..2000, "1.5 s"),
        ("1ms", 0..72_000_000, "12 h"),
        ("1min", 0..525_600, "200 d"),
        ("1ms", 18_000_250..18_000_254, "from 5 h 0.25 s"),
        ("1ms", STEP_LIMIT - 4..STEP_LIMIT, "+2 ms"),
        ("100000d", 0..STEP_LIMIT, "0 d"),
    ] {
        let svg = Plot::new(SVG, window, &Timebase::from_step(step).unwrap()).draw().unwrap();
        let labels = svg_texts(str::from_utf8(&svg).unwrap());
        assert!(labels.iter().any(|label| label == expected), "{labels:?}");
    }
}

#[test]
fn a_terminal_plot_fits_exactly() {
    let many: String = (0..9).map(|number| format!("out channel_{number} = 1e15 + $t % {}\n", number + 2)).collect();
    for source in ["sin($t)", &many] {
        for (columns, rows) in [(0, 0), (25, 5), (60, 8), (80, 24), (133, 50)] {
            for window in [0..1, 0..100, STEP_LIMIT - 3..STEP_LIMIT] {
                let canvas = Canvas::Terminal { columns, rows, colour: false };
                let plot = String::from_utf8(draw_in_blocks(canvas, &"波".repeat(90), source, window, 64)).unwrap();
                assert_eq!(plot.lines().count(), rows.max(4).into(), "{plot}");
                assert!(plot.lines().all(|line| line.width() <= columns.max(24).into()), "{plot}");
            }
        }
    }
    draw(Canvas::Png { width: 0, height: 0 }, &many, STEP_LIMIT - 3..STEP_LIMIT);
    svg_texts(&text(Canvas::Svg { width: u32::MAX, height: u32::MAX }, &many, 0..10));
}

#[test]
fn hostile_labels_stay_text() {
    let label = "</text><a>&\"]]>\x1b[2J\0\u{9b}\u{202e}\u{ffff}\r\nπ";
    let cleaned = "</text><a>&\"]]>�[2J���� π";
    let drawn = |canvas| String::from_utf8(draw_in_blocks(canvas, label, "$t", 0..10, 64)).unwrap();
    assert!(svg_texts(&drawn(SVG)).iter().any(|text| text == cleaned));
    assert_eq!(drawn(TERMINAL).lines().next().unwrap().trim(), cleaned);
}

#[test]
fn the_cuts_between_blocks_change_nothing() {
    let source = "out a = sqrt(normR(0, 1) + 1)\nout b = if $t % 700 < 9: \"x\" else: \"y\"\nout c = 1 / ($t % 999)";
    for canvas in [TERMINAL, SVG] {
        let whole = draw_in_blocks(canvas, "", source, 5..50_000, 1 << 16);
        for block_steps in [3, 1000] {
            assert!(draw_in_blocks(canvas, "", source, 5..50_000, block_steps) == whole);
        }
    }
}

#[test]
fn only_traces_that_would_not_hide_each_other_share_a_panel() {
    for (other, panels) in [("cos($t / 100)", 1), ("1000 cos($t / 100)", 2), ("cos($t)", 2), ("a", 2), ("a > 0", 2)] {
        let svg = text(SVG, &format!("out a = sin($t / 100)\nout b = {other}"), 0..1000);
        assert_eq!(svg.matches("#e8eaee").count(), panels, "{other}");
    }
}

#[test]
fn colour_only_adds_codes() {
    let source = "out a = 1 / ($t - 50)\nout b = $t > 20";
    let coloured = text(Canvas::Terminal { columns: 60, rows: 8, colour: true }, source, 0..100);
    let stripped =
        ["\x1b[36m", "\x1b[33m", "\x1b[0m"].iter().fold(coloured.clone(), |text, code| text.replace(code, ""));
    assert_ne!(stripped, coloured);
    assert!(stripped.lines().map(str::trim_end).eq(text(TERMINAL, source, 0..100).lines()));
    assert!(stripped.contains('↑') && stripped.lines().all(|line| line.width() <= 60));
}

#[test]
fn text_has_a_bounded_number_of_levels() {
    let names: Vec<String> = (0..30).map(|number| format!("\"name {number}\"")).collect();
    let source = format!("[{}][$t]", names.join(", "));
    let labels = svg_texts(&text(Canvas::Svg { width: 600, height: 400 }, &source, 0..30));
    assert_eq!(labels.iter().filter(|label| label.starts_with("name")).count(), 12);
    assert!(labels.iter().any(|label| label == "(others)"));
}

#[test]
fn a_terminal_plot_looks_like_this() {
    let source = "out wave = exp(-$t / 2s) sin(2π 1Hz $t)\nout above = wave > 0.2";
    insta::assert_snapshot!(text(Canvas::Terminal { columns: 72, rows: 16, colour: false }, source, 0..4000));
}

const COLOUR_TERMINAL: Canvas = Canvas::Terminal { columns: 60, rows: 8, colour: true };

fn panel_count(svg: &str) -> usize {
    svg.matches("#e8eaee").count()
}

#[test]
fn a_complex_channel_is_two_traces_in_a_panel_of_their_own() {
    let source = "out a = sin($t / 50)\nout z = $t / 1000 + 2i\nout b = $t > 9";
    let svg = text(Canvas::Svg { width: 600, height: 400 }, source, 0..1000);
    assert_eq!(panel_count(&svg), 3);
    for label in ["a", "z re", "z im", "2", "b", "true"] {
        assert!(svg_texts(&svg).iter().any(|found| found == label), "{label}");
    }
    let cut = draw_in_blocks(COLOUR_TERMINAL, &"long ".repeat(40), "e^{i $t / 9}", 0..100, 64);
    let legend = str::from_utf8(&cut).unwrap().lines().next().unwrap();
    assert!(legend.contains("… re") && legend.contains("… im"), "{legend}");
}

#[test]
fn a_strip_has_the_mean_of_its_clamped_colours() {
    for (source, [red, green, blue]) in [
        ("rgb(1, 0.2, 0)", [255, 51, 0]),
        ("rgb(7, -3, 1 / 0)", [255, 0, 255]),
        ("rgb(1, sqrt(-1 - $t), 1)", [0, 0, 0]),
        ("if $t % 2 = 0: rgb(9, 0, 0.4) else: rgb(0, 0, 0)", [128, 0, 51]),
    ] {
        let window = || 0..8192;
        assert!(text(SVG, source, window()).contains(&format!("fill=\"#{red:02x}{green:02x}{blue:02x}\"")), "{source}");
        assert!(text(COLOUR_TERMINAL, source, window()).contains(&format!("[38;2;{red};{green};{blue}m█")), "{source}");
        let mut reader = png::Decoder::new(std::io::Cursor::new(draw(PNG, source, window()))).read_info().unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        assert_eq!(pixels[3 * (100 * 400 + 200)..][..3], [red, green, blue], "{source}");
    }
}

#[test]
fn a_strip_without_colour_is_shades_of_lightness() {
    let drawn = text(TERMINAL, "rgb($t / 4, $t / 4, $t / 4)", 0..5);
    let mut shades: Vec<char> = drawn.lines().nth(1).unwrap().trim().chars().collect();
    shades.dedup();
    assert_eq!(String::from_iter(shades), "│·░▒▓█");
}

#[test]
fn units_are_shown_and_never_share_an_axis() {
    for (unit, panels) in [(".m", 1), (".kg", 2), ("1", 2)] {
        let svg = text(SVG, &format!("out a = sin($t / 100) * .m\nout b = cos($t / 100) * {unit}"), 0..1000);
        assert_eq!(panel_count(&svg), panels, "{unit}");
        assert!(svg_texts(&svg).iter().any(|label| label == "m"));
    }
    assert!(text(TERMINAL, "9.8.m/.s^2 * $t", 0..100).contains("x (m/s^2)"));
}

#[test]
fn joined_text_has_levels_like_any_other() {
    let labels = svg_texts(&text(Canvas::Svg { width: 600, height: 400 }, "text(\"step \", $t)", 0..100_000));
    assert_eq!(labels.iter().filter(|label| label.starts_with("step ")).count(), 12);
    assert!(labels.iter().any(|label| label == "step 11") && labels.iter().any(|label| label == "(others)"));
}

#[test]
fn channels_of_several_columns_fit_any_size_and_any_blocks() {
    let source = "out z = e^{i $t / 99}\nout c = hsv($t / 777, 1, 1)\nout s = text(\"n\", $t % 3)\nout d = $t * .m";
    let smallest = [Canvas::Terminal { columns: 0, rows: 0, colour: true }, Canvas::Png { width: 0, height: 0 }];
    for canvas in [TERMINAL, COLOUR_TERMINAL, SVG].into_iter().chain(smallest) {
        for end in [6, 20_000] {
            assert!(draw_in_blocks(canvas, "x", source, 5..end, 3) == draw(canvas, source, 5..end));
        }
    }
}

/// How many segments of the first trace are upright, and how many slope.
fn edges(source: &str, window: Range<u64>) -> (usize, usize) {
    let svg = text(SVG, source, window.clone());
    assert!(draw_in_blocks(SVG, "x", source, window, 7) == svg.as_bytes(), "{source}");
    let document = roxmltree::Document::parse(&svg).unwrap();
    let path = document.descendants().find(|node| node.attribute("stroke-width") == Some("1.5")).unwrap();
    let points: Vec<_> = path.attribute("d").unwrap()[1..].split(' ').filter_map(|at| at.split_once(',')).collect();
    let changes = || points.windows(2).filter(|pair| pair[0].1 != pair[1].1);
    (changes().filter(|pair| pair[0].0 == pair[1].0).count(), changes().filter(|pair| pair[0].0 != pair[1].0).count())
}

#[test]
fn a_piecewise_constant_real_has_only_upright_edges() {
    for (source, window) in [
        ("if $t % 20 < 5: 255", 0..100),
        ("if $t % 2 = 0: 2.5", 0..20),
        ("if $t % 10 = 3: $t / 7", 0..50),
        ("floor($t / 10) / 3", 9..61),
        ("normR(0, 1) @ 10", 0..100),
        ("normR(0, 1) @ 10", 0..4000),
        ("normR(0, 1) @ 997", 0..50_000),
        ("if $t % 2000 < 500: 0.1 floor($t / 2000) - 0.35", 0..20_000),
    ] {
        let (upright, sloped) = edges(source, window);
        assert!(upright > 5 && sloped == 0, "{source}: {upright} upright and {sloped} sloped");
    }
}

#[test]
fn a_curve_slopes_except_where_it_jumps() {
    for (source, steps, jumps) in [
        ("sin($t / 3)", 60, 0),
        ("($t - 10.5)^2", 22, 0),
        ("max(0, sin($t / 3))", 60, 0),
        ("normR(0, 1)", 200, 0),
        ("if 10 < $t < 40: 5 + sin($t)", 60, 2),
        ("if $t < 20: $t / 20 else: 3", 40, 1),
        ("$t % 20 / 3", 60, 2),
        ("if $t < 20000: $t / 20000 else: 3", 40_000, 1),
    ] {
        let (upright, sloped) = edges(source, 0..steps);
        assert!(upright == jumps && sloped > 10, "{source}: {upright} upright and {sloped} sloped");
    }
}

#[test]
fn only_the_steps_of_a_curve_get_dots() {
    for (source, has_dots) in [("sin($t)", true), ("floor($t / 4) / 3", false)] {
        assert_eq!(text(SVG, source, 0..12).contains("stroke-width=\"5.0\""), has_dots, "{source}");
    }
}

#[test]
fn a_number_that_is_only_zero_or_one_is_drawn_like_a_condition() {
    let beside_a_wave = |canvas, gate: &str| text(canvas, &format!("out a = sin($t / 999)\nout b = {gate}"), 0..20_000);
    let gate = "if $t % 8000 < 999: 1 else: 0";
    assert_eq!(panel_count(&beside_a_wave(SVG, gate)), 2);
    let drawn = beside_a_wave(Canvas::Terminal { columns: 60, rows: 20, colour: false }, gate);
    let rows: Vec<&str> = drawn.lines().map(str::trim).skip_while(|&row| row != "b").collect();
    assert!(rows[1].starts_with("1 ┤") && rows[2].starts_with("0 ┤"), "{drawn}");
    // The half is inside a bucket that also holds 0 and 1, so its extremes do not give it away.
    for other in ["if $t < 10001: 0 else: if $t = 10001: 0.5 else: 1", "1"] {
        assert_eq!(panel_count(&beside_a_wave(SVG, other)), 1, "{other}");
    }
}

#[test]
fn a_unit_is_on_the_vertical_axis() {
    let source = "$t / 10 * .m";
    assert!(svg_texts(&text(SVG, source, 0..101)).iter().any(|label| label == "10 m"));
    assert!(text(TERMINAL, source, 0..101).contains("10 m ┤"));
}

#[test]
fn members_do_not_depend_on_blocks_and_have_their_keys_or_their_fan_in_the_legend() {
    for (members, legend) in [(3, "k = 2"), (50, "of 50 members")] {
        let source =
            format!("each $k = 0..{members}; out y = $k + sin($t/9); out z = y i; out c = y > 2; out s = text($k)");
        let canvas = Canvas::Svg { width: 900, height: 1200 };
        let drawn = text(canvas, &source, 0..300);
        assert!(drawn.contains(legend) && drawn.as_bytes() == draw_in_blocks(canvas, "x", &source, 0..300, 7));
    }
}
