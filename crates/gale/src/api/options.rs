//! The choices that are part of what a program means.

use super::Kind;

/// How a program is read. The choices of a single run, such as its seed, belong to the [`Runner`](crate::Runner).
///
/// ```
/// let options = gale::Options::new().default_value(-1.0);
/// let program = gale::check("if $t > 0: 5", &options)?.compile();
/// assert_eq!(program.runner().value_at(0)?, gale::Value::Real(-1.0));
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    pub(crate) default: f64,
    pub(crate) out_of_bounds: f64,
    pub(crate) tolerance: f64,
    pub(crate) kind: Option<Kind>,
}

impl Default for Options {
    fn default() -> Options {
        Options { default: 0.0, out_of_bounds: 0.0, tolerance: 1e-10, kind: None }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Options {
        Options::default()
    }

    /// The number that an `if` gives when no branch is taken (0).
    #[must_use]
    pub fn default_value(self, default: f64) -> Options {
        Options { default, ..self }
    }

    /// The value of a lookup before step 0 or not in the past (0).
    #[must_use]
    pub fn out_of_bounds(self, out_of_bounds: f64) -> Options {
        Options { out_of_bounds, ..self }
    }

    /// The tolerance of `≈` (1e-10).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Options {
        Options { tolerance, ..self }
    }

    /// Refuses a program of any other kind. With [`Kind::Integer`], each value is exact or the run stops.
    #[must_use]
    pub fn kind(self, kind: Kind) -> Options {
        Options { kind: Some(kind), ..self }
    }
}
