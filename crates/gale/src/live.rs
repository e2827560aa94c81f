//! Runs whose `in`s come from the world: as they go, or from a record.

use std::ops::Range;
use std::sync::Arc;

use gale_graph::feed::{Changes, Feed};
use gale_syntax::{Problem, shorten};
use gale_vm::Ways;

use crate::foresight::Live;
use crate::{Channel, Error, Jit, Kind, Options, Program, Runner, Stream};

/// Steps at least this long leave the interpreter time enough, and compiling would make one of them late.
const UNHURRIED_NANOSECONDS: u64 = 10_000;

impl Program {
    /// Its `in`s, each a real number or a condition. They have [columns](crate::Block::column) only in a [live](Runner::live) stream.
    pub fn ins(&self) -> &[Channel] {
        &self.family().outline.ins
    }

    /// The position of one of those.
    pub fn position_of_in(&self, name: &str) -> Result<usize, Error> {
        self.ins().iter().position(|own| own.name() == name).ok_or_else(|| {
            let names: Vec<&str> = self.ins().iter().map(Channel::name).collect();
            let help = if names.is_empty() { "it has none".to_owned() } else { format!("it has {}", names.join(", ")) };
            Error::misuse(Problem::error(format!("the program has no `in` called `{}`", shorten(name))).help(help))
        })
    }

    /// The same program with a record of its [`in`s](Self::ins): for each, the steps at which it changes, and its value
    /// from there on. Before the first of them, it is its expression.
    ///
    /// ```
    /// let (program, mut values) = (gale::compile("in gain = 1; gain * $t")?, [0.0; 4]);
    /// program.with_ins(vec![vec![(2, 10.0)]])?.runner().fill(0, &mut values)?;
    /// assert_eq!(values, [0.0, 1.0, 20.0, 30.0]);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn with_ins(&self, mut changes: Vec<Vec<(u64, f64)>>) -> Result<Program, Error> {
        changes.iter_mut().for_each(|own| own.sort_by_key(|change| change.0));
        let feed = Some(Arc::new(Feed::new(changes.into_iter().map(Changes::from).collect())));
        self.with_options(|options| Options(gale_check::Options { feed, ..options.0 }))
    }
}

impl Runner {
    /// A stream whose caller owns the clock. It takes [supplies](Stream::supply) between its steps, and finds its
    /// [end](Stream::end) as it goes. No way of splitting its steps into blocks changes a value.
    ///
    /// ```
    /// let program = gale::compile("in lick = false; sequence { until lick: 1; 2ms: 9 }")?;
    /// let (mut live, mut sent) = (program.runner().live(0..gale::STEP_LIMIT)?, Vec::new());
    /// while !live.has_ended() {
    ///     live.supply("lick", &[f64::from(sent.len() == 3)])?;
    ///     sent.extend(live.next_steps(1)?.map(|block| block.column(0)[0]));
    /// }
    /// assert_eq!(sent, [1.0, 1.0, 1.0, 9.0, 9.0]);
    /// # Ok::<(), gale::Error>(())
    /// ```
    pub fn live(&self, window: Range<u64>) -> Result<Stream, Error> {
        if let Some(key) = self.program.family().keys.first() {
            let problem = Problem::error(format!("a live run has one member, and `${}` is a key", shorten(&key.name)));
            return Err(Error::misuse(
                problem.help("make it a parameter with `let`, or go through its values with `repeat`"),
            ));
        }
        let (mut runner, mut feed) = (self.clone().threads(1), None);
        if !self.program.ins().is_empty() {
            runner.program = self.program.with_options(|Options(own)| {
                feed = own.feed.is_none().then(Arc::<Feed>::default);
                Options(gale_check::Options { feed: own.feed.or(feed.clone()), shows_ins: true, ..own })
            })?;
        }
        let (nanoseconds, parts) = self.program.timebase().step_nanoseconds();
        if runner.jit == Jit::Auto && nanoseconds / parts >= UNHURRIED_NANOSECONDS {
            runner.jit = Jit::Off;
        }
        // The other strategies compute steps before they are asked for.
        runner.trial.forced = Some(Ways::default());
        let (mut stream, setting) = runner.stream_with(window, true)?;
        stream.live = Some(Live { feed, end: runner.foresight(setting)?, stops_at_end: false });
        Ok(stream)
    }
}

impl Stream {
    /// Gives an `in` of a [live](Runner::live) stream a value for each of the next steps, and the last holds after those.
    /// A condition is 1 or 0. Until an `in` is first supplied, it is its expression.
    pub fn supply(&mut self, name: &str, values: &[f64]) -> Result<(), Error> {
        self.supply_all(&[(name, values)])
    }

    /// The same for several `in`s. If any is refused, none is supplied.
    pub fn supply_all(&mut self, all: &[(&str, &[f64])]) -> Result<(), Error> {
        let Some(Live { feed, .. }) =
            self.live.as_ref().filter(|own| own.feed.is_some() || self.program.ins().is_empty())
        else {
            let help = "make it with `Runner::live`, of a program that has no record of its `in`s";
            return Err(Error::misuse(Problem::error("this stream takes no supplies").help(help)));
        };
        for (name, values) in all {
            let is_condition = self.program.ins()[self.program.position_of_in(name)?].kind() == Kind::Condition;
            if let Some(value) = values.iter().find(|&&value| is_condition && value != 0.0 && value != 1.0) {
                let help = format!("supply true or false, or declare it as a number, as in `in {name} = 0`");
                return Err(Error::misuse(
                    Problem::error(format!("`{name}` is a condition, and cannot be {value}")).help(help),
                ));
            }
        }
        for ((name, values), feed) in all.iter().filter(|(_, values)| !values.is_empty()).zip(feed.iter().cycle()) {
            feed.supply(self.program.position_of_in(name)?, self.remaining.start, values);
        }
        Ok(())
    }

    /// The step at which the program of a [live](Runner::live) stream [ends](Runner::end), as soon as that is known. If
    /// an `in` can end it, that may be only once that step has been handed out. The stream goes on to the end of its window.
    pub fn end(&self) -> Option<u64> {
        self.live.as_ref()?.end.step()
    }

    /// Makes a [live](Runner::live) stream hand out no step from its [end](Self::end) on.
    #[must_use]
    pub fn until_end(mut self) -> Stream {
        self.live.iter_mut().for_each(|live| live.stops_at_end = true);
        self
    }

    /// Whether every step before its [end](Self::end) has been handed out.
    pub fn has_ended(&self) -> bool {
        self.remaining.is_empty() || self.end().is_some_and(|end| end <= self.remaining.start)
    }

    /// The program that it is of. In a live stream, its `in`s have columns.
    pub fn program(&self) -> &Program {
        &self.program
    }
}
