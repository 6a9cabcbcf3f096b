//! The chip's pins, and those of an 8243 expander on P2.

use crate::{Pins, Port};

pub(super) const PORTS: [Port; 10] = [
    Port::new("P1", 8, true),
    Port::new("P2", 8, true),
    Port::new("BUS", 8, true),
    Port::new("T0", 1, false),
    Port::new("T1", 1, false),
    Port::new("INT", 1, false),
    Port::new("P4", 4, true),
    Port::new("P5", 4, true),
    Port::new("P6", 4, true),
    Port::new("P7", 4, true),
];

pub(super) const P2: usize = 1;
pub(super) const BUS: usize = 2;
pub(super) const T0: usize = 3;
pub(super) const T1: usize = 4;
pub(super) const INT: usize = 5;

/// The place in `PORTS` of the port that an instruction calls P`number`.
pub(super) fn numbered(number: u8) -> usize {
    usize::from(if number < 4 { number - 1 } else { number + 2 })
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Ports {
    pub latch: [u8; PORTS.len()],
    pub outside: [u8; PORTS.len()],
    /// BUS and the expander are three-state: they drive only from a write to the next read.
    pub driving: [bool; PORTS.len()],
}

impl Default for Ports {
    fn default() -> Ports {
        let high = PORTS.map(|port| port.mask());
        Ports { latch: high, outside: high, driving: [false; PORTS.len()] }
    }
}

impl Ports {
    #[inline]
    pub fn is_high(&self, pin: usize) -> bool {
        self.outside[pin] != 0
    }

    /// P1 and P2 are quasi-bidirectional: a latched 1 is a weak pull-up that outside can pull down.
    pub fn level(&self, port: usize) -> u8 {
        if port <= P2 {
            self.latch[port] & self.outside[port]
        } else if self.driving[port] {
            self.latch[port]
        } else {
            self.outside[port]
        }
    }

    pub fn pins(&self, port: usize) -> Pins {
        Pins { latch: self.latch[port], outside: self.outside[port], level: self.level(port) }
    }

    pub fn read(&mut self, port: usize) -> u8 {
        self.driving[port] = false;
        self.level(port)
    }

    pub fn write(&mut self, port: usize, value: u8) {
        self.latch[port] = value & PORTS[port].mask();
        self.driving[port] = true;
    }

    /// An expander transfer leaves its nibble in the low half of P2.
    pub fn transfer(&mut self, nibble: u8) {
        self.latch[P2] = (self.latch[P2] & 0xF0) | (nibble & 0x0F);
    }
}
