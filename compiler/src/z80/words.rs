//! Trees of words, worked out in HL.

use isa::asm::Reference;
use isa::z80::Reg::{A, AtHL, BC, D, DE, E, H, HL, IX, L, NC, Z};
use isa::z80::{Arg, Op, Reg};

use super::frames::Home;
use super::routines::{ARGUMENTS, further_argument};
use super::{Generator, halves, number, runtime};
use crate::assembly::Named;
use crate::ir::{Base, Callee, SlotId, Width, Word};
use crate::typed::BinaryOp::{self, Add, And, Div, Mod, Multiply, Or, Shift, Subtract, Xor};

impl Generator<'_> {
    /// Whether one instruction can reach it.
    pub(super) fn is_near(&self, slot: SlotId) -> bool {
        match self.out.frames.home(slot) {
            Home::Fixed(_) => true,
            Home::Stacked(depth) => depth <= 128 && self.out.module[slot].owner == self.proc.routine,
        }
    }

    fn linkable(&self, word: &Word) -> Option<Reference> {
        let Word::Address(base, offset) = *word else { return None };
        let start = match base {
            Base::Slot(slot) => self.fixed(slot)?,
            Base::Data(n) => self.out.label(Named::Data(n)).plus(0),
            Base::Frame | Base::Entry(_) => unreachable!("NASCOM Pascal has no {base:?}"),
        };
        Some(start.label.plus(start.offset.wrapping_add_signed(offset)))
    }

    /// The operand for what is at `address`, if that is known when linking.
    pub(super) fn absolute(&self, address: &Word) -> Option<(Arg, Option<Reference>)> {
        match address {
            Word::Const(address) => Some((Arg::At(*address as u16), None)),
            _ => self.linkable(address).map(|reference| (Arg::At(0), Some(reference))),
        }
    }

    /// Whether `fetch` can put it in a pair without disturbing the others.
    fn is_simple(&self, word: &Word) -> bool {
        match word {
            Word::Get(slot) => self.is_near(*slot),
            Word::Load(Width::Word, address) => self.absolute(address).is_some(),
            _ => self.absolute(word).is_some(),
        }
    }

    /// Whether it can as well be fetched after `later` as before.
    fn can_wait(&self, word: &Word, later: &[Word]) -> bool {
        self.absolute(word).is_some() || self.is_simple(word) && !later.iter().any(Word::has_call)
    }

    pub(super) fn note_hl(&mut self, slot: SlotId) {
        self.in_hl = Some(slot).filter(|_| self.optimises() && !self.out.module[slot].is_aliased);
    }

    pub(super) fn fetch(&mut self, pair: Reg, word: &Word) {
        match word {
            Word::Const(value) => self.ld(pair, number(*value)),
            Word::Load(_, address) if let Some((place, reference)) = self.absolute(address) => {
                self.linked(Op::Ld, pair, place, reference)
            }
            &Word::Get(slot) => {
                match self.out.frames.home(slot) {
                    _ if self.in_hl == Some(slot) => self.copy_pair(pair, HL),
                    _ if self.in_bc == Some(slot) => self.copy_pair(pair, BC),
                    Home::Fixed(address) => self.ld_from(pair, address),
                    Home::Stacked(depth) => {
                        let ([high, low], offset) = (halves(pair), (depth as i8).wrapping_neg());
                        self.ld(low, Arg::Indexed(IX, offset));
                        self.ld(high, Arg::Indexed(IX, offset + 1));
                    }
                }
                if pair == HL {
                    self.note_hl(slot);
                }
            }
            _ => self.ld_address(pair, self.linkable(word).expect("it is simple")),
        }
    }

    /// Leaves BC as it was, or loads it again.
    pub(super) fn evaluate(&mut self, word: &Word) {
        match word {
            _ if self.is_simple(word) => self.fetch(HL, word),
            &Word::Address(Base::Slot(slot), offset) => self.frame_address(slot, offset),
            &Word::Get(slot) => {
                self.frame_address(slot, 0);
                self.load(Width::Word);
            }
            Word::Load(width, address) => {
                self.evaluate(address);
                self.load(*width);
            }
            Word::Guard(..) => unreachable!("NASCOM Pascal has no pointers, and divides by zero"),
            Word::Check(index, count, _) => {
                self.evaluate(index);
                self.subtract_from_hl(*count);
                self.transfer(Op::Call, Some(NC), runtime("bad_index"));
            }
            Word::Binary(op, ..) if op.is_relation() => self.truth(word),
            Word::Binary(op, left, right) => self.binary(*op, left, right),
            Word::Call(callee, arguments) => self.call(*callee, arguments),
            Word::Const(_) | Word::Address(..) => unreachable!("they are simple"),
        }
    }

    pub(super) fn frame_address(&mut self, slot: SlotId, offset: i16) {
        let (Home::Stacked(depth), owner) = (self.out.frames.home(slot), self.out.module[slot].owner) else {
            unreachable!("it is far")
        };
        match self.out.frames.stacked[&owner].display.filter(|_| owner != self.proc.routine) {
            Some(cell) => self.ld_from(HL, cell),
            None => {
                self.one(Op::Push, IX);
                self.one(Op::Pop, HL);
            }
        }
        self.add_constant(offset.wrapping_sub(depth as i16));
    }

    fn load(&mut self, width: Width) {
        if width == Width::Byte {
            self.ld(L, AtHL);
            return self.ld(H, number(0));
        }
        self.ld(A, AtHL);
        self.one(Op::Inc, HL);
        self.ld(H, AtHL);
        self.ld(L, A);
    }

    /// `left` in HL and `right` in DE.
    pub(super) fn pair(&mut self, left: &Word, right: &Word) {
        if !self.either_way(left, right) {
            self.two(Op::Ex, DE, HL);
        }
    }

    /// One in HL and the other in DE, whichever is quicker. Tells whether `left` is in HL.
    pub(super) fn either_way(&mut self, left: &Word, right: &Word) -> bool {
        let right_is_in_hl = matches!(right, Word::Get(slot) if self.in_hl == Some(*slot));
        if self.is_simple(right) && !(right_is_in_hl && self.is_simple(left)) {
            self.evaluate(left);
            self.fetch(DE, right);
            return true;
        }
        if self.can_wait(left, std::slice::from_ref(right)) {
            self.evaluate(right);
            self.fetch(DE, left);
        } else {
            self.evaluate(left);
            self.one(Op::Push, HL);
            self.evaluate(right);
            self.one(Op::Pop, DE);
        }
        false
    }

    fn binary(&mut self, op: BinaryOp, left: &Word, right: &Word) {
        if let (&Word::Const(constant), true) = (right, self.optimises() && is_quick(op, right)) {
            self.evaluate(left);
            return self.with_constant(op, constant);
        }
        if op == Add && self.in_bc.is_some_and(|slot| *right == Word::Get(slot)) {
            self.evaluate(left);
            return self.two(Op::Add, HL, BC);
        }
        if matches!(op, Add | Multiply | And | Or | Xor) {
            self.either_way(left, right);
        } else {
            self.pair(left, right);
        }
        match op {
            Add => self.two(Op::Add, HL, DE),
            Subtract => {
                self.one(Op::Or, A);
                self.two(Op::Sbc, HL, DE);
            }
            And | Or | Xor => [(H, D), (L, E)].into_iter().for_each(|(own, other)| self.logic(op, own, other.into())),
            // These two keep BC.
            Multiply => self.transfer(Op::Call, None, runtime("multiply")),
            Shift => self.transfer(Op::Call, None, runtime("shift")),
            Div | Mod => self.call(Callee::Runtime(if op == Div { "divide" } else { "modulo" }), &[]),
            _ => unreachable!("no dialect for the Z80 has {op:?}"),
        }
    }

    fn logic(&mut self, op: BinaryOp, half: Reg, operand: Arg) {
        match (op, operand) {
            (And, Arg::Number(0xFF)) | (Or | Xor, Arg::Number(0)) => {}
            (And, Arg::Number(0)) | (Or, Arg::Number(0xFF)) => self.ld(half, operand),
            _ => {
                self.ld(A, half);
                self.one(
                    if op == And {
                        Op::And
                    } else if op == Or {
                        Op::Or
                    } else {
                        Op::Xor
                    },
                    operand,
                );
                self.ld(half, A);
            }
        }
    }

    pub(super) fn add_constant(&mut self, constant: i16) {
        if constant.unsigned_abs() > 3 {
            self.ld(DE, number(constant));
            return self.two(Op::Add, HL, DE);
        }
        (0..constant.abs()).for_each(|_| self.one(if constant > 0 { Op::Inc } else { Op::Dec }, HL));
    }

    fn with_constant(&mut self, op: BinaryOp, constant: i16) {
        match op {
            Add => self.add_constant(constant),
            Multiply => {
                self.multiply_by(constant.unsigned_abs());
                if constant < 0 {
                    self.transfer(Op::Call, None, runtime("negate"));
                }
            }
            Shift if constant >= 0 => self.multiply_by(1_u16.checked_shl(constant as u32).unwrap_or(0)),
            Shift => self.shift_right(Op::Srl, constant.unsigned_abs().min(16)),
            // The quotient is cut towards zero, so a negative number is rounded up first.
            Div => {
                let positive = self.out.new_label();
                self.two(Op::Bit, Arg::Code(7), H);
                self.skip_if(Z, positive);
                self.add_constant(constant - 1);
                self.place(positive);
                self.shift_right(Op::Sra, constant.ilog2() as u16);
            }
            _ => [H, L]
                .into_iter()
                .zip(constant.to_be_bytes())
                .for_each(|(half, byte)| self.logic(op, half, number(byte.into()))),
        }
    }

    /// By doubling and adding, from the top bit down.
    fn multiply_by(&mut self, factor: u16) {
        if factor == 0 {
            return self.ld(HL, number(0));
        }
        if factor.trailing_zeros() >= 8 {
            self.multiply_by(factor >> 8);
            self.ld(H, L);
            return self.ld(L, number(0));
        }
        if !factor.is_power_of_two() {
            self.copy_pair(DE, HL);
        }
        for bit in (0..factor.ilog2()).rev() {
            self.two(Op::Add, HL, HL);
            if factor >> bit & 1 != 0 {
                self.two(Op::Add, HL, DE);
            }
        }
    }

    fn shift_right(&mut self, op: Op, mut count: u16) {
        while op == Op::Srl && count >= 8 {
            self.ld(L, H);
            self.ld(H, number(0));
            count -= 8;
        }
        for _ in 0..count {
            self.one(op, H);
            self.one(Op::Rr, L);
        }
    }

    fn call(&mut self, callee: Callee, arguments: &[Word]) {
        let waits = |n: &usize| *n < ARGUMENTS.len() && self.can_wait(&arguments[*n], &arguments[n + 1..]);
        let (late, early): (Vec<usize>, Vec<usize>) = (0..arguments.len()).partition(waits);
        for (done, &n) in early.iter().enumerate() {
            if done > 0 {
                self.one(Op::Push, HL);
            }
            self.evaluate(&arguments[n]);
        }
        let kept = self.in_bc;
        self.in_bc.take_if(|_| early.contains(&2));
        for (done, &n) in early.iter().rev().enumerate() {
            match (ARGUMENTS.get(n), done) {
                (Some(&pair), 0) => self.copy_pair(pair, HL),
                (Some(&pair), _) => self.one(Op::Pop, pair),
                (None, _) => {
                    if done > 0 {
                        self.one(Op::Pop, HL);
                    }
                    self.ld_to(further_argument(n), HL);
                }
            }
        }
        late.into_iter().for_each(|n| self.fetch(ARGUMENTS[n], &arguments[n]));
        match callee {
            Callee::Routine(routine) => self.transfer(Op::Call, None, self.out.label(Named::Entry(routine))),
            Callee::Runtime(name) => self.transfer(Op::Call, None, runtime(name)),
            Callee::Indirect(_) => unreachable!("NASCOM Pascal passes no routines"),
            Callee::Copy => self.bare(&[Op::Ldir]),
        }
        self.in_bc = None;
        kept.into_iter().for_each(|slot| self.fetch(BC, &Word::Get(slot)));
        self.in_bc = kept;
    }
}

/// Whether there is a quicker way than the general one to apply `op` with this operand.
fn is_quick(op: BinaryOp, operand: &Word) -> bool {
    match (op, operand) {
        (Div, &Word::Const(divisor)) => divisor > 0 && (divisor as u16).is_power_of_two(),
        _ => matches!(op, Add | Multiply | Shift | And | Or | Xor),
    }
}
