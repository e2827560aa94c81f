//! Writes and reads flat tables in Arrow IPC and Parquet. It knows nothing of the language.
//!
//! Apache's own crates would be a fifth of Gale's build, trust the sizes that a file states, and panic on some damaged
//! files. So only the tests use them, as the judge of both directions.
//!
//! This crate is a part of `gale-formats` and `gale-read`, and may change with any version.

mod codes;
#[cfg(feature = "read")]
pub mod read;
pub mod write;
