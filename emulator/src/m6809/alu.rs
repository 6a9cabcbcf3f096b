//! The instructions that work on data, and the flags that they leave.

use isa::m6809::{Mode, Op, Op::*};

use super::{C, H, M6809, N, V, Z, read_word, write_word};
use crate::Bus;

impl M6809 {
    #[inline(always)]
    fn set(&mut self, flag: u8, on: bool) {
        self.cc = self.cc & !flag | if on { flag } else { 0 };
    }

    /// Sets N and Z by a value of so many bits, and V as told.
    #[inline(always)]
    fn test(&mut self, value: u16, bits: u8, overflows: bool) -> u16 {
        self.set(N, value >> (bits - 1) & 1 == 1);
        self.set(Z, value << (16 - bits) == 0);
        self.set(V, overflows);
        value
    }

    #[inline(always)]
    fn plain(&mut self, value: u8) -> u8 {
        self.test(value.into(), 8, false) as u8
    }

    /// A sum, or with `subtracts` a difference.
    #[inline(always)]
    fn sum(&mut self, left: u16, right: u16, carry: u8, bits: u8, subtracts: bool) -> u16 {
        let (left, right) = (u32::from(left), u32::from(right));
        let total =
            if subtracts { left.wrapping_sub(right + u32::from(carry)) } else { left + right + u32::from(carry) };
        let carries = left ^ right ^ total;
        self.set(C, total >> bits & 1 == 1);
        if bits == 8 && !subtracts {
            self.set(H, carries & 0x10 != 0);
        }
        self.test(total as u16, bits, (carries ^ total >> 1) >> (bits - 1) & 1 == 1)
    }

    #[inline(always)]
    fn on_bytes(&mut self, op: Op, left: u8, right: u8) -> u8 {
        let carry = if matches!(op, Adca | Adcb | Sbca | Sbcb) { self.cc & C } else { 0 };
        match op {
            Adda | Addb | Adca | Adcb => self.sum(left.into(), right.into(), carry, 8, false) as u8,
            Suba | Subb | Sbca | Sbcb => self.sum(left.into(), right.into(), carry, 8, true) as u8,
            Cmpa | Cmpb => (self.sum(left.into(), right.into(), 0, 8, true), left).1,
            Bita | Bitb => (self.plain(left & right), left).1,
            Anda | Andb => self.plain(left & right),
            Ora | Orb => self.plain(left | right),
            Eora | Eorb => self.plain(left ^ right),
            _ => self.plain(right),
        }
    }

    #[inline(always)]
    fn modified(&mut self, op: Op, value: u8) -> u8 {
        let (old, kept) = (self.cc & C, self.cc & V != 0);
        let (result, carry, overflows) = match op {
            Neg => (value.wrapping_neg(), u8::from(value != 0), value == 0x80),
            Com => (!value, 1, false),
            Lsr => (value >> 1, value & 1, kept),
            Ror => (value >> 1 | old << 7, value & 1, kept),
            Asr => (value >> 1 | value & 0x80, value & 1, kept),
            Asl => (value << 1, value >> 7, (value ^ value << 1) >= 0x80),
            Rol => (value << 1 | old, value >> 7, (value ^ value << 1) >= 0x80),
            Dec => (value.wrapping_sub(1), old, value == 0x80),
            Inc => (value.wrapping_add(1), old, value == 0x7F),
            Tst => (value, old, false),
            _ => (0, 0, false),
        };
        self.set(C, carry != 0);
        self.test(result.into(), 8, overflows) as u8
    }

    #[inline(always)]
    pub(super) fn calculate(&mut self, bus: &mut impl Bus, op: Op, mode: Mode, address: u16) {
        // By its code in TFR.
        let wide = match op {
            Ldx | Stx | Cmpx | Leax => 1,
            Ldy | Sty | Cmpy | Leay => 2,
            Ldu | Stu | Cmpu | Leau => 3,
            Lds | Sts | Cmps | Leas => 4,
            _ => 0,
        };
        match op {
            Suba | Cmpa | Sbca | Anda | Bita | Lda | Eora | Adca | Ora | Adda => {
                self.a = self.on_bytes(op, self.a, bus.read(address))
            }
            Subb | Cmpb | Sbcb | Andb | Bitb | Ldb | Eorb | Adcb | Orb | Addb => {
                self.b = self.on_bytes(op, self.b, bus.read(address))
            }
            Sta => bus.write(address, self.plain(self.a)),
            Stb => bus.write(address, self.plain(self.b)),
            Std | Stx | Sty | Stu | Sts => write_word(bus, address, self.test(self.register(wide), 16, false)),
            Cmpd | Cmpx | Cmpy | Cmpu | Cmps => _ = self.sum(self.register(wide), read_word(bus, address), 0, 16, true),
            Ldd | Ldx | Ldy | Ldu | Lds | Addd | Subd => {
                let value = read_word(bus, address);
                let result = if matches!(op, Addd | Subd) {
                    self.sum(self.d(), value, 0, 16, op == Subd)
                } else {
                    self.test(value, 16, false)
                };
                self.set_register(wide, result);
            }
            Leax | Leay | Leau | Leas => {
                self.set_register(wide, address);
                self.set(if wide < 3 { Z } else { 0 }, address == 0);
            }
            Orcc => self.cc |= bus.read(address),
            Andcc => self.cc &= bus.read(address),
            Abx => self.x = self.x.wrapping_add(self.b.into()),
            Sex => self.a = (self.test(self.b as i8 as u16, 16, self.cc & V != 0) >> 8) as u8,
            Mul => {
                self.set_d(u16::from(self.a) * u16::from(self.b));
                self.set(Z, self.d() == 0);
                self.set(C, self.b >= 0x80);
            }
            Daa => {
                let (low, high) = (self.a & 15 > 9 || self.cc & H != 0, self.a > 0x99 || self.cc & C != 0);
                self.a = self.plain(self.a.wrapping_add(6 * u8::from(low) + 0x60 * u8::from(high)));
                self.set(C, high);
            }
            Nop => {}
            _ if mode == Mode::A => self.a = self.modified(op, self.a),
            _ if mode == Mode::B => self.b = self.modified(op, self.b),
            _ => match self.modified(op, bus.read(address)) {
                _ if op == Tst => {}
                result => bus.write(address, result),
            },
        }
    }

    /// Whether a branch is taken.
    #[inline(always)]
    pub(super) fn holds(&self, op: Op) -> bool {
        let [c, v, z, n] = [C, V, Z, N].map(|flag| self.cc & flag != 0);
        match op {
            Bhi | Bls => (c || z) == (op == Bls),
            Bcc | Bcs => c == (op == Bcs),
            Bne | Beq => z == (op == Beq),
            Bvc | Bvs => v == (op == Bvs),
            Bpl | Bmi => n == (op == Bmi),
            Bge | Blt => (n != v) == (op == Blt),
            Bgt | Ble => (z || n != v) == (op == Ble),
            _ => false,
        }
    }
}
