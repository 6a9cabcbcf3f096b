//! The dialect of the runtime library: Atari Pascal in which AND and OR take numbers, a pointer is a
//! word, and `mem` is memory.

use super::{COMMON, number, runtime, statement};
use crate::dialect::atari::builtins::{exit, shift};
use crate::dialect::{Builtin, Dialect, Standard, builtins};
use crate::symbols::Meaning;
use crate::syntax::tree::Call;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type::{Integer, String, Void, Word};
use crate::value::Reals;

pub const fn system(reals: &'static dyn Reals, big_endian: bool, own: &'static Dialect) -> Dialect {
    Dialect {
        standard: Some(Standard {
            exact_types: false,
            low_level: true,
            big_endian,
            longest_string: 255,
            heap_tag: 0,
            subrange_switch: ('R', false),
            system: own,
        }),
        reals: Some(reals),
        builtins: ROUTINES,
        predeclare: |checker| {
            super::predeclare(checker);
            checker.predeclare("mem", Meaning::Memory);
        },
        ..COMMON
    }
}

builtins! {
    "shl" |c, call| shift(c, call, BinaryOp::ShiftLeft);
    "shr" |c, call| shift(c, call, BinaryOp::ShiftRight);
    "exit" exit;
    "addr" |c, call| c.variable_argument(&call.arguments[0]).into_place();
    "move" |c, call| runtime(c, call, "move", &[Word, Word, Word], Void);
    "jump" |c, call| Expr::intrinsic(Intrinsic::Jump, c.operands(call, &[Integer, Word]), Void, call.span());
    "fail" fail;
    // These are in assembler.
    "stack_pointer" |c, call| runtime(c, call, "stack_pointer", &[], Word);
    "heap_start" |c, call| runtime(c, call, "heap_start", &[], Word);
    "set_limit" |c, call| runtime(c, call, "set_limit", &[Word], Void);
    "quit" |c, call| runtime(c, call, "quit", &[], Void);
    "cio" |c, call| runtime(c, call, "cio", &[Word, Word], Word);
    "acia" |c, call| runtime(c, call, "acia", &[], Word);
    "set_mask" |c, call| runtime(c, call, "set_mask", &[Word], Word);
}

/// `fail(number, text)`. The text is for the debugger, and is not in the image.
fn fail(checker: &mut crate::check::Checker, call: &Call) -> Expr {
    let mut operands = checker.operands(call, &[Integer, String(255)]);
    let complaint = Expr::intrinsic(Intrinsic::Complain, operands.split_off(1), Void, call.span());
    let code = || vec![number(operands[0].as_ordinal().unwrap_or(0), call)];
    Expr::new(
        ExprKind::Sequence(vec![statement("recover", code(), call), complaint, statement("give_up", code(), call)]),
        Void,
        call.span(),
    )
}
