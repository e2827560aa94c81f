//! Says things from a thread of its own, so that a terminal that has been paused holds up neither steps nor sensors.

use std::io;
use std::sync::mpsc::{self, Sender};

use crate::failure::Console;

type Message = Box<dyn FnOnce(Console) + Send>;

#[derive(Clone)]
pub(super) struct Teller(Sender<Message>);

impl Teller {
    pub(super) fn new(console: Console) -> io::Result<Teller> {
        let (messages, given) = mpsc::channel::<Message>();
        std::thread::Builder::new().spawn(move || given.into_iter().for_each(|message| message(console)))?;
        Ok(Teller(messages))
    }

    pub(super) fn tell(&self, message: impl FnOnce(Console) + Send + 'static) {
        _ = self.0.send(Box::new(message));
    }

    pub(super) fn warn(&self, message: String, help: impl Into<String>) {
        let help = help.into();
        self.tell(move |console| console.warn(&message, &help));
    }

    /// Waits until all has been said.
    pub(super) fn finish(&self) {
        let (said, waiting) = mpsc::channel::<()>();
        self.tell(move |_| drop(said));
        _ = waiting.recv();
    }
}
