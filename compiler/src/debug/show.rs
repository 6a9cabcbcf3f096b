//! Values in Pascal's terms.

use crate::Dialect;
use crate::types::Type;
use crate::value::Value;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Radix {
    /// Decimal numbers, TRUE, `'c'` and `'text'`.
    #[default]
    Natural,
    Hex,
    Binary,
    Character,
}

/// A run of equal elements as long as this is written `count OF value`.
const LONG_RUN: usize = 10;

pub(crate) fn value(dialect: &Dialect, value: &Value, ty: &Type, radix: Radix) -> String {
    match value {
        Value::Ordinal(number) => ordinal(dialect, *number, ty, radix),
        Value::Real(real) => {
            dialect.reals.map(|reals| decimal(reals.to_f64(*real), reals.digits())).unwrap_or_default()
        }
        Value::Text(text) => quoted(text),
        Value::Array(values) => {
            let element = ty.as_array().map_or(ty, |array| &array.element);
            if *element == Type::Char && radix == Radix::Natural {
                return quoted(&values.iter().filter_map(Value::ordinal).map(|code| code as u8).collect::<Vec<_>>());
            }
            let runs = values.chunk_by(|a, b| a == b).map(|run| {
                let text = self::value(dialect, &run[0], element, radix);
                if run.len() >= LONG_RUN {
                    format!("{} OF {text}", run.len())
                } else {
                    vec![text; run.len()].join(", ")
                }
            });
            format!("({})", runs.collect::<Vec<_>>().join(", "))
        }
    }
}

fn ordinal(dialect: &Dialect, number: i64, ty: &Type, radix: Radix) -> String {
    let bits = match ty {
        Type::Wide if number >= 0 => (64 - number.leading_zeros() as usize).next_multiple_of(8).max(8),
        _ => 8 * dialect.size(ty),
    };
    let unsigned = number as u64 & (u64::MAX >> (64 - bits));
    match (radix, ty) {
        (Radix::Hex, _) => format!("0x{unsigned:0digits$X}", digits = bits / 4),
        (Radix::Binary, _) => format!("{unsigned:0bits$b}"),
        (_, Type::Packed) => quoted(&(number as u16).to_be_bytes()),
        (_, Type::File) => format!("@{number}"),
        (_, Type::Pointer) if number == 0 => "NIL".into(),
        (Radix::Character, _) | (_, Type::Char) => quoted(&[number as u8]),
        (_, Type::Boolean) => if dialect.is_true(number) { "TRUE" } else { "FALSE" }.to_owned(),
        _ => number.to_string(),
    }
}

/// What cannot be printed stands outside the quotes, as in `'OK'#13`.
fn quoted(text: &[u8]) -> String {
    let is_printable = |byte: &u8| (b' '..=b'~').contains(byte);
    let pieces = text.chunk_by(|a, b| is_printable(a) && is_printable(b)).map(|piece| match is_printable(&piece[0]) {
        true => format!("'{}'", String::from_utf8_lossy(piece).replace('\'', "''")),
        false => format!("#{}", piece[0]),
    });
    if text.is_empty() { "''".to_owned() } else { pieces.collect() }
}

/// Rounded to the digits that the format really holds.
fn decimal(number: f64, digits: usize) -> String {
    let rounded: f64 = format!("{number:.*e}", digits - 1).parse().unwrap_or(number);
    format!("{rounded:?}").to_uppercase()
}
