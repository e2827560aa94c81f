//! The length of a step, and durations as numbers of steps.

use std::ops::Range;

use crate::Error;

/// How long a step lasts: 1 ms by default.
///
/// ```
/// let timebase = gale::Timebase::default();
/// assert_eq!(timebase.steps("20h")?, 72_000_000);
/// assert_eq!(timebase.window("1.5s-1e4")?, 1500..10_000);
/// # Ok::<(), gale::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Timebase(pub(crate) gale_check::Timebase);

impl Timebase {
    /// Steps of a length such as `1min`, `20us` or `3mo`.
    pub fn from_step(text: &str) -> Result<Timebase, Error> {
        gale_check::Timebase::from_step(text).map(Timebase).map_err(Error::misuse)
    }

    /// Steps at a rate such as `48kHz`. A bare number is in hertz.
    ///
    /// ```
    /// assert_eq!(gale::Timebase::from_rate("48kHz")?.steps("2s")?, 96_000);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn from_rate(text: &str) -> Result<Timebase, Error> {
        gale_check::Timebase::from_rate(text).map(Timebase).map_err(Error::misuse)
    }

    /// The length of a step in nanoseconds, as a numerator and a denominator in lowest terms. It is exact, unless those
    /// would need more than 64 bits. For months and rows, it is their mean length.
    pub fn step_nanoseconds(&self) -> (u64, u64) {
        self.0.step_nanoseconds()
    }

    /// The months in a step, if it is made of those.
    pub fn months(&self) -> Option<i64> {
        self.0.months()
    }

    /// What its steps are if they differ in length: "months" or "rows". Durations are then refused.
    pub fn uneven(&self) -> Option<&'static str> {
        self.0.uneven()
    }

    #[doc(hidden)]
    pub fn calendar(&self, start: &crate::Start) -> gale_graph::calendar::Calendar {
        self.0.calendar(start)
    }

    #[doc(hidden)]
    pub fn stride(&self) -> gale_graph::calendar::Stride {
        self.0.stride()
    }

    /// Reads a count (`5000`, `1e9`, `1_000_000`), a duration (`1.5s`, `5min`, `14d`) or `inf` as a number of steps.
    pub fn steps(&self, text: &str) -> Result<u64, Error> {
        self.0.steps(text).map_err(Error::misuse)
    }

    /// Reads two [`steps`](Self::steps) with `-`, `–` or `..` between them.
    pub fn window(&self, text: &str) -> Result<Range<u64>, Error> {
        self.0.window(text).map_err(Error::misuse)
    }
}
