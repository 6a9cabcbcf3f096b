//! The 6850, with a terminal on it that is infinitely quick and echoes for itself.

use std::collections::VecDeque;

use isa::Cycles;

use crate::screen::ascii;
use crate::{Appetite, Console, Event};

const CR: u8 = b'\r';
const RECEIVED: u8 = 0x01;
const TRANSMITTER_EMPTY: u8 = 0x02;
/// Two looks at the status within so many cycles are a loop that does nothing else.
const TIGHT: Cycles = Cycles(64);

pub fn console() -> Console {
    Console { glyphs: (0..=255).map(ascii).collect(), line_end: CR, backspace: 8, end_of_file: Some(4), keys: &[] }
}

#[derive(Clone, Default, PartialEq)]
pub struct Acia {
    control: u8,
    typed: VecDeque<u8>,
    /// When the status was last read, if no byte has moved since.
    polled: Option<Cycles>,
    pub appetite: Appetite,
}

impl Acia {
    pub fn queue(&mut self, codes: &[u8]) {
        self.typed.extend(codes.iter().map(|&code| if code == b'\n' { CR } else { code }));
        self.appetite = Appetite::None;
    }

    pub fn is_requesting(&self) -> bool {
        self.control & 0x80 != 0 && !self.typed.is_empty() || self.control & 0x60 == 0x20
    }

    pub fn peek(&self, register: u16) -> u8 {
        match register {
            0 => {
                TRANSMITTER_EMPTY | (RECEIVED * u8::from(!self.typed.is_empty())) | u8::from(self.is_requesting()) << 7
            }
            _ => self.typed.front().copied().unwrap_or(0),
        }
    }

    /// What reading does, beyond giving the value. `is_busy` says that interrupts have work to do meanwhile.
    pub fn read(&mut self, register: u16, now: Cycles, is_busy: bool) -> Option<Event> {
        let last = std::mem::replace(&mut self.polled, (register == 0).then_some(now));
        let code = self.typed.pop_front_if(|_| register == 1);
        self.appetite = match last {
            _ if !self.typed.is_empty() => Appetite::None,
            Some(last) if register == 0 => {
                if now - last < TIGHT && !is_busy {
                    Appetite::Waiting
                } else {
                    Appetite::Polling
                }
            }
            _ => self.listens(),
        };
        code.filter(|&code| code >= b' ' || code == CR).map(Event::Echo)
    }

    fn listens(&self) -> Appetite {
        if self.control & 0x80 != 0 { Appetite::Polling } else { Appetite::None }
    }

    /// Of CR LF, the LF makes the new line.
    pub fn write(&mut self, register: u16, value: u8) -> Option<Event> {
        self.control = if register == 0 { value } else { self.control };
        (self.polled, self.appetite) = (None, self.listens());
        (register == 1 && value != CR).then_some(Event::Console(if value == b'\n' { CR } else { value }))
    }
}
