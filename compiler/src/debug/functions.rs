//! The functions of the runtime library that a debugger works out by itself. They are those whose
//! results it can match to the bit, so `sqrt` and `sin` are not among them.

use super::evaluate::{OUT_OF_RANGE, RUNS_NO_CODE};
use crate::Dialect;
use crate::typed::{BinaryOp, UnaryOp};
use crate::types::Type;
use crate::value::Value::{self, Ordinal, Real, Set, Text};

/// What the routine with the label `name` would give, as a value of type `ty`.
pub(super) fn apply(dialect: &Dialect, name: &str, operands: &[Value], ty: &Type) -> Result<Value, &'static str> {
    let number = |value: &Value| match *value {
        Real(x) => dialect.reals.map_or(0.0, |reals| reals.to_f64(x)),
        _ => value.ordinal().unwrap_or(0) as f64,
    };
    let integer = |x: f64| (x.abs() <= f64::from(i16::MAX)).then_some(Ordinal(x as i64));
    let result = match (name, operands) {
        ("absolute" | "long_absolute" | "real_absolute", [x]) => {
            if number(x) < 0.0 {
                dialect.unary(UnaryOp::Negate, x, ty)
            } else {
                Some(x.clone())
            }
        }
        ("square" | "long_square" | "real_square", [x]) => dialect.binary(BinaryOp::Multiply, x, x, ty),
        ("real_truncate", [x]) => integer(number(x).trunc()),
        ("real_round", [x]) => integer(number(x).round()),
        ("string_of", &[Ordinal(code)]) => Some(Text(vec![code as u8])),
        ("string_first", [Text(text)]) => Some(Ordinal(text.first().map_or(0, |&code| code.into()))),
        ("set_with", [Set(set), Ordinal(member)]) => with_members(set, *member, *member),
        ("set_with_range", [Set(set), Ordinal(first), Ordinal(last)]) => with_members(set, *first, *last),
        _ => return Err(RUNS_NO_CODE),
    };
    result.ok_or(OUT_OF_RANGE)
}

fn with_members(set: &[u8], first: i64, last: i64) -> Option<Value> {
    let mut set = set.to_vec();
    for member in first..=last {
        *set.get_mut(usize::try_from(member).ok()? / 8)? |= 1 << (member % 8);
    }
    Some(Set(set))
}
