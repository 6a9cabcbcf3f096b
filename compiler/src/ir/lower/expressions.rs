//! Expressions. One that is a word becomes a tree; any other becomes ops, and gives its address.

use isa::Trap;

use super::{Lowering, is_word};
use crate::ir::{Callee, Op, Width, Word};
use crate::symbols::{RoutineId, Storage};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type;

pub(super) fn calls_a_routine(expr: &Expr) -> bool {
    expr.any(|part| {
        matches!(part.kind, ExprKind::Call(..) | ExprKind::Intrinsic(Intrinsic::Invoke | Intrinsic::Jump, _))
    })
}

/// Whether it is an AND or an OR of Booleans whose right operand is more than a look at a variable.
fn is_conditional(expr: &Expr) -> bool {
    matches!(&expr.kind, ExprKind::Binary(BinaryOp::And | BinaryOp::Or, _, right) if expr.ty == Type::Boolean && right.constant().is_none())
}

/// How an operand is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Value,
    Place,
}

impl Lowering<'_> {
    /// Whether it may turn into ops, which run before any tree that is still waiting.
    fn makes_ops(&self, expr: &Expr) -> bool {
        let is_computed = |part: &Expr| !is_word(&part.ty) && part.constant().is_none() && !part.is_place();
        let is_copied = |part: &Expr| !is_word(&part.ty) && part.ty.as_array().is_none();
        let takes_array =
            |part: &Expr| matches!(&part.kind, ExprKind::Call(_, list) if list.iter().any(|a| !is_word(&a.ty)));
        expr.any(|part| is_computed(part) || takes_array(part) || self.is_standard() && is_conditional(part))
            || calls_a_routine(expr) && expr.any(is_copied)
    }

    /// The value of a word, or the address of anything else.
    pub(super) fn value(&mut self, expr: &Expr) -> Word {
        match &expr.kind {
            ExprKind::Constant(value) => match value.ordinal().filter(|_| is_word(&expr.ty)) {
                Some(number) => Word::Const(number as i16),
                None => self.constant(self.dialect.encode(value, &expr.ty)),
            },
            _ if expr.is_place() && !is_word(&expr.ty) => self.place(expr),
            _ if !is_word(&expr.ty) => {
                let room = self.room_for(&expr.ty);
                self.compute(expr, room.clone());
                room
            }
            &ExprKind::Variable(id) if self.symbols[id].storage == Storage::Automatic => Word::Get(self.home(id)),
            _ if expr.is_place() => Word::Load(self.width(expr), Box::new(self.place(expr))),
            ExprKind::Index(..) | ExprKind::Memory(_) => Word::Load(self.width(expr), Box::new(self.place(expr))),
            ExprKind::Unary(UnaryOp::Not, operand) => Word::binary(BinaryOp::Xor, self.value(operand), Word::Const(-1)),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                Word::binary(BinaryOp::Subtract, Word::Const(0), self.value(operand))
            }
            ExprKind::Unary(_, operand) => {
                let word = self.value(operand);
                let word = self.low_word(word, &operand.ty);
                if self.dialect.size(&operand.ty) > 1 { self.narrow(word, &expr.ty) } else { word }
            }
            _ if self.is_standard() && is_conditional(expr) => {
                let (slot, done) = (self.temporary(2), self.label());
                self.emit(Op::Set(slot, Word::Const(0)));
                self.branch(expr, false, done);
                self.emit(Op::Set(slot, Word::Const(1)));
                self.emit(Op::Label(done));
                Word::Get(slot)
            }
            ExprKind::Binary(op, left, right) => {
                let [a, b] = self.pair((left, Pass::Value), (right, Pass::Value));
                self.operate(*op, a, b, &left.ty)
            }
            ExprKind::Intrinsic(Intrinsic::Length, operands) => {
                Word::Load(Width::Byte, Box::new(self.value(&operands[0])))
            }
            ExprKind::Intrinsic(Intrinsic::Address, operands) => self.address(&operands[0]),
            ExprKind::Intrinsic(Intrinsic::Place, operands) => self.place(&operands[0]),
            &ExprKind::Intrinsic(Intrinsic::Closure(thunk), _) => self.closure(thunk),
            &ExprKind::Intrinsic(Intrinsic::Confine(low, high), ref operands) => match self.value(&operands[0]) {
                word if !self.checks || high - low >= 0xFFFF => word,
                word => {
                    Word::Check(Box::new(word.plus((low as i16).wrapping_neg())), (high - low + 1) as u16, Trap::Range)
                        .plus(low as i16)
                }
            },
            _ => self.call(expr, None),
        }
    }

    /// Works out something that is no word, no constant and no variable. It writes to `into` only
    /// when it has read its operands, unless it is a string.
    pub(super) fn compute(&mut self, expr: &Expr, into: Word) {
        let call = match &expr.kind {
            ExprKind::Unary(op, operand) => self.unary_into(*op, operand, into),
            ExprKind::Binary(op, left, right) => self.binary_into(*op, left, right, into),
            ExprKind::Intrinsic(Intrinsic::Concatenate, parts) => {
                let mut parts = self.operands(&parts.iter().map(|part| (part, Pass::Value)).collect::<Vec<_>>(), true);
                // A string that is stored last character first grows at its front.
                let name = if self.is_standard() { "string_append" } else { (parts.reverse(), "string_prefix").1 };
                self.emit(Op::Store(Width::Byte, into.clone(), Word::Const(0)));
                return parts.into_iter().for_each(|part| self.perform_runtime(name, vec![part, into.clone()]));
            }
            _ => self.call(expr, Some(into)),
        };
        self.emit(Op::Do(call));
    }

    fn call(&mut self, expr: &Expr, into: Option<Word>) -> Word {
        let operands: Vec<(&Expr, Pass)> = match &expr.kind {
            ExprKind::Call(routine, arguments) => arguments.iter().zip(self.passes(*routine)).collect(),
            ExprKind::Intrinsic(_, arguments) => arguments.iter().map(|argument| (argument, Pass::Value)).collect(),
            other => unreachable!("no dialect with native code has {other:?}"),
        };
        let mut arguments = self.operands(&operands, false);
        let closure =
            arguments.last().cloned().filter(|_| matches!(expr.kind, ExprKind::Intrinsic(Intrinsic::Invoke, _)));
        arguments.extend(into.into_iter().chain(closure.map(|closure| Word::Load(Width::Word, Box::new(closure)))));
        match expr.kind {
            ExprKind::Call(routine, _) => {
                self.want(self.symbols.definition(routine));
                Word::Call(Callee::Routine(self.symbols.definition(routine)), arguments)
            }
            ExprKind::Intrinsic(Intrinsic::Runtime(name), _) => self.runtime(name, arguments),
            _ => Word::Call(Callee::Indirect(expr.ty.is_ordinal()), arguments),
        }
    }

    fn passes(&self, routine: RoutineId) -> Vec<Pass> {
        let pass = |&id: &crate::symbols::VariableId| {
            if self.symbols[id].storage == Storage::Reference { Pass::Place } else { Pass::Value }
        };
        self.symbols[routine].parameters.iter().map(pass).collect()
    }

    pub(super) fn pair(&mut self, left: (&Expr, Pass), right: (&Expr, Pass)) -> [Word; 2] {
        self.operands(&[left, right], false).try_into().expect("two in, two out")
    }

    /// Evaluates from left to right. Each is saved if what comes later could overtake or change
    /// it, and with `settled` whenever it is more than an address.
    fn operands(&mut self, operands: &[(&Expr, Pass)], settled: bool) -> Vec<Word> {
        let last_with =
            |test: &dyn Fn(&Expr) -> bool| operands.iter().rposition(|operand| test(operand.0)).unwrap_or(0);
        let (last_call, last_ops) = (last_with(&calls_a_routine), last_with(&|expr| self.makes_ops(expr)));
        let mut words = Vec::new();
        for (n, &(expr, pass)) in operands.iter().enumerate() {
            let word = if pass == Pass::Place { self.place(expr) } else { self.value(expr) };
            words.push(if pass == Pass::Value && !is_word(&expr.ty) && expr.is_place() && n < last_call {
                let room = self.room_for(&expr.ty);
                self.copy(word, room.clone(), &expr.ty);
                room
            } else if n < last_ops || settled {
                self.save(word)
            } else {
                word
            });
        }
        words
    }

    /// The value that `word` has now.
    pub(super) fn save(&mut self, word: Word) -> Word {
        if matches!(word, Word::Const(_) | Word::Address(..)) {
            return word;
        }
        let slot = self.temporary(2);
        self.emit(Op::Set(slot, word));
        Word::Get(slot)
    }
}
