//! The opcodes after ED.

use super::alu::{add, sign_zero, sign_zero_parity, when};
use super::{A, B, BC, Bus, CF, DE, F, HF, HL, NF, PF, SF, Z80, ZF};

impl Z80 {
    pub(super) fn extended(&mut self, bus: &mut impl Bus) -> u8 {
        let opcode = self.opcode(bus);
        let (y, odd) = (usize::from(opcode >> 3 & 7), opcode & 8 != 0);
        match (opcode >> 6, opcode & 7) {
            (1, 0) => {
                let value = bus.input(self.pair(BC));
                let flags = self.r[F] & CF | sign_zero_parity(value);
                // IN F,(C) keeps only the flags.
                (self.r[y], self.r[F]) = (value, flags);
                12
            }
            (1, 1) => {
                bus.output(self.pair(BC), if y == F { 0 } else { self.r[y] });
                12
            }
            (1, 2) => {
                self.add_words_with_carry(self.named_pair::<HL>(opcode), !odd);
                15
            }
            (1, 3) => {
                let address = self.word(bus);
                match odd {
                    true => self.set_named_pair::<HL>(opcode, self.read_word(bus, address)),
                    false => self.write_word(bus, address, self.named_pair::<HL>(opcode)),
                }
                20
            }
            (1, 4) => {
                (self.r[A], self.r[F]) = add(0, self.r[A], 0, true);
                8
            }
            (1, 5) => {
                (self.iff1, self.pc) = (self.iff2, self.pop(bus, true));
                if opcode == 0x4D {
                    bus.reti();
                }
                14
            }
            (1, 6) => {
                self.mode = [0, 0, 1, 2][y % 4];
                8
            }
            (1, 7) if y < 4 => self.special_register(y),
            (1, 7) if y < 6 => self.rotate_digits(bus, odd),
            (2, kind @ 0..4) if y >= 4 => self.block(bus, kind, odd, y >= 6),
            _ => 8,
        }
    }

    /// LD I,A, LD R,A, LD A,I or LD A,R.
    fn special_register(&mut self, code: usize) -> u8 {
        match code {
            0 => self.i = self.r[A],
            1 => self.set_refresh(self.r[A]),
            _ => {
                self.r[A] = if code == 2 { self.i } else { self.refresh() };
                self.r[F] = self.r[F] & CF | sign_zero(self.r[A]) | when(self.iff2, PF);
            }
        }
        9
    }

    /// RLD or RRD.
    fn rotate_digits(&mut self, bus: &mut impl Bus, left: bool) -> u8 {
        let (a, cell) = (self.r[A], bus.read(self.pair(HL)));
        let (stored, digit) = if left { (cell << 4 | a & 0x0F, cell >> 4) } else { (a << 4 | cell >> 4, cell & 0x0F) };
        bus.write(self.pair(HL), stored);
        self.r[A] = a & 0xF0 | digit;
        self.r[F] = self.r[F] & CF | sign_zero_parity(self.r[A]);
        18
    }

    /// One pass of a block move, search, input or output. To repeat, it runs again.
    fn block(&mut self, bus: &mut impl Bus, kind: u8, down: bool, repeats: bool) -> u8 {
        let (hl, step) = (self.pair(HL), if down { u16::MAX } else { 1 });
        self.set_pair(HL, hl.wrapping_add(step));
        let goes_on = if kind < 2 {
            let (value, left) = (bus.read(hl), self.pair(BC).wrapping_sub(1));
            let mut flags = self.r[F] & (SF | ZF);
            if kind == 0 {
                bus.write(self.pair(DE), value);
                self.set_pair(DE, self.pair(DE).wrapping_add(step));
            } else {
                flags = add(self.r[A], value, 0, true).1 & (SF | ZF | HF | NF);
            }
            self.set_pair(BC, left);
            self.r[F] = self.r[F] & CF | flags | when(left != 0, PF);
            left != 0 && (kind == 0 || flags & ZF == 0)
        } else {
            // B counts after an input, and before an output.
            let port = self.pair(BC);
            self.r[B] = self.r[B].wrapping_sub(1);
            if kind == 2 {
                let value = bus.input(port);
                bus.write(hl, value);
            } else {
                let value = bus.read(hl);
                bus.output(self.pair(BC), value);
            }
            self.r[F] = self.r[F] & CF | sign_zero(self.r[B]) | NF;
            self.r[B] != 0
        };
        if repeats && goes_on {
            self.pc = self.pc.wrapping_sub(2);
            return 21;
        }
        16
    }
}
