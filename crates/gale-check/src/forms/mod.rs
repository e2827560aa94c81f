//! The forms of the language, each as methods of the checker. `expression` leads to all the others, and they back to it.

mod assertions;
mod blocks;
mod calls;
mod cautions;
mod channels;
mod choice;
mod clocks;
mod declarations;
mod demands;
mod expression;
mod factor;
mod functions;
mod indices;
mod inputs;
mod keys;
mod labels;
mod letters;
mod lists;
mod lookups;
mod loops;
mod memory;
mod names;
mod operators;
mod parts;
mod periods;
mod ranges;
mod responses;
mod rigs;
mod sequences;
mod showing;
mod suffixes;
mod text;
mod timing;
mod types;
mod units;
mod varying;

pub(crate) use names::is_built_in;

/// For the last arm of a match on the syntax tree. Clippy sees to it that no form of this version comes there.
fn too_new() -> gale_syntax::Problem {
    gale_syntax::Problem::error("the parser knows this form, but the checker does not")
        .help("build both from one version")
}
