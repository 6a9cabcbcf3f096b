//! A [`Session`]: a program on a machine, with breakpoints and commands. Knows no terminal, and
//! no particular machine.
//!
//! The IDE, `retroide debug` and `retroide run` are three thin users of it. Each gives it a
//! command, lets it [`Session::resume`] in slices for as long as it is moving, and shows its
//! [`Output`].

mod commands;
mod files;
mod history;
mod media;
mod pin;
mod project;
mod session;
mod stimulus;
mod time;
mod trace;
mod vcd;

pub use commands::{COMMANDS, Command};
pub use emulator::parts::Face;
pub use emulator::{
    Appetite, Console, Description, Ink, Key, Machine, Medium, Memory, Pins, Port, Region, Register, Screen,
};
pub use files::{Files, reason};
pub use isa::{Cell, Cycles, Space};
pub use pin::Pin;
pub use project::{Opened, Project};
pub use session::{Breakpoint, Frame, Listed, Motion, Output, Reason, Session, Settings, Stop};
pub use session::{Node, Retreat, Saved, Tally};
pub use stimulus::Stimulus;
pub use time::Time;
pub use trace::{Signal, Trace};
