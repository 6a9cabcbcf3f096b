//! OmegaSoft 6809 Pascal: standard Pascal for controllers, with exact types of one, two and four bytes.

use isa::float::Float;
use isa::image::{BINARY, INTEL_HEX, Memory, S_RECORDS};

use super::standard::{
    self, COMMON, GRAMMAR, LEXIS, RELATIONS, RULES, Singles, based, library, reserved, runtime, statement, system,
};
use super::{Builtin, Dialect, Library, Rules, Standard, Target, builtins};
use crate::check::Checker;
use crate::diagnostic::Code;
use crate::symbols::Meaning;
use crate::syntax::tree::Call;
use crate::syntax::{Grammar, Lexis, Literal, Scanned, Tok};
use crate::typed::{Expr, Intrinsic};
use crate::types::Type::{self, Integer, Long, LongWord, Real, Void, Word};
use crate::value::{Reals, Value};

const REALS: Singles = Singles(Float::Amd9511, true);
/// The bits of CC that mask FIRQ and IRQ.
const MASKS: i64 = 0x50;

static BOARD: Target = Target {
    name: "6809",
    title: "6809",
    dialect: &OMEGASOFT,
    formats: &[&S_RECORDS, &INTEL_HEX, &BINARY],
    memory: Memory { origin: crate::m6809::USUAL_ROM, size: 0x1_0000 },
    generate: crate::m6809::generate,
};
static SYSTEM: Dialect = system(&REALS, true, &SYSTEM);

static LIBRARY: Library = Library::new(library!("layout.pas", "devices.pas"));

pub static OMEGASOFT: Dialect = Dialect {
    name: "omegasoft",
    title: "OmegaSoft Pascal",
    targets: &[&BOARD],
    template: include_str!("template.pas"),
    reference: &[include_str!("reference.txt"), include_str!("../standard/reference.txt")],
    lexis: Lexis {
        reserved: reserved!(Eor),
        unreserved: &[Tok::Forward, Tok::External, Tok::Entry, Tok::Located, Tok::Interrupt, Tok::Firq],
        symbols: &[("^", Tok::Caret), ("@", Tok::Caret), ("**", Tok::StarStar), ("<<", Tok::Shl), (">>", Tok::Shr)],
        significant: 80,
        comments: &[("{", &["}"]), ("(*", &["*)"])],
        number: |text, _, _| number(text),
        ..LEXIS
    },
    grammar: Grammar {
        precedence: &[
            RELATIONS,
            &[Tok::Plus, Tok::Minus, Tok::Or, Tok::Eor],
            &[Tok::Star, Tok::Slash, Tok::StarStar, Tok::Div, Tok::Mod, Tok::And, Tok::Shl, Tok::Shr],
        ],
        named_labels: true,
        ..GRAMMAR
    },
    rules: Rules { far_gotos: false, ..RULES },
    standard: Some(Standard {
        exact_types: true,
        low_level: true,
        big_endian: true,
        longest_string: 126,
        heap_tag: 0,
        subrange_switch: ('S', false),
        system: &SYSTEM,
    }),
    types: &[
        ("INTEGER", Integer),
        ("BOOLEAN", Type::Boolean),
        ("CHAR", Type::Char),
        ("BYTE", Type::Char),
        ("HEX", Word),
        ("LONGINTEGER", Long),
        ("LONGHEX", LongWord),
        ("REAL", Real),
        ("TEXT", Type::Text),
        ("STRING", Type::String(80)),
    ],
    reals: Some(&REALS),
    builtins: ROUTINES,
    predeclare,
    library: Some(&LIBRARY),
    ..COMMON
};

fn predeclare(checker: &mut Checker) {
    standard::predeclare(checker);
    for (name, number, ty) in
        [("minint", -0x8000, Integer), ("maxlint", 0x7FFF_FFFF, Long), ("minlint", -0x8000_0000, Long)]
    {
        checker.predeclare(name, Meaning::Constant(Value::Ordinal(number), ty));
    }
    for (name, x) in [("e", std::f64::consts::E), ("pi", std::f64::consts::PI)] {
        REALS.nearest(x).into_iter().for_each(|x| checker.predeclare(name, Meaning::Constant(Value::Real(x), Real)));
    }
}

/// `number = [ "#" ] ( decimal | "$" hex-digits | "%" binary-digits ) [ "L" ]`
fn number(text: &str) -> Option<Scanned> {
    let digits = text.strip_prefix('#').unwrap_or(text);
    let unsigned = based(digits, '$', 16).or_else(|| based(digits, '%', 2));
    let unsigned = unsigned
        .map(|(number, length)| (Literal::Typed(number, if number > 0xFFFF { LongWord } else { Word }), length));
    let (literal, length) = unsigned.or_else(|| crate::syntax::decimal(digits))?;
    let is_long = digits[length..].starts_with(['L', 'l']);
    let literal = match literal {
        Literal::Integer(number) | Literal::Typed(number, _) if digits != text => {
            Literal::Typed(number & 0xFF, Type::Char)
        }
        Literal::Integer(number) if is_long => Literal::Typed(number, Long),
        Literal::Typed(number, _) if is_long => Literal::Typed(number, LongWord),
        other => other,
    };
    Some((literal, text.len() - digits.len() + length + usize::from(is_long)))
}

builtins! {
    "exit" exit;
    "halt" |c, call| { c.operands(call, &[Integer][..call.arguments.len().min(1)]); statement("finish", Vec::new(), call) };
    "addr" addr;
    "sizeof" size_of;
    "arcsin" |c, call| runtime(c, call, "arcsine", &[Real], Real);
    "arccos" |c, call| runtime(c, call, "arccosine", &[Real], Real);
    "floor" |c, call| runtime(c, call, "real_floor", &[Real], Integer);
    "enable" |c, call| mask(c, call, 0);
    "disable" |c, call| mask(c, call, MASKS);
}

fn mask(checker: &mut Checker, call: &Call, bits: i64) -> Expr {
    checker.operands(call, &[]);
    statement("set_mask", vec![standard::number(bits, call)], call)
}

fn exit(checker: &mut Checker, call: &Call) -> Expr {
    if checker.loop_depth == 0 {
        return checker.fail(Code::NotInALoop, call.span(), "exit leaves a loop, and there is none round it");
    }
    Expr::intrinsic(Intrinsic::Break, checker.operands(call, &[]), Void, call.span())
}

fn addr(checker: &mut Checker, call: &Call) -> Expr {
    checker.count_arguments(call, 1..=1);
    let places = call.arguments.iter().map(|argument| checker.variable_argument(argument)).collect();
    Expr::intrinsic(Intrinsic::Address, places, Word, call.span())
}

fn size_of(checker: &mut Checker, call: &Call) -> Expr {
    if !checker.count_arguments(call, 1..=1) {
        return Expr::error(call.span());
    }
    let ty = checker.type_called(&call.arguments[0]).unwrap_or_else(|| checker.expression(&call.arguments[0]).ty);
    let size = checker.dialect.size(&ty) as i64;
    Expr::ordinal(size, if size > 0x7FFF { Word } else { Integer }, call.span())
}
