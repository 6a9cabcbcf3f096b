//! The opcodes of one byte, and those that a DD or FD prefix makes of them.
//!
//! `X` is the pair that stands for HL. Each arm gives its T-states, without the prefix's four.

use super::alu::when;
use super::{A, B, BC, Bus, CF, DE, F, H, HF, HL, IX, IY, L, NF, PF, SF, Z80, ZF};
use crate::cpu::dispatch;

/// The place of the register with this code.
#[inline(always)]
fn register<const X: usize>(code: u8) -> usize {
    match usize::from(code & 7) {
        H if X != HL => X,
        L if X != HL => X + 1,
        other => other,
    }
}

impl Z80 {
    /// BC, DE, HL or SP, by bits 4 and 5 of `opcode`.
    #[inline(always)]
    pub(super) fn named_pair<const X: usize>(&self, opcode: u8) -> u16 {
        if opcode & 0x30 == 0x30 { self.sp } else { self.pair(register::<X>(opcode >> 3 & 6)) }
    }

    #[inline(always)]
    pub(super) fn set_named_pair<const X: usize>(&mut self, opcode: u8, value: u16) {
        if opcode & 0x30 == 0x30 { self.sp = value } else { self.set_pair(register::<X>(opcode >> 3 & 6), value) }
    }

    /// The address that (HL) stands for.
    #[inline(always)]
    fn operand_address<const X: usize>(&mut self, bus: &mut impl Bus) -> u16 {
        let displacement = if X == HL { 0 } else { self.byte(bus) as i8 };
        self.pair(X).wrapping_add_signed(displacement.into())
    }

    #[inline(always)]
    fn jump_relative(&mut self, bus: &mut impl Bus, taken: bool) -> u8 {
        let offset = self.byte(bus) as i8;
        if taken {
            self.pc = self.pc.wrapping_add_signed(offset.into());
        }
        if taken { 12 } else { 7 }
    }

    #[inline(always)]
    fn call(&mut self, bus: &mut impl Bus, target: u16) {
        self.push(bus, self.pc);
        self.pc = target;
        bus.called(self.sp, target, self.r[A]);
    }

    #[inline(always)]
    pub(super) fn execute<const X: usize>(&mut self, bus: &mut impl Bus, opcode: u8) -> u8 {
        // The T-states that it takes to add a displacement.
        let indexing = if X == HL { 0 } else { 8 };
        let y = opcode >> 3;
        macro_rules! takes {
            ($states:expr, $($work:expr),*) => {{ $($work;)* $states }};
        }
        match opcode {
            0x00 => 4,
            0x08 => takes!(4, self.r[F..=A].swap_with_slice(&mut self.alternate[F..])),
            0x10 => {
                self.r[B] = self.r[B].wrapping_sub(1);
                1 + self.jump_relative(bus, self.r[B] != 0)
            }
            0x18 => self.jump_relative(bus, true),
            0x20 | 0x28 | 0x30 | 0x38 => self.jump_relative(bus, self.holds(y & 3)),
            0x01 | 0x11 | 0x21 | 0x31 => {
                let value = self.word(bus);
                takes!(10, self.set_named_pair::<X>(opcode, value))
            }
            0x09 | 0x19 | 0x29 | 0x39 => {
                let sum = self.add_words(self.pair(X), self.named_pair::<X>(opcode));
                takes!(11, self.set_pair(X, sum))
            }
            0x02 => takes!(7, bus.write(self.pair(BC), self.r[A])),
            0x12 => takes!(7, bus.write(self.pair(DE), self.r[A])),
            0x0A => takes!(7, self.r[A] = bus.read(self.pair(BC))),
            0x1A => takes!(7, self.r[A] = bus.read(self.pair(DE))),
            0x22 => {
                let address = self.word(bus);
                takes!(16, self.write_word(bus, address, self.pair(X)))
            }
            0x2A => {
                let address = self.word(bus);
                takes!(16, self.set_pair(X, self.read_word(bus, address)))
            }
            0x32 => {
                let address = self.word(bus);
                takes!(13, bus.write(address, self.r[A]))
            }
            0x3A => {
                let address = self.word(bus);
                takes!(13, self.r[A] = bus.read(address))
            }
            0x03 | 0x13 | 0x23 | 0x33 => {
                takes!(6, self.set_named_pair::<X>(opcode, self.named_pair::<X>(opcode).wrapping_add(1)))
            }
            0x0B | 0x1B | 0x2B | 0x3B => {
                takes!(6, self.set_named_pair::<X>(opcode, self.named_pair::<X>(opcode).wrapping_sub(1)))
            }
            0x34 | 0x35 => {
                let address = self.operand_address::<X>(bus);
                let result = self.count(bus.read(address), opcode == 0x35);
                takes!(11 + indexing, bus.write(address, result))
            }
            0x04 | 0x0C | 0x14 | 0x1C | 0x24 | 0x2C | 0x3C => {
                takes!(4, self.r[register::<X>(y)] = self.count(self.r[register::<X>(y)], false))
            }
            0x05 | 0x0D | 0x15 | 0x1D | 0x25 | 0x2D | 0x3D => {
                takes!(4, self.r[register::<X>(y)] = self.count(self.r[register::<X>(y)], true))
            }
            0x36 => {
                let (address, value) = (self.operand_address::<X>(bus), self.byte(bus));
                takes!(if X == HL { 10 } else { 15 }, bus.write(address, value))
            }
            0x06 | 0x0E | 0x16 | 0x1E | 0x26 | 0x2E | 0x3E => takes!(7, self.r[register::<X>(y)] = self.byte(bus)),
            0x07 | 0x0F | 0x17 | 0x1F => {
                let (result, carry) = self.shifted(y, self.r[A]);
                takes!(4, self.r[A] = result, self.flags_of_a(SF | ZF | PF, carry))
            }
            0x27 => takes!(4, self.decimal_adjust()),
            0x2F => takes!(4, self.r[A] = !self.r[A], self.flags_of_a(SF | ZF | PF | CF, HF | NF)),
            0x37 => takes!(4, self.flags_of_a(SF | ZF | PF, CF)),
            0x3F => takes!(4, self.flags_of_a(SF | ZF | PF, if self.r[F] & CF == 0 { CF } else { HF })),
            0x76 => takes!(4, self.halted = true),
            // Beside (IX+d), H and L are themselves.
            0x46 | 0x4E | 0x56 | 0x5E | 0x66 | 0x6E | 0x7E => {
                let address = self.operand_address::<X>(bus);
                takes!(7 + indexing, self.r[register::<HL>(y)] = bus.read(address))
            }
            0x70..=0x75 | 0x77 => {
                let address = self.operand_address::<X>(bus);
                takes!(7 + indexing, bus.write(address, self.r[register::<HL>(opcode)]))
            }
            0x40..=0x45
            | 0x47..=0x4D
            | 0x4F..=0x55
            | 0x57..=0x5D
            | 0x5F..=0x65
            | 0x67..=0x6D
            | 0x6F
            | 0x78..=0x7D
            | 0x7F => {
                takes!(4, self.r[register::<X>(y)] = self.r[register::<X>(opcode)])
            }
            0x86 | 0x8E | 0x96 | 0x9E | 0xA6 | 0xAE | 0xB6 | 0xBE => {
                let address = self.operand_address::<X>(bus);
                takes!(7 + indexing, self.arithmetic(y, bus.read(address)))
            }
            0x80..=0xBF => takes!(4, self.arithmetic(y, self.r[register::<X>(opcode)])),
            0xC6 | 0xCE | 0xD6 | 0xDE | 0xE6 | 0xEE | 0xF6 | 0xFE => {
                let operand = self.byte(bus);
                takes!(7, self.arithmetic(y, operand))
            }
            0xC9 => takes!(10, self.pc = self.pop(bus, true)),
            0xC0 | 0xC8 | 0xD0 | 0xD8 | 0xE0 | 0xE8 | 0xF0 | 0xF8 => {
                if self.holds(y) {
                    takes!(11, self.pc = self.pop(bus, true))
                } else {
                    5
                }
            }
            0xC3 => takes!(10, self.pc = self.word(bus)),
            0xC2 | 0xCA | 0xD2 | 0xDA | 0xE2 | 0xEA | 0xF2 | 0xFA => {
                let target = self.word(bus);
                takes!(10, self.pc = if self.holds(y) { target } else { self.pc })
            }
            0xCD | 0xC4 | 0xCC | 0xD4 | 0xDC | 0xE4 | 0xEC | 0xF4 | 0xFC => {
                let target = self.word(bus);
                if opcode == 0xCD || self.holds(y) { takes!(17, self.call(bus, target)) } else { 10 }
            }
            0xC7 | 0xCF | 0xD7 | 0xDF | 0xE7 | 0xEF | 0xF7 | 0xFF => takes!(11, self.call(bus, (opcode & 0x38).into())),
            0xC1 | 0xD1 | 0xE1 => {
                let value = self.pop(bus, false);
                takes!(10, self.set_pair(register::<X>(y & 6), value))
            }
            0xF1 => {
                let value = self.pop(bus, false);
                takes!(10, self.set_af(value))
            }
            0xC5 | 0xD5 | 0xE5 => takes!(11, self.push(bus, self.pair(register::<X>(y & 6)))),
            0xF5 => takes!(11, self.push(bus, self.af())),
            0xD3 => {
                let port = u16::from_be_bytes([self.r[A], self.byte(bus)]);
                takes!(11, bus.output(port, self.r[A]))
            }
            0xDB => {
                let port = u16::from_be_bytes([self.r[A], self.byte(bus)]);
                takes!(11, self.r[A] = bus.input(port))
            }
            0xD9 => takes!(4, self.r[..F].swap_with_slice(&mut self.alternate[..F])),
            0xE3 => {
                let stacked = self.read_word(bus, self.sp);
                takes!(19, self.write_word(bus, self.sp, self.pair(X)), self.set_pair(X, stacked))
            }
            0xE9 => takes!(4, self.pc = self.pair(X)),
            0xEB => takes!(4, self.r.swap(DE, H), self.r.swap(DE + 1, L)),
            0xF9 => takes!(6, self.sp = self.pair(X)),
            0xF3 => takes!(4, (self.iff1, self.iff2) = (false, false)),
            0xFB => takes!(4, (self.iff1, self.iff2, self.just_enabled) = (true, true, true)),
            0xCB if X == HL => self.plain_bits(bus),
            0xCB => self.indexed_bits::<X>(bus),
            0xED => self.extended(bus),
            0xDD => self.prefixed::<IX>(bus),
            0xFD => self.prefixed::<IY>(bus),
        }
    }

    #[inline(never)]
    fn prefixed<const X: usize>(&mut self, bus: &mut impl Bus) -> u8 {
        // Before another prefix, this one does nothing but keep interrupts out.
        if matches!(bus.fetch(self.pc), 0xDD | 0xED | 0xFD) {
            self.just_enabled = true;
            return 4;
        }
        let opcode = self.opcode(bus);
        4 + self.execute::<X>(bus, opcode)
    }

    #[inline(never)]
    fn plain_bits(&mut self, bus: &mut impl Bus) -> u8 {
        let opcode = self.opcode(bus);
        if opcode & 7 == 6 {
            return 12 + when(self.bits_in_memory(bus, opcode, self.pair(HL)).is_some(), 3);
        }
        dispatch!(opcode, OPCODE => self.bits_in_register(OPCODE as u8));
        8
    }

    #[inline(always)]
    fn bits_in_register(&mut self, opcode: u8) {
        let place = register::<HL>(opcode);
        self.r[place] = self.bits(opcode, self.r[place]).unwrap_or(self.r[place]);
    }

    /// The result also goes to the register that the opcode names, if it names one.
    fn indexed_bits<const X: usize>(&mut self, bus: &mut impl Bus) -> u8 {
        let (address, opcode) = (self.operand_address::<X>(bus), self.byte(bus));
        let Some(result) = self.bits_in_memory(bus, opcode, address) else { return 16 };
        if opcode & 7 != 6 {
            self.r[register::<HL>(opcode)] = result;
        }
        19
    }

    fn bits_in_memory(&mut self, bus: &mut impl Bus, opcode: u8, address: u16) -> Option<u8> {
        self.bits(opcode, bus.read(address)).inspect(|&result| bus.write(address, result))
    }
}
