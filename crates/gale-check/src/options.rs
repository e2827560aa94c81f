//! The choices that are part of what a program means.

use std::sync::Arc;

use gale_graph::Kind;
use gale_graph::calendar::{Start, Zone};
use gale_graph::data::{DataError, Sheet};
use gale_graph::feed::Feed;
use gale_graph::text::Rounding;

use crate::source::Source;
use crate::timebase::Timebase;

/// Given the name of the importing source and a path as written, it gives the imported source or a reason.
pub type Resolver = Arc<dyn Fn(&str, &str) -> Result<Source, String> + Send + Sync>;

/// The same for a file that is read as data.
pub type Reader = Arc<dyn Fn(&str, &str) -> Result<Arc<Sheet>, DataError> + Send + Sync>;

/// The fields behind `gale::Options`.
#[derive(Clone)]
#[expect(missing_docs, reason = "each is described where `gale::Options` sets it")]
pub struct Options {
    pub default: f64,
    pub out_of_bounds: f64,
    pub tolerance: f64,
    pub kind: Option<Kind>,
    /// With none, it is the program's own.
    pub timebase: Option<Timebase>,
    pub start: Option<Start>,
    pub zone: Option<Zone>,
    pub max_iterations: u64,
    /// Each parameter's name, without its `$`, and the source of its value.
    pub parameters: Vec<(String, String)>,
    /// The same for the parameters that are keys, and their lists.
    pub keys: Vec<(String, String)>,
    pub across: Vec<String>,
    pub resolver: Option<Resolver>,
    pub reader: Option<Reader>,
    /// Their columns are names.
    pub inputs: Vec<Arc<Sheet>>,
    pub max_memory: Option<u64>,
    pub warns_of_unused: bool,
    pub is_calculator: bool,
    pub is_exact: bool,
    pub rounding: Option<Rounding>,
    pub rest: Option<String>,
    pub full_scale: Option<String>,
    /// What supplies the `in`s.
    pub feed: Option<Arc<Feed>>,
    /// They have columns, as in a live run.
    pub shows_ins: bool,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            default: 0.0,
            out_of_bounds: 0.0,
            tolerance: 1e-10,
            kind: None,
            timebase: None,
            start: None,
            zone: None,
            max_iterations: 1000,
            parameters: Vec::new(),
            keys: Vec::new(),
            across: Vec::new(),
            resolver: None,
            reader: None,
            inputs: Vec::new(),
            max_memory: None,
            warns_of_unused: true,
            is_calculator: false,
            is_exact: false,
            rounding: None,
            rest: None,
            full_scale: None,
            feed: None,
            shows_ins: false,
        }
    }
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("Options")
            .field("default", &self.default)
            .field("out_of_bounds", &self.out_of_bounds)
            .field("tolerance", &self.tolerance)
            .field("kind", &self.kind)
            .field("timebase", &self.timebase)
            .field("start", &self.start.as_ref().map(Start::to_string))
            .field("max_iterations", &self.max_iterations)
            .field("parameters", &self.parameters)
            .field("keys", &self.keys)
            .field("across", &self.across)
            .finish_non_exhaustive()
    }
}
