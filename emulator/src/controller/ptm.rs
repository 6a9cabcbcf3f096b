//! The 6840's three timers, counting E. The gates, the external clocks and the measuring modes are left out.

use isa::Cycles;

const COUNTS_E: u8 = 0x02;
const IN_HALVES: u8 = 0x04;
const KEEPS_COUNT: u8 = 0x10;
const SINGLE_SHOT: u8 = 0x20;
const INTERRUPTS: u8 = 0x40;
const HAS_OUTPUT: u8 = 0x80;

#[derive(Clone, Copy, PartialEq)]
struct Timer {
    control: u8,
    latch: u16,
    expires: Cycles,
    is_high: bool,
}

#[derive(Clone, PartialEq)]
pub struct Ptm {
    timers: [Timer; 3],
    flags: u8,
    /// Those that were set when the status was last read.
    seen: u8,
    high_buffer: u8,
    low_buffer: u8,
}

impl Default for Ptm {
    fn default() -> Ptm {
        let timers = [1, 0, 0].map(|control| Timer { control, latch: 0xFFFF, expires: Cycles::NEVER, is_high: false });
        Ptm { timers, flags: 0, seen: 0, high_buffer: 0, low_buffer: 0 }
    }
}

impl Ptm {
    fn scale(&self, n: usize) -> u64 {
        if n == 2 && self.timers[2].control & 1 == 1 { 8 } else { 1 }
    }

    fn period(&self, n: usize) -> Cycles {
        let (Timer { control, latch, .. }, [high, low]) =
            (self.timers[n], self.timers[n].latch.to_be_bytes().map(u64::from));
        Cycles(self.scale(n) * if control & IN_HALVES == 0 { u64::from(latch) + 1 } else { (high + 1) * (low + 1) })
    }

    fn counts(&self, n: usize) -> bool {
        self.timers[0].control & 1 == 0 && self.timers[n].control & COUNTS_E != 0
    }

    fn restart(&mut self, n: usize, now: Cycles) {
        self.timers[n].expires = if self.counts(n) { now + self.period(n) } else { Cycles::NEVER };
        (self.timers[n].is_high, self.flags) =
            (self.counts(n) && self.timers[n].control & SINGLE_SHOT != 0, self.flags & !(1 << n));
    }

    pub fn due(&self) -> Cycles {
        self.timers.iter().map(|timer| timer.expires).min().unwrap_or(Cycles::NEVER)
    }

    pub fn catch_up(&mut self, now: Cycles) {
        while let Some(n) = self.timers.iter().position(|timer| timer.expires <= now) {
            let Timer { control, expires, is_high, .. } = self.timers[n];
            (self.timers[n].expires, self.timers[n].is_high) =
                (expires + self.period(n), !is_high && control & SINGLE_SHOT == 0);
            self.flags |= 1 << n;
        }
    }

    /// A bit for each timer that passes `test`.
    fn those(&self, test: impl Fn(&Timer) -> bool) -> u8 {
        self.timers.iter().rev().fold(0, |bits, timer| bits << 1 | u8::from(test(timer)))
    }

    pub fn outputs(&self) -> u8 {
        self.those(|timer| timer.is_high && timer.control & HAS_OUTPUT != 0)
    }

    /// Those whose interrupts are to come.
    pub fn armed(&self) -> u8 {
        self.those(|timer| timer.control & INTERRUPTS != 0 && timer.expires != Cycles::NEVER)
    }

    pub fn is_requesting(&self) -> bool {
        self.flags & self.armed() != 0
    }

    fn count(&self, n: usize, now: Cycles) -> [u8; 2] {
        let Timer { control, latch, expires, .. } = self.timers[n];
        let (left, lows) = ((expires - now - Cycles(1)).0 / self.scale(n), u64::from(latch & 0xFF) + 1);
        match control & IN_HALVES {
            _ if expires == Cycles::NEVER => latch.to_be_bytes(),
            0 => (left as u16).to_be_bytes(),
            _ => [(left / lows) as u8, (left % lows) as u8],
        }
    }

    pub fn peek(&self, register: u16, now: Cycles) -> u8 {
        match register {
            0 => 0,
            1 => self.flags | u8::from(self.is_requesting()) << 7,
            2 | 4 | 6 => self.count(usize::from(register / 2 - 1), now)[0],
            _ => self.low_buffer,
        }
    }

    /// What reading does, beyond giving the value.
    pub fn read(&mut self, register: u16, now: Cycles) {
        if register == 1 {
            self.seen = self.flags;
        } else if let 2 | 4 | 6 = register {
            let (n, bit) = (usize::from(register / 2 - 1), 1 << (register / 2 - 1));
            (self.low_buffer, self.flags, self.seen) =
                (self.count(n, now)[1], self.flags & !(self.seen & bit), self.seen & !bit);
        }
    }

    pub fn write(&mut self, register: u16, value: u8, now: Cycles) {
        match register {
            0 | 1 => {
                let (n, before) = (
                    if register == 1 {
                        1
                    } else if self.timers[1].control & 1 == 1 {
                        0
                    } else {
                        2
                    },
                    [0, 1, 2].map(|n| self.counts(n)),
                );
                self.timers[n].control = value;
                (0..3)
                    .filter(|&n| before[n] != self.counts(n))
                    .collect::<Vec<_>>()
                    .into_iter()
                    .for_each(|n| self.restart(n, now));
            }
            2 | 4 | 6 => self.high_buffer = value,
            _ => {
                let n = usize::from(register / 2 - 1);
                self.timers[n].latch = u16::from_be_bytes([self.high_buffer, value]);
                if self.timers[n].control & KEEPS_COUNT == 0 {
                    self.restart(n, now);
                }
            }
        }
    }
}
