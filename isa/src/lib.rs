//! Each instruction set, described once, and the images that hold its code.
//!
//! This is all that the compiler and the emulator share. It knows nothing of Pascal, of running
//! a program, or of files.

pub mod asm;
pub mod atari;
pub mod float;
pub mod image;
pub mod m6502;
pub mod m6809;
pub mod mcs48;
pub mod r65;
pub mod z80;

use std::fmt;
use std::ops::{Add, AddAssign, Sub};

/// A moment since reset, or a length of time, in a machine's own cycles.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cycles(pub u64);

impl Cycles {
    /// Later than any run lasts.
    pub const NEVER: Cycles = Cycles(u64::MAX);
}

impl Add for Cycles {
    type Output = Cycles;
    fn add(self, other: Cycles) -> Cycles {
        Cycles(self.0.saturating_add(other.0))
    }
}

impl AddAssign<u8> for Cycles {
    #[inline]
    fn add_assign(&mut self, cycles: u8) {
        self.0 += u64::from(cycles);
    }
}

impl Sub for Cycles {
    type Output = Cycles;
    fn sub(self, other: Cycles) -> Cycles {
        Cycles(self.0.saturating_sub(other.0))
    }
}

impl fmt::Display for Cycles {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// An address space. A machine with only one has only `Ram`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Space {
    Ram,
    Rom,
    Xram,
}

impl Space {
    pub const COUNT: usize = 3;

    pub fn name(self) -> &'static str {
        match self {
            Space::Ram => "RAM",
            Space::Rom => "ROM",
            Space::Xram => "XRAM",
        }
    }
}

/// One byte's place in a machine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Cell {
    pub space: Space,
    pub address: u16,
}

impl Cell {
    pub fn ram(address: u16) -> Cell {
        Cell { space: Space::Ram, address }
    }

    pub fn offset(self, bytes: u16) -> Cell {
        Cell { address: self.address.wrapping_add(bytes), ..self }
    }
}

/// The runtime errors that code finds for itself, by the numbers that the library's `trap` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    Division = 1,
    Index,
    Range,
    Pointer,
    Stack = 6,
    Overflow = 8,
}

/// One instruction of any set, ready to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Disassembly {
    pub bytes: Vec<u8>,
    pub text: String,
    /// Where it jumps or calls, if the instruction itself says.
    pub target: Option<u16>,
    /// If they are always the same, and the instruction set tells.
    pub cycles: Option<u8>,
}

/// A number as Intel and Zilog write it: `0FH`, and `0A5H` so that it starts with a digit.
fn suffixed_hex(value: u16, digits: usize) -> String {
    let text = format!("{value:0digits$X}H");
    if text.starts_with(|c: char| c.is_ascii_digit()) { text } else { format!("0{text}") }
}
