//! Writes from another thread, so that a reader that has stopped reading holds up neither a signal nor an error.

use std::io::{self, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use crate::failure::Signalled;

/// A device that takes nothing for this long has stalled.
pub(crate) const PATIENCE: Duration = Duration::from_millis(1500);
/// How often a device is asked how it is, and how long a write may still take after a signal.
const GLANCE: Duration = Duration::from_millis(100);

pub(crate) trait Device: Write + Send {
    /// The bytes that wait to be taken, as far as the system tells. It fails if the device has gone.
    fn backlog(&self) -> io::Result<u64> {
        Ok(0)
    }
}

impl Device for std::fs::File {}

/// A write returns once the system has all of its bytes.
pub(crate) struct Outlet {
    orders: Sender<Vec<u8>>,
    /// One for each order, and an error whenever the device turns out to have stalled or gone.
    outcomes: Receiver<io::Result<()>>,
    unanswered: usize,
    is_interrupted: Arc<AtomicBool>,
    /// With none, it waits for as long as it takes.
    patience: Option<Duration>,
}

impl Outlet {
    pub(crate) fn new(
        device: Box<dyn Device>,
        is_interrupted: Arc<AtomicBool>,
        patience: Option<Duration>,
    ) -> io::Result<Outlet> {
        let ((orders, given), (answers, outcomes)) = (mpsc::channel(), mpsc::channel());
        std::thread::Builder::new().spawn(move || deliver(device, &given, &answers))?;
        Ok(Outlet { orders, outcomes, unanswered: 0, is_interrupted, patience })
    }

    /// Fails if the device has stalled or gone since the last write.
    pub(crate) fn check(&self) -> io::Result<()> {
        self.outcomes.try_recv().unwrap_or(Ok(()))
    }
}

impl Write for Outlet {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // After a write that is stuck, another gets only a moment.
        let (began, patience) = (Instant::now(), if self.unanswered > 0 { Some(GLANCE) } else { self.patience });
        self.unanswered += usize::from(self.orders.send(bytes.to_vec()).is_ok());
        while self.unanswered > 0 {
            match self.outcomes.recv_timeout(GLANCE) {
                Ok(outcome) => self.unanswered -= outcome.map(|()| 1)?,
                Err(RecvTimeoutError::Disconnected) => return Err(io::ErrorKind::BrokenPipe.into()),
                Err(_) if self.is_interrupted.load(Ordering::Relaxed) => return Err(io::Error::other(Signalled)),
                Err(_) if patience.is_some_and(|own| began.elapsed() >= own) => {
                    return Err(io::ErrorKind::TimedOut.into());
                }
                Err(_) => {}
            }
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Carries out orders until there are no more. The system takes thousands of bytes before a write blocks, so it also
/// watches whether the backlog moves.
fn deliver(mut device: Box<dyn Device>, orders: &Receiver<Vec<u8>>, answers: &Sender<io::Result<()>>) {
    let (mut given, mut taken, mut moved, mut asked) = (0u64, 0, Instant::now(), Instant::now());
    loop {
        match orders.recv_timeout(GLANCE) {
            Ok(bytes) => {
                given += bytes.len() as u64;
                _ = answers.send(device.write_all(&bytes));
            }
            Err(RecvTimeoutError::Disconnected) => return,
            Err(RecvTimeoutError::Timeout) => {}
        }
        if asked.elapsed() >= GLANCE {
            asked = Instant::now();
            match device.backlog() {
                Ok(left) if left == 0 || given.saturating_sub(left) > taken => {
                    (taken, moved) = (given.saturating_sub(left), asked);
                }
                Ok(_) if moved.elapsed() < PATIENCE => {}
                outcome => _ = answers.send(outcome.and(Err(io::ErrorKind::TimedOut.into()))),
            }
        }
    }
}
