//! NASA's Pascal/48, for the Intel 8048: Pascal's statements over the chip's own operators.

mod builtins;
mod columns;
mod listing;
pub(crate) mod options;
pub(crate) mod review;

use isa::image::{BINARY, INTEL_HEX, Memory};

use super::{Dialect, Rules, Target, Truth};
use crate::Span;
use crate::diagnostic::{Code, Report};
use crate::syntax::{Grammar, Lexis, Literal, Scanned, Tok, keywords};
use crate::types::Type;

static MCS48: Target = Target {
    name: "8048",
    title: "8048",
    dialect: &PASCAL48,
    formats: &[&INTEL_HEX, &BINARY],
    memory: Memory { origin: 0, size: 0x1000 },
    generate: crate::mcs48::generate,
};

pub static PASCAL48: Dialect = Dialect {
    name: "pascal48",
    title: "Pascal/48",
    targets: &[&MCS48],
    template: include_str!("template.pas"),
    reference: &[include_str!("reference.txt")],
    lexis: Lexis {
        reserved: keywords!(
            And Array Begin Case Const Downto Do Else End For Goto If Label Not Of Or Procedure Program Repeat Then To
            While Until Value Var
        ),
        unreserved: keywords!(
            Xor Shl Shr Rotl Rotr Rotlc Rotrc Bit Ord Chr DecAdj AddrPage AddrWord Forward External
        ),
        symbols: &[("++", Tok::PlusPlus), ("--", Tok::MinusMinus)],
        letters: b"",
        joiners: b"_",
        significant: 10,
        exact_first: false,
        raw_strings: false,
        comments: &[("(*", &["*)"])],
        number,
        visible: columns::visible,
    },
    grammar: Grammar {
        precedence: &[&[
            Tok::Plus,
            Tok::Minus,
            Tok::PlusPlus,
            Tok::MinusMinus,
            Tok::Less,
            Tok::LessEqual,
            Tok::Equal,
            Tok::GreaterEqual,
            Tok::Greater,
            Tok::NotEqual,
            Tok::And,
            Tok::Or,
            Tok::Xor,
            Tok::Rotl,
            Tok::Rotr,
            Tok::Rotlc,
            Tok::Rotrc,
            Tok::Shl,
            Tok::Shr,
            Tok::Bit,
        ]],
        prefixes: &[Tok::Not, Tok::Ord, Tok::Chr, Tok::DecAdj, Tok::AddrPage, Tok::AddrWord],
        parentheses: false,
        loose_heading: false,
        placements: true,
        named_labels: false,
        parameters: false,
        terse: false,
        standard: false,
    },
    rules: Rules {
        duplicates: false,
        boolean_is_integer: false,
        far_gotos: true,
        accumulator_only: true,
        array_values: false,
        copied_parameters: false,
        mixed_reals: true,
    },
    types: &[("INTEGER", Type::Byte), ("BOOLEAN", Type::Boolean), ("CHAR", Type::Char)],
    standard: None,
    scalar_bytes: 1,
    truth: Truth { value: 1, mask: 1 },
    reals: None,
    arithmetic: |_, _, _| None,
    builtins: builtins::PROCEDURES,
    predeclare: builtins::predeclare,
    units: None,
    library: None,
    finish: listing::finish,
    review: review::review,
    error_number: |_| None,
};

/// `number = digits [ "_" { digit | letter } ]`, where the first digits are then the base.
fn number(text: &str, at: Span, report: &mut Report) -> Option<Scanned> {
    let digits = text.bytes().take_while(u8::is_ascii_digit).count();
    let based = text[digits..].strip_prefix('_').map(|rest| rest.bytes().take_while(u8::is_ascii_alphanumeric).count());
    let length = Some(digits).filter(|&digits| digits > 0)? + based.map_or(0, |count| count + 1);
    let span = Span::new(at.file, at.range().start..at.range().start + length);
    let literal = match value_of(&text[..length]) {
        Ok((number, base)) => {
            if ![2, 8, 10, 16].contains(&base) || base == 10 && based.is_some() {
                report.warning(Code::OddBase, span, format!("base {base} is not 2, 8 or 16"));
            }
            Literal::Integer(number)
        }
        Err(message) => {
            report.error(Code::BadNumber, span, message);
            Literal::Error
        }
    };
    Some((literal, length))
}

/// What a number is worth, and its base.
fn value_of(text: &str) -> Result<(i64, u32), String> {
    let (base, digits) = text.split_once('_').unwrap_or(("10", text));
    let base =
        base.parse().ok().filter(|base| (2..=36).contains(base)).ok_or(format!("a base is 2 to 36, not {base}"))?;
    match digits.chars().find(|digit| !digit.is_digit(base)) {
        Some(digit) => Err(format!("there is no digit {digit} in base {base}")),
        None if digits.is_empty() => Err("this number has no digits".to_owned()),
        None => {
            i64::from_str_radix(digits, base).map(|n| (n, base)).map_err(|_| "this number is far too large".to_owned())
        }
    }
}
