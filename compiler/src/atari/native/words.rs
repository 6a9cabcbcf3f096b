//! Arithmetic, checks and calls.

use isa::Trap;
use isa::atari::map::{self, FP, LIVE, RESULT, SCRATCH, WORK};
use isa::m6502::{Op, Op::*};

use super::Generator;
use super::operands::{Operand, at, constant};
use crate::assembly::Named;
use crate::ir::{Base, Callee, Width, Word};
use crate::typed::BinaryOp::{self, Add, Div, Less, Mod, Multiply, NotEqual, ShiftLeft, ShiftRight, Subtract};

/// A constant factor with no more ones than this is shifts and adds.
const FEW_ONES: u32 = 3;

/// The word and the number of the byte, if `word` is just one byte of another.
fn half(word: &Word) -> Option<(&Word, u8)> {
    match word {
        Word::Binary(_, whole, _) if matches!(**whole, Word::Address(..)) => None,
        Word::Binary(BinaryOp::And, whole, mask) if **mask == Word::Const(0xFF) => Some((whole, 0)),
        Word::Binary(ShiftRight, whole, count) if **count == Word::Const(8) => Some((whole, 1)),
        _ => None,
    }
}

impl Generator<'_, '_> {
    pub(super) fn evaluate(&mut self, word: &Word, to: Operand) {
        let used = self.used;
        match word {
            &Word::Address(Base::Frame, offset) => self.add(at(FP), constant(offset as u16), to),
            Word::Binary(op, ..) if op.is_relation() => self.truth(word, to),
            Word::Binary(op, left, right) if half(word).is_none() => {
                let (left, right) = self.pair(left, right);
                self.operate(*op, left, right, to);
            }
            _ => {
                let from = self.operand(word);
                self.copy(from, to);
            }
        }
        self.used = used;
    }

    /// Where its value is, having taken one temporary at most.
    pub(super) fn operand(&mut self, word: &Word) -> Operand {
        match word {
            _ if let Some(number) = self.out.fixed(word) => Operand::Immediate(number),
            _ if let Some((whole, n)) = half(word) => self.operand(whole).half(n).expect("it is no address"),
            Word::Address(Base::Frame, 0) => at(FP),
            Word::Get(slot) => {
                let (width, address) = self.out.slot(*slot);
                self.place_at(&address, width)
            }
            Word::Load(width, address) => self.place_at(address, *width),
            Word::Check(value, count, trap) => {
                self.require(value, Less, *count, if *trap == Trap::Index { "bad_index" } else { "bad_value" })
            }
            Word::Guard(divisor, Trap::Division) => self.require(divisor, NotEqual, 0, "bad_divisor"),
            Word::Guard(pointer, _) => {
                let pointer = self.pointer(pointer);
                self.byte(Lda, Operand::Through(pointer, 0, Width::Byte), 0);
                self.byte(Cmp, constant(LIVE.into()), 0);
                let past = self.out.new_label();
                self.go(Beq, past);
                self.byte(Ldx, constant(pointer), 0);
                self.call_runtime("bad_pointer");
                self.place(past);
                self.y = Some(0);
                at(pointer)
            }
            Word::Call(callee, arguments) => self.call(*callee, arguments),
            _ => {
                let is_truth = matches!(word, Word::Binary(op, ..) if op.is_relation());
                let own = Operand::At(self.spare().into(), if is_truth { Width::Byte } else { Width::Word });
                self.evaluate(word, own);
                self.used += 1;
                own
            }
        }
    }

    fn require(&mut self, word: &Word, relation: BinaryOp, bound: u16, otherwise: &str) -> Operand {
        let (value, past) = (self.operand(word), self.out.new_label());
        self.compare(relation, value, constant(bound), true, past);
        self.call_runtime(otherwise);
        self.place(past);
        value
    }

    /// `to` may be either operand.
    fn operate(&mut self, op: BinaryOp, left: Operand, right: Operand, to: Operand) {
        let is_quick = self.out.job.options.optimise;
        match (op, right.known()) {
            (Add, _) => self.add(left, right, to),
            (Subtract, _) => self.combine(Some(Sec), Sbc, left, right, to),
            (BinaryOp::And, _) => self.combine(None, And, left, right, to),
            (BinaryOp::Or, _) => self.combine(None, Ora, left, right, to),
            (BinaryOp::Xor, _) => self.combine(None, Eor, left, right, to),
            (ShiftLeft | ShiftRight, Some(count)) => self.shift(op, left, count, to),
            (Multiply, Some(factor @ 1..)) if is_quick && factor.count_ones() <= FEW_ONES => {
                self.scale(left, factor, to)
            }
            (Div | Mod, Some(divisor @ ..0x8000)) if is_quick && divisor.is_power_of_two() => {
                let (negative, done) = (self.out.new_label(), self.out.new_label());
                self.byte(Lda, left, 1);
                self.go(Bmi, negative);
                if op == Div {
                    self.shift(ShiftRight, left, divisor.ilog2() as u16, to)
                } else {
                    self.combine(None, And, left, constant(divisor - 1), to)
                }
                self.go(Jmp, done);
                self.place(negative);
                self.by_runtime(if op == Div { "divide" } else { "modulo" }, left, right, to);
                self.place(done);
            }
            (Multiply, _) => self.by_runtime("multiply", left, right, to),
            (Div, _) => self.by_runtime("divide", left, right, to),
            (Mod, _) => self.by_runtime("modulo", left, right, to),
            _ => self.by_runtime(if op == ShiftLeft { "shift_left" } else { "shift_right" }, left, right, to),
        }
    }

    fn by_runtime(&mut self, name: &str, left: Operand, right: Operand, to: Operand) {
        self.copy(left, at(WORK[0]));
        self.copy(right, at(WORK[1]));
        self.call_runtime(name);
        self.copy(at(WORK[0]), to);
    }

    fn combine(&mut self, first: Option<Op>, op: Op, left: Operand, right: Operand, to: Operand) {
        first.into_iter().for_each(|op| self.bare(op));
        self.bytewise([left, right], to, |own, n| match (op, right.known_byte(n)) {
            (And, Some(0)) => own.byte(Lda, right, n),
            (And, Some(0xFF)) | (Ora | Eor, Some(0)) => own.byte(Lda, left, n),
            _ => {
                own.byte(Lda, left, n);
                own.byte(op, right, n);
            }
        });
    }

    pub(super) fn add(&mut self, left: Operand, right: Operand, to: Operand) {
        let (is_in_place, past) = (left == to && matches!(to, Operand::At(_, Width::Word)), self.out.new_label());
        match right.known() {
            Some(0) => return self.copy(left, to),
            Some(1) if is_in_place => {
                self.byte(Inc, to, 0);
                self.go(Bne, past);
                self.byte(Inc, to, 1);
            }
            Some(0xFFFF) if is_in_place => {
                self.byte(Lda, to, 0);
                self.go(Bne, past);
                self.byte(Dec, to, 1);
                self.out.place(past);
                return self.byte(Dec, to, 0);
            }
            _ if is_in_place && right.is_byte() => {
                self.combine(Some(Clc), Adc, left, right, to.half(0).unwrap_or(to));
                self.go(Bcc, past);
                self.byte(Inc, to, 1);
            }
            _ => return self.combine(Some(Clc), Adc, left, right, to),
        }
        self.out.place(past);
    }

    pub(super) fn shift(&mut self, op: BinaryOp, from: Operand, count: u16, to: Operand) {
        // Bits go out of the first byte and into the second.
        let (first, second, out, into) = if op == ShiftLeft { (0, 1, Asl, Rol) } else { (1, 0, Lsr, Ror) };
        match count {
            0 => self.copy(from, to),
            1 if op == ShiftLeft => self.bytewise([from; 2], to, |own, n| {
                own.byte(Lda, from, n);
                own.bare([out, into][usize::from(n)]);
            }),
            16.. => self.copy(constant(0), to),
            8.. => {
                self.byte(Lda, from, first);
                (8..count).for_each(|_| self.bare(out));
                self.byte(Sta, to, second);
                self.byte(Lda, constant(0), 0);
                self.byte(Sta, to, first);
            }
            _ => {
                self.byte(Lda, from, second);
                self.byte(Sta, at(SCRATCH), 0);
                self.byte(Lda, from, first);
                for _ in 0..count {
                    self.bare(out);
                    self.byte(into, at(SCRATCH), 0);
                }
                self.byte(Sta, to, first);
                self.byte(Lda, at(SCRATCH), 0);
                self.byte(Sta, to, second);
            }
        }
    }

    /// By Horner's rule, from the highest bit of `factor` down.
    fn scale(&mut self, value: Operand, factor: u16, to: Operand) {
        let (mut total, mut last) = (value, factor.ilog2() as u16);
        for bit in (0..last).rev().filter(|bit| factor >> bit & 1 == 1) {
            self.shift(ShiftLeft, total, last - bit, at(WORK[0]));
            (total, last) = (at(WORK[0]), bit);
            self.add(total, value, total);
        }
        self.shift(ShiftLeft, total, last, to);
    }

    fn call(&mut self, callee: Callee, arguments: &[Word]) -> Operand {
        let used = self.used;
        match (callee, arguments) {
            (Callee::Runtime(name @ ("divide_unsigned" | "modulo_unsigned")), [left, right]) => {
                let (left, right) = self.pair(left, right);
                self.by_runtime(name, left, right, at(RESULT));
            }
            (Callee::Copy, [from, to, Word::Const(4)]) if !from.has_call() && !to.has_call() => {
                let places = [from, to].map(|address| match address {
                    Word::Address(Base::Frame, ..0 | 0xFC..) => Operand::Through(self.pointer(address), 0, Width::Word),
                    _ => self.place_at(address, Width::Word),
                });
                let upper = places.map(|place| match place {
                    Operand::Through(pointer, offset, width) => Operand::Through(pointer, offset + 2, width),
                    Operand::At(address, width) => Operand::At(address.plus(2), width),
                    Operand::Immediate(_) => place,
                });
                [places, upper].into_iter().for_each(|[from, to]| self.copy(from, to));
            }
            _ => {
                self.pass(arguments, matches!(callee, Callee::Indirect(_)));
                match callee {
                    Callee::Routine(routine) => self.go(Jsr, self.out.label(Named::Entry(routine))),
                    Callee::Runtime(name) => self.call_runtime(name),
                    Callee::Copy => self.call_runtime("move"),
                    Callee::Indirect(_) => self.call_runtime("call_indirect"),
                }
            }
        }
        self.used = used;
        at(RESULT)
    }

    /// Those that come before a call wait on the stack, since it would use their places.
    fn pass(&mut self, arguments: &[Word], ends_in_address: bool) {
        let place = |n: usize| at(if ends_in_address && n + 1 == arguments.len() { WORK[0] } else { map::argument(n) });
        let last_call = arguments.iter().rposition(Word::has_call).unwrap_or(0);
        let (waiting, direct): (Vec<usize>, Vec<usize>) =
            (0..arguments.len()).partition(|&n| n < last_call && self.out.fixed(&arguments[n]).is_none());
        waiting.iter().for_each(|&n| self.push(&arguments[n]));
        let (early, late) = direct.split_at(direct.partition_point(|&n| n < last_call));
        late.iter().chain(early).for_each(|&n| self.evaluate(&arguments[n], place(n)));
        waiting.iter().rev().for_each(|&n| self.pull(place(n)));
    }
}
