//! The standard routines. Most come down to one P-code, or to a few in a row.

use isa::r65::{Op, map};

use crate::check::Checker;
use crate::diagnostic::Code;
use crate::dialect::{Builtin, builtins};
use crate::symbols::Meaning;
use crate::syntax::Tok;
use crate::syntax::tree::{self, Call};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type::{self, Boolean, Char, File, Integer, Packed, Pointer, Real, Typeless, Void};
use crate::value::Value;

builtins! {
    "chr" |c, call| bits(c, call, Integer, BinaryOp::And, 0xFF, Char);
    "low" |c, call| bits(c, call, Packed, BinaryOp::And, 0xFF, Char);
    "high" |c, call| bits(c, call, Packed, BinaryOp::ShiftRight, 8, Char);
    "odd" |c, call| bits(c, call, Integer, BinaryOp::And, 1, Boolean);
    "ord" |c, call| retype(c, call, Typeless, Integer);
    "cpnt" |c, call| retype(c, call, Integer, Pointer);
    "succ" |c, call| bits(c, call, Typeless, BinaryOp::Add, 1, Typeless);
    "prec" |c, call| bits(c, call, Typeless, BinaryOp::Subtract, 1, Typeless);
    "packed" |c, call| plain(c, call, Op::Phgh, &[Char, Char], Packed);
    "conv" |c, call| plain(c, call, Op::Flof, &[Integer], Real);
    "trunc" |c, call| plain(c, call, Op::Fixf, &[Real], Integer);
    "call" |c, call| plain(c, call, Op::Cala, &[Integer], Void);
    "filename" |c, call| plain(c, call, Op::Fnam, &[], Void);
    "putbyte" |c, call| plain(c, call, Op::Putr, &[File, Integer, Typeless], Void);
    "getbyte" |c, call| giving(c, call, &[File, Integer], Typeless, |operands| pcode(Op::Getr, operands, Integer, call));
    "openr" |c, call| giving(c, call, &[], File, |_| pcode(Op::Opnr, Vec::new(), File, call));
    "openw" |c, call| giving(c, call, &[], File, |_| pcode(Op::Opnw, Vec::new(), File, call));
    "openb" |c, call| giving(c, call, &[], File, |_| pcode(Op::Opra, Vec::new(), File, call));
    "getsec" |c, call| sector(c, call, Op::Gsec);
    "putsec" |c, call| sector(c, call, Op::Psec);
    "close" close;
    "read" read;
    "write" |c, call| write(c, call, false);
    "writeln" |c, call| write(c, call, true);
    "exit" |c, call| Expr::intrinsic(Intrinsic::Exit, c.operands(call, &[]), Void, call.span());
    "run" |c, call| c.fail(Code::OperatingSystem, call.span(), "RUN needs the R65's own operating system, which retroide does not have");
}

pub fn predeclare(checker: &mut Checker) {
    checker.predeclare("nil", Meaning::Constant(Value::Ordinal(0), Pointer));
    checker.predeclare("mem", Meaning::Memory);
}

fn pcode(op: Op, operands: Vec<Expr>, ty: Type, call: &Call) -> Expr {
    Expr::intrinsic(Intrinsic::R65(op), operands, ty, call.span())
}

fn sequence(steps: Vec<Expr>, call: &Call) -> Expr {
    Expr::new(ExprKind::Sequence(steps), Void, call.span())
}

fn assign(place: Expr, value: Expr) -> Expr {
    let span = place.span;
    Expr::intrinsic(Intrinsic::Assign, vec![place, value], Void, span)
}

fn plain(checker: &mut Checker, call: &Call, op: Op, parameters: &[Type], ty: Type) -> Expr {
    pcode(op, checker.operands(call, parameters), ty, call)
}

fn retype(checker: &mut Checker, call: &Call, from: Type, to: Type) -> Expr {
    let operand = checker.operands(call, &[from]).remove(0);
    checker.apply_unary(UnaryOp::Retype, operand, to, call.span())
}

/// An operator with a constant, on the bits of the argument. `Typeless` stands for its own type.
fn bits(checker: &mut Checker, call: &Call, from: Type, op: BinaryOp, constant: i64, to: Type) -> Expr {
    let (operand, span) = (checker.operands(call, &[from]).remove(0), call.span());
    let to = if to == Typeless { operand.ty.clone() } else { to };
    let operand = checker.apply_unary(UnaryOp::Retype, operand, Integer, span);
    let result = checker.operate(op, operand, Expr::ordinal(constant, Integer, span), span);
    checker.apply_unary(UnaryOp::Retype, result, to, span)
}

/// A procedure whose last argument takes the value that `make` works out from the others.
fn giving(checker: &mut Checker, call: &Call, parameters: &[Type], ty: Type, make: impl Fn(Vec<Expr>) -> Expr) -> Expr {
    let mut operands = checker.operands(call, &[parameters, &[ty]].concat());
    match (operands.pop(), call.arguments.last()) {
        (Some(checked), Some(last)) if checked.ty != Type::Error => {
            assign(checker.target(last, Code::Undeclared), make(operands))
        }
        _ => Expr::error(call.span()),
    }
}

/// The procedure takes the sector first, and the P-code the track.
fn sector(checker: &mut Checker, call: &Call, op: Op) -> Expr {
    giving(checker, call, &[Integer, Integer, Integer], Integer, |mut operands| {
        let address = operands.split_off(2);
        let transfer = pcode(op, [vec![pcode(Op::Exst, operands, Void, call)], address].concat(), Void, call);
        pcode(Op::Peek, vec![transfer, Expr::ordinal(map::FILERR.into(), Integer, call.span())], Integer, call)
    })
}

fn close(checker: &mut Checker, call: &Call) -> Expr {
    let files = checker.operands(call, &vec![File; call.arguments.len().max(1)]);
    sequence(files.into_iter().map(|file| pcode(Op::Clos, vec![file], Void, call)).collect(), call)
}

/// The step that selects the device, if the first argument is `"@" device`, and the other arguments.
fn device<'c>(checker: &mut Checker, call: &'c Call) -> (Option<Expr>, &'c [tree::Expr]) {
    let [tree::Expr { kind: tree::ExprKind::Unary(Tok::At, device), .. }, rest @ ..] = &call.arguments[..] else {
        return (None, &call.arguments);
    };
    let device = checker.expression(device);
    let device = if device.ty == Pointer { device } else { checker.require(device, &File) };
    (Some(pcode(Op::Sdev, vec![device], Void, call)), rest)
}

fn read(checker: &mut Checker, call: &Call) -> Expr {
    let step = |op: Op| pcode(op, Vec::new(), Void, call);
    let (device, places) = device(checker, call);
    checker.count_arguments(call, 1 + usize::from(device.is_some())..=usize::MAX);
    let last = device.as_ref().map(|_| step(Op::Rdev));
    let mut steps = vec![device.unwrap_or(step(Op::Rlin))];
    for place in places {
        let place = checker.target(place, Code::Undeclared);
        steps.push(match place.ty {
            Char => assign(place, step(Op::Getc)),
            Packed => assign(place, pcode(Op::Phgh, vec![step(Op::Getc), step(Op::Getc)], Packed, call)),
            Integer | Boolean | Type::Error => assign(place, step(Op::Getn)),
            _ => checker.fail(
                Code::TypeMismatch,
                place.span,
                format!("READ cannot read {}", checker.dialect.type_name(&place.ty)),
            ),
        });
    }
    sequence(steps.into_iter().chain(last).collect(), call)
}

/// Constant text is left as it is, for the back end to join up.
fn write(checker: &mut Checker, call: &Call, ends_line: bool) -> Expr {
    let step = |op: Op, operands: Vec<Expr>| pcode(op, operands, Void, call);
    checker.count_arguments(call, usize::from(!ends_line)..=usize::MAX);
    let (device, items) = device(checker, call);
    let last = device.as_ref().map(|_| step(Op::Rdev, Vec::new()));
    let mut steps = Vec::from_iter(device);
    for item in items {
        let item = checker.expression(item);
        steps.push(match item.ty {
            _ if item.text().is_some() => item,
            Char => step(Op::Prtc, vec![item]),
            Packed => sequence(
                [Op::Copy, Op::Ghgh, Op::Prtc, Op::Prtc]
                    .iter()
                    .fold(vec![item], |operands, &op| vec![step(op, operands)]),
                call,
            ),
            Pointer => step(Op::Wrcp, vec![item]),
            Integer | Boolean | Type::Error => step(Op::Prtn, vec![item]),
            _ => checker.fail(
                Code::TypeMismatch,
                item.span,
                format!("WRITE cannot write {}", checker.dialect.type_name(&item.ty)),
            ),
        });
    }
    steps.extend(ends_line.then(|| Expr::ordinal(0x0D0A, Packed, call.span())));
    sequence(steps.into_iter().chain(last).collect(), call)
}
