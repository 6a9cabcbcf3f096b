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
        Value::Ordinal(number) => ordinal(dialect, *number, ty.base(), radix),
        Value::Text(state) if ty.buffer().is_some() => String::from_utf8_lossy(state).into(),
        Value::Real(real) => {
            dialect.reals.map(|reals| decimal(reals.to_f64(*real), reals.digits())).unwrap_or_default()
        }
        Value::Text(text) => quoted(text),
        Value::Set(bytes) => set(dialect, bytes, ty, radix),
        Value::Array(values) if let Type::Record(record) = ty.base() => {
            let present =
                record.fields.iter().zip(values).filter(|(field, _)| field.is_present(|tag| values[tag].ordinal()));
            let fields =
                present.map(|(field, own)| format!("{}: {}", field.name, self::value(dialect, own, &field.ty, radix)));
            format!("({})", fields.collect::<Vec<_>>().join("; "))
        }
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
        (_, Type::Pointer | Type::PointerTo(..) | Type::Nil) if number == 0 => "NIL".into(),
        (_, Type::PointerTo(..) | Type::Routine(_)) => format!("0x{unsigned:04X}"),
        (Radix::Natural, Type::Word | Type::LongWord)
            if dialect.standard.as_ref().is_some_and(|own| own.exact_types) =>
        {
            format!("${unsigned:0digits$X}", digits = bits / 4)
        }
        (_, Type::Enumeration(own)) if let Some(name) = own.names.get(number.wrapping_sub(own.first) as usize) => {
            name.clone()
        }
        (Radix::Character, _) | (_, Type::Char) => quoted(&[number as u8]),
        (_, Type::Boolean) => if dialect.is_true(number) { "TRUE" } else { "FALSE" }.to_owned(),
        _ => number.to_string(),
    }
}

/// With its runs as ranges.
fn set(dialect: &Dialect, bytes: &[u8], ty: &Type, radix: Radix) -> String {
    let member =
        |n: usize| ordinal(dialect, n as i64, if let Type::Set(own) = ty { own.base() } else { &Type::Wide }, radix);
    let members: Vec<usize> = (0..8 * bytes.len()).filter(|n| bytes[n / 8] >> (n % 8) & 1 == 1).collect();
    let runs = members.chunk_by(|a, b| a + 1 == *b).map(|run| match *run {
        [first, _, .., last] => format!("{}..{}", member(first), member(last)),
        _ => run.iter().map(|&n| member(n)).collect::<Vec<_>>().join(", "),
    });
    format!("[{}]", runs.collect::<Vec<_>>().join(", "))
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
