//! Boolean expressions as jumps.

use isa::mcs48::Op;

use super::code::{Item, Label, Test};
use super::operands::{ADD, ADDC, Source, XRL, byte};
use super::{Device, Generator};
use crate::typed::{BinaryOp, Expr, ExprKind, UnaryOp};

/// What is left to do to learn whether an expression is true.
#[derive(Clone, Copy)]
pub enum Condition {
    Known(bool),
    /// It has the given value exactly when the test would jump.
    When(Test, bool),
}

impl Condition {
    fn when(op: Op, value: bool) -> Condition {
        Condition::When(Test { op, field: 0 }, value)
    }

    fn bit(field: u8) -> Condition {
        Condition::When(Test { op: Op::Jb, field }, true)
    }

    fn not(self) -> Condition {
        match self {
            Condition::Known(value) => Condition::Known(!value),
            Condition::When(test, value) => Condition::When(test, !value),
        }
    }
}

impl Generator<'_> {
    pub(super) fn condition(&mut self, expr: &Expr) -> Condition {
        match (&expr.kind, self.device_of(expr)) {
            (ExprKind::Constant(_), _) => Condition::Known(byte(expr).is_some_and(|value| value & 1 != 0)),
            (ExprKind::Unary(UnaryOp::Not, operand), _) => self.condition(operand).not(),
            (ExprKind::Binary(BinaryOp::Bit, left, bit), _) => {
                self.evaluate(left);
                Condition::bit(byte(bit).unwrap_or(0))
            }
            (ExprKind::Binary(op, left, right), _) if op.is_relation() => self.relation(*op, left, right),
            (_, Some(Device::Carry)) => Condition::when(Op::Jc, true),
            (_, Some(Device::Flag0)) => Condition::when(Op::Jf0, true),
            (_, Some(Device::Flag1)) => Condition::when(Op::Jf1, true),
            (_, Some(Device::Int)) => Condition::when(Op::Jni, false),
            (_, Some(Device::T0)) => Condition::when(Op::Jt0, true),
            (_, Some(Device::T1)) => Condition::when(Op::Jt1, true),
            (_, Some(Device::TimerFlag)) => Condition::when(Op::Jtf, true),
            _ => {
                match self.place_of(expr) {
                    Some(place) => self.load(expr, place),
                    None => self.evaluate(expr),
                }
                Condition::bit(self.bit_of(expr).unwrap_or(0))
            }
        }
    }

    pub(super) fn relation(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Condition {
        // Either order will do for two cells of RAM, and `<` is shorter than `>`.
        let is_long = matches!(op, BinaryOp::Greater | BinaryOp::LessEqual) && byte(right).is_none();
        if self.is_direct(left) && self.is_direct(right) && (is_long || byte(left).is_some()) && byte(right).is_none() {
            let source = self.operands(right, left);
            return self.compare(op.mirrored(), source);
        }
        let source = self.operands(left, right);
        self.compare(op, source)
    }

    /// Compares A with `source`, unsigned. The chip has no subtraction, so a complement is added.
    pub(super) fn compare(&mut self, op: BinaryOp, source: Source) -> Condition {
        match (op, source) {
            (_, Source::Swapped) => self.compare(op.mirrored(), Source::Register(1)),
            (BinaryOp::NotEqual, _) => self.compare(BinaryOp::Equal, source).not(),
            (BinaryOp::GreaterEqual, _) => self.compare(BinaryOp::Less, source).not(),
            (BinaryOp::LessEqual, _) => self.compare(BinaryOp::Greater, source).not(),
            (BinaryOp::Equal, _) => {
                if source != Source::Data(0) {
                    self.apply(XRL, source);
                }
                Condition::when(Op::Jz, true)
            }
            (BinaryOp::Less, Source::Data(0)) => Condition::Known(false),
            (BinaryOp::Less, Source::Data(limit)) => self.compare(BinaryOp::Greater, Source::Data(limit - 1)).not(),
            (BinaryOp::Less, _) => {
                self.op(Op::CplA);
                self.apply(ADD, source);
                Condition::when(Op::Jc, true)
            }
            (_, Source::Data(0)) => Condition::when(Op::Jnz, true),
            (_, Source::Data(0x7F)) => Condition::bit(7),
            (_, Source::Data(limit)) => {
                self.with(Op::AddData, !limit);
                Condition::when(Op::Jc, true)
            }
            _ => {
                self.ops(&[Op::CplA, Op::ClrC, Op::CplC]);
                self.apply(ADDC, source);
                Condition::when(Op::Jc, false)
            }
        }
    }

    /// Goes to `target` if `condition` has the value `wanted`.
    pub(super) fn branch(&mut self, condition: Condition, wanted: bool, target: Label) {
        match condition {
            Condition::Known(value) if value == wanted => self.jump(target),
            Condition::Known(_) => {}
            Condition::When(test, value) if value == wanted => self.jump_if(test.op, test.field, target),
            Condition::When(Test { op: Op::Jb, field }, _) => {
                self.op(Op::CplA);
                self.jump_if(Op::Jb, field, target);
            }
            Condition::When(test, _) => match test.op.opposite() {
                Some(op) => self.jump_if(op, 0, target),
                None => self.items.push(Item::Branch { test, taken: false, target }),
            },
        }
    }

    /// Puts the value of `condition` in bit 0 of A.
    pub(super) fn materialise(&mut self, condition: Condition) {
        let (test, value) = match condition {
            Condition::Known(value) => return self.load_constant(value.into()),
            Condition::When(test, value) => (test, value),
        };
        let inverted = match test.op {
            Op::Jb => {
                self.rotate_left(8 - test.field);
                !value
            }
            Op::Jc => {
                self.op(Op::Rlc);
                !value
            }
            Op::Jz | Op::Jnz => {
                self.with(Op::AddData, 0xFF);
                self.op(Op::Rlc);
                value == (test.op == Op::Jz)
            }
            _ => {
                let done = self.label();
                self.load_constant(value.into());
                self.jump_if(test.op, 0, done);
                self.op(Op::CplA);
                self.place(done);
                false
            }
        };
        if inverted {
            self.op(Op::CplA);
        }
    }
}
