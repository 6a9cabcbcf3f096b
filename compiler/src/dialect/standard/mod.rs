//! What Atari Pascal and OmegaSoft Pascal share: Jensen and Wirth's language, and a runtime that is
//! written in a dialect of it with the means to reach memory.

mod builtins;
mod files;
mod system;

use std::borrow::Cow;

use isa::float::Float;

use super::{Dialect, Rules, Standard, Truth};
use crate::check::Checker;
use crate::symbols::Meaning;
use crate::syntax::{Grammar, Lexis, Literal, Scanned, Tok};
use crate::typed::BinaryOp;
use crate::types::Type;
use crate::value::{Real, Reals, Value};
pub(crate) use builtins::TRUNCATE;
pub(super) use builtins::{number, runtime, statement};
pub(super) use files::file_argument;
pub(super) use system::system;

/// The reserved words of standard Pascal, and these.
macro_rules! reserved {
    ($($more:ident)*) => {
        crate::syntax::keywords!(And Array Begin Case Const Div Do Downto Else End File For Function Goto If In Label Mod Not Of Or Packed
            Procedure Program Record Repeat Set Then To Type Until Var While With Module Modend $($more)*)
    };
}
pub(super) use reserved;

/// The text of a runtime, round the parts that are a machine's own.
macro_rules! library {
    ($layout:literal, $devices:literal) => {
        concat!(
            "module runtime;\n",
            include_str!("../standard/library/types.pas"),
            include_str!($layout),
            include_str!("../standard/library/errors.pas"),
            include_str!("../standard/library/longs.pas"),
            include_str!("../standard/library/reals.pas"),
            include_str!("../standard/library/maths.pas"),
            include_str!("../standard/library/strings.pas"),
            include_str!("../standard/library/sets.pas"),
            include_str!("../standard/library/heap.pas"),
            include_str!("../standard/library/text.pas"),
            include_str!($devices),
            "modend.\n",
        )
    };
}
pub(super) use library;

pub(super) const RELATIONS: &[Tok] =
    &[Tok::Equal, Tok::NotEqual, Tok::Less, Tok::LessEqual, Tok::Greater, Tok::GreaterEqual, Tok::In];

pub(super) const LEXIS: Lexis = Lexis {
    reserved: reserved!(Global External Public Private Append Lock),
    unreserved: &[Tok::Forward],
    symbols: &[("^", Tok::Caret), ("@", Tok::Caret), ("(.", Tok::LeftBracket), (".)", Tok::RightBracket)],
    letters: b"",
    joiners: b"_",
    significant: usize::MAX,
    exact_first: false,
    raw_strings: false,
    comments: &[("(*", &["*)"]), ("{", &["}"])],
    number: |text, _, _| hex(text).or_else(|| crate::syntax::decimal(text)),
    visible: |text, _, _| Cow::Borrowed(text),
};

pub(super) const GRAMMAR: Grammar = Grammar {
    precedence: &[RELATIONS, &[Tok::Plus, Tok::Minus, Tok::Or], &[Tok::Star, Tok::Slash, Tok::Div, Tok::Mod, Tok::And]],
    prefixes: &[Tok::Not, Tok::Plus, Tok::Minus],
    parentheses: true,
    loose_heading: false,
    placements: false,
    named_labels: false,
    parameters: true,
    terse: false,
    standard: true,
};

pub(super) const RULES: Rules = Rules {
    duplicates: false,
    boolean_is_integer: false,
    far_gotos: true,
    accumulator_only: false,
    array_values: false,
    copied_parameters: false,
    mixed_reals: true,
};

/// What a dialect need not say for itself.
pub(super) const COMMON: Dialect = Dialect {
    name: "",
    title: "",
    targets: &[],
    template: "",
    reference: &[],
    lexis: LEXIS,
    grammar: GRAMMAR,
    rules: RULES,
    standard: None::<Standard>,
    types: &[
        ("INTEGER", Type::Integer),
        ("BOOLEAN", Type::Boolean),
        ("CHAR", Type::Char),
        ("REAL", Type::Real),
        ("TEXT", Type::Text),
        ("BYTE", Type::Byte),
        ("WORD", Type::Word),
        ("STRING", Type::String(80)),
    ],
    scalar_bytes: 1,
    truth: Truth { value: 1, mask: 1 },
    reals: None,
    arithmetic: |_, _, _| None,
    builtins: &[],
    predeclare,
    library: None,
    units: None,
    review: |_, _, _| {},
    finish: |_, _| {},
    error_number: |_| None,
};

pub(super) fn predeclare(checker: &mut Checker) {
    builtins::ROUTINES.iter().for_each(|builtin| checker.predeclare(builtin.name, Meaning::Builtin(builtin)));
    checker.dialect.types.iter().for_each(|(name, ty)| checker.predeclare(name, Meaning::Type(ty.clone())));
    checker.predeclare("maxint", Meaning::Constant(Value::Ordinal(0x7FFF), Type::Integer));
    checker.predeclare("nil", Meaning::Constant(Value::Ordinal(0), Type::Nil));
}

/// `digits` in `base`, after one character that says so.
pub(super) fn based(text: &str, mark: char, base: u32) -> Option<(i64, usize)> {
    let digits = text.strip_prefix(mark)?.chars().take_while(|c| c.is_digit(base)).count();
    (digits > 0).then(|| (i64::from_str_radix(&text[1..=digits], base).unwrap_or(i64::MAX), 1 + digits))
}

fn hex(text: &str) -> Option<Scanned> {
    based(text, '$', 16).map(|(number, length)| (Literal::Integer(number), length))
}

/// Four bytes in this format, and whether the high one comes first.
pub(super) struct Singles(pub Float, pub bool);

impl Singles {
    fn in_order(&self, bits: u32) -> u32 {
        if self.1 { bits.swap_bytes() } else { bits }
    }
}

impl Reals for Singles {
    fn size(&self) -> usize {
        4
    }

    fn parse(&self, digits: &str) -> Option<Real> {
        self.nearest(digits.parse().ok()?)
    }

    fn nearest(&self, x: f64) -> Option<Real> {
        self.0.pack(x).map(|bits| Real(self.in_order(bits).into()))
    }

    fn float(&self, number: i64) -> Real {
        self.nearest(number as f64).unwrap_or(Real(0))
    }

    fn negate(&self, x: Real) -> Real {
        self.nearest(-self.to_f64(x)).unwrap_or(x)
    }

    fn apply(&self, op: BinaryOp, x: Real, y: Real) -> Option<Real> {
        let (x, y) = (self.to_f64(x), self.to_f64(y));
        self.nearest(match op {
            BinaryOp::Add => x + y,
            BinaryOp::Subtract => x - y,
            BinaryOp::Multiply => x * y,
            _ => x / y,
        })
    }

    fn to_f64(&self, x: Real) -> f64 {
        self.0.value(self.in_order(x.0 as u32))
    }

    fn digits(&self) -> usize {
        7
    }
}
