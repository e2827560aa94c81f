//! The options of `gale eval` and the REPL.

use clap::Args;
use gale::{Options, Rounding};

#[derive(Args, Clone, Copy)]
#[command(next_help_heading = "Calculating")]
pub(crate) struct Calculator {
    /// Keep constants as integers and fractions, of up to 100,000 digits
    #[arg(long)]
    pub exact: bool,
    /// Round what is shown to N significant digits
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=100_000))]
    pub digits: Option<u32>,
}

impl Calculator {
    pub(crate) fn rounding(self) -> Option<Rounding> {
        self.digits.map(Rounding::Digits)
    }

    pub(crate) fn add_to(self, options: Options) -> Options {
        options.calculator(true).exact(self.exact).rounding(self.rounding())
    }
}
