//! The required routines. Most come down to a routine of the library.

use super::files;
use crate::check::Checker;
use crate::diagnostic::Code;
use crate::dialect::{Builtin, builtins};
use crate::syntax::tree::Call;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type::{self, Boolean, Char, Integer, Real, Void, Word};
use crate::value::Value;

builtins! {
    "abs" |c, call| by_type(c, call, ["absolute", "long_absolute", "real_absolute"]);
    "sqr" |c, call| by_type(c, call, ["square", "long_square", "real_square"]);
    "trunc" TRUNCATE.check;
    "round" |c, call| runtime(c, call, "real_round", &[Real], Integer);
    "sqrt" |c, call| runtime(c, call, "square_root", &[Real], Real);
    "sin" |c, call| runtime(c, call, "sine", &[Real], Real);
    "cos" |c, call| runtime(c, call, "cosine", &[Real], Real);
    "arctan" |c, call| runtime(c, call, "arctangent", &[Real], Real);
    "exp" |c, call| runtime(c, call, "exponential", &[Real], Real);
    "ln" |c, call| runtime(c, call, "logarithm", &[Real], Real);
    "ord" |c, call| { let value = ordinal(c, call); c.retype(value, &Integer) };
    "chr" |c, call| { let value = ordinal(c, call); c.retype(value, &Char) };
    "odd" odd;
    "succ" |c, call| beside(c, call, BinaryOp::Add);
    "pred" |c, call| beside(c, call, BinaryOp::Subtract);
    "length" length;
    "concat" |c, call| { let parts = c.operands(call, &vec![Type::String(255); call.arguments.len().max(1)]); c.concatenate(parts, call.span()) };
    "new" new;
    "dispose" dispose;
    "eof" |c, call| files::on_file(c, call, "input", "at_end", Boolean);
    "eoln" |c, call| files::on_file(c, call, "input", "at_line_end", Boolean);
    "page" |c, call| files::on_file(c, call, "output", "write_page", Void);
    "get" |c, call| files::transfer(c, call, ["get_text", "get_record"]);
    "put" |c, call| files::transfer(c, call, ["put_text", "put_record"]);
    "read" |c, call| files::read(c, call, false);
    "readln" |c, call| files::read(c, call, true);
    "write" |c, call| files::write(c, call, false);
    "writeln" |c, call| files::write(c, call, true);
}

pub const TRUNCATE: Builtin =
    Builtin { name: "trunc", check: |c, call| runtime(c, call, "real_truncate", &[Real], Integer) };

pub fn number(number: i64, call: &Call) -> Expr {
    Expr::ordinal(number, Integer, call.close)
}

pub fn runtime(checker: &mut Checker, call: &Call, name: &'static str, parameters: &[Type], ty: Type) -> Expr {
    Expr::runtime(name, checker.operands(call, parameters), ty, call.span())
}

pub fn statement(name: &'static str, operands: Vec<Expr>, call: &Call) -> Expr {
    Expr::runtime(name, operands, Void, call.span())
}

fn only_argument(checker: &mut Checker, call: &Call) -> Expr {
    if checker.count_arguments(call, 1..=1) { checker.expression(&call.arguments[0]) } else { Expr::error(call.span()) }
}

fn ordinal(checker: &mut Checker, call: &Call) -> Expr {
    match only_argument(checker, call) {
        value if value.ty.is_ordinal() || value.ty.is_long() => value,
        other => {
            checker.fail(Code::TypeMismatch, other.span, format!("{} takes a value of an ordinal type", call.name.text))
        }
    }
}

/// A function whose result has the type of its argument.
fn by_type(checker: &mut Checker, call: &Call, [on_integer, on_long, on_real]: [&'static str; 3]) -> Expr {
    let x = only_argument(checker, call);
    let (name, ty) = match x.ty {
        Word | Type::LongWord if on_integer == "absolute" => return x,
        Real => (on_real, Real),
        Type::Long | Type::LongWord => (on_long, x.ty.clone()),
        Word => (on_integer, Word),
        _ => (on_integer, Integer),
    };
    Expr::runtime(name, vec![checker.require(x, &ty)], ty, call.span())
}

fn odd(checker: &mut Checker, call: &Call) -> Expr {
    let value = ordinal(checker, call);
    let bit = ExprKind::Binary(BinaryOp::And, Box::new(checker.retype(value, &Integer)), Box::new(number(1, call)));
    checker.retype(Expr::new(bit, Integer, call.span()), &Boolean)
}

fn beside(checker: &mut Checker, call: &Call, op: BinaryOp) -> Expr {
    let value = ordinal(checker, call);
    let ty = if value.ty == Type::Byte { Integer } else { value.ty.clone() };
    let wide = if ty.is_long() { ty.clone() } else { Integer };
    let next = checker.operate(op, checker.retype(value, &wide), Expr::ordinal(1, wide, call.close), call.span());
    checker.retype(if let Type::Enumeration(_) | Boolean = ty { checker.confine(next, &ty) } else { next }, &ty)
}

fn length(checker: &mut Checker, call: &Call) -> Expr {
    let operands = checker.operands(call, &[Type::String(255)]);
    match operands[0].constant() {
        Some(Value::Text(text)) => number(text.len() as i64, call),
        _ => Expr::intrinsic(Intrinsic::Length, operands, Integer, call.span()),
    }
}

/// The bytes of the heap that `pointer` takes. The tags that may follow it make no difference.
fn block_size(checker: &mut Checker, call: &Call, pointer: &Expr) -> Option<Expr> {
    call.arguments[1..].iter().for_each(|tag| _ = checker.expression(tag));
    let Type::PointerTo(target, _) = pointer.ty else {
        if pointer.ty != Type::Error {
            checker.fail(Code::NotAPointer, pointer.span, format!("{} takes a pointer", call.name.text));
        }
        return None;
    };
    let bytes = checker.dialect.size(&checker.symbols[target]) + usize::from(checker.dialect.heap_tag());
    Some(Expr::ordinal(bytes.max(1).next_multiple_of(8).min(0xFFF8) as i64, Word, call.close))
}

fn new(checker: &mut Checker, call: &Call) -> Expr {
    let pointer = checker.count_arguments(call, 1..=usize::MAX).then(|| checker.variable_argument(&call.arguments[0]));
    let Some((size, pointer)) = pointer.and_then(|pointer| Some((block_size(checker, call, &pointer)?, pointer)))
    else {
        return Expr::error(call.span());
    };
    let block = Expr::runtime("allocate", vec![size], pointer.ty.clone(), call.span());
    Expr::intrinsic(Intrinsic::Assign, vec![pointer, block], Void, call.span())
}

/// The block is left with the name of this line, for whoever uses it later.
fn dispose(checker: &mut Checker, call: &Call) -> Expr {
    let pointer = checker.count_arguments(call, 1..=usize::MAX).then(|| checker.expression(&call.arguments[0]));
    let Some((size, pointer)) = pointer.and_then(|pointer| Some((block_size(checker, call, &pointer)?, pointer)))
    else {
        return Expr::error(call.span());
    };
    let line =
        checker.line_name(call.span()).bytes().take(if checker.dialect.heap_tag() > 0 { 255 } else { 0 }).collect();
    statement(
        "deallocate",
        vec![pointer, size, Expr::new(ExprKind::Constant(Value::Text(line)), Type::String(255), call.span())],
        call,
    )
}
