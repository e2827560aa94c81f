//! The types of number that can be written, and the orders of their bytes.

use gale::Channel;

/// An enum whose variants have names on the command line. The first is the default.
macro_rules! named {
    ($(#[$about:meta])* $type:ident { $($(#[$meaning:meta])* $variant:ident = $name:literal,)* }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
        pub enum $type {
            #[default]
            $($(#[$meaning])* $variant,)*
        }

        impl $type {
            /// Every one of them.
            pub const ALL: &[Self] = &[$(Self::$variant),*];

            /// Its name on the command line.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

pub(crate) use named;

named! {
    /// A type of number to write.
    #[non_exhaustive]
    NumberType {
        /// A double.
        F64 = "f64",
        /// A single-precision float.
        F32 = "f32",
        /// A signed integer of 64 bits.
        I64 = "i64",
        /// A signed integer of 32 bits.
        I32 = "i32",
        /// A signed integer of 24 bits, in three bytes. It is for `wav`, `raw` and `hex`.
        I24 = "i24",
        /// A signed integer of 16 bits.
        I16 = "i16",
        /// A signed byte.
        I8 = "i8",
        /// An unsigned integer of 32 bits.
        U32 = "u32",
        /// An unsigned integer of 16 bits.
        U16 = "u16",
        /// An unsigned byte.
        U8 = "u8",
    }
}

named! {
    /// The order of a number's bytes.
    Endian {
        /// The least significant byte first.
        Little = "little",
        /// The most significant byte first.
        Big = "big",
    }
}

impl NumberType {
    /// The type that a channel asks for, which wins over that of the output.
    pub fn of(channel: &Channel) -> Option<NumberType> {
        NumberType::ALL.iter().copied().find(|dtype| Some(dtype.name()) == channel.dtype())
    }

    pub(crate) fn bytes(self) -> usize {
        match self {
            NumberType::F64 | NumberType::I64 => 8,
            NumberType::F32 | NumberType::I32 | NumberType::U32 => 4,
            NumberType::I24 => 3,
            NumberType::I16 | NumberType::U16 => 2,
            NumberType::I8 | NumberType::U8 => 1,
        }
    }

    /// The least and the greatest value of an integer type.
    pub(crate) fn limits(self) -> Option<(i64, i64)> {
        match self {
            NumberType::F64 | NumberType::F32 => None,
            NumberType::I64 => Some((i64::MIN, i64::MAX)),
            NumberType::I32 => Some((i32::MIN.into(), i32::MAX.into())),
            NumberType::I24 => Some((-(1 << 23), (1 << 23) - 1)),
            NumberType::I16 => Some((i16::MIN.into(), i16::MAX.into())),
            NumberType::I8 => Some((i8::MIN.into(), i8::MAX.into())),
            NumberType::U32 => Some((0, u32::MAX.into())),
            NumberType::U16 => Some((0, u16::MAX.into())),
            NumberType::U8 => Some((0, u8::MAX.into())),
        }
    }
}
