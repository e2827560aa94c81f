//! The complex functions: their accuracy, their special and exact values, and the agreement of their forms.

mod accuracy;
mod blocks;
mod exact;
mod table;
