//! Plays a run that is ready, and leaves the rig at rest however it stops.

use std::io::{self, Write};
use std::time::Duration;

use gale::{Block, Stream};

use super::devices::Port;
use super::display::Display;
use super::records::Records;
use super::sensors::Sensors;
use super::teller::Teller;
use super::wire::{Meter, Wire};
use crate::destination::Outlet;
use crate::failure::{Console, Failure};
use crate::realtime::Pacer;

/// How often the records and the display are brought up to date.
const UPDATES: Duration = Duration::from_millis(200);

pub(super) struct Player {
    pub outlet: Outlet,
    /// The device again, if it is a serial port.
    pub port: Option<Port>,
    /// What messages call the device.
    pub name: String,
    pub wire: Wire,
    pub meter: Option<Meter>,
    pub sensors: Option<Sensors>,
    pub records: Records,
    pub display: Display,
    pub teller: Teller,
    /// The step after the last that was sent.
    pub reached: u64,
}

impl Player {
    pub(super) fn play(mut self, mut stream: Stream, mut pacer: Pacer, console: Console) -> Result<(), Failure> {
        let outcome = self.follow(&mut stream, &mut pacer);
        // The last step lasts as long as any other, even if the next has an error.
        let outcome = match outcome {
            Ok(()) | Err(Failure::Program(_)) => outcome.and(pacer.wait(&|| self.check()).map(drop)),
            stopped => stopped,
        };
        stream.stop_at(self.reached);
        let rest = stream.rest(self.reached).map(|block| self.wire.all(&block)).transpose();
        let has_rest = matches!(&rest, Ok(Some(bytes)) if !bytes.is_empty());
        let rested = rest.and_then(|bytes| self.send(&bytes.unwrap_or_default()));
        let drain = |port: &Port| port.drain().map_err(|error| super::lost(&self.name, &error));
        let rested = rested.and_then(|()| self.port.iter().try_for_each(drain));
        self.port.iter().filter(|_| rested.is_err()).for_each(Port::abandon);
        let saved = self.records.save(&stream.take_trials(), &[]).and(self.records.finish());
        self.display.clear();
        self.sensors.iter().for_each(Sensors::report);
        self.teller.finish();
        pacer.report(console);
        if has_rest && rested.is_err() {
            console.warn("the rest value may not have arrived", "see that the rig is safe");
        }
        match (outcome, saved) {
            (Err(failure), Err(other)) => Err((console.report(other), failure).1),
            (outcome, saved) => outcome.and(saved).and(rested),
        }
    }

    fn follow(&mut self, stream: &mut Stream, pacer: &mut Pacer) -> Result<(), Failure> {
        let (first, ahead, between_updates) = (self.reached, pacer.steps_ahead(), pacer.steps_due(UPDATES) - 1);
        let mut next_update = first;
        loop {
            let mut steps = ahead;
            if let Some(sensors) = &self.sensors {
                // A step is computed when its time has come, from the latest that has been heard.
                steps = pacer.wait(&|| self.check())?.min(ahead);
                sensors.supply(stream, steps as usize)?;
            }
            let Some(block) = stream.next_steps(steps as usize)? else { return Ok(()) };
            let mut row = 0;
            while row < block.rows() {
                let part = pacer.next_part(&block, row, &|| self.check())?;
                // All that comes before a value that does not fit is still sent.
                let whole = if self.wire.check(&part).is_ok() { part.rows() } else { 1 };
                for piece in part.split(whole) {
                    self.hand_on(&piece)?;
                    pacer.count(piece.rows() as u64);
                }
                row += part.rows();
            }
            if self.reached >= next_update {
                next_update = self.reached + between_updates;
                let (ended, pending) = (stream.take_trials(), stream.pending_trials());
                let current = ended.iter().chain(&pending).rfind(|trial| trial.steps.end == self.reached);
                self.display.show(self.reached - first, current.map_or("", |trial| &trial.label));
                self.records.save(&ended, &pending)?;
            }
        }
    }

    fn hand_on(&mut self, block: &Block) -> Result<(), Failure> {
        let bytes = self.wire.next(block)?;
        self.send(&bytes)?;
        self.reached = block.steps().end;
        self.records.note(block);
        if let Some([message, help]) = self.meter.as_mut().and_then(|meter| meter.count(block, bytes.len())) {
            self.meter = None;
            self.teller.warn(format!("{message}, so steps arrive late"), help);
        }
        Ok(())
    }

    fn send(&mut self, bytes: &[u8]) -> Result<(), Failure> {
        self.outlet.write_all(bytes).map_err(|error: io::Error| super::lost(&self.name, &error))
    }

    fn check(&self) -> Result<(), Failure> {
        self.outlet.check().map_err(|error| super::lost(&self.name, &error))?;
        self.sensors.iter().try_for_each(Sensors::check)
    }
}
