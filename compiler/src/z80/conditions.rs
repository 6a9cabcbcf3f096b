//! Tests, which leave their answer in the flags, and CASE.

use isa::asm::Label;
use isa::z80::Reg::{A, AtHL, C, D, DE, E, H, HL, L, M, NC, NZ, PO, Z};
use isa::z80::{Arg, Op, Reg};

use super::{Generator, number};
use crate::ir::{self, Word};
use crate::typed::BinaryOp::{self, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};

/// A table of jumps is used for at least so many cases, if they fill a third of it.
const FEWEST_IN_A_TABLE: usize = 5;

impl Generator<'_> {
    /// Gives the condition that holds if `test` is other than zero.
    pub(super) fn condition(&mut self, test: &Word) -> Reg {
        let (op, left, right) = match test {
            Word::Binary(op, left, right) if op.is_relation() => (*op, &**left, &**right),
            _ => (NotEqual, test, &Word::Const(0)),
        };
        if let Word::Const(constant) = *right
            && (constant < i16::MAX || !matches!(op, LessEqual | Greater))
        {
            self.evaluate(left);
            return self.compare_with(op, constant);
        }
        let op = if self.either_way(left, right) { op } else { op.mirrored() };
        if matches!(op, Equal | NotEqual) {
            self.one(Op::Or, A);
            self.two(Op::Sbc, HL, DE);
            return if op == Equal { Z } else { NZ };
        }
        // The sign of the difference is wrong if it overflowed.
        let ([high, low], [other_high, other_low]) =
            if matches!(op, Less | GreaterEqual) { ([H, L], [D, E]) } else { ([D, E], [H, L]) };
        let (right_sign, in_hl) = (self.out.new_label(), self.in_hl);
        self.ld(A, low);
        self.one(Op::Sub, other_low);
        self.ld(A, high);
        self.two(Op::Sbc, A, other_high);
        self.skip_if(PO, right_sign);
        self.one(Op::Xor, number(0x80));
        self.place(right_sign);
        self.in_hl = in_hl;
        if matches!(op, Less | Greater) { M } else { M.opposite() }
    }

    /// Leaves HL as it is.
    fn compare_with(&mut self, op: BinaryOp, constant: i16) -> Reg {
        let holds = match (op, constant) {
            (NotEqual | GreaterEqual | Greater, _) => return self.compare_with(op.negated(), constant).opposite(),
            (LessEqual, _) => return self.compare_with(Less, constant + 1),
            (Less, 0) => {
                self.two(Op::Bit, Arg::Code(7), H);
                return NZ;
            }
            (Less, _) => C,
            _ => Z,
        };
        let [high, low] = constant.to_be_bytes().map(i16::from);
        self.ld(A, L);
        if holds == C {
            // With both sign bits flipped, the order is that of unsigned numbers.
            self.one(Op::Sub, number(low));
            self.ld(A, H);
            self.bare(&[Op::Rla, Op::Ccf, Op::Rra]);
            self.two(Op::Sbc, A, number(high ^ 0x80));
            return holds;
        }
        if low != 0 {
            self.one(Op::Xor, number(low));
        }
        if high == 0 {
            self.one(Op::Or, H);
        } else {
            self.ld(E, A);
            self.ld(A, H);
            self.one(Op::Xor, number(high));
            self.one(Op::Or, E);
        }
        holds
    }

    /// Sets the carry if HL is below `count`, and leaves HL as it is.
    pub(super) fn subtract_from_hl(&mut self, count: u16) {
        self.ld(A, L);
        self.one(Op::Sub, Arg::Number(count & 0xFF));
        self.ld(A, H);
        self.two(Op::Sbc, A, Arg::Number(count >> 8));
    }

    /// A relation as a value.
    pub(super) fn truth(&mut self, relation: &Word) {
        let (holds, done) = (self.condition(relation), self.out.new_label());
        self.ld(HL, number(0));
        self.skip_if(holds.opposite(), done);
        self.one(Op::Dec, HL);
        self.place(done);
    }

    pub(super) fn switch(&mut self, selector: &Word, cases: &[(i16, ir::Label)], otherwise: ir::Label) {
        let cases: Vec<(i16, Label)> = cases.iter().map(|&(value, label)| (value, self.label_of(label))).collect();
        self.evaluate(selector);
        self.select(&cases, self.label_of(otherwise));
    }

    /// By a table if the cases are dense, and otherwise by halving them until they are few.
    fn select(&mut self, cases: &[(i16, Label)], otherwise: Label) {
        if cases.len() < FEWEST_IN_A_TABLE || !self.optimises() {
            for &(value, label) in cases {
                let equal = self.compare_with(Equal, value);
                self.skip_if(equal, label);
            }
            return self.transfer(Op::Jp, None, otherwise);
        }
        let (first, last) = (cases[0].0, cases[cases.len() - 1].0);
        let table = self.out.new_label();
        if usize::from(last.abs_diff(first)) >= 3 * cases.len() {
            let (lower, upper) = cases.split_at(cases.len() / 2);
            let below = self.compare_with(Less, upper[0].0);
            self.skip_if(below.opposite(), table);
            self.select(lower, otherwise);
            self.place(table);
            return self.select(upper, otherwise);
        }
        self.add_constant(first.wrapping_neg());
        self.subtract_from_hl(last.abs_diff(first) + 1);
        self.skip_if(NC, otherwise);
        // Each entry is a JP, so that the table reads as code.
        self.copy_pair(DE, HL);
        self.two(Op::Add, HL, HL);
        self.two(Op::Add, HL, DE);
        self.ld_address(DE, table.plus(0));
        self.two(Op::Add, HL, DE);
        self.one(Op::Jp, AtHL);
        self.place(table);
        for value in first..=last {
            self.transfer(
                Op::Jp,
                None,
                cases.binary_search_by_key(&value, |case| case.0).map_or(otherwise, |found| cases[found].1),
            );
        }
    }
}
