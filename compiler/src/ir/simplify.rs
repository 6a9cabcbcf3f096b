//! Folds constants, and gathers those of a sum at its end, where an address can absorb them.

use super::{Op, Word};
use crate::Dialect;
use crate::typed::BinaryOp::{
    self, Add, And, Div, Equal, Multiply, NotEqual, Or, Shift, ShiftLeft, ShiftRight, Subtract, Xor,
};
use crate::types::Type;
use crate::value::Value;

pub fn simplify(code: &mut [Op], dialect: &Dialect) {
    code.iter_mut().flat_map(Op::words_mut).for_each(|word| rewrite(word, dialect));
}

fn rewrite(word: &mut Word, dialect: &Dialect) {
    word.operands_mut().into_iter().for_each(|operand| rewrite(operand, dialect));
    *word = match std::mem::replace(word, Word::Const(0)) {
        Word::Binary(op, left, right) => combine(op, *left, *right, dialect),
        other => other,
    };
}

/// The operands are simple already.
fn combine(op: BinaryOp, left: Word, right: Word, dialect: &Dialect) -> Word {
    let again = |op: BinaryOp, left: Word, right: Word| combine(op, left, right, dialect);
    let is_fixed = |word: &Word| matches!(word, Word::Const(_) | Word::Address(..));
    let commutes = matches!(op, Add | Multiply | And | Or | Xor) || op.is_relation();
    match (op, left, right) {
        (_, Word::Const(a), Word::Const(b)) if let Some(result) = fold(op, a, b, dialect) => Word::Const(result),
        (Add, Word::Address(base, a), Word::Const(b)) | (Add, Word::Const(b), Word::Address(base, a)) => {
            Word::Address(base, a).plus(b)
        }
        (_, left, right) if commutes && is_fixed(&left) && !is_fixed(&right) => again(op.mirrored(), right, left),
        (Add | Subtract | Or | Xor | Shift | ShiftLeft | ShiftRight, left, Word::Const(0))
        | (Multiply | Div, left, Word::Const(1))
        | (And, left, Word::Const(-1)) => left,
        (Subtract, left, Word::Const(b)) => again(Add, left, Word::Const(b.wrapping_neg())),
        // (x + a) + b, (x + a) * b, (x + a) + y and x + (y + b), where a and b are fixed.
        (Add, Word::Binary(Add, x, a), b)
            if is_fixed(&a) && is_fixed(&b) && [&*a, &b].iter().any(|w| matches!(w, Word::Const(_))) =>
        {
            again(Add, *x, again(Add, *a, b))
        }
        (Multiply, Word::Binary(Add, x, a), b @ Word::Const(_)) if matches!(*a, Word::Const(_)) => {
            again(Add, again(Multiply, *x, b.clone()), again(Multiply, *a, b))
        }
        (Add | Subtract, Word::Binary(Add, x, a), y) if is_fixed(&a) && !is_fixed(&y) => {
            again(Add, again(op, *x, y), *a)
        }
        (Add, x, Word::Binary(Add, y, b)) if is_fixed(&b) => again(Add, again(Add, x, *y), *b),
        (Equal | NotEqual, Word::Binary(Add, x, a), Word::Const(b)) if let Word::Const(a) = *a => {
            Word::binary(op, *x, Word::Const(b.wrapping_sub(a)))
        }
        (_, left, right) => Word::binary(op, left, right),
    }
}

/// A division by zero is left to draw its warning.
fn fold(op: BinaryOp, a: i16, b: i16, dialect: &Dialect) -> Option<i16> {
    let result = dialect.binary(op, &Value::Ordinal(a.into()), &Value::Ordinal(b.into()), &Type::Integer)?;
    result.ordinal().map(|number| number as i16).filter(|_| b != 0 || !matches!(op, Div | BinaryOp::Mod))
}
