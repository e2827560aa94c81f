//! The choices that users make by name.

use gale::{Engine, Jit, Kind, Simd};
use gale_formats::{Endian, NumberType, OutputFormat};
use gale_plot::View;
use gale_read::{DateOrder, DecimalMark};

use crate::remarks::Remark;

/// One of a few values that have names.
pub trait Named: Copy + PartialEq + Send + Sync + 'static {
    /// Each value after its name.
    fn all() -> Vec<(&'static str, Self)>;

    /// The value with a name, which was given for an option.
    fn named(option: &str, name: &str) -> Result<Self, Remark> {
        Self::all().into_iter().find_map(|(known, value)| (known == name).then_some(value)).ok_or_else(|| {
            Remark::new(format!("{option} must be one of {}, not {name:?}", Self::names().join(", ")), "")
        })
    }

    /// All the names.
    fn names() -> Vec<&'static str> {
        Self::all().into_iter().map(|(name, _)| name).collect()
    }
}

macro_rules! named {
    ($($type:ty: $all:expr;)*) => {$(
        impl Named for $type {
            fn all() -> Vec<(&'static str, Self)> {
                $all.into_iter().collect()
            }
        }
    )*};
}

named! {
    Engine: [("vm", Engine::Vm), ("walker", Engine::Walker)];
    Jit: [Jit::Auto, Jit::On, Jit::Off].map(|jit| (jit.name(), jit));
    Simd: [Simd::Auto, Simd::None, Simd::Avx2, Simd::Avx512, Simd::Neon].map(|level| (level.name(), level));
    Kind: [
        ("real", Kind::Real),
        ("int", Kind::Integer),
        ("bool", Kind::Condition),
        ("text", Kind::Text),
        ("complex", Kind::Complex),
        ("colour", Kind::Colour),
        ("timestamp", Kind::Timestamp),
    ];
    View: [("series", View::Series), ("spectrum", View::Spectrum), ("spectrogram", View::Spectrogram)];
    DateOrder: [DateOrder::DayFirst, DateOrder::MonthFirst].map(|order| (order.name(), order));
    DecimalMark: [DecimalMark::Point, DecimalMark::Comma].map(|mark| (mark.name(), mark));
    OutputFormat: OutputFormat::ALL.iter().map(|&format| (format.name(), format));
    NumberType: NumberType::ALL.iter().map(|&dtype| (dtype.name(), dtype));
    Endian: Endian::ALL.iter().map(|&endian| (endian.name(), endian));
}
