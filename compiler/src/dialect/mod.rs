//! The dialects. Each is a table that steers the one front end, and a few functions of its own.

pub(crate) mod atari;
mod choose;
mod nascom;
mod omegasoft;
pub(crate) mod pascal48;
mod r65;
mod reference;
pub(crate) mod standard;

use std::sync::OnceLock;

use isa::image::{Format, Memory};

pub use choose::{Choice, choose, is_module, parse_address};
pub(crate) use choose::{setting, settings};
pub use pascal48::options::parse_clock;
pub use reference::Entry;

use crate::Source;
use crate::check::Checker;
use crate::diagnostic::{Code, Report};
use crate::program::{Job, Program};
use crate::syntax::{Grammar, Lexis, tree};
use crate::typed::{self, BinaryOp};
use crate::types::{FILE_HEADER, SET_BYTES, Type};
use crate::value::{Reals, Value};

/// In the order in which they win a tie, when the dialect is guessed.
pub static DIALECTS: &[&Dialect] =
    &[&atari::ATARI, &nascom::NASCOM, &omegasoft::OMEGASOFT, &r65::R65, &pascal48::PASCAL48];

pub struct Dialect {
    /// As `--dialect` takes it.
    pub name: &'static str,
    pub title: &'static str,
    /// The first is the default.
    pub targets: &'static [&'static Target],
    /// The text of a new program.
    pub template: &'static str,
    pub(crate) reference: &'static [&'static str],
    pub(crate) lexis: Lexis,
    pub(crate) grammar: Grammar,
    pub(crate) rules: Rules,
    /// Set if it has the types of standard Pascal.
    pub(crate) standard: Option<Standard>,
    /// The types that have names. That of whole numbers comes first.
    pub(crate) types: &'static [(&'static str, Type)],
    /// The bytes in a Boolean or a character.
    pub(crate) scalar_bytes: usize,
    pub(crate) truth: Truth,
    pub(crate) reals: Option<&'static dyn Reals>,
    /// The result of an operator, where it is not the usual one.
    pub(crate) arithmetic: fn(BinaryOp, i64, i64) -> Option<i64>,
    pub(crate) builtins: &'static [Builtin],
    /// Declares the dialect's constants and variables.
    pub(crate) predeclare: fn(&mut Checker),
    pub(crate) library: Option<&'static Library>,
    /// Set if a program can use libraries and include files.
    pub(crate) units: Option<Units>,
    /// Checks what only this dialect minds, once the whole program is known.
    pub(crate) review: fn(&typed::Program, &crate::Sources, &mut Report),
    /// Adds the listing, and obeys what the source says of warnings.
    pub(crate) finish: fn(&typed::Program, &mut crate::Compilation),
    /// The number that the manual gives to an error.
    pub(crate) error_number: fn(Code) -> Option<u8>,
}

/// The routines that built-ins call, and that a program cannot see.
pub(crate) struct Library {
    pub text: &'static str,
    /// An editor compiles after every keystroke, so it is parsed only once.
    pub parsed: OnceLock<(Source, tree::Unit)>,
}

impl Library {
    const fn new(text: &'static str) -> Library {
        Library { text, parsed: OnceLock::new() }
    }
}

/// How strict the checker is.
pub(crate) struct Rules {
    /// Whether a name or a case label may be given twice, with only a warning.
    pub duplicates: bool,
    /// Whether Booleans and integers mix freely.
    pub boolean_is_integer: bool,
    /// Whether a GOTO may cross from one routine to another.
    pub far_gotos: bool,
    /// Whether the machine has nowhere to keep an intermediate value. Operators then set the
    /// carry and are never folded, and indexes and FOR limits are constants or variables.
    pub accumulator_only: bool,
    /// Whether a whole array is a value, and a long string constant an array of characters.
    pub array_values: bool,
    /// Whether a VAR parameter is copied in and out, and any other is constant.
    pub copied_parameters: bool,
    /// Whether an integer may stand for a real.
    pub mixed_reals: bool,
}

pub(crate) struct Standard {
    /// Whether arithmetic is in its operands' own type, which only a constant can change. If not, it is in 16 bits.
    pub exact_types: bool,
    /// Whether AND, OR and NOT take numbers, and a pointer is one.
    pub low_level: bool,
    pub big_endian: bool,
    pub longest_string: u8,
    /// The bytes before a variable on the heap, by which a stale pointer is known.
    pub heap_tag: u16,
    /// The letter of the option that checks subranges, and whether it starts on.
    pub subrange_switch: (char, bool),
    /// The dialect that its library is written in.
    pub system: &'static Dialect,
}

pub(crate) struct Units {
    /// The name and the text of each library that needs no file.
    pub built_in: &'static [(&'static str, &'static str)],
    /// The libraries that only work on the original's operating system.
    pub unsupported: &'static [&'static str],
}

/// How a Boolean is held.
pub(crate) struct Truth {
    /// TRUE itself.
    pub value: i64,
    /// The bits that a condition tests.
    pub mask: i64,
}

/// A predeclared routine. It checks its own call, and says what that comes down to.
pub(crate) struct Builtin {
    pub name: &'static str,
    pub check: fn(&mut Checker, &tree::Call) -> typed::Expr,
}

/// Lists them as `ROUTINES`.
macro_rules! builtins {
    ($($name:literal $check:expr;)*) => { pub const ROUTINES: &[Builtin] = &[$(Builtin { name: $name, check: $check }),*]; };
}
use builtins;

/// A machine for which a dialect can be compiled.
pub struct Target {
    /// As `--target` takes it. The emulator knows its machine by this name too.
    pub name: &'static str,
    pub title: &'static str,
    pub dialect: &'static Dialect,
    /// The first is the default.
    pub formats: &'static [&'static Format],
    pub memory: Memory,
    pub(crate) generate: fn(&Job, &mut Report) -> Program,
}

impl Target {
    pub fn all() -> impl Iterator<Item = &'static Target> {
        DIALECTS.iter().flat_map(|dialect| dialect.targets).copied()
    }

    pub fn format(&self, extension: &str) -> Option<&'static Format> {
        self.formats.iter().copied().find(|format| format.extension.eq_ignore_ascii_case(extension))
    }
}

impl Dialect {
    /// The comment that pins a file to this dialect.
    pub fn pin(&self) -> String {
        let (opener, closers) = self.lexis.comments[0];
        format!("{opener} retroide: dialect={} {}", self.name, closers[0])
    }

    /// What opens a comment, and all that closes it.
    pub fn comment(&self) -> (&'static str, &'static [&'static str]) {
        self.lexis.comments[0]
    }

    /// Whether `c` can stand in a name.
    pub fn is_in_names(&self, c: char) -> bool {
        c.is_ascii_alphanumeric()
            || [self.lexis.letters, self.lexis.joiners].concat().iter().any(|&own| char::from(own) == c)
    }

    pub(crate) fn integer(&self) -> Type {
        self.types[0].1.clone()
    }

    pub(crate) fn is_big_endian(&self) -> bool {
        self.standard.as_ref().is_some_and(|own| own.big_endian)
    }

    pub(crate) fn heap_tag(&self) -> u16 {
        self.standard.as_ref().map_or(0, |own| own.heap_tag)
    }

    /// The bytes that a variable of type `ty` takes.
    pub(crate) fn size(&self, ty: &Type) -> usize {
        match ty {
            Type::Void => 0,
            Type::Byte => 1,
            Type::Integer | Type::Wide | Type::Packed | Type::File | Type::Pointer => 2,
            Type::Boolean | Type::Char | Type::Typeless | Type::Error => self.scalar_bytes,
            Type::Real => self.reals.map_or(0, Reals::size),
            Type::String(longest) => usize::from(*longest) + 1,
            Type::Array(array) => array.len().saturating_mul(self.size(&array.element)),
            Type::Word | Type::PointerTo(..) | Type::Nil | Type::Routine(_) => 2,
            Type::Long | Type::LongWord => 4,
            Type::Enumeration(_) => 1 + usize::from(ty.bounds().is_some_and(|(_, last)| last > 0xFF)),
            Type::Subrange(range) => self.size(&range.0),
            Type::Set(_) => SET_BYTES,
            Type::Record(record) => record.size,
            Type::Text => FILE_HEADER + 1,
            Type::FileOf(component) => FILE_HEADER + self.size(component),
        }
    }

    /// How a message names `ty`.
    pub(crate) fn type_name(&self, ty: &Type) -> String {
        let range = |ty: Option<&Type>, low: i64, high: i64| {
            let show = |n: i64| {
                crate::debug::show::value(self, &Value::Ordinal(n), ty.unwrap_or(&Type::Wide), Default::default())
            };
            format!("{}..{}", show(low), show(high))
        };
        match (ty, self.types.iter().find(|named| named.1 == *ty)) {
            (Type::String(longest), _) => format!("STRING[{longest}]"),
            (Type::Array(a), _) if self.grammar.terse => format!("ARRAY[{}] OF {}", a.high, self.type_name(&a.element)),
            (Type::Array(a), _) => {
                format!("ARRAY [{}] OF {}", range(a.index.as_ref(), a.low, a.high), self.type_name(&a.element))
            }
            (Type::Subrange(own), _) => range(Some(&own.0), own.1, own.2),
            (Type::Enumeration(own), _) if own.names.len() > 4 => format!("({}, ...)", own.names[..3].join(", ")),
            (Type::Enumeration(own), _) => format!("({})", own.names.join(", ")),
            (Type::Set(member), _) if **member == Type::Error => "the empty set".into(),
            (Type::Set(member), _) => format!("SET OF {}", self.type_name(member)),
            (Type::Record(record), _) => record.name.clone(),
            (Type::PointerTo(_, name), _) => format!("^{name}"),
            (Type::Nil, _) => "NIL".into(),
            (Type::FileOf(component), _) => format!("FILE OF {}", self.type_name(component)),
            (Type::Routine(_), _) => "a routine".into(),
            (_, Some((name, _))) => (*name).to_owned(),
            _ => self.types[0].0.to_owned(),
        }
    }
}
