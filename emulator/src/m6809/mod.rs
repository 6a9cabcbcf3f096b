//! The 6809. It sees only a [`Bus`]; a board does the wiring.

mod alu;
#[cfg(test)]
mod vectors;

use isa::m6809::{Mode, OPCODES, Op, Op::*, Opcode};

use crate::Bus;
use crate::cpu::dispatch;

const C: u8 = 0x01;
const V: u8 = 0x02;
const Z: u8 = 0x04;
const N: u8 = 0x08;
pub(crate) const I: u8 = 0x10;
const H: u8 = 0x20;
pub(crate) const F: u8 = 0x40;
const E: u8 = 0x80;

// By the bits of a push or a pull.
const CC: u8 = 0x01;
const PC: u8 = 0x80;
const ALL: u8 = 0xFF;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct M6809 {
    pub pc: u16,
    pub a: u8,
    pub b: u8,
    pub x: u16,
    pub y: u16,
    pub u: u16,
    pub s: u16,
    pub dp: u8,
    pub cc: u8,
}

/// What a board may want to know of an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    None,
    Called,
    /// It took PC from S.
    Returned,
    /// LDS or LDU.
    SetStack,
    /// It branched to itself.
    Spins,
    /// SYNC or, having stacked all the registers, CWAI.
    Waits {
        has_stacked: bool,
    },
    /// It is undocumented, and has not run.
    Unknown,
}

impl M6809 {
    #[inline(always)]
    pub fn d(&self) -> u16 {
        u16::from_be_bytes([self.a, self.b])
    }

    #[inline(always)]
    pub(crate) fn set_d(&mut self, value: u16) {
        [self.a, self.b] = value.to_be_bytes();
    }

    /// Runs one instruction, and gives its cycles.
    #[inline(always)]
    pub fn step(&mut self, bus: &mut impl Bus) -> (u8, Effect) {
        dispatch!(self.byte(bus), CODE => match const { OPCODES[CODE] } {
            Some(Opcode { op, mode, cycles }) => self.perform(bus, op, mode, cycles),
            None if CODE == 0x10 => self.second_page(bus),
            None => self.rare(bus, CODE),
        })
    }

    #[inline(never)]
    fn second_page(&mut self, bus: &mut impl Bus) -> (u8, Effect) {
        dispatch!(self.byte(bus), CODE => match const { OPCODES[0x100 + CODE] } {
            Some(Opcode { op, mode, cycles }) => self.perform(bus, op, mode, cycles),
            None => self.undo(2),
        })
    }

    #[inline(never)]
    fn rare(&mut self, bus: &mut impl Bus, first: usize) -> (u8, Effect) {
        match (first == 0x11).then(|| OPCODES[0x200 + usize::from(self.byte(bus))]) {
            Some(Some(Opcode { op, mode, cycles })) => self.perform(bus, op, mode, cycles),
            prefixed => self.undo(1 + u16::from(prefixed.is_some())),
        }
    }

    fn undo(&mut self, bytes: u16) -> (u8, Effect) {
        self.pc = self.pc.wrapping_sub(bytes);
        (0, Effect::Unknown)
    }

    /// Stacks the registers, or for a fast one only PC and CC. Gives the cycles.
    pub fn interrupt(&mut self, bus: &mut impl Bus, vector: u16, is_fast: bool, masks: u8) -> u8 {
        self.cc = if is_fast { self.cc & !E } else { self.cc | E };
        let bytes = self.push(bus, false, if is_fast { PC | CC } else { ALL });
        self.vector(bus, vector, masks);
        7 + bytes
    }

    pub fn vector(&mut self, bus: &mut impl Bus, vector: u16, masks: u8) {
        (self.cc, self.pc) = (self.cc | masks, read_word(bus, vector));
    }

    #[inline(always)]
    fn byte(&mut self, bus: &mut impl Bus) -> u8 {
        self.pc = self.pc.wrapping_add(1);
        bus.read(self.pc.wrapping_sub(1))
    }

    #[inline(always)]
    fn word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_be_bytes([self.byte(bus), self.byte(bus)])
    }

    /// The operand's address, and the cycles that an index adds.
    #[inline(always)]
    fn address(&mut self, bus: &mut impl Bus, mode: Mode) -> (u16, u8) {
        let start = self.pc;
        let address = match mode {
            Mode::Inherent | Mode::A | Mode::B => 0,
            Mode::Byte | Mode::Pair | Mode::List | Mode::Word => {
                (self.pc = start.wrapping_add(1 + u16::from(mode == Mode::Word)), start).1
            }
            Mode::Direct => u16::from_be_bytes([self.dp, self.byte(bus)]),
            Mode::Extended => self.word(bus),
            Mode::Short => (self.byte(bus) as i8 as u16).wrapping_add(self.pc),
            Mode::Long => self.word(bus).wrapping_add(self.pc),
            Mode::Indexed => {
                let post = self.byte(bus);
                return if post < 0x80 {
                    (self.index(post).wrapping_add(((post << 3) as i8 >> 3) as u16), 1)
                } else {
                    self.indexed(bus, post)
                };
            }
        };
        (address, 0)
    }

    #[inline(always)]
    fn index(&mut self, post: u8) -> &mut u16 {
        match post >> 5 & 3 {
            0 => &mut self.x,
            1 => &mut self.y,
            2 => &mut self.u,
            _ => &mut self.s,
        }
    }

    #[inline]
    fn indexed(&mut self, bus: &mut impl Bus, post: u8) -> (u16, u8) {
        let (base, step) = (*self.index(post), u16::from(post & 1) + 1);
        let (offset, cycles) = match post & 15 {
            0 | 1 => (*self.index(post) = base.wrapping_add(step), (0, step as u8 + 1)).1,
            2 | 3 => (*self.index(post) = base.wrapping_sub(step), (step.wrapping_neg(), step as u8 + 1)).1,
            5 => (self.b as i8 as u16, 1),
            6 => (self.a as i8 as u16, 1),
            8 => (self.byte(bus) as i8 as u16, 1),
            9 => (self.word(bus), 4),
            11 => (self.d(), 4),
            12 => ((self.byte(bus) as i8 as u16).wrapping_add(self.pc).wrapping_sub(base), 1),
            13 => (self.word(bus).wrapping_add(self.pc).wrapping_sub(base), 5),
            15 => (self.word(bus).wrapping_sub(base), 2),
            _ => (0, 0),
        };
        let address = base.wrapping_add(offset);
        if post & 0x10 == 0 { (address, cycles) } else { (read_word(bus, address), cycles + 3) }
    }

    #[inline(always)]
    fn perform(&mut self, bus: &mut impl Bus, op: Op, mode: Mode, cycles: u8) -> (u8, Effect) {
        let (address, indexing) = self.address(bus, mode);
        let (mut more, mut effect) = (0, Effect::None);
        match op {
            Jmp => self.pc = address,
            Jsr | Bsr => {
                self.s = self.s.wrapping_sub(2);
                write_word(bus, self.s, self.pc);
                (self.pc, effect) = (address, Effect::Called);
            }
            Rts => (self.pc, self.s, effect) = (read_word(bus, self.s), self.s.wrapping_add(2), Effect::Returned),
            Rti => {
                self.pull(bus, false, CC);
                (more, effect) =
                    (self.pull(bus, false, if self.cc & E == 0 { PC } else { ALL & !CC }) - 2, Effect::Returned);
            }
            Bra => {
                (effect, self.pc) = (if address == self.pc.wrapping_sub(2) { Effect::Spins } else { effect }, address)
            }
            Brn | Bhi | Bls | Bcc | Bcs | Bne | Beq | Bvc | Bvs | Bpl | Bmi | Bge | Blt | Bgt | Ble => {
                if self.holds(op) {
                    (self.pc, more) = (address, (mode == Mode::Long).into());
                }
            }
            Pshs | Pshu | Puls | Pulu => {
                let (list, on_u) = (bus.read(address), matches!(op, Pshu | Pulu));
                more = if matches!(op, Pshs | Pshu) { self.push(bus, on_u, list) } else { self.pull(bus, on_u, list) };
                effect = if op == Puls && list & PC != 0 { Effect::Returned } else { effect };
            }
            Swi => (_, effect) = (self.interrupt(bus, 0xFFFA, false, I | F), Effect::Called),
            Swi2 | Swi3 => {
                (_, effect) = (self.interrupt(bus, if op == Swi2 { 0xFFF4 } else { 0xFFF2 }, false, 0), Effect::Called)
            }
            Sync => effect = Effect::Waits { has_stacked: false },
            Cwai => {
                self.cc = self.cc & bus.read(address) | E;
                (_, effect) = (self.push(bus, false, ALL), Effect::Waits { has_stacked: true });
            }
            Tfr | Exg => {
                let pair = bus.read(address);
                let (from, to) = (self.register(pair >> 4), self.register(pair & 15));
                self.set_register(pair & 15, from);
                if op == Exg {
                    self.set_register(pair >> 4, to);
                }
            }
            _ => {
                self.calculate(bus, op, mode, address);
                effect = if matches!(op, Lds | Ldu) { Effect::SetStack } else { effect };
            }
        }
        (cycles + indexing + more, effect)
    }

    /// By its code in TFR.
    #[inline(always)]
    fn register(&self, code: u8) -> u16 {
        let byte = |value: u8| 0xFF00 | u16::from(value);
        match code {
            0 => self.d(),
            1 => self.x,
            2 => self.y,
            3 => self.u,
            4 => self.s,
            5 => self.pc,
            8 => byte(self.a),
            9 => byte(self.b),
            10 => byte(self.cc),
            11 => byte(self.dp),
            _ => 0xFFFF,
        }
    }

    #[inline(always)]
    fn set_register(&mut self, code: u8, value: u16) {
        match code {
            0 => self.set_d(value),
            1 => self.x = value,
            2 => self.y = value,
            3 => self.u = value,
            4 => self.s = value,
            5 => self.pc = value,
            8 => self.a = value as u8,
            9 => self.b = value as u8,
            10 => self.cc = value as u8,
            11 => self.dp = value as u8,
            _ => {}
        }
    }

    /// Gives the bytes that it moved.
    fn push(&mut self, bus: &mut impl Bus, on_u: bool, list: u8) -> u8 {
        let (codes, own) = stacked(on_u);
        let mut at = self.register(own);
        for bit in (0..8).rev().filter(|bit| list >> bit & 1 == 1) {
            at = at.wrapping_sub(if bit < 4 { 1 } else { 2 });
            if bit < 4 {
                bus.write(at, self.register(codes[bit]) as u8)
            } else {
                write_word(bus, at, self.register(codes[bit]))
            }
        }
        let bytes = self.register(own).wrapping_sub(at) as u8;
        self.set_register(own, at);
        bytes
    }

    fn pull(&mut self, bus: &mut impl Bus, on_u: bool, list: u8) -> u8 {
        let (codes, own) = stacked(on_u);
        let mut at = self.register(own);
        for bit in (0..8).filter(|bit| list >> bit & 1 == 1) {
            self.set_register(codes[bit], if bit < 4 { bus.read(at).into() } else { read_word(bus, at) });
            at = at.wrapping_add(if bit < 4 { 1 } else { 2 });
        }
        let bytes = at.wrapping_sub(self.register(own)) as u8;
        self.set_register(own, at);
        bytes
    }
}

/// The codes of the registers by their bits in a push, and that of the stack's own pointer.
#[inline(always)]
fn stacked(on_u: bool) -> ([u8; 8], u8) {
    ([10, 8, 9, 11, 1, 2, if on_u { 4 } else { 3 }, 5], if on_u { 3 } else { 4 })
}

#[inline(always)]
fn read_word(bus: &mut impl Bus, address: u16) -> u16 {
    u16::from_be_bytes([bus.read(address), bus.read(address.wrapping_add(1))])
}

#[inline(always)]
fn write_word(bus: &mut impl Bus, address: u16, value: u16) {
    bus.write(address, (value >> 8) as u8);
    bus.write(address.wrapping_add(1), value as u8);
}
