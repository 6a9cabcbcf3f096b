//! The NMOS 6502. It sees only a [`Bus`]; a board does the wiring.

#[cfg(test)]
mod vectors;

use isa::m6502::{Mode, OPCODES, Op, Opcode};

pub use crate::Bus;
use crate::cpu::dispatch;

const C: u8 = 0x01;
const Z: u8 = 0x02;
const I: u8 = 0x04;
const D: u8 = 0x08;
/// Exists only in the copy of P that BRK and PHP push.
const B: u8 = 0x10;
const UNUSED: u8 = 0x20;
const V: u8 = 0x40;
const N: u8 = 0x80;

const NMI_VECTOR: u16 = 0xFFFA;
const IRQ_VECTOR: u16 = 0xFFFE;

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct M6502 {
    pub pc: u16,
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub s: u8,
    pub p: u8,
}

impl Default for M6502 {
    fn default() -> M6502 {
        M6502 { pc: 0, a: 0, x: 0, y: 0, s: 0xFF, p: UNUSED | I }
    }
}

impl M6502 {
    /// Runs one instruction and gives its cycles, unless its opcode is undocumented.
    #[inline(always)]
    pub fn step(&mut self, bus: &mut impl Bus) -> Option<u8> {
        dispatch!(bus.read(self.pc), CODE => {
            let Opcode { op, mode, cycles } = const { OPCODES[CODE] }?;
            Some(self.perform(bus, op, mode, cycles))
        })
    }

    #[inline(always)]
    fn perform(&mut self, bus: &mut impl Bus, op: Op, mode: Mode, cycles: u8) -> u8 {
        let (address, crosses) = self.address(bus, mode);
        self.pc = self.pc.wrapping_add(1 + mode.operand_bytes());
        let taken = self.execute(bus, op, (mode != Mode::Accumulator).then_some(address));
        // Only an indexed read can save the cycle that mends the high byte.
        let reads = matches!((mode, cycles), (Mode::AbsX | Mode::AbsY, 4) | (Mode::IndirectY, 5));
        cycles + u8::from(taken) + u8::from(crosses && (reads || taken))
    }

    /// Takes an IRQ and gives its cycles, unless it is masked.
    pub fn interrupt(&mut self, bus: &mut impl Bus) -> Option<u8> {
        (self.p & I == 0).then(|| self.enter(bus, IRQ_VECTOR, 0))
    }

    pub(crate) fn non_maskable_interrupt(&mut self, bus: &mut impl Bus) -> u8 {
        self.enter(bus, NMI_VECTOR, 0)
    }

    /// What JSR does, for a return to `back`.
    #[inline(always)]
    pub fn call(&mut self, bus: &mut impl Bus, target: u16, back: u16) {
        self.push_word(bus, back.wrapping_sub(1));
        self.pc = target;
    }

    fn enter(&mut self, bus: &mut impl Bus, vector: u16, flag: u8) -> u8 {
        self.push_word(bus, self.pc);
        self.push(bus, self.p | flag);
        self.p |= I;
        self.pc = word_in_page(bus, vector);
        7
    }

    /// The operand's address, and whether indexing or branching crossed a page to it.
    #[inline(always)]
    fn address(&self, bus: &mut impl Bus, mode: Mode) -> (u16, bool) {
        let first = self.pc.wrapping_add(1);
        let low = if mode.operand_bytes() > 0 { bus.read(first) } else { 0 };
        let word =
            u16::from_le_bytes([low, if mode.operand_bytes() > 1 { bus.read(first.wrapping_add(1)) } else { 0 }]);
        let (base, offset) = match mode {
            Mode::Immediate => (first, 0),
            Mode::ZpX => (low.wrapping_add(self.x).into(), 0),
            Mode::ZpY => (low.wrapping_add(self.y).into(), 0),
            Mode::AbsX => (word, self.x.into()),
            Mode::AbsY => (word, self.y.into()),
            Mode::Indirect => (word_in_page(bus, word), 0),
            Mode::IndirectX => (word_in_page(bus, low.wrapping_add(self.x).into()), 0),
            Mode::IndirectY => (word_in_page(bus, word), self.y.into()),
            Mode::Relative => (first.wrapping_add(1), (low as i8).into()),
            _ => (word, 0),
        };
        let address = base.wrapping_add_signed(offset);
        (address, (address ^ base) > 0xFF)
    }

    /// `place` is `None` for the accumulator. Tells whether a branch was taken.
    #[inline(always)]
    fn execute(&mut self, bus: &mut impl Bus, op: Op, place: Option<u16>) -> bool {
        let (address, carry) = (place.unwrap_or(0), self.p & C);
        match op {
            Op::Lda => self.a = self.test(bus.read(address)),
            Op::Ldx => self.x = self.test(bus.read(address)),
            Op::Ldy => self.y = self.test(bus.read(address)),
            Op::Sta => bus.write(address, self.a),
            Op::Stx => bus.write(address, self.x),
            Op::Sty => bus.write(address, self.y),
            Op::Tax => self.x = self.test(self.a),
            Op::Tay => self.y = self.test(self.a),
            Op::Txa => self.a = self.test(self.x),
            Op::Tya => self.a = self.test(self.y),
            Op::Tsx => self.x = self.test(self.s),
            Op::Txs => self.s = self.x,
            Op::And => self.a = self.test(self.a & bus.read(address)),
            Op::Ora => self.a = self.test(self.a | bus.read(address)),
            Op::Eor => self.a = self.test(self.a ^ bus.read(address)),
            Op::Adc => self.add(bus.read(address)),
            Op::Sbc => self.subtract(bus.read(address)),
            Op::Cmp => self.compare(self.a, bus.read(address)),
            Op::Cpx => self.compare(self.x, bus.read(address)),
            Op::Cpy => self.compare(self.y, bus.read(address)),
            Op::Bit => {
                let value = bus.read(address);
                self.test(self.a & value);
                self.p = self.p & !(N | V) | value & (N | V);
            }
            Op::Inx => self.x = self.test(self.x.wrapping_add(1)),
            Op::Iny => self.y = self.test(self.y.wrapping_add(1)),
            Op::Dex => self.x = self.test(self.x.wrapping_sub(1)),
            Op::Dey => self.y = self.test(self.y.wrapping_sub(1)),
            Op::Inc => self.modify(bus, place, |value| (value.wrapping_add(1), carry)),
            Op::Dec => self.modify(bus, place, |value| (value.wrapping_sub(1), carry)),
            Op::Asl => self.modify(bus, place, |value| (value << 1, value >> 7)),
            Op::Rol => self.modify(bus, place, |value| (value << 1 | carry, value >> 7)),
            Op::Lsr => self.modify(bus, place, |value| (value >> 1, value & 1)),
            Op::Ror => self.modify(bus, place, |value| (value >> 1 | carry << 7, value & 1)),
            Op::Clc | Op::Sec => self.set(C, op == Op::Sec),
            Op::Cld | Op::Sed => self.set(D, op == Op::Sed),
            Op::Cli | Op::Sei => self.set(I, op == Op::Sei),
            Op::Clv => self.set(V, false),
            Op::Pha => self.push(bus, self.a),
            Op::Php => self.push(bus, self.p | B),
            Op::Pla => {
                let value = self.pull(bus);
                self.a = self.test(value);
            }
            Op::Plp => self.p = self.pull(bus) & !B | UNUSED,
            Op::Jmp => self.pc = address,
            Op::Jsr => self.call(bus, address, self.pc),
            Op::Rts => self.pc = self.pull_word(bus).wrapping_add(1),
            Op::Rti => (self.p, self.pc) = (self.pull(bus) & !B | UNUSED, self.pull_word(bus)),
            Op::Brk => {
                self.pc = self.pc.wrapping_add(1);
                self.enter(bus, IRQ_VECTOR, B);
            }
            Op::Nop => {}
            Op::Bpl | Op::Bmi => return self.branch(N, op == Op::Bmi, address),
            Op::Bvc | Op::Bvs => return self.branch(V, op == Op::Bvs, address),
            Op::Bcc | Op::Bcs => return self.branch(C, op == Op::Bcs, address),
            Op::Bne | Op::Beq => return self.branch(Z, op == Op::Beq, address),
        }
        false
    }

    #[inline(always)]
    fn set(&mut self, flag: u8, on: bool) {
        self.p = if on { self.p | flag } else { self.p & !flag };
    }

    /// Sets N and Z by `value`, and gives it back.
    #[inline(always)]
    fn test(&mut self, value: u8) -> u8 {
        self.p = self.p & !(N | Z) | value & N | if value == 0 { Z } else { 0 };
        value
    }

    #[inline(always)]
    fn branch(&mut self, flag: u8, when_set: bool, target: u16) -> bool {
        let taken = (self.p & flag != 0) == when_set;
        self.pc = if taken { target } else { self.pc };
        taken
    }

    #[inline(always)]
    fn compare(&mut self, register: u8, value: u8) {
        self.test(register.wrapping_sub(value));
        self.set(C, register >= value);
    }

    /// `change` gives the result and the carry.
    #[inline(always)]
    fn modify(&mut self, bus: &mut impl Bus, place: Option<u16>, change: impl Fn(u8) -> (u8, u8)) {
        let (result, carry) = change(place.map_or(self.a, |address| bus.read(address)));
        self.test(result);
        self.set(C, carry != 0);
        match place {
            Some(address) => bus.write(address, result),
            None => self.a = result,
        }
    }

    #[inline(always)]
    fn add_binary(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.p & C);
        self.set(V, (self.a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0);
        self.set(C, sum > 0xFF);
        self.a = self.test(sum as u8);
    }

    /// In decimal mode, Z is that of the binary sum, and N and V come before the high digit is adjusted.
    #[inline(always)]
    fn add(&mut self, value: u8) {
        let (a, low) = (self.a, (self.a & 0x0F) + (value & 0x0F) + (self.p & C));
        self.add_binary(value);
        if self.p & D != 0 {
            let low = if low > 9 { 0x10 | (low + 6) & 0x0F } else { low };
            let sum = u16::from(a & 0xF0) + u16::from(value & 0xF0) + u16::from(low);
            self.set(N, sum & 0x80 != 0);
            self.set(V, (a ^ sum as u8) & (value ^ sum as u8) & 0x80 != 0);
            self.set(C, sum >= 0xA0);
            self.a = if sum >= 0xA0 { sum + 0x60 } else { sum } as u8;
        }
    }

    /// The flags are always those of the binary difference.
    #[inline(always)]
    fn subtract(&mut self, value: u8) {
        let (a, low) = (self.a, i16::from(self.a & 0x0F) - i16::from(value & 0x0F) + i16::from(self.p & C) - 1);
        self.add_binary(!value);
        if self.p & D != 0 {
            let difference =
                i16::from(a & 0xF0) - i16::from(value & 0xF0) + if low < 0 { ((low - 6) & 0x0F) - 0x10 } else { low };
            self.a = if difference < 0 { difference - 0x60 } else { difference } as u8;
        }
    }

    #[inline(always)]
    fn push(&mut self, bus: &mut impl Bus, value: u8) {
        bus.write(0x100 | u16::from(self.s), value);
        self.s = self.s.wrapping_sub(1);
    }

    #[inline(always)]
    fn push_word(&mut self, bus: &mut impl Bus, value: u16) {
        value.to_be_bytes().into_iter().for_each(|byte| self.push(bus, byte));
    }

    #[inline(always)]
    fn pull(&mut self, bus: &mut impl Bus) -> u8 {
        self.s = self.s.wrapping_add(1);
        bus.read(0x100 | u16::from(self.s))
    }

    #[inline(always)]
    fn pull_word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_le_bytes([self.pull(bus), self.pull(bus)])
    }
}

/// A pointer's second byte is never fetched from the next page.
#[inline(always)]
fn word_in_page(bus: &mut impl Bus, address: u16) -> u16 {
    u16::from_le_bytes([bus.read(address), bus.read(address & 0xFF00 | address.wrapping_add(1) & 0xFF)])
}
