//! The predeclared constants, variables and procedures.

use isa::mcs48::Op;

use crate::Span;
use crate::check::Checker;
use crate::diagnostic::Code;
use crate::dialect::Builtin;
use crate::mcs48::Device;
use crate::symbols::{Meaning, Storage, Variable};
use crate::syntax::tree::{self, Call};
use crate::typed::{Expr, ExprKind, Intrinsic};
use crate::types::Type;
use crate::value::Value;

const CONTROL_CODES: &str = "NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI \
                             DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS US";
const LAST_CODES: &str = "L_BRACE BAR R_BRACE TILDE DEL";

const VARIABLES: &[(&str, Device)] = &[
    ("ACCUMULATOR", Device::Accumulator),
    ("BUS", Device::Bus),
    ("CARRY", Device::Carry),
    ("COUNTER", Device::Timer),
    ("FLAG0", Device::Flag0),
    ("FLAG1", Device::Flag1),
    ("F0", Device::Flag0),
    ("F1", Device::Flag1),
    ("INT", Device::Int),
    ("PORT1", Device::Port(1)),
    ("PORT2", Device::Port(2)),
    ("PORT4", Device::Expander(4)),
    ("PORT5", Device::Expander(5)),
    ("PORT6", Device::Expander(6)),
    ("PORT7", Device::Expander(7)),
    ("PSW", Device::Psw),
    ("TIMER", Device::Timer),
    ("TIMER_FLAG", Device::TimerFlag),
    ("T0", Device::T0),
    ("T1", Device::T1),
];

const ENABLE: &[(&str, Op)] =
    &[("TIMER_INT", Op::EnTcnti), ("COUNT_INT", Op::EnTcnti), ("EXTERN_INT", Op::EnI), ("CLOCK_OUT", Op::Ent0Clk)];
const DISABLE: &[(&str, Op)] = &[("TIMER_INT", Op::DisTcnti), ("COUNT_INT", Op::DisTcnti), ("EXTERN_INT", Op::DisI)];
const START: &[(&str, Op)] = &[("TIMER", Op::StrtT), ("COUNTER", Op::StrtCnt)];
const STOP: &[(&str, Op)] = &[("TIMER", Op::StopTcnt), ("COUNTER", Op::StopTcnt)];
const SELECT: &[(&str, Op)] = &[("REG_BANK0", Op::SelRb0), ("REG_BANK1", Op::SelRb1)];

pub const PROCEDURES: &[Builtin] = &[
    Builtin { name: "ENABLE", check: |c, call| switches(c, call, ENABLE) },
    Builtin { name: "DISABLE", check: |c, call| switches(c, call, DISABLE) },
    Builtin { name: "START", check: |c, call| switches(c, call, START) },
    Builtin { name: "STOP", check: |c, call| switches(c, call, STOP) },
    Builtin { name: "SELECT", check: |c, call| switches(c, call, SELECT) },
    Builtin { name: "INCREMENT", check: |c, call| updates(c, call, Intrinsic::Increment, Type::Byte) },
    Builtin { name: "DECREMENT", check: |c, call| updates(c, call, Intrinsic::Decrement, Type::Byte) },
    Builtin { name: "COMPLEMENT", check: |c, call| updates(c, call, Intrinsic::Complement, Type::Boolean) },
    Builtin {
        name: "DELAY",
        check: |c, call| each(c, call, |c, time| Some((Intrinsic::Delay, vec![c.integer(time)]))),
    },
    Builtin { name: "INLINE", check: inline },
];

pub fn predeclare(checker: &mut Checker) {
    let named = (0..).zip(CONTROL_CODES.split(' ')).chain((0x7B..).zip(LAST_CODES.split(' ')));
    let small = (b'a'..=b'z').map(|code| (code, format!("LC_{}", char::from(code))));
    for (code, name) in named.map(|(code, name)| (code, name.to_owned())).chain(small) {
        checker.predeclare(&name, Meaning::Constant(Value::Ordinal(code.into()), Type::Char));
    }
    for &(name, device) in VARIABLES {
        let ty = match device {
            Device::Accumulator => Type::Typeless,
            Device::Bus | Device::Port(_) | Device::Expander(_) | Device::Psw | Device::Timer => Type::Byte,
            _ => Type::Boolean,
        };
        let read_only = matches!(device, Device::Int | Device::T0 | Device::T1 | Device::TimerFlag);
        let variable = Variable { read_only, ..Variable::new(name, Span::default(), ty, Storage::Device(device)) };
        let id = checker.symbols.to_mut().add_variable(variable);
        checker.predeclare(name, Meaning::Variable(id));
    }
}

/// A procedure that does its work once for each argument.
fn each(
    checker: &mut Checker,
    call: &Call,
    lower: impl Fn(&mut Checker, &tree::Expr) -> Option<(Intrinsic, Vec<Expr>)>,
) -> Expr {
    checker.count_arguments(call, 1..=usize::MAX);
    let steps = call.arguments.iter().filter_map(|argument| {
        let (intrinsic, operands) = lower(checker, argument)?;
        Some(Expr::new(ExprKind::Intrinsic(intrinsic, operands), Type::Void, argument.span))
    });
    Expr::new(ExprKind::Sequence(steps.collect()), Type::Void, call.name.span)
}

/// The arguments are words of the procedure's own, whatever those names mean elsewhere.
fn switches(checker: &mut Checker, call: &Call, words: &[(&str, Op)]) -> Expr {
    each(checker, call, |checker, argument| {
        let key = argument.as_name().map(|name| checker.key(&name.text));
        let found = words.iter().find(|(word, _)| Some(*word) == key.as_deref());
        if found.is_none() {
            let words: Vec<_> = words.iter().map(|(word, _)| *word).collect();
            checker.fail(Code::BadArgument, argument.span, format!("{} takes {}", call.name.text, words.join(" or ")));
        }
        Some((Intrinsic::Mcs48(found?.1), Vec::new()))
    })
}

fn updates(checker: &mut Checker, call: &Call, intrinsic: Intrinsic, ty: Type) -> Expr {
    each(checker, call, |checker, argument| {
        let variable = checker.target(argument, Code::Undeclared);
        Some((intrinsic, vec![checker.require(variable, &ty)]))
    })
}

fn inline(checker: &mut Checker, call: &Call) -> Expr {
    checker.count_arguments(call, 1..=usize::MAX);
    let byte = |byte: &tree::Expr| Some(Expr::ordinal(checker.byte_constant(byte)?.into(), Type::Byte, byte.span));
    Expr::new(
        ExprKind::Intrinsic(Intrinsic::Inline, call.arguments.iter().filter_map(byte).collect()),
        Type::Void,
        call.name.span,
    )
}
