//! `gale repl`: try things one line at a time. A mistake or Ctrl-C comes back to the prompt.

mod editor;
mod memory;

use std::io::IsTerminal;
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gale::{Kind, Program, Runner, Source};
use gale_graph::escape;

use crate::arguments::{self, Interactive};
use crate::commands::{self, eval, functions, plot, print};
use crate::failure::{Console, Failure};
use crate::{input, interrupt};
use editor::Editor;
use memory::{Attempt, Memory};

const COMMANDS: &[(&str, &str, &str)] = &[
    (":help", "[FUNCTION]", "show this, or describe a function"),
    (":functions", "", "list the functions"),
    (":plot", "[EXPR]", "draw a series larger; by default the last one"),
    (":explain", "[EXPR]", "show its bytecode"),
    (":range", "[A-B]", "show or set the steps, as in 0-5s"),
    (":seed", "[N]", "show or set the seed"),
    (":quit", "", "leave, as does Ctrl-D"),
];

const FIRST_VALUES: u64 = 8;

struct Repl<'a> {
    options: &'a Interactive,
    console: Console,
    memory: Memory,
    window: Range<u64>,
    seed: u64,
    /// The last input that had values, and its program.
    last: Option<(String, Program)>,
    is_interrupted: Arc<AtomicBool>,
}

pub(crate) fn run(options: &Interactive, console: Console) -> Result<(), Failure> {
    let window = options.window.steps(&options.meaning.timebase()?, commands::DEFAULT_END)?;
    // The editor replaces any handler of Ctrl-C, so it must come before ours.
    let mut editor = Editor::new()?;
    let (seed, is_interrupted) = (options.execution.seed, interrupt::on_interrupt()?);
    let mut repl = Repl { options, console, memory: Memory::default(), window, seed, last: None, is_interrupted };
    if std::io::stdin().is_terminal() {
        eprintln!("Gale {}. Try sin($t/10), or :help.", env!("CARGO_PKG_VERSION"));
    }
    repl.start().or_else(|failure| repl.recover(failure))?;
    while let Some(input) = editor.read(repl.names())? {
        repl.is_interrupted.store(false, Ordering::Relaxed);
        match input.trim() {
            ":quit" | ":q" | ":exit" => break,
            input => repl.answer(input).or_else(|failure| repl.recover(failure))?,
        }
    }
    Ok(())
}

impl Repl<'_> {
    /// Takes in the parameters that were set, and the start-up file.
    fn start(&mut self) -> Result<(), Failure> {
        for (name, value) in &self.options.meaning.set {
            self.memory = self.compile(&format!("let ${name} = ({value}\n)"), "--set")?.0.memory;
        }
        if let Some(path) =
            dirs::config_dir().map(|folder| folder.join("gale").join("init.gale")).filter(|path| path.exists())
        {
            let file = input::file(&path)?;
            self.memory = self.compile(file.text(), file.name())?.0.memory;
        }
        Ok(())
    }

    fn recover(&self, failure: Failure) -> Result<(), Failure> {
        if let Failure::ClosedPipe = failure {
            return Err(failure);
        }
        self.console.report(failure);
        Ok(())
    }

    fn names(&self) -> Vec<String> {
        let functions =
            gale::functions().flat_map(|function| function.aliases().iter().copied().chain([function.name()]));
        let commands = COMMANDS.iter().map(|command| command.0);
        functions.chain(commands).map(str::to_owned).chain(self.memory.names().map(str::to_owned)).collect()
    }

    fn answer(&mut self, input: &str) -> Result<(), Failure> {
        let (command, rest) =
            input.split_once(char::is_whitespace).map_or((input, ""), |(command, rest)| (command, rest.trim()));
        match (command, rest) {
            ("", _) => Ok(()),
            (":help", "") => {
                let lines =
                    COMMANDS.iter().map(|(name, takes, does)| format!("  {:18}{does}\n", format!("{name} {takes}")));
                let usage = "Type an expression to see it, or `let name = …` to keep one. `ans` is the last expression.\n\
                    A line that ends in an operator, an open bracket or `...` goes on. Tab completes names.\n";
                print(lines.fold(usage.to_owned(), |text, line| text + &line))
            }
            (":help", name) => print(functions::describe(Some(name))?),
            (":functions", _) => print(functions::describe(None)?),
            (":plot", expression) => self.draw(&self.subject(expression)?, 24),
            (":explain", expression) => print(self.runner(&self.subject(expression)?.1).explain()),
            (":range", "") => print(format!("{}..{}\n", self.window.start, self.window.end)),
            (":range", text) => {
                let timebase = self.options.meaning.timebase()?;
                let window = timebase.steps(text).map(|end| 0..end).or_else(|_| timebase.window(text))?;
                plot::check_window(&window)?;
                self.window = window;
                Ok(())
            }
            (":seed", "") => print(format!("{}\n", self.seed)),
            (":seed", text) => arguments::seed(text).map(|seed| self.seed = seed).map_err(Failure::error),
            _ if command.starts_with(':') => {
                Err(Failure::error(format!("there is no command `{command}`")).help("`:help` lists them"))
            }
            _ => self.evaluate(input),
        }
    }

    /// The first reading of an input that is free of errors, or else the errors of the one that is as it was typed.
    fn compile(&self, input: &str, name: &str) -> Result<(Attempt, Program), Failure> {
        let mut first_error = None;
        for attempt in self.memory.attempts(&gale_syntax::tidy(input)) {
            let source = Source::new(name, &attempt.source);
            match gale::check(
                source.clone(),
                &self.options.meaning.options_without_parameters(&source)?.warn_of_unused(false),
            ) {
                Ok(checked) => {
                    self.console.draw(checked.warnings());
                    return Ok((attempt, checked.compile()));
                }
                Err(error) if attempt.is_as_typed => first_error = Some(error),
                Err(_) => {}
            }
        }
        Err(first_error.map_or(Failure::Reported, Failure::Program))
    }

    fn subject(&self, expression: &str) -> Result<(String, Program), Failure> {
        let nothing =
            || Failure::error("there is no series to show").help("give an expression, as in `:plot sin($t/10)`");
        if expression.is_empty() {
            return self.last.clone().ok_or_else(nothing);
        }
        let (attempt, program) = self.compile(expression, "input")?;
        attempt.has_output.then(|| (expression.to_owned(), program)).ok_or_else(nothing)
    }

    fn evaluate(&mut self, input: &str) -> Result<(), Failure> {
        let (attempt, program) = self.compile(input, "input")?;
        if attempt.has_output {
            let subject = (input.to_owned(), program);
            self.show(&subject)?;
            self.last = Some(subject);
        }
        self.memory = attempt.memory;
        Ok(())
    }

    fn runner(&self, program: &Program) -> Runner {
        self.options.execution.runner(program).seed(self.seed).cancel_flag(self.is_interrupted.clone())
    }

    fn show(&self, subject: &(String, Program)) -> Result<(), Failure> {
        let program = &subject.1;
        let window = if program.is_constant() { 0..1 } else { self.window.clone() };
        if !program.is_constant() {
            let traces = program.channels().iter().map(|channel| if channel.kind() == Kind::Complex { 2 } else { 1 });
            self.draw(subject, 6 + 4 * traces.sum::<usize>().min(4) as u16)?;
        }
        let mut stream = self.runner(program).stream(window.start..window.end.min(window.start + FIRST_VALUES))?;
        while let Some(block) = stream.next_block()? {
            for (position, channel) in block.channels().iter().enumerate() {
                let value = |row| eval::with_unit(&shown(&block.value(position, row)), channel);
                let values: Vec<String> = (0..block.rows()).map(value).collect();
                let name = if block.channels().len() > 1 { format!("{}: ", channel.name()) } else { String::new() };
                print(format!(
                    "{name}{}{}\n",
                    values.join(", "),
                    if block.steps().end < window.end { ", …" } else { "" }
                ))?;
            }
        }
        Ok(())
    }

    fn draw(&self, subject: &(String, Program), rows: u16) -> Result<(), Failure> {
        let canvas = plot::terminal(None, rows, self.console.colours_output());
        print(plot::draw(canvas, &self.window, std::slice::from_ref(subject), &|program| self.runner(program))?)
    }
}

/// Text is quoted, which also keeps control codes from the terminal.
fn shown(value: &gale::Value) -> String {
    if let gale::Value::Text(text) = value { format!("\"{}\"", escape::for_quotes(text)) } else { value.to_string() }
}
