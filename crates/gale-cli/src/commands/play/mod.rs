//! `gale play`: refuses all that can be known to go wrong, opens the rig, and hands over to the player.

mod devices;
mod display;
mod player;
mod records;
mod sensors;
mod teller;
mod wire;

use std::fs::File;
use std::io::{self, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;

use gale::{Program, Runner, STEP_LIMIT, Stream};
use gale_formats::{Output, OutputFormat};

use crate::arguments::{LineEnd, Play, Rig, Run};
use crate::destination::{Outlet, PATIENCE};
use crate::failure::{Console, Failure};
use crate::interrupt;
use crate::progress::{self, Piece};
use crate::realtime::Pacer;
use devices::Found;
use display::Display;
use records::Records;
use sensors::Sensors;
use teller::Teller;
use wire::{Meter, Wire};

/// The stretches of a run that cannot be rehearsed whole which are measured against the baud rate.
const SAMPLED_STRETCHES: u64 = 100;

pub(super) fn play(Play { rig, mut run }: Play, console: Console) -> Result<(), Failure> {
    // The name of a port picks no format, and a check is to write no trials.
    let (path, trials) = (run.output.output.take().unwrap_or(PathBuf::from("-")), run.output.trials.take());
    let program = compiled(&rig, &run, console)?;
    let output = run.output_of(&program, 0..STEP_LIMIT).threads(1);
    check_format(output.format(), &rig)?;
    records::check_names(rig.log.as_deref(), trials.as_deref(), &program)?;

    let baud = rig.baud.unwrap_or(devices::USUAL_BAUD);
    let found = devices::find(&path, baud)?;
    let port = if let Found::Port(port) = &found { Some(port.again(&path)?) } else { None };
    let line = (rig.baud.is_some() || port.is_some()).then_some(baud);
    let teller = Teller::new(console)?;
    let source = rig.live.as_deref().map(|source| listen(source, (&path, &found), baud, &program, teller.clone()));
    let (sensors, (device, is_terminal)) = (source.transpose()?, devices::output(found, &path, console)?);
    let opened = Instant::now();
    super::cautions::refuse_garbling(output.format(), is_terminal)?;
    // A line break within a text of CSV would be taken for the end of a line.
    let output = output.for_terminal(is_terminal || rig.eol.is_some_and(|end| end != LineEnd::Lf));

    let own = teller.clone();
    let runner = run.execution.runner(&program).on_warning(move |warning| {
        let warning = warning.clone();
        own.tell(move |console| console.draw(&[warning]));
    });
    let window = check(&rig, &run, &program, &runner, console);
    teller.finish();
    let window = window?;
    if rig.live.is_some() || gale_front::is_endless(&window) {
        super::cautions::before_writing(&run, &program, &runner, (output.format(), &window), console)?;
    }
    let meter = || {
        line.map(|baud| Meter::new(baud, &program, if rig.on_change { u64::MAX } else { window.end - window.start }))
    };
    if let Some(meter) = meter().filter(|_| !(rig.on_change && sensors.is_some())) {
        let is_known = rig.live.is_none() && !gale_front::is_endless(&window);
        let sample = window.start..window.end.min(window.start + SAMPLED_STRETCHES * meter.stretch);
        let (steps, runner) = (if is_known { &window } else { &sample }, run.execution.runner(&program));
        let stream = if is_known { runner.stream(steps.clone())? } else { start(&rig, &run, runner, steps)? };
        measure(meter, Wire::new(&output, &program, &rig)?, stream, steps)?;
    }
    let wire = wire_for_rest(&output, &program, &rig, start(&rig, &run, run.execution.runner(&program), &(0..1))?)?;
    if let Some(settle) = rig.settle {
        std::thread::sleep(settle.saturating_sub(opened.elapsed()));
    }

    let is_interrupted = interrupt::on_any_stop()?;
    let runner = if program.has_labels() { runner.keep_trials() } else { runner };
    let stream = start(&rig, &run, runner.cancel_flag(is_interrupted.clone()), &window)?;
    let end = stream.end().filter(|_| !run.window.has_end()).unwrap_or(window.end);
    // What is piped in is played from its first line.
    sensors.iter().filter(|_| rig.live.as_deref() != Some(Path::new("-"))).for_each(Sensors::catch_up);
    let player = player::Player {
        outlet: Outlet::new(device, is_interrupted.clone(), Some(PATIENCE))?,
        name: if path == Path::new("-") { "the output".to_owned() } else { path.display().to_string() },
        port,
        wire,
        meter: meter(),
        sensors,
        records: Records::create(rig.log.as_deref(), trials.as_deref(), stream.program())?,
        display: Display::new(&program, (end < STEP_LIMIT).then(|| end.saturating_sub(window.start)), !is_terminal),
        teller,
        reached: window.start,
    };
    player.play(stream, Pacer::new(&program, &is_interrupted), console)
}

fn compiled(rig: &Rig, run: &Run, console: Console) -> Result<Program, Failure> {
    let is_standard = rig.live.as_deref() == Some(Path::new("-"));
    if is_standard && (run.input.program.as_deref() == Some("-") || run.meaning.world.reads_standard_input()) {
        return Err(Failure::usage(
            "standard input is wanted twice",
            "leave it to `--live -`, and name files for the rest",
        ));
    }
    let source = run.input.source()?;
    let options = rig.rest.iter().fold(run.options(&source)?, gale::Options::rest);
    let program = super::checked_with(&source, &options, console)?.compile();
    if rig.live.is_some() && program.ins().is_empty() {
        let help = "declare what the rig reports, as in `in lick = false`";
        return Err(Failure::error("the program has no `in` for `--live` to supply").help(help));
    }
    if let Some(uneven) = program.timebase().uneven() {
        return Err(Failure::error(format!("steps of {uneven} cannot be played")).help("take a step such as 1ms or 1d"));
    }
    if rig.live.is_some() && run.window.steps_until(&program, STEP_LIMIT)?.start > 0 {
        let help = "start at step 0, and choose where the task begins with a parameter";
        return Err(Failure::usage("a live run cannot skip steps, as the rig had no say in them", help));
    }
    run.window.replayed(program, &run.execution)
}

fn check_format(format: OutputFormat, rig: &Rig) -> Result<(), Failure> {
    use OutputFormat::{Csv, Events, Hex, Influx, Jsonl, Raw, Table, Text, Wav};
    if !matches!(format, Text | Table | Raw | Hex | Csv | Jsonl | Events | Influx | Wav) {
        let help = "choose a format that has a step at a time, such as `raw`, `text` or `csv`";
        return Err(Failure::usage(format!("`{}` cannot be played", format.name()), help));
    }
    if rig.eol.is_some() && format.is_binary() {
        return Err(Failure::usage(format!("`{}` has no lines to end", format.name()), "leave out `--eol`"));
    }
    Ok(())
}

/// Starts to read the live source, which may be the output's own port.
fn listen(
    source: &Path,
    output: (&Path, &Found),
    baud: u32,
    program: &Program,
    teller: Teller,
) -> Result<Sensors, Failure> {
    let is_same =
        source == output.0 || source.canonicalize().is_ok_and(|own| Some(own) == output.0.canonicalize().ok());
    let found = match output.1 {
        Found::Port(port) if is_same => Found::Port(port.again(source)?),
        Found::Other if is_same => {
            return Err(Failure::usage(
                "only a serial port can be both the output and the live source",
                "use two pipes",
            ));
        }
        _ => devices::find(source, baud)?,
    };
    let name = if let Found::Standard = found { "standard input".to_owned() } else { source.display().to_string() };
    let (path, may_resume) = (source.to_owned(), matches!(found, Found::Other));
    let open = move || -> io::Result<Box<dyn Read>> {
        Ok(match found {
            Found::Standard => Box::new(io::stdin()),
            Found::Port(port) => Box::new(port),
            Found::Other => Box::new(File::open(path)?),
        })
    };
    Ok(Sensors::start(name, open, may_resume, program.ins(), teller)?)
}

/// Does what `gale check` does, unless the rig has a say. It gives the steps to play, at most.
fn check(rig: &Rig, run: &Run, program: &Program, runner: &Runner, console: Console) -> Result<Range<u64>, Failure> {
    if rig.live.is_some() {
        return run.window.steps_until(program, STEP_LIMIT);
    }
    if !program.ins().is_empty() && run.window.replay.is_none() {
        console.note("There is no `--live`, so the `in`s are simulated.");
    }
    program.describe_inputs().iter().for_each(|line| console.note(line));
    super::check::rehearse(run, program, runner.clone(), console)
}

/// The stream to play. With a live source, each `in` starts as 0.
fn start(rig: &Rig, run: &Run, runner: Runner, window: &Range<u64>) -> Result<Stream, Failure> {
    let mut stream = runner.live(window.clone())?;
    for own in stream.program().ins().to_vec().iter().filter(|_| rig.live.is_some()) {
        stream.supply(own.name(), &[0.0])?;
    }
    Ok(if rig.live.is_some() && !run.window.has_end() { stream.until_end() } else { stream })
}

/// Refuses a run whose bytes are too many for the line. Any other error is the run's own to tell.
fn measure(mut meter: Meter, mut wire: Wire, stream: Stream, window: &Range<u64>) -> Result<(), Failure> {
    let (stretch, mut excess) = (meter.stretch as usize, None);
    _ = progress::for_each_piece(stream.block_steps((1 << 16) / stretch * stretch), window, true, |piece| {
        let Piece::Values(block) = piece else { return Ok(()) };
        block.split(stretch).try_for_each(|part| {
            excess = meter.count(&part, wire.next(&part)?.len());
            if excess.is_some() { Err(Failure::Reported) } else { Ok(()) }
        })
    });
    excess.map_or(Ok(()), |[message, help]| Err(Failure::error(message).help(help)))
}

/// A wire that is known to take the rest value.
fn wire_for_rest(output: &Output, program: &Program, rig: &Rig, mut stream: Stream) -> Result<Wire, Failure> {
    let mut wire = Wire::new(output, program, rig)?;
    match stream.rest(0).map(|block| wire.check(&block)) {
        Some(Err(error)) => {
            let reason = error.to_string().replace(" at step 0,", " at rest,");
            Err(Failure::error(reason).help("give a rest value that fits, with `--rest` or `option rest`"))
        }
        _ => Ok(wire),
    }
}

/// The failure of a device in the middle of a run.
fn lost(name: &str, error: &io::Error) -> Failure {
    match Failure::writing(name, error) {
        Failure::Interrupted => Failure::Interrupted,
        _ if error.kind() == io::ErrorKind::TimedOut => {
            Failure::error(format!("{name} has stalled, and takes no more"))
                .help("see that the device is running, and reads all that it is sent")
        }
        _ => Failure::error(format!("{name} has gone: {error}"))
            .help("see that the device is plugged in, or that its program is running"),
    }
}
