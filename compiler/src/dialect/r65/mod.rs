//! R65 Pascal: Level I of the manual, and the later language in which its programs survive.

mod builtins;

use std::borrow::Cow;

use isa::image::{Memory, PCODE};
use isa::r65::{self, is_less, map};

use super::{Dialect, Rules, Target, Truth, Units};
use crate::Span;
use crate::diagnostic::Report;
use crate::syntax::{Grammar, Lexis, Literal, Scanned, Tok, keywords};
use crate::typed::BinaryOp;
use crate::types::Type;
use crate::value::{Real, Reals};

static MACHINE: Target = Target {
    name: "r65-pcode",
    title: "P-code",
    dialect: &R65,
    formats: &[&PCODE],
    memory: Memory { origin: map::ORIGIN, size: map::TOPMEM as usize },
    generate: crate::r65::generate,
};

macro_rules! libraries {
    ($($name:literal)*) => { &[$(($name, include_str!(concat!($name, ".pas")))),*] };
}

pub static R65: Dialect = Dialect {
    name: "r65",
    title: "R65 Pascal",
    targets: &[&MACHINE],
    template: include_str!("template.pas"),
    reference: &[include_str!("reference.txt")],
    lexis: Lexis {
        reserved: keywords!(
            And Array Begin Case Const Div Do Downto Else End For Forward Func If Library Not Of Or Proc Program Repeat
            Shl Shr Then To Until Uses Var While Xor
        ),
        unreserved: &[Tok::Mem],
        symbols: &[("%", Tok::Percent), ("@", Tok::At), ("&", Tok::Ampersand)],
        letters: b"_",
        joiners: b"",
        significant: 8,
        exact_first: true,
        raw_strings: true,
        comments: &[("{", &["}"])],
        number,
        visible: |text, _, _| Cow::Borrowed(text),
    },
    grammar: Grammar {
        precedence: &[
            &[Tok::Equal, Tok::NotEqual, Tok::Less, Tok::LessEqual, Tok::Greater, Tok::GreaterEqual],
            &[Tok::Ampersand],
            &[Tok::Plus, Tok::Minus, Tok::Or, Tok::Xor],
            &[Tok::Star, Tok::Slash, Tok::Div, Tok::And, Tok::Shl, Tok::Shr],
        ],
        prefixes: &[Tok::Not, Tok::At, Tok::Plus, Tok::Minus],
        parentheses: true,
        loose_heading: false,
        placements: false,
        named_labels: false,
        parameters: true,
        terse: true,
        standard: false,
    },
    rules: Rules {
        duplicates: true,
        boolean_is_integer: true,
        far_gotos: false,
        accumulator_only: false,
        array_values: true,
        copied_parameters: true,
        mixed_reals: false,
    },
    types: &[
        ("INTEGER", Type::Integer),
        ("CHAR", Type::Char),
        ("PACKED CHAR", Type::Packed),
        ("FILE", Type::File),
        ("BOOLEAN", Type::Boolean),
        ("REAL", Type::Real),
        ("CPNT", Type::Pointer),
    ],
    standard: None,
    scalar_bytes: 2,
    truth: Truth { value: 1, mask: 1 },
    reals: Some(&TwoWords),
    arithmetic,
    builtins: builtins::ROUTINES,
    predeclare: builtins::predeclare,
    library: None,
    units: Some(Units {
        built_in: libraries!("syslib" "plotlib" "disklib" "strlib" "mathlib" "arglib"),
        unsupported: &["filelib", "heaplib", "ledlib", "ralib", "teklib", "timelib", "wildlib"],
    }),
    finish: |_, _| {},
    review: |_, _, _| {},
    error_number: |_| None,
};

/// `number = "$" hex-digits | decimal | digits "."`. A long hex number keeps its low 16 bits.
fn number(text: &str, _: Span, _: &mut Report) -> Option<Scanned> {
    if let Some(hex) = text.strip_prefix('$') {
        let digits = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
        return Some((
            Literal::Bits(i64::from_str_radix(&hex[digits.saturating_sub(4)..digits], 16).ok()?),
            1 + digits,
        ));
    }
    Some(match crate::syntax::decimal(text)? {
        (Literal::Integer(_), length) if text[length..].starts_with('.') => {
            (Literal::Real(text[..length].into()), length + 1)
        }
        scanned => scanned,
    })
}

fn arithmetic(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    let (a, b) = (a as i16, b as i16);
    let result = match op {
        BinaryOp::Multiply => r65::multiply(a, b),
        BinaryOp::Div => r65::divide(a, b)?,
        BinaryOp::ShiftLeft | BinaryOp::ShiftRight => r65::shift(a, b, op == BinaryOp::ShiftLeft),
        BinaryOp::Less | BinaryOp::GreaterEqual => (is_less(a, b) == (op == BinaryOp::Less)).into(),
        BinaryOp::Greater | BinaryOp::LessEqual => (is_less(b, a) == (op == BinaryOp::Greater)).into(),
        _ => return None,
    };
    Some(result.into())
}

struct TwoWords;

fn stored(real: r65::Real) -> Real {
    Real(u32::from_le_bytes(real.0).into())
}

fn loaded(real: Real) -> r65::Real {
    r65::Real((real.0 as u32).to_le_bytes())
}

impl Reals for TwoWords {
    fn size(&self) -> usize {
        4
    }

    fn parse(&self, digits: &str) -> Option<Real> {
        self.nearest(digits.parse().ok()?)
    }

    fn nearest(&self, x: f64) -> Option<Real> {
        r65::Real::nearest(x).map(stored)
    }

    fn float(&self, number: i64) -> Real {
        stored(r65::Real::of(number as i16))
    }

    fn negate(&self, x: Real) -> Real {
        loaded(x).negated().map_or(x, stored)
    }

    fn apply(&self, op: BinaryOp, x: Real, y: Real) -> Option<Real> {
        let operate = match op {
            BinaryOp::Add => r65::Real::plus,
            BinaryOp::Subtract => r65::Real::minus,
            BinaryOp::Multiply => r65::Real::times,
            _ => r65::Real::over,
        };
        operate(loaded(x), loaded(y)).map(stored)
    }

    fn to_f64(&self, x: Real) -> f64 {
        loaded(x).to_f64()
    }

    fn digits(&self) -> usize {
        6
    }
}
