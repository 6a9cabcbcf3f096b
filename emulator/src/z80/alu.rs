//! Arithmetic, and what it does to the flags.

use super::{A, CF, F, HF, HL, NF, PF, SF, XY, Z80, ZF};

#[inline(always)]
pub fn when(holds: bool, flag: u8) -> u8 {
    if holds { flag } else { 0 }
}

/// S, Z and the copied bits.
#[inline(always)]
pub fn sign_zero(result: u8) -> u8 {
    result & (SF | XY) | when(result == 0, ZF)
}

#[inline(always)]
pub fn sign_zero_parity(result: u8) -> u8 {
    sign_zero(result) | when(result.count_ones().is_multiple_of(2), PF)
}

/// The sum or the difference of two bytes, and its flags.
#[inline(always)]
pub fn add(a: u8, b: u8, carry: u8, subtracts: bool) -> (u8, u8) {
    let operand = u16::from(b) + u16::from(carry);
    let wide = if subtracts { u16::from(a).wrapping_sub(operand) } else { u16::from(a) + operand };
    let result = wide as u8;
    let carries = u16::from(a ^ b) ^ wide;
    let overflow = ((carries >> 5 ^ carries >> 6) as u8) & PF;
    (result, sign_zero(result) | carries as u8 & HF | overflow | when(subtracts, NF) | (wide >> 8) as u8 & CF)
}

impl Z80 {
    /// ADD, ADC, SUB, SBC, AND, XOR, OR or CP, by its code.
    #[inline(always)]
    pub(super) fn arithmetic(&mut self, code: u8, operand: u8) {
        let (a, carry) = (self.r[A], self.r[F] & CF);
        (self.r[A], self.r[F]) = match code & 7 {
            0 => add(a, operand, 0, false),
            1 => add(a, operand, carry, false),
            2 => add(a, operand, 0, true),
            3 => add(a, operand, carry, true),
            4 => (a & operand, sign_zero_parity(a & operand) | HF),
            5 => (a ^ operand, sign_zero_parity(a ^ operand)),
            6 => (a | operand, sign_zero_parity(a | operand)),
            _ => (a, add(a, operand, 0, true).1 & !XY | operand & XY),
        };
    }

    /// INC or DEC, which leave the carry.
    #[inline(always)]
    pub(super) fn count(&mut self, value: u8, down: bool) -> u8 {
        let (result, flags) = add(value, 1, 0, down);
        self.r[F] = self.r[F] & CF | flags & !CF;
        result
    }

    /// ADD HL, which leaves S, Z and P.
    #[inline(always)]
    pub(super) fn add_words(&mut self, a: u16, b: u16) -> u16 {
        let (sum, carry) = a.overflowing_add(b);
        let half = ((a ^ b ^ sum) >> 8) as u8 & HF;
        self.r[F] = self.r[F] & (SF | ZF | PF) | (sum >> 8) as u8 & XY | half | u8::from(carry);
        sum
    }

    /// ADC HL or SBC HL.
    #[inline(always)]
    pub(super) fn add_words_with_carry(&mut self, operand: u16, subtracts: bool) {
        let ([a1, a0], [b1, b0]) = (self.pair(HL).to_be_bytes(), operand.to_be_bytes());
        let (low, flags) = add(a0, b0, self.r[F] & CF, subtracts);
        let (high, flags) = add(a1, b1, flags & CF, subtracts);
        self.r[F] = flags & !when(low != 0, ZF);
        self.set_pair(HL, u16::from_be_bytes([high, low]));
    }

    /// RLC, RRC, RL, RR, SLA, SRA, SLL or SRL, by its code: the result and the carry.
    #[inline(always)]
    pub(super) fn shifted(&self, code: u8, value: u8) -> (u8, u8) {
        let carry = self.r[F] & CF;
        match code & 7 {
            0 => (value.rotate_left(1), value >> 7),
            1 => (value.rotate_right(1), value & 1),
            2 => (value << 1 | carry, value >> 7),
            3 => (value >> 1 | carry << 7, value & 1),
            4 => (value << 1, value >> 7),
            5 => (value >> 1 | value & 0x80, value & 1),
            6 => (value << 1 | 1, value >> 7),
            _ => (value >> 1, value & 1),
        }
    }

    /// An instruction of those after CB. BIT gives nothing to store.
    #[inline(always)]
    pub(super) fn bits(&mut self, opcode: u8, value: u8) -> Option<u8> {
        let mask = 1 << (opcode >> 3 & 7);
        match opcode >> 6 {
            0 => {
                let (result, carry) = self.shifted(opcode >> 3, value);
                self.r[F] = sign_zero_parity(result) | carry;
                Some(result)
            }
            1 => {
                self.r[F] = self.r[F] & CF | HF | sign_zero_parity(value & mask) & !XY | value & XY;
                None
            }
            2 => Some(value & !mask),
            _ => Some(value | mask),
        }
    }

    /// Sets the flags after an instruction on A that keeps those in `kept`.
    #[inline(always)]
    pub(super) fn flags_of_a(&mut self, kept: u8, set: u8) {
        self.r[F] = self.r[F] & kept | self.r[A] & XY | set;
    }

    pub(super) fn decimal_adjust(&mut self) {
        let (a, flags) = (self.r[A], self.r[F]);
        let carry = flags & CF != 0 || a > 0x99;
        let correction = when(flags & HF != 0 || a & 0x0F > 9, 0x06) | when(carry, 0x60);
        let result = if flags & NF == 0 { a.wrapping_add(correction) } else { a.wrapping_sub(correction) };
        (self.r[A], self.r[F]) = (result, sign_zero_parity(result) | (a ^ result) & HF | flags & NF | u8::from(carry));
    }

    /// NZ, Z, NC, C, PO, PE, P or M, by its code.
    #[inline(always)]
    pub(super) fn holds(&self, code: u8) -> bool {
        (self.r[F] & [ZF, CF, PF, SF][usize::from(code >> 1 & 3)] != 0) == (code & 1 != 0)
    }
}
