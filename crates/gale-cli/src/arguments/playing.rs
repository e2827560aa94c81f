//! The options of `gale play`.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use gale::Timebase;

use super::Run;

#[derive(Args)]
#[command(mut_arg("output", |arg| arg.value_name("PORT").help(PORT)))]
#[command(mut_arg("trials", |arg| arg.help(TRIALS)))]
#[command(mut_arg("to", |arg| arg.help(TO)))]
#[command(mut_arg("realtime", |arg| arg.hide(true)), mut_arg("width", |arg| arg.hide(true)))]
pub(crate) struct Play {
    #[command(flatten)]
    pub run: Run,
    #[command(flatten)]
    pub rig: Rig,
}

const PORT: &str =
    "A serial port such as /dev/ttyUSB0 or COM3, another device, or a named pipe [default: standard output]";
const TRIALS: &str = "Write a row for each labelled segment as it plays, to a new .tsv or .csv file";
const TO: &str = "The step after the last one played [default: the program's own end, or none]";

#[derive(Args)]
#[command(next_help_heading = "The rig")]
pub(crate) struct Rig {
    /// The speed of a serial port, which is raw and 8N1 [default: 115200]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub baud: Option<u32>,
    /// Wait this long after opening the port, for a board that then restarts, as in 2s
    #[arg(long, value_name = "DURATION", value_parser = duration)]
    pub settle: Option<Duration>,
    /// Send a step only when it differs from the last
    #[arg(long)]
    pub on_change: bool,
    /// The end of each line of a text format [default: lf]
    #[arg(long, value_name = "END")]
    pub eol: Option<LineEnd>,
    /// What is sent last, however the run stops: a value, a list with one for each channel, or `none` [default: that of no branch taken]
    #[arg(long, value_name = "VALUE", allow_hyphen_values = true)]
    pub rest: Option<String>,
    /// Supply the `in`s with lines of `name value`, from a serial port (which may be the output's), a pipe or `-`
    #[arg(long, value_name = "SOURCE", conflicts_with = "replay")]
    pub live: Option<PathBuf>,
    /// Write each change of an `in` or a channel as it happens, to a new CSV file
    #[arg(long, value_name = "FILE")]
    pub log: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(crate) enum LineEnd {
    Lf,
    Cr,
    Crlf,
}

impl LineEnd {
    pub(crate) fn bytes(self) -> &'static [u8] {
        match self {
            LineEnd::Lf => b"\n",
            LineEnd::Cr => b"\r",
            LineEnd::Crlf => b"\r\n",
        }
    }
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let is_timed = text == "0" || text.ends_with(char::is_alphabetic);
    let milliseconds = Timebase::default().steps(text).ok().filter(|&own| is_timed && own < gale::STEP_LIMIT);
    milliseconds.map(Duration::from_millis).ok_or("write a duration with its unit, as in 2s or 500ms")
}
