//! One side of a 6821. C2 is an input or a steady output; its strobes are left out.

use crate::Pins;

const SELECTS_PORT: u8 = 0x04;
const C2_IS_OUTPUT: u8 = 0x20;
const FLAGS: u8 = 0xC0;

#[derive(Clone, Default, PartialEq)]
pub struct Side {
    pub latch: u8,
    direction: u8,
    control: u8,
    pub held_low: u8,
    /// C1 and C2, as the world outside has them.
    is_low: [bool; 2],
}

impl Side {
    pub fn pins(&self) -> Pins {
        Pins {
            latch: self.latch,
            outside: !self.held_low,
            level: self.latch & self.direction | !self.held_low & !self.direction,
        }
    }

    /// C1 or C2.
    pub fn line(&self, which: usize) -> Pins {
        let (latch, outside) = (u8::from(self.control & 0x18 != 0x10), u8::from(!self.is_low[which]));
        Pins { latch, outside, level: if which == 1 && self.control & C2_IS_OUTPUT != 0 { latch } else { outside } }
    }

    pub fn drive_line(&mut self, which: usize, is_low: bool) {
        let is_active = is_low == (self.control & [0x02, 0x10][which] == 0);
        if std::mem::replace(&mut self.is_low[which], is_low) != is_low
            && is_active
            && (which == 0 || self.control & C2_IS_OUTPUT == 0)
        {
            self.control |= 0x80 >> which;
        }
    }

    pub fn is_requesting(&self) -> bool {
        self.control & 0x81 == 0x81 || self.control & 0x68 == 0x48
    }

    pub fn is_port(&self, register: u16) -> bool {
        register == 0 && self.control & SELECTS_PORT != 0
    }

    pub fn peek(&self, register: u16) -> u8 {
        if self.is_port(register) { self.pins().level } else { [self.direction, self.control][usize::from(register)] }
    }

    /// What reading does, beyond giving the value.
    pub fn read(&mut self, register: u16) {
        if self.is_port(register) {
            self.control &= !FLAGS;
        }
    }

    pub fn write(&mut self, register: u16, value: u8) {
        match register {
            _ if self.is_port(register) => self.latch = value,
            0 => self.direction = value,
            _ => self.control = self.control & FLAGS | value & !FLAGS,
        }
    }
}
