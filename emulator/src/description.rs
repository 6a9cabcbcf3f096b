//! What a machine says of itself.

use std::ops::Range;

use isa::Space;

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Description {
    /// Cycles in a second of the real machine's time.
    pub cycles_per_second: f64,
    pub registers: &'static [Register],
    pub memories: Vec<Memory>,
    /// The space that instructions are fetched from.
    pub code: Space,
    pub ports: &'static [Port],
    pub interrupts: &'static [&'static str],
    /// How many entries the stack holds, if the hardware fixes that.
    pub stack_levels: Option<usize>,
    /// There is one if the machine has a keyboard.
    pub console: Option<crate::Console>,
}

impl Description {
    pub fn register(&self, name: &str) -> Option<usize> {
        self.registers.iter().position(|register| register.name.eq_ignore_ascii_case(name))
    }

    pub fn port(&self, name: &str) -> Option<usize> {
        self.ports.iter().position(|port| port.name.eq_ignore_ascii_case(name))
    }

    pub fn no_such_pin(&self, name: &str) -> String {
        match self.ports.iter().map(|port| port.name).collect::<Vec<_>>().join(" ") {
            names if names.is_empty() => "this machine has no pins".to_owned(),
            names => format!("there is no pin `{name}`; the ports and pins are {names}"),
        }
    }

    pub fn memory(&self, space: Space) -> Option<&Memory> {
        self.memories.iter().find(|memory| memory.space == space)
    }

    /// The hex digits in an address of code.
    pub fn address_digits(&self) -> usize {
        self.memory(self.code).map_or(4, Memory::address_digits)
    }
}

/// A register, or with one bit a flag.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Register {
    pub name: &'static str,
    pub bits: u8,
    /// Whether it is only another view of what is shown already, as L is of HL.
    pub alias: bool,
    /// Words for its values, if they are states rather than numbers.
    pub states: &'static [&'static str],
}

impl Register {
    pub(crate) const fn new(name: &'static str, bits: u8) -> Register {
        Register { name, bits, alias: false, states: &[] }
    }

    pub(crate) const fn alias(name: &'static str, bits: u8) -> Register {
        Register { alias: true, ..Register::new(name, bits) }
    }

    pub fn show(&self, value: u16) -> String {
        match self.states.get(usize::from(value)) {
            Some(state) => (*state).to_owned(),
            None => format!("{value:0digits$X}", digits = self.bits.div_ceil(4).into()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Memory {
    pub space: Space,
    pub size: usize,
    pub regions: &'static [Region],
}

impl Memory {
    pub fn address_digits(&self) -> usize {
        format!("{:X}", self.size - 1).len()
    }
}

/// Part of a memory to which the hardware gives a meaning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Region {
    pub name: &'static str,
    pub range: Range<u16>,
    /// The register and value that put it in use, if it is one of several banks.
    pub selected_by: Option<(&'static str, u16)>,
}

/// A group of pins. A single pin is a port one bit wide.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Port {
    pub name: &'static str,
    pub width: u8,
    /// Whether the program can write it.
    pub output: bool,
}

impl Port {
    pub(crate) const fn new(name: &'static str, width: u8, output: bool) -> Port {
        Port { name, width, output }
    }

    pub fn mask(&self) -> u8 {
        0xFF >> (8 - self.width)
    }
}

/// Lists a machine's registers, each beside the code that reads and writes it, as `REGISTERS`,
/// `get` and `set`.
macro_rules! registers {
    ($machine:ident: $type:ty, $value:ident; $($register:expr, $get:expr, $set:expr;)*) => {
        pub(super) const REGISTERS: &[Register] = &[$($register),*];

        pub(super) fn get(machine: &$type, index: usize) -> u16 {
            const GET: &[fn(&$type) -> u16] = &[$(|$machine| $get as u16),*];
            GET[index](machine)
        }

        pub(super) fn set(machine: &mut $type, index: usize, value: u16) {
            const SET: &[fn(&mut $type, u16)] = &[$(|$machine, $value| $set),*];
            SET[index](machine, value)
        }
    };
}
pub(crate) use registers;
