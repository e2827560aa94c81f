//! How far a run has come, and its current label. A thread draws them, so that a slow terminal delays no step.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{self, SyncSender};
use std::thread::JoinHandle;

use gale::Program;
use gale_graph::{duration, escape};
use indicatif::{ProgressBar, ProgressStyle};

/// The steps that have been played, and the current label.
type News = (u64, String);

pub(super) struct Display(Option<(SyncSender<News>, JoinHandle<()>)>);

impl Display {
    /// It shows nothing unless standard error is a terminal. `steps` is the length of the run, if that is known.
    pub(super) fn new(program: &Program, steps: Option<u64>, may_show: bool) -> Display {
        if !may_show || !io::stderr().is_terminal() {
            return Display(None);
        }
        let (nanoseconds, parts) = program.timebase().step_nanoseconds();
        let time = move |steps: u64| {
            let seconds = u128::from(steps) * u128::from(nanoseconds) / u128::from(parts) / 1_000_000_000;
            duration::in_words(seconds * 1_000_000_000)
        };
        let (news, told) = mpsc::sync_channel::<News>(1);
        let draw = move || {
            let template = if steps.is_some() { "{bar:30} {percent:>3}%  {wide_msg}" } else { "{spinner} {wide_msg}" };
            let style = ProgressStyle::with_template(template).expect("the template is valid");
            let bar = ProgressBar::new(steps.unwrap_or(u64::MAX)).with_style(style);
            let whole = steps.map(|steps| format!(" of {}", time(steps))).unwrap_or_default();
            for (done, label) in told {
                bar.set_position(done);
                bar.set_message(format!("{}{whole}  {}", time(done), escape::printable(&label)));
            }
            bar.finish_and_clear();
        };
        Display(std::thread::Builder::new().spawn(draw).ok().map(|thread| (news, thread)))
    }

    pub(super) fn show(&self, done: u64, label: &str) {
        self.0.iter().for_each(|(news, _)| _ = news.try_send((done, label.to_owned())));
    }

    pub(super) fn clear(&mut self) {
        if let Some((news, thread)) = self.0.take() {
            drop(news);
            _ = thread.join();
        }
    }
}
