//! NASCOM Pascal, also sold as BLS Pascal: integers, reals and strings, and arrays of them.

mod builtins;
mod real;

use std::borrow::Cow;

use isa::image::{BINARY, CASSETTE, INTEL_HEX, Memory, NAS};

use super::{Dialect, Library, Rules, Target, Truth};
use crate::Span;
use crate::diagnostic::{Code, Report, Within};
use crate::syntax::{Grammar, Lexis, Literal, Scanned, Tok, keywords};
use crate::typed::BinaryOp;
use crate::types::Type;

static Z80: Target = Target {
    name: "z80",
    title: "Nascom 2",
    dialect: &NASCOM,
    formats: &[&NAS, &CASSETTE, &INTEL_HEX, &BINARY],
    memory: Memory { origin: crate::z80::ORIGIN, size: 0x1_0000 },
    generate: crate::z80::generate,
};

static LIBRARY: Library = Library::new(include_str!("library.pas"));

pub static NASCOM: Dialect = Dialect {
    name: "nascom",
    title: "NASCOM Pascal",
    targets: &[&Z80],
    template: include_str!("template.pas"),
    reference: &[include_str!("reference.txt")],
    lexis: Lexis {
        reserved: keywords!(
            Array Begin Case Const Else End For Function Goto If Init Label Not Procedure Program Repeat Until Var While
        ),
        // The original looks for these only where they can stand.
        unreserved: keywords!(
            And Code Div Do Downto Exor External Mod Of Or Others Shift Then To
        ),
        symbols: &[("(.", Tok::LeftBracket), (".)", Tok::RightBracket)],
        letters: b"_\\",
        joiners: b".",
        significant: usize::MAX,
        exact_first: false,
        raw_strings: false,
        comments: &[("(*", &["*)", "}"]), ("{", &["}", "*)"])],
        number,
        visible: |text, _, _| Cow::Borrowed(text),
    },
    grammar: Grammar {
        precedence: &[
            &[Tok::Equal, Tok::NotEqual, Tok::Less, Tok::LessEqual, Tok::Greater, Tok::GreaterEqual],
            &[Tok::Plus, Tok::Minus, Tok::Or, Tok::Exor],
            &[Tok::Star, Tok::Slash, Tok::Div, Tok::Mod, Tok::And, Tok::Shift],
        ],
        prefixes: &[Tok::Not, Tok::Plus, Tok::Minus],
        parentheses: true,
        loose_heading: true,
        placements: false,
        named_labels: true,
        parameters: true,
        terse: false,
        standard: false,
    },
    rules: Rules {
        duplicates: true,
        boolean_is_integer: true,
        far_gotos: false,
        accumulator_only: false,
        array_values: false,
        copied_parameters: false,
        mixed_reals: true,
    },
    types: &[("INTEGER", Type::Integer), ("BOOLEAN", Type::Boolean), ("REAL", Type::Real), ("STRING", Type::String(0))],
    standard: None,
    scalar_bytes: 2,
    truth: Truth { value: -1, mask: -1 },
    reals: Some(&real::Truncating),
    arithmetic,
    builtins: builtins::ROUTINES,
    predeclare: builtins::predeclare,
    units: None,
    library: Some(&LIBRARY),
    finish: |_, _| {},
    review: |_, _, _| {},
    error_number,
};

/// `number = "$" { hex-digit } | decimal`
fn number(text: &str, _: Span, _: &mut Report) -> Option<Scanned> {
    if let Some(hex) = text.strip_prefix('$') {
        let digits = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
        let bits = i64::from_str_radix(&format!("0{}", &hex[..digits]), 16).unwrap_or(i64::MAX);
        return Some((Literal::Bits(bits), 1 + digits));
    }
    crate::syntax::decimal(text)
}

fn arithmetic(op: BinaryOp, a: i64, b: i64) -> Option<i64> {
    let unlike = (a < 0) != (b < 0);
    Some(match op {
        BinaryOp::Div if b == 0 => {
            if a < 0 {
                1
            } else {
                -1
            }
        }
        BinaryOp::Mod if b == 0 => -a,
        // The remainder has the sign of the quotient, and none if that is zero.
        BinaryOp::Mod => (a % b).abs() * if unlike && a / b != 0 { -1 } else { 1 },
        BinaryOp::Shift if b >= 0 => a << b.min(16),
        BinaryOp::Shift => (a & 0xFFFF) >> (-b).min(16),
        _ => return None,
    })
}

/// Appendix G.
fn error_number(code: Code) -> Option<u8> {
    use Code::*;
    Some(match code {
        ExpectedSymbol(tok, within) => match (tok, within) {
            (Tok::Equal, _) => 2,
            (Tok::Colon, _) => 3,
            (Tok::LeftBracket, _) => 4,
            (Tok::RightBracket, _) => 5,
            (Tok::LeftParen, _) => 6,
            (Tok::RightParen, _) => 7,
            (Tok::Comma, _) => 8,
            (Tok::Dot, _) => 9,
            (Tok::DotDot, _) => 10,
            (Tok::Assign, _) => 11,
            (Tok::Of, Within::Array) => 22,
            (Tok::Begin, _) => 40,
            (Tok::Then, _) => 41,
            (Tok::Of, _) => 43,
            (Tok::End, Within::Case) => 44,
            (Tok::Do, Within::For) => 48,
            (Tok::Do, _) => 45,
            (Tok::To, Within::For) => 47,
            (Tok::To, _) => 50,
            _ => 1,
        },
        IllegalCharacter | ExpectedStatement | UndeclaredStatement | NotAProcedure | TooManyValues => 1,
        IndexExpected => 4,
        NoArguments => 6,
        TooManyArguments => 7,
        TooFewArguments => 8,
        BoundsReversed => 20,
        ArrayTooLarge => 21,
        ExpectedName | UndeclaredConstant | NotAConstant => 23,
        StringSize => 24,
        UnknownType => 25,
        IntegerConstantExpected => 30,
        StringConstantExpected => 31,
        RealConstantExpected => 32,
        OutOfRange => 33,
        BadSelector => 42,
        BadControlVariable => 46,
        UndeclaredLabel => 49,
        StringNotAllowed => 60,
        IntegerExpected => 61,
        StringExpected => 62,
        TypeMismatch => 63,
        Undeclared | ExpectedExpression | NotAValue => 64,
        BadNumber | BadString => 65,
        StringTooLong => 66,
        AssignmentMismatch => 70,
        NotAVariable => 71,
        NotAnArray => 72,
        UndefinedLabel => 80,
        UnexpectedEnd | RunawayComment => 99,
        _ => return None,
    })
}
