//! What each operator comes to, by the type of its operands.

use isa::Trap;

use super::expressions::{Pass, calls_a_routine};
use super::{Lowering, address_of, is_word};
use crate::ir::{Callee, Width, Word};
use crate::typed::BinaryOp::{self, *};
use crate::typed::{Expr, ExprKind, UnaryOp};
use crate::types::Type;

impl Lowering<'_> {
    /// `word` is the value of a word, or the address of a long.
    pub(super) fn low_word(&self, word: Word, ty: &Type) -> Word {
        if ty.is_long() {
            Word::Load(Width::Word, Box::new(word.plus(2 * i16::from(self.dialect.is_big_endian()))))
        } else {
            word
        }
    }

    /// As a variable of type `ty` would hold it.
    pub(super) fn narrow(&self, word: Word, ty: &Type) -> Word {
        if self.dialect.size(ty) == 1 { Word::binary(And, word, Word::Const(0xFF)) } else { word }
    }

    /// An operator whose result is a word. Its operands are of type `ty`. What is no word is
    /// compared by the runtime, which gives the sign of the difference.
    pub(super) fn operate(&mut self, op: BinaryOp, left: Word, right: Word, ty: &Type) -> Word {
        let name = match (op, ty) {
            (In, _) => return self.runtime("set_has", vec![left, right]),
            _ if is_word(ty) => return self.on_words(op, left, right, ty),
            (LessEqual, Type::Set(_)) => return self.runtime("set_within", vec![left, right]),
            (GreaterEqual, Type::Set(_)) => return self.runtime("set_within", vec![right, left]),
            (_, Type::String(_)) => "string_compare",
            (_, Type::Real) => "real_compare",
            (_, Type::Long) => "long_compare",
            (_, Type::LongWord) => "long_compare_unsigned",
            _ => "bytes_compare",
        };
        // A sign is the quickest thing to test.
        let swaps = matches!(op, Greater | LessEqual) && left.is_pure() && right.is_pure();
        let (op, mut operands) = if swaps { (op.mirrored(), vec![right, left]) } else { (op, vec![left, right]) };
        operands.extend((name == "bytes_compare").then(|| Word::Const(self.dialect.size(ty) as i16)));
        Word::binary(op, self.runtime(name, operands), Word::Const(0))
    }

    fn on_words(&mut self, op: BinaryOp, left: Word, right: Word, ty: &Type) -> Word {
        let may_be_zero = matches!(op, Div | Mod)
            && self.is_standard()
            && self.checks_at_all()
            && !matches!(right, Word::Const(n) if n != 0);
        let right = if may_be_zero { Word::Guard(Box::new(right), Trap::Division) } else { right };
        match (op, &right) {
            (Add | Subtract | Multiply | ShiftLeft, _) => self.narrow(Word::binary(op, left, right), ty),
            _ if !ty.is_unsigned_word() => Word::binary(op, left, right),
            (Div, &Word::Const(n)) if n.count_ones() == 1 => {
                Word::binary(ShiftRight, left, Word::Const(n.trailing_zeros() as i16))
            }
            (Mod, &Word::Const(n)) if n.count_ones() == 1 => Word::binary(And, left, Word::Const(n.wrapping_sub(1))),
            (Div | Mod, _) => {
                self.runtime(if op == Div { "divide_unsigned" } else { "modulo_unsigned" }, vec![left, right])
            }
            (Less | LessEqual | Greater | GreaterEqual, _) => Word::binary(op, left.biased(), right.biased()),
            _ => Word::binary(op, left, right),
        }
    }

    /// A call that puts a result which is no word at `into`.
    pub(super) fn unary_into(&mut self, op: UnaryOp, operand: &Expr, into: Word) -> Word {
        let value = self.value(operand);
        let name = match (op, operand.ty.base()) {
            (UnaryOp::Float, Type::Word) => "real_of_word",
            (UnaryOp::Float, Type::Long) => "real_of_long",
            (UnaryOp::Float, Type::LongWord) => "real_of_unsigned",
            (UnaryOp::Float, _) => "real_float",
            (UnaryOp::Retype, ty) if ty.is_long() => {
                return Word::Call(Callee::Copy, vec![value, into, Word::Const(4)]);
            }
            (UnaryOp::Retype, Type::Integer) => "long_of_integer",
            (UnaryOp::Retype, _) => "long_of_word",
            _ => "real_negate",
        };
        self.runtime(name, vec![value, into])
    }

    /// The same. In NASCOM Pascal the call gives `into` back, so that a run of operations, such as a
    /// polynomial, works in one place, and each hands its address to the next.
    pub(super) fn binary_into(&mut self, op: BinaryOp, left: &Expr, right: &Expr, into: Word) -> Word {
        let (name, in_place) = routine_for(op, &left.ty);
        let is_plain =
            |expr: &Expr| matches!(expr.kind, ExprKind::Constant(_) | ExprKind::Variable(_)) && !self.is_standard();
        let swaps = matches!(op, Add | Multiply) && is_plain(left) && !calls_a_routine(right);
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let (ExprKind::Binary(inner, a, b), true) = (&left.kind, is_plain(right)) else {
            let [a, b] = self.pair((left, Pass::Value), (right, Pass::Value));
            return self.runtime(name, vec![a, b, into]);
        };
        let is_temporary = self.busy.iter().any(|&slot| into == address_of(slot));
        let room = if is_temporary { into.clone() } else { self.room_for(&left.ty) };
        let mut arguments = vec![self.binary_into(*inner, a, b, room), self.value(right)];
        arguments.extend((!is_temporary).then_some(into));
        self.runtime(if is_temporary { in_place } else { name }, arguments)
    }
}

/// With the one that leaves its result in its first operand, if there is one.
fn routine_for(op: BinaryOp, ty: &Type) -> (&'static str, &'static str) {
    let name = match (ty, op) {
        (Type::Real, Add) => return ("real_add", "real_add_in_place"),
        (Type::Real, Subtract) => return ("real_subtract", "real_subtract_in_place"),
        (Type::Real, Multiply) => return ("real_multiply", "real_multiply_in_place"),
        (Type::Real, _) => return ("real_divide", "real_divide_in_place"),
        (Type::Set(_), Add) => "set_union",
        (Type::Set(_), Subtract) => "set_difference",
        (Type::Set(_), _) => "set_intersection",
        (Type::LongWord, Div) => "long_divide_unsigned",
        (Type::LongWord, Mod) => "long_modulo_unsigned",
        (_, Div) => "long_divide",
        (_, Mod) => "long_modulo",
        (_, Add) => "long_add",
        (_, Subtract) => "long_subtract",
        (_, Multiply) => "long_multiply",
        (_, And) => "long_and",
        (_, Or) => "long_or",
        (_, Xor) => "long_xor",
        (_, ShiftLeft) => "long_shift_left",
        _ => "long_shift_right",
    };
    (name, name)
}
