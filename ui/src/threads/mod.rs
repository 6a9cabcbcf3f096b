//! The threads that feed the event loop. Each sleeps until it has something to say.

mod builder;
mod keeper;
mod runner;
mod watcher;

use std::sync::mpsc::Sender;
use std::{io, thread};

use compiler::Compilation;
use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

use crate::link::Request;
use crate::link::input::{Input, Reader};

pub use builder::Builder;
pub use keeper::Keeper;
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
    Link(Request),
    /// The time that `App::deadline` gave has come.
    Timer,
    /// What could not be kept for the next start, and why.
    NotKept(String),
}

/// Starts listening to the keyboard and to signals.
pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    let mut signals =
        signal_hook::iterator::Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGWINCH, SIGTSTP, SIGCONT])?;
    let meaning = |signal: i32| match signal {
        SIGWINCH => Event::Link(Request::Redraw),
        SIGTSTP => Event::Link(Request::Suspend),
        SIGCONT => Event::Link(Request::TakeOver),
        _ => Event::Hangup,
    };
    let sender = events.clone();
    thread::spawn(move || signals.forever().try_for_each(|signal| sender.send(meaning(signal))).is_ok());
    let (sender, mut reader) = (events.clone(), Reader::open()?);
    thread::spawn(move || {
        while let Some(input) = reader.read() {
            _ = sender.send(match input {
                Input::Event(event) => Event::Terminal(event),
                Input::Answer => Event::Link(Request::Answer),
            });
        }
        _ = sender.send(Event::Hangup);
    });
    Ok(())
}
