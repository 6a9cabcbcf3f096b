//! What the specification adds to the required routines, and a few that a program on this machine needs.

use crate::check::Checker;
use crate::diagnostic::Code;
use crate::dialect::standard::{file_argument, number, runtime, statement};
use crate::dialect::{Builtin, builtins};
use crate::syntax::tree::{self, Call};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type::{self, Boolean, Byte, Integer, Void, Word};

const STRING: Type = Type::String(255);
// The modes in which CIO opens a file.
const READ: i64 = 4;
const WRITE: i64 = 8;
const APPEND: i64 = 9;

builtins! {
    "exit" exit;
    "shl" |c, call| shift(c, call, BinaryOp::ShiftLeft);
    "shr" |c, call| shift(c, call, BinaryOp::ShiftRight);
    "lo" |c, call| byte_of(c, call, 0);
    "hi" |c, call| byte_of(c, call, 8);
    "swap" |c, call| runtime(c, call, "swap_bytes", &[Word], Word);
    "digit" |c, call| runtime(c, call, "digit_of", &[Word, Integer], Word);
    "tstbit" |c, call| runtime(c, call, "test_bit", &[Word, Integer], Boolean);
    "setbit" |c, call| change_bit(c, call, "with_bit");
    "clrbit" |c, call| change_bit(c, call, "without_bit");
    "flipbit" |c, call| change_bit(c, call, "with_bit_flipped");
    "copy" |c, call| runtime(c, call, "string_middle", &[STRING, Integer, Integer], STRING);
    "pos" |c, call| runtime(c, call, "string_position", &[STRING, STRING], Integer);
    "pack" |c, call| pack(c, call, [0, 1, 2]);
    "unpack" |c, call| pack(c, call, [1, 2, 0]);
    "reset" |c, call| open(c, call, READ);
    "rewrite" |c, call| open(c, call, WRITE);
    "close" close;
    "seek" seek;
    "memavail" |c, call| runtime(c, call, "largest_block", &[], Word);
    "crunch" |c, call| Expr::new(ExprKind::Sequence(c.operands(call, &[])), Void, call.span());
    "grmode" |c, call| runtime(c, call, "graphics_mode", &[Integer], Void);
    "color" |c, call| runtime(c, call, "choose_colour", &[Integer], Void);
    "setcolor" |c, call| runtime(c, call, "set_colour", &[Integer, Integer, Integer], Void);
    "plot" |c, call| runtime(c, call, "plot", &[Integer, Integer], Void);
    "drawto" |c, call| runtime(c, call, "draw_to", &[Integer, Integer], Void);
    "locate" |c, call| runtime(c, call, "locate", &[Integer, Integer], Integer);
    "sound" |c, call| runtime(c, call, "sound", &[Integer, Integer, Integer, Integer], Void);
    "time" |c, call| runtime(c, call, "frames", &[], Word);
    "stick" |c, call| runtime(c, call, "stick", &[Integer], Integer);
    "strig" |c, call| runtime(c, call, "stick_trigger", &[Integer], Boolean);
    "paddle" |c, call| runtime(c, call, "paddle", &[Integer], Integer);
    "ptrig" |c, call| runtime(c, call, "paddle_trigger", &[Integer], Boolean);
    "peek" |c, call| runtime(c, call, "peek", &[Word], Integer);
    "poke" |c, call| runtime(c, call, "poke", &[Word, Byte], Void);
}

pub fn exit(checker: &mut Checker, call: &Call) -> Expr {
    Expr::intrinsic(Intrinsic::Exit, checker.operands(call, &[]), Void, call.span())
}

pub fn shift(checker: &mut Checker, call: &Call, op: BinaryOp) -> Expr {
    let mut operands = checker.operands(call, &[Word, Integer]);
    checker.operate(op, operands.remove(0), operands.remove(0), call.span())
}

fn byte_of(checker: &mut Checker, call: &Call, lowest_bit: i64) -> Expr {
    let word = checker.operands(call, &[Word]).remove(0);
    let shifted = checker.operate(BinaryOp::ShiftRight, word, number(lowest_bit, call), call.span());
    checker.retype(shifted, &Byte)
}

fn change_bit(checker: &mut Checker, call: &Call, name: &'static str) -> Expr {
    let changed = runtime(checker, call, name, &[Word, Integer], Word);
    let Some(place) = call.arguments.first().map(|first| checker.variable_argument(first)) else { return changed };
    let changed = checker.convert(changed, &place.ty);
    Expr::intrinsic(Intrinsic::Assign, vec![place, changed], Void, call.span())
}

/// `order` has the places among the arguments of the long array, the index in it, and the short array.
fn pack(checker: &mut Checker, call: &Call, order: [usize; 3]) -> Expr {
    if !checker.count_arguments(call, 3..=3) {
        return Expr::error(call.span());
    }
    let [long, index, short] = order.map(|n| &call.arguments[n]);
    let (long, index, short) =
        (checker.variable_argument(long), checker.expression(index), checker.variable_argument(short));
    let fits = |(a, z): &(&crate::types::Array, &crate::types::Array)| {
        a.element.base() == z.element.base() && z.len() <= a.len()
    };
    let Some((a, z)) = long.ty.as_array().zip(short.ty.as_array()).filter(fits) else {
        return checker.fail(
            Code::TypeMismatch,
            call.span(),
            format!("{} takes two arrays with one type of element", call.name.text),
        );
    };
    let index = checker.require(index, a.index.as_ref().unwrap_or(&Integer));
    let index = checker.confine(index, &Type::Subrange((Integer, a.low, a.high + 1 - z.len() as i64).into()));
    let (size, element) = (number(checker.dialect.size(&short.ty) as i64, call), a.element.clone());
    let mut places = [Expr::new(ExprKind::Index(Box::new(long), Box::new(index)), element, call.span()), short]
        .map(Expr::into_place);
    places.rotate_left(order[0]);
    statement("move", [&places[..], &[size]].concat(), call)
}

/// Whether `argument` is there, in which case it must be `word`.
fn has_word(checker: &mut Checker, argument: Option<&tree::Expr>, word: &str) -> bool {
    if let Some(other) = argument.filter(|argument| argument.as_name().is_none_or(|name| name.text != word)) {
        checker.fail(Code::BadArgument, other.span, format!("only {word} can stand here"));
    }
    argument.is_some()
}

/// The library takes the file, the size of a component or 0 for text, the title or 0, and the mode.
fn open(checker: &mut Checker, call: &Call, mode: i64) -> Expr {
    if !checker.count_arguments(call, 1..=if mode == READ { 3 } else { 2 }) {
        return Expr::error(call.span());
    }
    let file = file_argument(checker, &call.arguments[0]);
    let size = if let Type::FileOf(component) = &file.ty { checker.dialect.size(component).max(1) } else { 0 };
    let title = call.arguments.get(1).map_or(number(0, call), |title| {
        let title = checker.expression(title);
        checker.require(title, &STRING)
    });
    let mode = if has_word(checker, call.arguments.get(2), "APPEND") { APPEND } else { mode };
    statement("open_file", vec![file.into_place(), number(size as i64, call), title, number(mode, call)], call)
}

fn close(checker: &mut Checker, call: &Call) -> Expr {
    if !checker.count_arguments(call, 1..=2) {
        return Expr::error(call.span());
    }
    let keeps = has_word(checker, call.arguments.get(1), "LOCK");
    statement(
        "close_file",
        vec![file_argument(checker, &call.arguments[0]).into_place(), number(keeps.into(), call)],
        call,
    )
}

fn seek(checker: &mut Checker, call: &Call) -> Expr {
    if !checker.count_arguments(call, 2..=2) {
        return Expr::error(call.span());
    }
    match file_argument(checker, &call.arguments[0]) {
        file if file.ty == Type::Text => {
            checker.fail(Code::TypeMismatch, file.span, "a text file has no records to seek")
        }
        file => statement("seek_record", vec![file.into_place(), checker.integer(&call.arguments[1])], call),
    }
}
