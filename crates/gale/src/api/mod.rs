//! The public interface. Whatever is public here is promised for good, so it stays small.

mod decode;
mod domain;
mod error;
mod evaluate;
mod options;
mod program;
mod runner;
mod source;
mod stream;
mod timebase;
mod value;

pub use error::{Diagnostic, Error, ErrorKind, Label, Severity};
pub use evaluate::{evaluate, evaluate_condition, evaluate_integer, evaluate_real, evaluate_text};
pub use options::Options;
pub(crate) use options::Resolver;
pub use program::{Checked, Parsed, Program, check, compile, parse};
pub use runner::{Engine, Runner, Simd};
pub use source::Source;
pub(crate) use source::Sources;
pub use stream::{Block, Stream};
pub use timebase::Timebase;
pub(crate) use timebase::decimal;
pub use value::{Channel, Kind, Value};
