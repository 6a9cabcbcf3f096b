//! A [`Session`]: a program on a machine, with breakpoints and commands. Knows no terminal, and
//! no particular machine.
//!
//! The IDE, `retroide debug` and `retroide run` are three thin users of it. Each gives it a
//! command, lets it [`Session::resume`] in slices for as long as it is moving, and shows its
//! [`Output`].

mod commands;
mod files;
mod media;
mod project;
mod session;
mod stimulus;
mod time;

pub use commands::{COMMANDS, Command};
pub use emulator::{
    Appetite, Console, Description, Key, Machine, Medium, Memory, Pins, Port, Region, Register, Screen,
};
pub use files::Files;
pub use isa::{Cell, Cycles, Space};
pub use project::{Opened, Project};
pub use session::{Breakpoint, Frame, Listed, Motion, Output, Reason, Session, Settings, Stop};
pub use stimulus::Stimulus;
pub use time::Time;
