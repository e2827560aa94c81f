//! The complex functions: their accuracy, their special and exact values, and the agreement of their forms.

#![allow(clippy::disallowed_methods, reason = "the system's functions are the reference")]

mod accuracy;
mod blocks;
mod exact;
mod table;
