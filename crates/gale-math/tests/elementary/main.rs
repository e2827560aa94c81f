//! The elementary functions: their accuracy, their exact cases, and the agreement of all their forms.

mod accuracy;
mod agreement;
mod exact;
mod samples;
mod table;
