//! `--live`: a thread reads lines of `name value`, and each value waits in a queue for a step of its own.

use std::collections::VecDeque;
use std::io::{self, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use gale::{Channel, Kind, Stream};
use gale_syntax::shorten;

use super::teller::Teller;
use crate::failure::Failure;
use crate::log;

const MOST_LINE_BYTES: usize = 1024;
/// The values of one `in` that may wait. Past this, all but the newest are dropped.
const MOST_WAITING: usize = 4096;
/// So many waiting values are worth a warning.
const MANY_WAITING: usize = 100;
const MOST_WARNINGS: u64 = 10;
/// What was heard this long before the first step is no event of the run.
const STALE: Duration = Duration::from_millis(100);

#[derive(Default)]
struct Heard {
    /// For each `in`, the values that no step has had yet.
    queues: Vec<VecDeque<f64>>,
    bad_lines: u64,
    dropped: u64,
    error: Option<io::Error>,
}

#[derive(Clone)]
pub(super) struct Sensors {
    name: String,
    ins: Arc<[Channel]>,
    heard: Arc<Mutex<Heard>>,
    teller: Teller,
    began: Instant,
}

impl Sensors {
    /// Starts to listen to what `open` gives. A named pipe `may_resume` after its end, with another writer.
    pub(super) fn start(
        name: String,
        open: impl FnOnce() -> io::Result<Box<dyn Read>> + Send + 'static,
        may_resume: bool,
        ins: &[Channel],
        teller: Teller,
    ) -> io::Result<Sensors> {
        let heard = Heard { queues: vec![VecDeque::new(); ins.len()], ..Heard::default() };
        let sensors =
            Sensors { name, ins: ins.into(), heard: Arc::new(Mutex::new(heard)), teller, began: Instant::now() };
        let own = sensors.clone();
        std::thread::Builder::new().spawn(move || {
            let outcome = open().and_then(|source| own.listen(source, may_resume));
            own.heard().error = outcome.err();
        })?;
        Ok(sensors)
    }

    fn heard(&self) -> MutexGuard<'_, Heard> {
        self.heard.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn listen(&self, mut source: Box<dyn Read>, may_resume: bool) -> io::Result<()> {
        let (mut bytes, mut line, mut has_ended) = ([0; 4096], Vec::new(), false);
        let mut listener = Listener { sensors: self, lasts: vec![None; self.ins.len()], has_warned_of_lag: false };
        loop {
            let count = match source.read(&mut bytes) {
                Ok(0) => {
                    listener.end_line(&mut line);
                    if !std::mem::replace(&mut has_ended, true) {
                        let message = format!("Nothing writes to {}, so the `in`s hold their values.", self.name);
                        self.teller.tell(move |console| console.note(&message));
                    }
                    if !may_resume {
                        return Ok(());
                    }
                    std::thread::sleep(Duration::from_millis(1));
                    continue;
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                outcome => outcome?,
            };
            for &byte in &bytes[..count] {
                match byte {
                    b'\n' | b'\r' => listener.end_line(&mut line),
                    _ if line.len() > MOST_LINE_BYTES => {}
                    _ => {
                        line.push(byte);
                        if line.len() > MOST_LINE_BYTES {
                            listener.refuse(&line, &format!("a line has at most {MOST_LINE_BYTES} bytes"));
                        }
                    }
                }
            }
        }
    }

    /// Forgets all but the latest value of each `in`, if the run has been a while in starting.
    pub(super) fn catch_up(&self) {
        if self.began.elapsed() > STALE {
            self.heard().queues.iter_mut().for_each(|queue| _ = queue.drain(..queue.len().saturating_sub(1)));
        }
    }

    /// Hands a stream the values for its next steps.
    pub(super) fn supply(&self, stream: &mut Stream, steps: usize) -> Result<(), Failure> {
        for (own, queue) in self.ins.iter().zip(&mut self.heard().queues) {
            stream.supply(own.name(), &Vec::from_iter(queue.drain(..steps.min(queue.len()))))?;
        }
        Ok(())
    }

    /// Fails if the source has.
    pub(super) fn check(&self) -> Result<(), Failure> {
        self.heard().error.take().map_or(Ok(()), |error| Err(super::lost(&self.name, &error)))
    }

    pub(super) fn report(&self) {
        let Heard { bad_lines, dropped, .. } = *self.heard();
        if bad_lines > MOST_WARNINGS {
            self.teller.warn(format!("in all, {bad_lines} lines from {} were ignored", self.name), "");
        }
        if dropped > 0 {
            self.teller.warn(format!("{dropped} values from {} came too fast, and were dropped", self.name), SLOWER);
        }
    }
}

const SLOWER: &str = "each value takes a step, so send fewer, or play at a higher `--rate`";

struct Listener<'a> {
    sensors: &'a Sensors,
    /// A value that repeats the last is there already, and needs no step of its own.
    lasts: Vec<Option<u64>>,
    has_warned_of_lag: bool,
}

impl Listener<'_> {
    fn end_line(&mut self, line: &mut Vec<u8>) {
        if line.len() <= MOST_LINE_BYTES && !line.trim_ascii().is_empty() {
            match read(&String::from_utf8_lossy(line), &self.sensors.ins) {
                Ok((position, value)) => self.add(position, value),
                Err(help) => self.refuse(line, &help),
            }
        }
        line.clear();
    }

    fn add(&mut self, position: usize, value: f64) {
        if self.lasts[position].replace(value.to_bits()) == Some(value.to_bits()) {
            return;
        }
        let mut heard = self.sensors.heard();
        let waiting = heard.queues[position].len();
        if waiting == MOST_WAITING {
            heard.dropped += MOST_WAITING as u64;
            heard.queues[position].clear();
        }
        heard.queues[position].push_back(value);
        drop(heard);
        if waiting == MANY_WAITING && !std::mem::replace(&mut self.has_warned_of_lag, true) {
            let name = self.sensors.ins[position].name();
            self.sensors.teller.warn(format!("`{name}` changes faster than the steps come, and lags behind"), SLOWER);
        }
    }

    fn refuse(&self, line: &[u8], help: &str) {
        let mut heard = self.sensors.heard();
        heard.bad_lines += 1;
        if heard.bad_lines <= MOST_WARNINGS {
            drop(heard);
            let message =
                format!("the line `{}` from {} is ignored", shorten(&String::from_utf8_lossy(line)), self.sensors.name);
            self.sensors.teller.warn(message, help);
        }
    }
}

/// The position of a line's `in` and its value, or else what would be right.
fn read(line: &str, ins: &[Channel]) -> Result<(usize, f64), String> {
    let line = line.trim_start_matches('\u{feff}').trim();
    let (position, value) = match line.split_once('=').or_else(|| line.rsplit_once(char::is_whitespace)) {
        Some((name, value)) => (ins.iter().position(|own| own.name() == name.trim()), value.trim()),
        None => ((ins.len() == 1).then_some(0), line),
    };
    let Some(position) = position else {
        let names: Vec<&str> = ins.iter().map(Channel::name).collect();
        return Err(format!("send a name and a value, as in `{} 1`; the `in`s are {}", names[0], names.join(", ")));
    };
    let (name, is_condition) = (ins[position].name(), ins[position].kind() == Kind::Condition);
    match log::number(value).filter(|value| value.is_finite()) {
        Some(value) if !is_condition => Ok((position, value)),
        Some(value) if value == 0.0 || value == 1.0 => Ok((position, value.abs())),
        _ if is_condition => Err(format!("`{name}` is a condition, so send 1, 0, true or false")),
        _ => Err(format!("`{name}` is a number, so send one such as 12 or -0.5")),
    }
}
