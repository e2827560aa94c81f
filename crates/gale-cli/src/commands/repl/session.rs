//! The REPL's settings, and its way to and from a file.

use std::path::Path;

use gale::{Program, Timebase, Value};
use gale_graph::calendar::Stride;
use gale_graph::duration;

use super::Repl;
use crate::arguments::{self, Window};
use crate::commands::{plot, print};
use crate::failure::Failure;
use crate::input;

impl Repl<'_> {
    /// A program that has only what has been declared, and so shows the options in force.
    pub(super) fn present(&self) -> Result<Program, Failure> {
        let attempt = self.memory.attempts("", Path::new("")).swap_remove(0);
        Ok(self.check(gale::Source::new(input::TYPED, &attempt.source))?.compile())
    }

    pub(super) fn range(&mut self, text: &str) -> Result<(), Failure> {
        let program = self.present()?;
        if text.is_empty() {
            let steps = self.steps(&program)?;
            return print(format!("{}..{}\n", steps.start, steps.end));
        }
        // It is kept as written, so that a duration stays the same time at another rate.
        let window = Window::written(text);
        plot::check_window(&window.steps_until(&program, 0)?)?;
        self.window = window;
        Ok(())
    }

    pub(super) fn seed(&mut self, text: &str) -> Result<(), Failure> {
        if text.is_empty() {
            return print(format!("{}\n", self.seed_in_force()?));
        }
        arguments::seed(text).map(|seed| self.seed = Some(seed)).map_err(Failure::error)
    }

    fn seed_in_force(&self) -> Result<u64, Failure> {
        let program = self.present()?;
        Ok(self.seed.unwrap_or(self.options.execution.seed(&program)))
    }

    pub(super) fn rate(&mut self, text: &str) -> Result<(), Failure> {
        if text.is_empty() {
            let step = self.present()?.timebase().step_nanoseconds();
            let hertz = Value::Real(1e9 * step.1 as f64 / step.0 as f64);
            return print(format!("{hertz} Hz, or a step of {}\n", duration::of_steps(1, step)));
        }
        let timebase = Timebase::from_step(text).or_else(|_| Timebase::from_rate(text))?;
        // What has been declared must still hold at that rate.
        let before = self.timebase.replace(timebase);
        let outcome = self.present().and_then(|program| self.steps(&program));
        outcome.map(drop).inspect_err(|_| self.timebase = before)
    }

    pub(super) fn exact(&mut self, text: &str) -> Result<(), Failure> {
        let before = self.calculator.exact;
        self.calculator.exact = match text {
            "" => !before,
            "on" | "off" => text == "on",
            _ => return Err(Failure::error("`:exact` takes `on`, `off` or nothing")),
        };
        // What has been declared must still hold.
        self.present().inspect_err(|_| self.calculator.exact = before)?;
        self.console.note(if self.calculator.exact { "Constants are exact." } else { "Constants are doubles." });
        Ok(())
    }

    pub(super) fn digits(&mut self, text: &str) -> Result<(), Failure> {
        let digits = text.parse().ok().filter(|digits| (1..=100_000).contains(digits));
        if digits.is_none() && !text.is_empty() {
            return Err(Failure::error("`:digits` takes a whole number from 1 to 100000, or nothing"));
        }
        self.calculator.digits = digits;
        Ok(())
    }

    pub(super) fn load(&mut self, path: &Path) -> Result<(), Failure> {
        let file = input::file(path)?;
        self.evaluate(file.text(), file.name())
    }

    pub(super) fn save(&mut self, path: &Path) -> Result<(), Failure> {
        // Comments and layout are not remembered, so even a file that was loaded would lose something.
        if path.exists() && !self.saved.iter().any(|saved| saved == path) {
            let failure = Failure::error(format!("{} exists already", path.display()));
            return Err(failure.help("choose another name, or remove that file first"));
        }
        let (program, seed) = (self.present()?, self.seed_in_force()?);
        let mut options = String::new();
        if self.timebase.is_some() {
            options += &format!("option {}\n", as_option(program.timebase()));
        }
        if self.window.has_end() {
            options += &format!("option to = {}\n", self.steps(&program)?.end);
        }
        if let Some(start) = program.start().filter(|_| self.options.meaning.world.start.is_some()) {
            options += &format!("option start = \"{start}\"\n");
        }
        if seed != program.seed() {
            options += &format!("option seed = {seed}\n");
        }
        let text = self.memory.attempts(&options, Path::new("")).swap_remove(0).memory.program();
        // A `Destination` would leave its handlers of signals behind, and the REPL deaf to those.
        std::fs::write(path, text).map_err(|error| Failure::writing(&path.display().to_string(), &error))?;
        let first = self.steps(&program)?.start;
        let lacking = [
            (first > 0).then(|| format!("--from {first}")),
            self.options.meaning.world.has_inputs().then(|| "--input".to_owned()),
            self.calculator.exact.then(|| "--exact".to_owned()),
        ];
        for option in lacking.into_iter().flatten() {
            self.console.warn(&format!("a file cannot hold `{option}`"), "give it again when you run the file");
        }
        self.saved.push(path.to_owned());
        Ok(())
    }
}

/// The plainest exact way to write the length of a step.
fn as_option(timebase: &Timebase) -> String {
    const SECOND: u128 = gale_graph::calendar::SECOND as u128;
    let (step, parts) = timebase.step_nanoseconds();
    match (u128::from(step), u128::from(parts)) {
        _ if timebase.stride() == Stride::Rows => "step = row".to_owned(),
        _ if let Stride::Months(months) = timebase.stride() => format!("step = {months}mo"),
        _ if let Stride::Days(days) = timebase.stride() => format!("step = {days}d"),
        (step, parts) if (SECOND * parts).is_multiple_of(step) => format!("rate = {}Hz", SECOND * parts / step),
        (step, 1) if step.is_multiple_of(SECOND) => format!("step = {}s", step / SECOND),
        (step, 1) => format!("step = {step}ns"),
        (step, parts) => format!("step = {step}/{parts}ns"),
    }
}
