//! Runs machine code. Knows nothing of Pascal, files or terminals.
//!
//! A [`Machine`] is plain data, and deterministic given its [`Input`]s, so a snapshot is a clone.
//! What only observes it (breakpoints, watches, the log of its output) is in a [`Probe`], outside
//! the snapshot. It tells of its own parts in a [`Description`], from which the panes draw.

mod atari;
mod calls;
mod controller;
mod cpu;
mod description;
pub mod m6502;
pub mod m6809;
mod machine;
mod mcs48;
mod media;
mod nascom;
pub mod parts;
mod probe;
mod r65;
mod screen;
#[cfg(test)]
mod vectors;
pub mod z80;

pub use calls::{Call, CallStack};
pub use cpu::Bus;
pub use description::{Description, Memory, Port, Region, Register};
pub use machine::{Appetite, Input, Machine, Medium, Pins, Setup, StackEntry, Voice};
pub use probe::{Access, Event, Fault, Guard, Halt, Probe, Profile, Traps};
pub use screen::{Console, Ink, Key, Screen};

type Build = fn(&Setup) -> Result<Box<dyn Machine>, String>;

const BOARDS: &[(&str, Build)] = &[
    ("8048", mcs48::build),
    ("z80", nascom::build),
    ("r65-pcode", r65::build),
    ("6502", atari::build_native),
    ("atari-pcode", atari::build_intermediate),
    ("6809", controller::build),
];

/// The machine of the target called `name`, just after reset.
pub fn build(name: &str, setup: &Setup) -> Result<Box<dyn Machine>, String> {
    let board = BOARDS.iter().find(|board| board.0 == name);
    board.ok_or_else(|| format!("there is no machine called {name}"))?.1(setup)
}
