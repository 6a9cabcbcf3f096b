//! Relations, as branches and as values.

use isa::asm::Label;
use isa::m6502::Op::*;

use super::Generator;
use super::operands::{Operand, constant};
use crate::ir::Word;
use crate::typed::BinaryOp::{self, Equal, Greater, Less, LessEqual, NotEqual};

/// Against a bound as large as this, the high byte usually decides.
const LARGE: u16 = 0x200;

impl Generator<'_, '_> {
    /// Jumps if the word's being other than zero is as `sense` says.
    pub(super) fn branch(&mut self, test: &Word, sense: bool, target: Label) {
        let (op, (left, right, is_unsigned)) = match test {
            Word::Binary(op, left, right) if op.is_relation() => (*op, Word::unbiased(left, right)),
            _ => (NotEqual, (test.clone(), Word::Const(0), false)),
        };
        let (used, (left, right)) = (self.used, self.pair(&left, &right));
        self.compare(if sense { op } else { op.negated() }, left, right, is_unsigned, target);
        self.used = used;
    }

    pub(super) fn truth(&mut self, test: &Word, to: Operand) {
        let (fails, done) = (self.out.new_label(), self.out.new_label());
        self.branch(test, false, fails);
        self.byte(Lda, constant(1), 0);
        self.go(Bne, done);
        self.place(fails);
        self.byte(Lda, constant(0), 0);
        self.place(done);
        self.bytewise([constant(0); 2], to, |own, n| {
            if n == 1 {
                own.byte(Lda, constant(0), 0)
            }
        });
    }

    /// Jumps if the relation holds.
    pub(super) fn compare(&mut self, op: BinaryOp, left: Operand, right: Operand, is_unsigned: bool, target: Label) {
        let greatest = if is_unsigned { 0xFFFF } else { 0x7FFF };
        match (op, right.known()) {
            (Equal | NotEqual, _) => self.equality(op == Equal, left, right, target),
            (Greater | LessEqual, Some(bound)) if bound != greatest => {
                self.order(op == LessEqual, left, constant(bound.wrapping_add(1)), is_unsigned, target)
            }
            (Greater | LessEqual, _) => self.order(op == Greater, right, left, is_unsigned, target),
            _ => self.order(op == Less, left, right, is_unsigned, target),
        }
    }

    fn compare_bytes(&mut self, left: Operand, right: Operand, n: u8) {
        self.byte(Lda, left, n);
        self.byte(Cmp, right, n);
    }

    fn equality(&mut self, if_equal: bool, left: Operand, right: Operand, target: Label) {
        let (branch, past) = (if if_equal { Beq } else { Bne }, self.out.new_label());
        if right.known() == Some(0) {
            self.byte(Lda, left, 0);
            if !left.is_byte() {
                self.byte(Ora, left, 1);
            }
            return self.go(branch, target);
        }
        self.compare_bytes(left, right, 0);
        if !(left.is_byte() && right.is_byte()) {
            self.go(Bne, if if_equal { past } else { target });
            self.compare_bytes(left, right, 1);
        }
        self.go(branch, target);
        self.place(past);
    }

    fn order(&mut self, if_less: bool, left: Operand, right: Operand, is_unsigned: bool, target: Label) {
        let (by_carry, by_sign, past) =
            (if if_less { Bcc } else { Bcs }, if if_less { Bmi } else { Bpl }, self.out.new_label());
        let (less, not_less) = if if_less { (target, past) } else { (past, target) };
        match right.known() {
            _ if left.is_byte() && right.is_byte() => self.compare_bytes(left, right, 0),
            Some(0) if !is_unsigned => {
                self.byte(Lda, left, 1);
                return self.go(by_sign, target);
            }
            Some(bound) if is_unsigned && bound & 0xFF == 0 => self.compare_bytes(left, right, 1),
            Some(LARGE..0x8000) => {
                self.byte(Lda, left, 1);
                if !is_unsigned {
                    self.go(Bmi, less);
                }
                self.byte(Cmp, right, 1);
                self.go(Bcc, less);
                self.go(Bne, not_less);
                self.compare_bytes(left, right, 0);
            }
            _ => {
                self.compare_bytes(left, right, 0);
                self.byte(Lda, left, 1);
                self.byte(Sbc, right, 1);
                if !is_unsigned {
                    self.go(Bvc, past);
                    self.byte(Eor, constant(0x80), 0);
                    self.out.place(past);
                    return self.go(by_sign, target);
                }
            }
        }
        self.go(by_carry, target);
        self.place(past);
    }
}
