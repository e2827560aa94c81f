//! The forms of the language, each as methods of the checker. `expression` leads to all the others, and they back to it.

mod blocks;
mod calls;
mod channels;
mod choice;
mod declarations;
mod demands;
mod expression;
mod factor;
mod functions;
mod lists;
mod lookups;
mod loops;
mod memory;
mod names;
mod operators;
mod periods;
mod suffixes;
mod text;
mod units;
