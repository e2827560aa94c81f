//! PNG.

use std::io::Cursor;

use gale::STEP_LIMIT;
use gale_formats::{Dtype, Format, Settings};

use crate::{failure, refusal, settings, typed, write};

fn image(steps: u64, width: u64) -> Settings {
    Settings { width: Some(width), ..settings(Format::Png, steps) }
}

/// The width, the height and the bytes of the pixels.
fn decode(source: &str, settings: &Settings) -> (u32, u32, Vec<u8>) {
    let mut reader = png::Decoder::new(Cursor::new(write(source, settings))).read_info().unwrap();
    let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
    let frame = reader.next_frame(&mut pixels).unwrap();
    reader.finish().unwrap();
    (frame.width, frame.height, pixels)
}

#[test]
fn steps_fold_into_rows_and_the_last_ends_in_black() {
    assert_eq!(decode("$t/4", &image(5, 3)), (3, 2, vec![0, 64, 128, 191, 255, 0]));
    assert_eq!(decode("$t = 2", &Settings { window: 1..3, ..image(0, 1) }), (1, 2, vec![0, 255]));
    let colours = [[0, 0, 255], [128, 0, 128], [255, 0, 0], [0; 3]].concat();
    assert_eq!(decode("blend($t/2, red, blue)", &image(3, 2)), (2, 2, colours));
}

#[test]
fn channels_lie_side_by_side() {
    let (red, white, black) = ([255, 0, 0], [255; 3], [0; 3]);
    let pixels = [red, red, white, black, red, black, white, black].concat();
    assert_eq!(decode("out a = red; out b = $t%2 = 0", &image(3, 2)), (4, 2, pixels));
}

#[test]
fn complex_numbers_have_the_colours_of_domain() {
    let z = "if $t=0: 0 elif $t=1: inf elif $t=2: 0/0 elif $t=3: 1 - inf*i elif $t=4: 1 + (0/0)*i \
             else: ($t%50 - 25)/9 + (floor($t/50) - 20)/7 * i";
    let expected = write(&format!("let z = {z}\ndomain(z)"), &typed(Format::Raw, 2000, Dtype::U8));
    assert!(decode(z, &image(2000, 50)) == (50, 40, expected));
}

#[test]
fn a_value_out_of_range_needs_clamp() {
    assert!(failure("$t", &image(3, 3)).1.starts_with("`value` is 2 at step 2, which does not fit a pixel (0 to 1)"));
    assert!(failure("0/0", &image(1, 1)).1.contains("black with `--clamp`"));
    let source = "if $t=0: 0/0 elif $t=1: inf elif $t=2: -inf elif $t=3: -1 else: 2";
    assert_eq!(decode(source, &Settings { clamp: true, ..image(5, 5) }).2, [0, 255, 0, 0, 255]);
}

#[test]
fn what_cannot_be_drawn_is_refused() {
    for (source, settings, message) in [
        ("0", settings(Format::Png, 1), "needs the number of steps"),
        ("0", image(1, 0), "0 steps in a row"),
        ("0", image(1, 1_000_001), "1000001 steps in a row"),
        ("0", image(1 << 31, 1), "2147483648 rows"),
        ("0", image(0, 1), "no steps"),
        ("0", image(STEP_LIMIT, 1), "endless"),
        ("0", Settings { format: Format::Csv, ..image(1, 1) }, "no rows of pixels"),
        ("0", Settings { dtype: Some(Dtype::F32), ..image(1, 1) }, "type f32"),
        ("text(\"a\", $t)", image(1, 1), "is text"),
    ] {
        assert!(refusal(source, &settings).contains(message), "{message}");
    }
    assert_eq!(decode("0", &image(1, 1_000_000)).0, 1_000_000);
}
