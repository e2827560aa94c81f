//! A channel's statistics by the names that `gale stats -f json` and `program.stats()` give them.

use gale_formats::Statistics;

/// One of them, which may be absent.
pub enum Figure<'a> {
    /// A unit.
    Text(Option<&'a str>),
    /// A number of steps or of pulses.
    Count(Option<u64>),
    /// Any other number.
    Real(Option<f64>),
}

/// All but its name.
pub fn figures(found: &Statistics) -> [(&'static str, Figure<'_>); 12] {
    [
        ("unit", Figure::Text(found.unit.as_deref())),
        ("steps", Figure::Count(Some(found.steps))),
        ("min", Figure::Real(found.min)),
        ("max", Figure::Real(found.max)),
        ("mean", Figure::Real(found.mean)),
        ("sd", Figure::Real(found.sd)),
        ("rms", Figure::Real(found.rms)),
        ("nans", Figure::Count(Some(found.nans))),
        ("nonzero", Figure::Real(found.nonzero)),
        ("pulses", Figure::Count(Some(found.pulses))),
        ("shortest", Figure::Count(found.shortest)),
        ("longest", Figure::Count(found.longest)),
    ]
}
