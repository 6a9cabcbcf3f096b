//! The one trait behind which every machine stands.

use std::any::Any;

use isa::image::Image;
use isa::{Cell, Cycles, Disassembly};

use crate::{CallStack, Description, Halt, Probe, Screen};

/// Nothing that takes `&self` has any effect on the machine: looking changes nothing.
pub trait Machine: Any + Send {
    fn description(&self) -> &Description;

    /// Runs whole instructions until the clock reaches `until`, or something halts it sooner.
    fn run(&mut self, probe: &mut Probe, until: Cycles) -> Halt;

    fn apply(&mut self, input: &Input);

    fn cycles(&self) -> Cycles;

    fn pc(&self) -> u16;

    /// The register at `index` in the description.
    fn register(&self, index: usize) -> u16;

    fn peek(&self, cell: Cell) -> u8;

    /// The port at `index` in the description.
    fn pins(&self, index: usize) -> Pins;

    fn disassemble(&self, address: u16) -> Disassembly;

    /// The shadow stack.
    fn calls(&self) -> &CallStack;

    /// The address from which the variables of the code running under `depth` calls are counted.
    fn frame_base(&self, depth: usize) -> u16;

    /// The real stack, newest first.
    fn stack(&self) -> Vec<StackEntry>;

    fn screen(&self) -> Option<Screen> {
        None
    }

    fn appetite(&self) -> Appetite {
        Appetite::None
    }

    /// What it halted for, with `Halt::Wants`.
    fn wanted(&self) -> Option<Medium> {
        None
    }

    /// The media that the program has changed, with all that they now hold.
    fn written(&self) -> Vec<(Medium, Vec<u8>)> {
        Vec::new()
    }

    /// Those that it has deleted.
    fn removed(&self) -> Vec<Medium> {
        Vec::new()
    }

    /// What its sound chip is playing.
    fn voices(&self) -> Vec<Voice> {
        Vec::new()
    }

    fn snapshot(&self) -> Box<dyn Machine>;

    /// Whether `other` is in exactly the same state.
    fn same_as(&self, other: &dyn Machine) -> bool;
}

/// `Machine::same_as`, for any machine.
pub(crate) fn same<M: Machine + PartialEq>(machine: &M, other: &dyn Machine) -> bool {
    (other as &dyn Any).downcast_ref() == Some(machine)
}

/// What a board is built from.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Setup {
    pub image: Image,
    /// The crystal, if it is not the board's usual one.
    pub clock_hz: Option<f64>,
    /// The size of RAM, on a board that comes in several.
    pub ram_bytes: Option<usize>,
    /// Where the program's closing loop is, if it is known.
    pub end: Option<u16>,
    /// Whether to halt on what the real machine would let pass.
    pub checks: bool,
    /// The owner's system ROM, to be used in the place of the built-in routines.
    pub rom: Option<Vec<u8>>,
    pub tape: Vec<u8>,
    /// The words of the program's command line.
    pub arguments: Vec<String>,
    /// Where the ROM starts and the console is, on a board that is the user's own.
    pub rom_start: Option<u16>,
    pub console: Option<u16>,
    /// Whether `Medium::Sound` is wanted.
    pub records_sound: bool,
}

/// Something that a machine stores data on.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Medium {
    Tape,
    Printer,
    /// All that it has played, as a WAV file.
    Sound,
    /// The sectors of a disk.
    Sectors,
    /// A file of the program's disk. Its name has no folder in it.
    File(String),
}

/// How much a program wants a key, when all that were typed have been read.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Appetite {
    #[default]
    None,
    /// It has looked for one, and gone on.
    Polling,
    /// It can do nothing until there is one.
    Waiting,
}

/// Everything that reaches a machine from outside.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Input {
    /// Holds the pins in `mask` at `level`. A pin that is let go is driven high.
    Drive {
        port: usize,
        mask: u8,
        level: u8,
    },
    Poke {
        cell: Cell,
        bytes: Vec<u8>,
    },
    SetRegister {
        index: usize,
        value: u16,
    },
    /// Writes a port's output latch, as the program would.
    SetLatch {
        port: usize,
        value: u8,
    },
    /// Keys, by the machine's codes. They wait until the program reads them.
    Type(Vec<u8>),
    /// What a medium that the machine wanted holds, if it exists.
    Mount(Medium, Option<std::sync::Arc<Vec<u8>>>),
    /// Forgets all but `depth` calls, because the program has jumped out of the others.
    Unwind {
        depth: usize,
    },
}

/// The state of one port.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pins {
    /// What the program last wrote.
    pub latch: u8,
    /// What the world outside drives; 1 where it drives nothing.
    pub outside: u8,
    /// What a meter would read.
    pub level: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StackEntry {
    pub address: u16,
    pub value: u16,
    /// Its place in the shadow stack, if it is the return address of a call.
    pub call: Option<usize>,
    /// What else the hardware keeps in it; empty if that is up to the program.
    pub role: &'static str,
}

#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Voice {
    pub hertz: f64,
    /// From 0 to 15.
    pub volume: u8,
    pub timbre: &'static str,
}
