//! `gale repl`: try things one line at a time. A mistake or Ctrl-C comes back to the prompt.

mod editor;
mod memory;
mod session;

use std::io::IsTerminal;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use gale::{Channel, Checked, Kind, Options, Program, Runner, Severity, Source, Timebase};
use gale_graph::escape;
use gale_syntax::Problems;

use crate::arguments::{Calculator, Interactive, Window};
use crate::commands::{functions, plot, print};
use crate::failure::{Console, Failure};
use crate::{input, interrupt};
use editor::Editor;
use memory::{Attempt, Memory};

const COMMANDS: &[(&str, &str, &str)] = &[
    (":help", "[FUNCTION]", "show this, or describe a function"),
    (":functions", "", "list the functions"),
    (":plot", "[EXPR]", "draw a series larger; by default every `out`, or else the last one"),
    (":explain", "[EXPR]", "show its strategy and its bytecode"),
    (":range", "[A-B]", "show or set the steps, as in 0-5s"),
    (":seed", "[N]", "show or set the seed"),
    (":rate", "[RATE]", "show or set the rate, as in 48kHz, or the length of a step, as in 1min"),
    (":exact", "[on|off]", "turn exact integers and fractions on or off"),
    (":digits", "[N]", "round what is shown to N digits, or with no N stop that"),
    (":load", "FILE", "take in a program, as if it were typed"),
    (":save", "FILE", "write what has been declared as a program"),
    (":quit", "", "leave, as does Ctrl-D"),
];

const FIRST_VALUES: u64 = 8;
const FIRST_MEMBERS: u64 = 6;

struct Repl<'a> {
    options: &'a Interactive,
    console: Console,
    memory: Memory,
    calculator: Calculator,
    /// These win over any `option` that is typed or loaded.
    window: Window,
    seed: Option<u64>,
    timebase: Option<Timebase>,
    /// The last expression that was shown.
    last: Option<String>,
    /// Declarations that use the past of a series which is still to come.
    pending: String,
    /// The files that `:save` has written, and so may write again.
    saved: Vec<PathBuf>,
    is_interrupted: Arc<AtomicBool>,
}

pub(crate) fn run(options: &Interactive, console: Console) -> Result<(), Failure> {
    let (window, timebase) = (options.window.clone(), options.meaning.timebase()?);
    // The editor replaces any handler of Ctrl-C, so it must come before ours.
    let mut editor = Editor::new()?;
    let (is_interrupted, (memory, seed, last, pending, saved)) = (interrupt::on_interrupt()?, Default::default());
    let mut repl = Repl {
        options,
        console,
        memory,
        calculator: options.calculator,
        window,
        seed,
        timebase,
        last,
        pending,
        saved,
        is_interrupted,
    };
    repl.window.steps_until(&repl.present()?, gale::STEP_LIMIT)?;
    if std::io::stdin().is_terminal() {
        eprintln!("Gale {}. Try sin($t/10), or help.", env!("CARGO_PKG_VERSION"));
    }
    repl.start().or_else(|failure| repl.recover(failure))?;
    while let Some(input) = editor.read(repl.names(), !repl.pending.is_empty())? {
        repl.is_interrupted.store(false, Ordering::Relaxed);
        match input.trim() {
            ":quit" | ":q" | ":exit" => break,
            input => repl.answer(input).or_else(|failure| repl.recover(failure))?,
        }
    }
    repl.give_up().or_else(|failure| repl.recover(failure))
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
        let is_plain_help = command == "help"
            && !self.memory.names().any(|name| name == command)
            && rest.chars().all(|letter| letter.is_alphanumeric() || letter == '_');
        match (if is_plain_help { ":help" } else { command }, rest) {
            ("", _) => self.give_up(),
            (":help", "") => {
                let lines =
                    COMMANDS.iter().map(|(name, takes, does)| format!("  {:18}{does}\n", format!("{name} {takes}")));
                let usage = "Type an expression to see it, or `let name = …` to keep one. `ans` is the last expression.\n\
                    A line that ends in an operator, an open bracket or `...` goes on, and so does one that uses the\n\
                     past of a series still to be declared. An empty line ends it. Tab completes names.\n";
                print(lines.fold(usage.to_owned(), |text, line| text + &line))
            }
            (":help", name) => print(functions::describe(Some(name))?),
            (":functions", _) => print(functions::describe(None)?),
            (":plot", expression) => self.draw(&self.subject(expression)?, 24),
            (":explain", expression) => {
                let program = self.subject(expression)?.1;
                print(self.runner(&program).explain_steps(self.steps(&program)?)?)
            }
            (":range", text) => self.range(text),
            (":seed", text) => self.seed(text),
            (":rate", text) => self.rate(text),
            (":exact", text) => self.exact(text),
            (":digits", text) => self.digits(text),
            (":load" | ":save", "") => {
                Err(Failure::error(format!("`{command}` needs a file")).help(format!("write `{command} assay.gale`")))
            }
            (":load", path) => self.load(Path::new(path.trim_matches('"'))),
            (":save", path) => self.save(Path::new(path.trim_matches('"'))),
            _ if command.starts_with(':') => {
                Err(Failure::error(format!("there is no command `{command}`")).help("`:help` lists them"))
            }
            _ => self.enter(input),
        }
    }

    /// The first reading of an input that is free of errors, or else the errors of the one that is as it was typed.
    fn compile(&self, input: &str, name: &str) -> Result<(Attempt, Program), Failure> {
        let mut first_error = None;
        let folder = Path::new(name).parent().unwrap_or(Path::new(""));
        for attempt in self.memory.attempts(&gale_syntax::tidy(input), folder) {
            match self.check(Source::new(name, &attempt.source)) {
                Ok(checked) => {
                    self.console.draw(checked.warnings());
                    return Ok((attempt, checked.compile()));
                }
                Err(error) if attempt.is_as_typed => first_error = Some(error),
                Err(_) => {}
            }
        }
        Err(first_error.unwrap_or(Failure::Reported))
    }

    fn check(&self, source: Source) -> Result<Checked, Failure> {
        let options = self.calculator.add_to(self.options.meaning.lasting_options(&source)?).warn_of_unused(false);
        Ok(gale::check(source, &self.timebase.iter().cloned().fold(options, Options::timebase))?)
    }

    fn subject(&self, expression: &str) -> Result<(String, Program), Failure> {
        let nothing =
            || Failure::error("there is no series to show").help("give an expression, as in `:plot sin($t/10)`");
        if expression.is_empty() && self.memory.has_channels() {
            return Ok((String::new(), self.check(Source::new(input::TYPED, &self.memory.program()))?.compile()));
        }
        if expression.is_empty() {
            // It is checked again, as a name that it uses or the rate may have changed.
            let (label, source) = (self.last.clone().ok_or_else(nothing)?, self.memory.program());
            return Ok((label, self.check(Source::new(input::TYPED, &source))?.compile()));
        }
        let (attempt, program) = self.compile(expression, input::TYPED)?;
        attempt.has_output.then(|| (expression.to_owned(), program)).ok_or_else(nothing)
    }

    /// Takes a line that is no command.
    fn enter(&mut self, line: &str) -> Result<(), Failure> {
        let input = format!("{}{line}", self.pending);
        match self.evaluate(&input, input::TYPED) {
            Err(Failure::Program(error)) if let Some(name) = awaited(&input, &error) => {
                self.console.note(&format!("Go on with `{name}`, or give up with an empty line."));
                self.pending = input + "\n";
                Ok(())
            }
            outcome => outcome.map(|()| self.pending.clear()),
        }
    }

    /// Shows what is wrong with the declarations that were waiting, and forgets them.
    fn give_up(&mut self) -> Result<(), Failure> {
        let input = std::mem::take(&mut self.pending);
        if input.is_empty() { Ok(()) } else { self.evaluate(&input, input::TYPED) }
    }

    fn evaluate(&mut self, input: &str, name: &str) -> Result<(), Failure> {
        let (attempt, program) = self.compile(input, name)?;
        if attempt.has_output {
            let label = if name == input::TYPED { input } else { name };
            self.show(&(label.to_owned(), program))?;
            self.last = Some(label.to_owned());
        } else if program.has_assertions() {
            let mut stream = self.runner(&program).stream(self.steps(&program)?)?;
            while stream.next_block()?.is_some() {}
        }
        self.memory = attempt.memory;
        Ok(())
    }

    fn runner(&self, program: &Program) -> Runner {
        let runner =
            self.console.listen(self.options.execution.runner(program)).cancel_flag(self.is_interrupted.clone());
        self.seed.into_iter().fold(runner, Runner::seed)
    }

    fn steps(&self, program: &Program) -> Result<Range<u64>, Failure> {
        self.window.steps(program, &self.runner(program), gale_front::DEFAULT_END)
    }

    fn show(&self, subject: &(String, Program)) -> Result<(), Failure> {
        let program = &subject.1;
        let window = if program.is_constant() { 0..1 } else { self.steps(program)? };
        if !program.is_constant() && !program.channels().iter().any(Channel::is_shown) {
            let traces = program
                .channels()
                .iter()
                .filter(|channel| !channel.is_key())
                .map(|channel| if channel.kind() == Kind::Complex { 2 } else { 1 });
            self.draw(subject, 6 + 4 * traces.sum::<usize>().min(4) as u16)?;
        }
        let has_keys = program.channels()[0].is_key();
        let members = if has_keys { program.members().min(FIRST_MEMBERS) } else { program.members() };
        let runner = self.runner(program).members(0..members);
        let mut stream = runner
            .stream(window.start..window.end.min(window.start + FIRST_VALUES))?
            .block_steps(FIRST_VALUES as usize);
        while let Some(block) = stream.next_block()? {
            let channels = || block.channels().iter().enumerate().filter(|(_, channel)| !channel.is_key());
            for ((position, channel), member) in
                channels().flat_map(|own| (0..block.members()).map(move |member| (own, member)))
            {
                let value = |row| match gale_front::rounded(block.value(position, row), self.calculator.rounding()) {
                    gale::Value::Text(text) if channel.is_shown() => escape::plain(&text).into_owned(),
                    other => gale_front::with_unit(&shown(&other), channel),
                };
                let values: Vec<String> = (member..block.rows()).step_by(block.members()).map(value).collect();
                let keys = program.keys_of(member as u64).into_iter().filter(|_| has_keys);
                let names = (channels().count() > 1).then(|| channel.name().to_owned()).into_iter();
                let name = names.chain(keys.map(|(name, value)| format!("{name} = {}", shown(&value))));
                let name = name.reduce(|all, name| all + ", " + &name).map(|name| name + ": ").unwrap_or_default();
                print(format!(
                    "{name}{}{}\n",
                    values.join(", "),
                    if block.steps().end < window.end { ", …" } else { "" }
                ))?;
            }
        }
        if members < program.members() {
            print(format!("and {} more members\n", program.members() - members))
        } else {
            Ok(())
        }
    }

    fn draw(&self, subject: &(String, Program), rows: u16) -> Result<(), Failure> {
        let canvas = plot::terminal(None, rows, self.console.colours_output());
        print(plot::draw(canvas, &self.steps(&subject.1)?, std::slice::from_ref(subject), &|program| {
            self.runner(program)
        })?)
    }
}

/// The name to wait for, if an input only declares, and all that is wrong is the past of names that are not known yet.
fn awaited(input: &str, error: &gale::Error) -> Option<String> {
    let only_declares =
        gale_syntax::syntax_tree(input, 0, memory::is_function, &[], &mut Problems::default()).result.is_none();
    let errors = error.diagnostics().iter().filter(|diagnostic| diagnostic.severity() == Severity::Error);
    let names = errors.map(|diagnostic| {
        let label = diagnostic.labels().into_iter().next()?;
        let (text, span) = (label.source().text(), label.span());
        let is_past = text[span.end..].trim_start().starts_with('[') || input.contains("prev(");
        (is_past && diagnostic.message().ends_with("is not a known name")).then(|| text[span].to_owned())
    });
    names.collect::<Option<Vec<_>>>()?.into_iter().next().filter(|_| only_declares)
}

/// Text is quoted, which also keeps control codes from the terminal.
fn shown(value: &gale::Value) -> String {
    if let gale::Value::Text(text) = value { format!("\"{}\"", escape::for_quotes(text)) } else { value.to_string() }
}
