//! READ, WRITE, and the other required routines on files.

use super::builtins::{number, statement};
use crate::check::Checker;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, ScopeId};
use crate::syntax::tree::{self, Call};
use crate::typed::{Expr, ExprKind, Intrinsic};
use crate::types::Type::{self, Boolean, Byte, Char, Integer, Long, LongWord, Real, Text, Void, Word};

/// For a width or a number of places that is not given. The library has it as `natural`.
const NATURAL: i64 = 0x7FFF;

/// INPUT or OUTPUT, whatever the program has done with those names.
fn text_file(checker: &mut Checker, name: &str, call: &Call) -> Expr {
    match checker.symbols.look_up(ScopeId::PREDECLARED, &checker.key(name)) {
        Some(&Meaning::Variable(id)) => Expr::new(ExprKind::Variable(id), Text, call.name.span),
        _ => checker.fail(Code::Undeclared, call.name.span, "there is no such file here"),
    }
}

pub fn file_argument(checker: &mut Checker, argument: &tree::Expr) -> Expr {
    match checker.variable_argument(argument) {
        file if file.ty.buffer().is_some() || file.ty == Type::Error => file,
        other => checker.fail(Code::TypeMismatch, other.span, "this must be a file"),
    }
}

pub fn on_file(checker: &mut Checker, call: &Call, usual: &str, name: &'static str, ty: Type) -> Expr {
    checker.count_arguments(call, 0..=1);
    let file = match call.arguments.first() {
        Some(argument) => file_argument(checker, argument),
        None => text_file(checker, usual, call),
    };
    let file = if name == "at_end" { file } else { checker.require(file, &Text) };
    Expr::runtime(name, vec![file.into_place()], ty, call.span())
}

pub fn transfer(checker: &mut Checker, call: &Call, [on_text, on_record]: [&'static str; 2]) -> Expr {
    if !checker.count_arguments(call, 1..=1) {
        return Expr::error(call.span());
    }
    let file = file_argument(checker, &call.arguments[0]);
    statement(if file.ty == Text { on_text } else { on_record }, vec![usable(checker, file).into_place()], call)
}

/// A dialect without a disk has only text files.
fn usable(checker: &mut Checker, file: Expr) -> Expr {
    if checker.follows(|own| own.exact_types) { checker.require(file, &Text) } else { file }
}

/// The file, which the first argument may be, and the other arguments.
fn split<'c>(checker: &mut Checker, call: &'c Call, usual: &str, ends_line: bool) -> (Expr, &'c [tree::Expr]) {
    let is_variable = |argument: &&tree::Expr| {
        use tree::ExprKind::{Dereference, Field, Index, Name};
        matches!(argument.kind, Name(_) | Index(..) | Field(..) | Dereference(_))
    };
    let named = call
        .arguments
        .first()
        .filter(is_variable)
        .map(|first| checker.expression(first))
        .filter(|first| first.ty.buffer().is_some());
    let rest = &call.arguments[usize::from(named.is_some())..];
    if rest.is_empty() && !ends_line {
        checker.fail(
            Code::TooFewArguments,
            call.close,
            format!("{} is given nothing to {}", call.name.text, if usual == "input" { "read" } else { "write" }),
        );
    }
    let file = named.unwrap_or_else(|| text_file(checker, usual, call));
    (if ends_line { checker.require(file, &Text) } else { usable(checker, file) }, rest)
}

fn assign(checker: &mut Checker, place: Expr, value: Expr) -> Expr {
    let (span, value) = (place.span, checker.convert(value, &place.ty));
    Expr::intrinsic(Intrinsic::Assign, vec![place, value], Void, span)
}

fn buffer(file: &Expr, span: crate::Span) -> Expr {
    Expr::new(ExprKind::Buffer(Box::new(file.clone())), file.ty.buffer().cloned().unwrap_or(Type::Error), span)
}

pub fn read(checker: &mut Checker, call: &Call, ends_line: bool) -> Expr {
    let (file, arguments) = split(checker, call, "input", ends_line);
    let step = |name: &'static str| statement(name, vec![file.clone().into_place()], call);
    let mut steps = Vec::new();
    for argument in arguments {
        let (place, span) = (checker.target(argument, Code::Undeclared), argument.span);
        let (name, ty) = match place.ty.base() {
            _ if file.ty != Text => {
                steps.extend([step("settle"), assign(checker, place, buffer(&file, span)), step("get_record")]);
                continue;
            }
            Type::String(_) => {
                let capacity = checker.capacity(&place);
                steps.push(statement(
                    "read_string",
                    vec![file.clone().into_place(), place.into_place(), capacity],
                    call,
                ));
                continue;
            }
            ty if let Some(count) = ty.characters() => {
                steps.push(statement(
                    "read_characters",
                    vec![file.clone().into_place(), place.into_place(), number(count as i64, call)],
                    call,
                ));
                continue;
            }
            Char => ("read_char", Char),
            Word if checker.follows(|own| own.exact_types) => ("read_hex", Word),
            Word => ("read_integer", Word),
            Integer | Byte | Type::Error => ("read_integer", Integer),
            Long => ("read_long", Long),
            LongWord => ("read_long_hex", LongWord),
            Real => ("read_real", Real),
            other => {
                return checker.fail(
                    Code::TypeMismatch,
                    span,
                    format!("{} cannot be read as text", checker.dialect.type_name(other)),
                );
            }
        };
        steps.push(assign(checker, place, Expr::runtime(name, vec![file.clone().into_place()], ty, span)));
    }
    steps.extend(ends_line.then(|| step("read_line")));
    Expr::new(ExprKind::Sequence(steps), Void, call.span())
}

pub fn write(checker: &mut Checker, call: &Call, ends_line: bool) -> Expr {
    let (file, arguments) = split(checker, call, "output", ends_line);
    let step = |name: &'static str| statement(name, vec![file.clone().into_place()], call);
    let mut steps = Vec::new();
    for argument in arguments {
        if file.ty == Text {
            steps.push(write_text(checker, call, &file, argument));
        } else {
            let value = checker.expression(argument);
            steps.extend([assign(checker, buffer(&file, argument.span), value), step("put_record")]);
        }
    }
    steps.extend(ends_line.then(|| step("write_line")));
    Expr::new(ExprKind::Sequence(steps), Void, call.span())
}

/// `write-parameter = expression [ ":" width [ ":" places ] ]`
fn write_text(checker: &mut Checker, call: &Call, file: &Expr, argument: &tree::Expr) -> Expr {
    let (value, widths) = match &argument.kind {
        tree::ExprKind::Formatted(value, widths) => (checker.expression(value), &widths[..]),
        _ => (checker.expression(argument), &[][..]),
    };
    if let Some(extra) = widths.get(if matches!(value.ty, Real | Type::Error) { 2 } else { 1 }) {
        return checker.fail(Code::TooManyArguments, extra.span, "only a real takes a second width, and none a third");
    }
    // Each with the width that OmegaSoft Pascal gives it unasked.
    let is_omegasoft = checker.follows(|own| own.exact_types);
    let (name, usual) = match &value.ty {
        Char => ("write_char", 1),
        Boolean => ("write_boolean", 6),
        Integer | Byte | Type::Error => ("write_integer", 10),
        Word if is_omegasoft => ("write_hex", 6),
        Word => ("write_word", 0),
        Long => ("write_long", 10),
        LongWord => ("write_long_hex", 10),
        Real => ("write_real", NATURAL),
        Type::String(_) => ("write_string", NATURAL),
        ty if ty.characters().is_some() => ("write_characters", NATURAL),
        other => {
            return checker.fail(
                Code::TypeMismatch,
                value.span,
                format!("{} cannot be written as text", checker.dialect.type_name(other)),
            );
        }
    };
    let (count, is_real) = (value.ty.characters().map(|count| number(count as i64, call)), value.ty == Real);
    let mut given = widths.iter().map(|width| {
        let width = checker.expression(width);
        let width = if is_omegasoft && width.ty.is_ordinal() {
            checker.retype(width, &Integer)
        } else {
            checker.require(width, &Integer)
        };
        match width.as_ordinal() {
            Some(constant) if is_omegasoft => number((constant as i8).into(), call),
            None if is_omegasoft => Expr::runtime("low_byte_signed", vec![width], Integer, call.close),
            _ => width,
        }
    });
    let width = given.next().unwrap_or(number(if is_omegasoft { usual } else { NATURAL }, call));
    let places = is_real.then(|| given.next().unwrap_or(number(NATURAL, call)));
    statement(
        name,
        [file.clone().into_place(), value].into_iter().chain(count).chain([width]).chain(places).collect(),
        call,
    )
}
