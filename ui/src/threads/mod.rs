//! The threads that feed the event loop. Each sleeps until it has something to say.

mod builder;
mod runner;
mod watcher;

use std::sync::mpsc::Sender;
use std::{io, thread};

use compiler::Compilation;
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};

pub use builder::Builder;
pub use runner::{Loan, Runner};
pub use watcher::Watcher;

pub enum Event {
    Terminal(crossterm::event::Event),
    /// With the revision of the text that was compiled.
    Compiled(u64, Box<Compilation>),
    /// The machine has stopped, or has run long enough to be worth drawing.
    Machine,
    /// Something has changed in the folder of an open file.
    Disk,
    /// The terminal has gone, or the process was told to end.
    Hangup,
}

/// Starts listening to the keyboard and to signals.
pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    let mut signals = signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM])?;
    let sender = events.clone();
    thread::spawn(move || signals.forever().try_for_each(|_| sender.send(Event::Hangup)).is_ok());
    let sender = events.clone();
    thread::spawn(move || {
        while crossterm::event::read().is_ok_and(|event| sender.send(Event::Terminal(event)).is_ok()) {}
        _ = sender.send(Event::Hangup);
    });
    Ok(())
}
