//! `gale run` and `gale eval` from the libraries alone, with the options that the cases use.

use std::error::Error;
use std::sync::{Arc, Mutex};

use gale::{Diagnostic, Engine, Jit, Kind, Rounding, Simd};
use gale_formats::{Endian, NumberType, Output, OutputFormat};
use gale_front::Front::Command;
use gale_front::{Meaning, Named, Remark, Watch};

/// The one file that cases read, by any name.
const WEATHER: &[u8] = include_bytes!("../../gale-cli/tests/releases/weather.csv");

pub(crate) struct Ran {
    pub status: i32,
    pub out: Vec<u8>,
    pub said: String,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

struct Words<'a>(&'a [&'a str]);

impl<'a> Words<'a> {
    fn all(&self, option: &str) -> impl Iterator<Item = &'a str> {
        let is_named = move |word: &str| option.split(' ').any(|name| name == word);
        self.0.windows(2).filter(move |pair| is_named(pair[0])).map(|pair| pair[1])
    }

    fn text(&self, option: &str) -> Option<&'a str> {
        self.all(option).last()
    }

    fn parsed<T: std::str::FromStr<Err: ToString>>(&self, option: &str) -> Outcome<Option<T>> {
        Ok(self.text(option).map(str::parse).transpose().map_err(|error: T::Err| error.to_string())?)
    }

    fn named<T: Named>(&self, option: &str) -> Option<T> {
        self.text(option).map(|name| T::named(option, name).unwrap())
    }

    fn pairs(&self, option: &str) -> Vec<(String, String)> {
        self.all(option).filter_map(|pair| pair.split_once('=')).map(|(name, to)| (name.into(), to.into())).collect()
    }

    fn meaning(&self) -> Outcome<Meaning> {
        let usual = Meaning::default();
        Ok(Meaning {
            default: self.parsed("--default")?.unwrap_or(usual.default),
            out_of_bounds: self.parsed("--out-of-bounds")?.unwrap_or(usual.out_of_bounds),
            tolerance: self.parsed("--tolerance -x")?.unwrap_or(usual.tolerance),
            max_iterations: self.parsed("--max-iterations")?.unwrap_or(usual.max_iterations),
            kind: self.named::<Kind>("--type"),
            rate: self.parsed("--rate")?,
            step: self.parsed("--step")?,
            parameters: self.pairs("--set"),
            keys: gale_front::keys(&self.pairs("--each"), self.text("--paths")).map_err(told)?,
            across: self.all("--across").flat_map(|names| names.split(',')).map(String::from).collect(),
            start: self.parsed("--start")?,
            zone: self.parsed("--tz")?,
            ..usual
        })
    }
}

fn told(remark: Remark) -> String {
    format!("{}\n{}", remark.message, remark.help)
}

fn drawn(diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().map(|diagnostic| diagnostic.draw(false)).collect()
}

pub(crate) fn run(program: &str, words: &[&str]) -> Ran {
    let (mut out, said) = (Vec::new(), Arc::default());
    let error =
        write(program, &Words(words), &mut out, &said).err().map(|error| match error.downcast::<gale::Error>() {
            Ok(error) => drawn(error.diagnostics()),
            Err(error) => match error.downcast_ref() {
                Some(gale_formats::Error::Unsuited { message, help }) => format!("Error: {message}\n{help}"),
                _ => format!("Error: {error}"),
            },
        });
    let said = said.lock().unwrap().clone();
    Ran { status: error.is_some().into(), out, said: said + &error.unwrap_or_default() }
}

fn write(text: &str, words: &Words, out: &mut Vec<u8>, said: &Arc<Mutex<String>>) -> Outcome<()> {
    let warn = |remark| *said.lock().unwrap() += &format!("Warning: {}\n", told(remark));
    let (is_eval, decimals) = (words.0[0] == "eval", words.parsed("--round -r")?);
    let rounding = words.parsed("--digits")?.map(Rounding::Digits).or(decimals.map(Rounding::Decimals));
    let mut options = words.meaning()?.options(Command).map_err(told)?;
    options = words.text("--full-scale").into_iter().fold(options, gale::Options::full_scale);
    // A refusal states the limit, which would otherwise be the machine's.
    options = options.max_memory(1_000_000_000).reader(|_, name| gale_read::read(name, WEATHER, &Default::default()));
    let is_for_reading = is_eval && words.text("-f --dtype").is_none();
    if is_eval {
        options = options.calculator(is_for_reading).exact(words.0.contains(&"--exact")).rounding(rounding);
    }
    let checked = gale::check(gale::Source::from(text).typed_in_shell(), &options)?;
    *said.lock().unwrap() += &drawn(checked.warnings());
    let (program, heard) = (checked.compile(), said.clone());
    let runner = (program.runner())
        .seed(words.text("--seed").and_then(gale_graph::engine::seed).unwrap_or(program.seed()))
        .engine(words.named("--engine").unwrap_or(Engine::Vm))
        .jit(words.named("--jit").unwrap_or(Jit::Auto))
        .simd(words.named("--simd").unwrap_or(Simd::Auto))
        .threads(words.parsed("--threads")?.unwrap_or(1))
        .on_warning(move |warning| *heard.lock().unwrap() += &warning.draw(false));

    let from = program.steps(words.text("--from").unwrap_or("0"))?;
    let window = match (words.text("--range"), words.text("--to")) {
        _ if is_eval => 0..1,
        (Some(range), _) => program.window(range)?,
        (_, Some(to)) => from..program.steps(to)?,
        _ => from..runner.end()?.unwrap_or(gale_front::DEFAULT_END),
    };
    let mut stream = runner.stream(window.clone())?;
    if is_for_reading && words.text("--start").is_none() && program.channels().iter().all(|own| own.dtype().is_none()) {
        let block = stream.next_block()?.ok_or("there is no step")?;
        out.extend(gale_front::for_reading(&block, program.channels(), rounding).into_bytes());
        return Ok(());
    }

    let (format, dtype) = (words.named::<OutputFormat>("-f").unwrap_or_default(), words.named::<NumberType>("--dtype"));
    if !is_eval && words.text("--to --range").is_none() {
        gale_front::of_unstated_end(&program, &runner, &window, format, false).into_iter().for_each(warn);
    }
    let mut output = (Output::new(format, window).of_program(&program))
        .decimals(decimals)
        .dtype(dtype)
        .endian(words.named("--endian").unwrap_or(Endian::Little))
        .clamp(words.0.contains(&"--clamp"))
        .measurement(words.parsed("--measurement")?);
    let is_plain = |option| words.all(option).all(|step| program.timebase().steps(step).is_ok());
    let is_plain =
        is_plain("--from --to") && words.all("--range").all(|range| program.timebase().window(range).is_ok());
    if words.text("--start").is_some() && !program.uses_dates() && is_plain {
        output = output.start(program.start().cloned());
    }
    let (mut encoder, mut watch) = (output.encoder(program.channels())?, Watch::default());
    if format != OutputFormat::Wav && decimals != Some(0) {
        watch = watch.for_rounding(program.channels(), dtype);
    }
    while let Some(block) = stream.next_block()? {
        watch.feed(&block).into_iter().for_each(warn);
        encoder.write(&block, out)?;
    }
    watch.finish(program.channels()).into_iter().for_each(warn);
    Ok(encoder.finish(out)?)
}
