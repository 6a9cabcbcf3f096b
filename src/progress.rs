//! The line that tells a person at a terminal that a silent run is getting on.

use std::io::{IsTerminal, Write};
use std::time::{Duration, Instant};

use debugger::Session;

const SILENCE: Duration = Duration::from_secs(2);
const REFRESH: Duration = Duration::from_millis(500);

pub struct Progress {
    /// When to draw it next. Never, unless standard error is a terminal.
    due: Option<Instant>,
    is_shown: bool,
}

impl Progress {
    pub fn new() -> Progress {
        Progress { due: std::io::stderr().is_terminal().then(|| Instant::now() + SILENCE), is_shown: false }
    }

    pub fn update(&mut self, session: &Session) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let cycles = session.machine().cycles().0;
            let seconds = cycles as f64 / session.description().cycles_per_second;
            _ = write!(
                std::io::stderr(),
                "\rrunning: {seconds:.0} s of the machine's time, {} M cycles; Ctrl-C stops\x1B[K",
                cycles / 1_000_000
            );
            (self.due, self.is_shown) = (Some(Instant::now() + REFRESH), true);
        }
    }

    /// Gives way to something else, until it has been silent again.
    pub fn clear(&mut self) {
        if std::mem::take(&mut self.is_shown) {
            _ = write!(std::io::stderr(), "\r\x1B[K");
        }
        self.due = self.due.map(|_| Instant::now() + SILENCE);
    }
}
