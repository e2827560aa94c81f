//! `raw`, `npy` and `wav`.

use gale::{STEP_LIMIT, Timebase, Value};
use gale_formats::{Dtype, Endian, Format, Settings};
use hound::WavReader;
use npyz::NpyFile;

use crate::{REALS, assert_same, failure, first_block, print, settings, typed, write};

fn array<T: npyz::Deserialize>(source: &str, settings: &Settings) -> (Vec<u64>, Vec<T>) {
    let bytes = write(source, settings);
    let file = NpyFile::new(&bytes[..]).unwrap();
    (file.shape().to_vec(), file.into_vec().unwrap())
}

fn samples<T: hound::Sample>(source: &str, settings: &Settings) -> Vec<T> {
    WavReader::new(&write(source, settings)[..]).unwrap().samples().map(Result::unwrap).collect()
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

#[test]
fn npy_reads_back() {
    let two = format!("out a = {REALS}\nout b = $t");
    for (source, shape) in [(REALS, &[700][..]), (&two, &[700, 2])] {
        for &endian in Endian::ALL {
            let (read_shape, numbers) = array::<f64>(source, &Settings { endian, ..settings(Format::Npy, 700) });
            let rows = numbers.chunks(shape.len()).map(|row| row.iter().copied().map(Value::Real).collect());
            assert_same(&rows.collect::<Vec<_>>(), source, 700);
            assert_eq!(read_shape, shape);
        }
    }
    assert_eq!(array::<f64>(&two, &settings(Format::Npy, 0)), (vec![0, 2], vec![]));
}

#[test]
fn npy_holds_every_type_to_its_limits() {
    macro_rules! check {
        ($($dtype:ident $type:ty),*) => {$(
            for &endian in Endian::ALL {
                let settings = Settings { endian, clamp: true, ..typed(Format::Npy, 2, Dtype::$dtype) };
                let (_, numbers) = array::<$type>("out a = 1e300 (2 $t - 1)\nout on = $t=1", &settings);
                assert_eq!(numbers, [<$type>::MIN, 0 as $type, <$type>::MAX, 1 as $type]);
            }
        )*};
    }
    check!(F32 f32, I64 i64, I32 i32, I16 i16, I8 i8, U32 u32, U16 u16, U8 u8);
}

#[test]
fn all_nans_have_the_same_bits() {
    let source = "if $t=0: sqrt(-1 - $t) else: -sqrt(-$t)";
    assert_eq!(write(source, &settings(Format::Raw, 2)), [0, 0, 0, 0, 0, 0, 0xf8, 0x7f].repeat(2));
    assert_eq!(write(source, &typed(Format::Raw, 2, Dtype::F32)), [0, 0, 0xc0, 0x7f].repeat(2));
}

#[test]
fn wav_reads_back_at_full_scale() {
    let ramp = "$t/2 - 1";
    assert_eq!(samples::<i16>(ramp, &settings(Format::Wav, 5)), [-32768, -16384, 0, 16384, 32767]);
    assert_eq!(samples::<i8>(ramp, &typed(Format::Wav, 5, Dtype::U8)), [-128, -64, 0, 64, 127]);
    assert_eq!(samples::<i32>(ramp, &typed(Format::Wav, 5, Dtype::I32)), [i32::MIN, -1 << 30, 0, 1 << 30, i32::MAX]);
    assert_eq!(samples::<f32>(ramp, &typed(Format::Wav, 6, Dtype::F32)), [-1.0, -0.5, 0.0, 0.5, 1.0, 1.5]);
    assert_eq!(samples::<i16>(ramp, &settings(Format::Wav, 0)), [0; 0]);
    let doubles = write("sin($t)", &typed(Format::Wav, 200, Dtype::F64));
    assert!(doubles.ends_with(&write("sin($t)", &settings(Format::Raw, 200))));
}

#[test]
fn wav_states_its_rate_and_channels() {
    let source = "out a = 0.5\nout b = -0.25\nout on = $t=1";
    let settings = Settings { timebase: Timebase::from_rate("44.1kHz").unwrap(), ..typed(Format::Wav, 2, Dtype::F32) };
    let bytes = write(source, &settings);
    let spec = WavReader::new(&bytes[..]).unwrap().spec();
    assert_eq!((spec.sample_rate, spec.channels, number(&bytes[20..22])), (44_100, 3, 0xfffe));
    assert_eq!((&bytes[60..64], number(&bytes[68..72])), (&b"fact"[..], 2));
    assert_eq!(samples::<f32>(source, &settings), [0.5, -0.25, 0.0, 0.5, -0.25, 1.0]);
}

#[test]
fn wav_beyond_full_scale_is_an_error_unless_clamped() {
    let (bytes, message) = failure("$t", &settings(Format::Wav, 3));
    assert!(message.starts_with("`value` is 2 at step 2") && message.contains("--clamp"), "{message}");
    assert_eq!(bytes.len(), 44 + 4);
    let clamped = |dtype| Settings { clamp: true, ..typed(Format::Wav, 2, dtype) };
    assert_eq!(samples::<i16>("6 $t - 3", &clamped(Dtype::I16)), [-32768, 32767]);
    assert_eq!(samples::<f32>("6 $t - 3", &clamped(Dtype::F32)), [-1.0, 1.0]);
    assert!(failure("NaN", &clamped(Dtype::F32)).1.contains("NaN at step 0"));
    assert_eq!(print("3", &Settings { clamp: true, ..settings(Format::Text, 1) }), "3\n");
}

#[test]
fn odd_wav_data_is_padded() {
    let bytes = write("0", &typed(Format::Wav, 3, Dtype::U8));
    assert_eq!((number(&bytes[4..8]), number(&bytes[40..44]), &bytes[44..]), (40, 3, &[128, 128, 128, 0][..]));
}

#[test]
fn wav_becomes_rf64_when_its_size_needs_it() {
    let most = (u64::from(u32::MAX) - 36) / 2;
    let riff = first_block("0", &settings(Format::Wav, most), 1);
    assert_eq!((&riff[..4], number(&riff[4..8])), (&b"RIFF"[..], 36 + 2 * most));

    let (frames, rf64) = (most + 1, first_block("0", &settings(Format::Wav, most + 1), 1));
    assert_eq!(&rf64[..20], b"RF64\xff\xff\xff\xffWAVEds64\x1c\0\0\0");
    assert_eq!(rf64[20..48].chunks(8).map(number).collect::<Vec<_>>(), [72 + 2 * frames, 2 * frames, frames, 0]);
    assert_eq!((&rf64[48..72], &rf64[72..]), (&riff[12..36], &b"data\xff\xff\xff\xff\0\0"[..]));
}

#[test]
fn endless_wav_states_no_size() {
    let bytes = first_block("0", &settings(Format::Wav, STEP_LIMIT), 1);
    assert_eq!((&bytes[..8], &bytes[36..44]), (&b"RIFF\xff\xff\xff\xff"[..], &b"data\xff\xff\xff\xff"[..]));
}
