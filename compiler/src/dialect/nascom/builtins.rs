//! The standard identifiers. Each call comes down to an operator, to a routine of the target's
//! runtime, or to one of `library.pas`.

use crate::check::Checker;
use crate::diagnostic::Code;
use crate::dialect::{Builtin, builtins};
use crate::symbols::Meaning;
use crate::syntax::tree::{self, Call};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type::{self, Boolean, Integer, Real, Void};
use crate::value::{self, Value};

const STRING: Type = Type::String(255);
/// The longest line that `read` takes.
const LINE: u8 = 63;

builtins! {
    "abs" |c, call| either(c, call, "absolute", "real_absolute");
    "sqr" |c, call| either(c, call, "square", "real_square");
    "int" |c, call| runtime(c, call, "real_whole", &[Real], Real);
    "frac" |c, call| runtime(c, call, "real_fraction", &[Real], Real);
    "trunc" |c, call| runtime(c, call, "real_truncate", &[Real], Integer);
    "round" |c, call| runtime(c, call, "real_round", &[Real], Integer);
    "sin" |c, call| maths(c, call, "sine", None);
    "cos" |c, call| maths(c, call, "cosine", None);
    "arctan" |c, call| maths(c, call, "arctangent", None);
    "exp" |c, call| maths(c, call, "exponential", None);
    "ln" |c, call| maths(c, call, "logarithm", Some("real_positive"));
    "sqrt" |c, call| maths(c, call, "square_root", Some("real_not_negative"));
    "succ" |c, call| with_one(c, call, BinaryOp::Add);
    "pred" |c, call| with_one(c, call, BinaryOp::Subtract);
    "odd" odd;
    "length" length;
    "ord" ord;
    "chr" chr;
    "mid" mid;
    "left" |c, call| part(c, call, "string_left");
    "right" |c, call| part(c, call, "string_right");
    "concat" concat;
    "addr" addr;
    "random" random;
    "call" |c, call| runtime(c, call, "call_address", &[Integer], Void);
    "inp" |c, call| runtime(c, call, "port_input", &[Integer], Integer);
    "out" |c, call| runtime(c, call, "port_output", &[Integer, Integer], Void);
    "keyboard" |c, call| runtime(c, call, "keyboard", &[], Integer);
    "screen" |c, call| runtime(c, call, "screen", &[Integer, Integer], Void);
    "plot" |c, call| runtime(c, call, "plot", &[Integer, Integer, Integer], Void);
    "point" |c, call| runtime(c, call, "point", &[Integer, Integer], Boolean);
    "save" |c, call| tape(c, call, "save", 1);
    "load" |c, call| tape(c, call, "load", 2);
    "read" |c, call| read(c, call, false);
    "readln" |c, call| read(c, call, true);
    "write" |c, call| write(c, call, false);
    "writeln" |c, call| write(c, call, true);
}

pub fn predeclare(checker: &mut Checker) {
    checker.predeclare("maxint", Meaning::Constant(Value::Ordinal(0x7FFF), Integer));
    checker.predeclare("pi", Meaning::Constant(Value::Real(value::Real(0x82_21_A2_DA_0F_49)), Real));
    checker.predeclare("empty", Meaning::Constant(Value::Text(Vec::new()), Type::String(0)));
    checker.predeclare("mem", Meaning::Memory);
}

fn number(number: i64, call: &Call) -> Expr {
    Expr::ordinal(number, Integer, call.close)
}

fn invoke(name: &'static str, arguments: Vec<Expr>, ty: Type, call: &Call) -> Expr {
    Expr::intrinsic(Intrinsic::Runtime(name), arguments, ty, call.span())
}

fn runtime(checker: &mut Checker, call: &Call, name: &'static str, parameters: &[Type], ty: Type) -> Expr {
    invoke(name, checker.operands(call, parameters), ty, call)
}

/// A function whose result has the type of its argument.
fn either(checker: &mut Checker, call: &Call, on_integer: &'static str, on_real: &'static str) -> Expr {
    if !checker.count_arguments(call, 1..=1) {
        return Expr::error(call.span());
    }
    let x = checker.expression(&call.arguments[0]);
    let (name, ty) = if checker.is_integer(&x.ty) { (on_integer, Integer) } else { (on_real, Real) };
    invoke(name, vec![checker.require(x, &ty)], ty, call)
}

/// `guard` stops the program unless the argument is one that the function takes.
fn maths(checker: &mut Checker, call: &Call, name: &str, guard: Option<&'static str>) -> Expr {
    let arguments = match guard {
        Some(guard) => vec![runtime(checker, call, guard, &[Real], Real)],
        None => checker.operands(call, &[Real]),
    };
    checker.call_library(name, arguments, call.span())
}

fn with_one(checker: &mut Checker, call: &Call, op: BinaryOp) -> Expr {
    let operand = checker.operands(call, &[Integer]).remove(0);
    checker.operate(op, operand, number(1, call), call.span())
}

fn odd(checker: &mut Checker, call: &Call) -> Expr {
    let bit = with_one(checker, call, BinaryOp::And);
    checker.operate(BinaryOp::NotEqual, bit, number(0, call), call.span())
}

fn length(checker: &mut Checker, call: &Call) -> Expr {
    Expr::intrinsic(Intrinsic::Length, checker.operands(call, &[STRING]), Integer, call.span())
}

fn ord(checker: &mut Checker, call: &Call) -> Expr {
    let arguments = checker.operands(call, &[STRING]);
    match arguments[0].constant() {
        Some(Value::Text(text)) => Expr::ordinal(text.first().map_or(0, |&code| code.into()), Integer, call.span()),
        _ => invoke("string_first", arguments, Integer, call),
    }
}

fn chr(checker: &mut Checker, call: &Call) -> Expr {
    let code = checker.operands(call, &[Integer]).remove(0);
    match code.as_ordinal().filter(|_| code.ty != Type::Error) {
        Some(code) => Expr::new(ExprKind::Constant(Value::Text(vec![code as u8])), Type::String(1), call.span()),
        None => invoke("string_of", vec![code], Type::String(1), call),
    }
}

/// The type of `count` characters out of `whole`.
fn part_type(whole: &Expr, count: &Expr) -> Type {
    Type::String(count.as_ordinal().unwrap_or(255).clamp(0, whole.ty.longest().into()) as u8)
}

fn part(checker: &mut Checker, call: &Call, name: &'static str) -> Expr {
    let arguments = checker.operands(call, &[STRING, Integer]);
    let ty = part_type(&arguments[0], &arguments[1]);
    invoke(name, arguments, ty, call)
}

fn mid(checker: &mut Checker, call: &Call) -> Expr {
    let mut arguments = checker.operands(call, &[STRING, Integer, Integer][..call.arguments.len().clamp(2, 3)]);
    arguments.resize(3, number(255, call));
    let ty = part_type(&arguments[0], &arguments[2]);
    invoke("string_middle", arguments, ty, call)
}

fn concat(checker: &mut Checker, call: &Call) -> Expr {
    let parts = checker.operands(call, &vec![STRING; call.arguments.len().max(1)]);
    let longest = parts.iter().fold(0, |sum: u8, part| sum.saturating_add(part.ty.longest()));
    Expr::intrinsic(Intrinsic::Concatenate, parts, Type::String(longest), call.span())
}

fn addr(checker: &mut Checker, call: &Call) -> Expr {
    checker.count_arguments(call, 1..=1);
    let places = call.arguments.iter().map(|argument| checker.variable_argument(argument)).collect();
    Expr::intrinsic(Intrinsic::Address, places, Integer, call.span())
}

fn random(checker: &mut Checker, call: &Call) -> Expr {
    match call.arguments.len() {
        0 => runtime(checker, call, "random_real", &[], Real),
        _ => runtime(checker, call, "random_integer", &[Integer], Integer),
    }
}

/// The runtime takes the array, its size, and the size and the kind of its components.
fn tape(checker: &mut Checker, call: &Call, name: &'static str, count: usize) -> Expr {
    if !checker.count_arguments(call, count..=count) {
        return Expr::error(call.span());
    }
    let array = checker.place_of(&call.arguments[0], Code::NotAnArray);
    let array = checker.whole_array(array);
    let (component, size) = (array.ty.components().0, |ty: &Type| checker.dialect.size(ty) as i64);
    let kind = if *component == Real { 0 } else { 1 + i64::from(component.is_string()) };
    let shape = [size(&array.ty), size(component) & 0xFF | kind << 8].map(|word| number(word, call));
    let mut arguments = [&[array][..], &shape].concat();
    for status in &call.arguments[1..] {
        let status = checker.variable_argument(status);
        if !checker.is_integer(&status.ty) {
            return checker.fail(Code::BadControlVariable, status.span, "the status goes in an INTEGER variable");
        }
        arguments.push(Expr::intrinsic(Intrinsic::Address, vec![status], Integer, call.span()));
    }
    invoke(name, arguments, Void, call)
}

fn read(checker: &mut Checker, call: &Call, ends_lines: bool) -> Expr {
    checker.count_arguments(call, 1..=usize::MAX);
    let mut steps = Vec::new();
    for argument in &call.arguments {
        let place = checker.variable_argument(argument);
        let place = checker.component(place);
        steps.push(match place.ty {
            Type::String(1) => invoke("read_key", vec![place], Void, call),
            Type::String(longest) => {
                invoke("read_line", vec![place, number(longest.min(LINE).into(), call)], Void, call)
            }
            Real => checker.call_library("read_real", vec![place], argument.span),
            _ => checker.call_library("read_integer", vec![place], argument.span),
        });
        steps.extend(ends_lines.then(|| invoke("write_line", Vec::new(), Void, call)));
    }
    Expr::new(ExprKind::Sequence(steps), Void, call.span())
}

fn write(checker: &mut Checker, call: &Call, ends_line: bool) -> Expr {
    checker.count_arguments(call, usize::from(!ends_line)..=usize::MAX);
    let mut steps: Vec<Expr> = call.arguments.iter().map(|argument| write_one(checker, call, argument)).collect();
    steps.extend(ends_line.then(|| invoke("write_line", Vec::new(), Void, call)));
    Expr::new(ExprKind::Sequence(steps), Void, call.span())
}

/// `write-parameter = expression [ ":" width [ ":" places ] ]`
fn write_one(checker: &mut Checker, call: &Call, argument: &tree::Expr) -> Expr {
    let (value, widths) = match &argument.kind {
        tree::ExprKind::Formatted(value, widths) => (checker.expression(value), &widths[..]),
        _ => (checker.expression(argument), &[][..]),
    };
    let ty = value.ty.clone();
    if let Some(extra) = widths.get(if matches!(ty, Real | Type::Error) { 2 } else { 1 }) {
        return checker.fail(Code::TooManyArguments, extra.span, "only a real takes a second width, and none a third");
    }
    let mut arguments = vec![value];
    arguments.extend(widths.iter().map(|width| checker.integer(width)));
    let name = match (ty, widths) {
        (Real, _) => {
            arguments.extend([18, -1][widths.len()..].iter().map(|&usual| number(usual, call)));
            return checker.call_library("write_real", arguments, argument.span);
        }
        (Type::String(_), []) => "write_string",
        (Type::String(_), _) => "write_string_padded",
        (_, []) => "write_integer",
        _ => "write_integer_padded",
    };
    invoke(name, arguments, Void, call)
}
