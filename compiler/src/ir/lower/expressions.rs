//! Expressions. One that is a word becomes a tree; any other becomes ops, and gives its address.

use super::{Lowering, address_of, is_word};
use crate::ir::{Callee, Op, Width, Word};
use crate::symbols::{RoutineId, Storage};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type;

pub(super) fn calls_a_routine(expr: &Expr) -> bool {
    expr.any(|part| matches!(part.kind, ExprKind::Call(..)))
}

/// Whether it may turn into ops, which run before any tree that is still waiting.
fn makes_ops(expr: &Expr) -> bool {
    let is_computed = |part: &Expr| !is_word(&part.ty) && part.constant().is_none() && part.root().is_none();
    let is_copied = |part: &Expr| !is_word(&part.ty) && part.ty.as_array().is_none();
    let takes_array =
        |part: &Expr| matches!(&part.kind, ExprKind::Call(_, list) if list.iter().any(|a| !is_word(&a.ty)));
    expr.any(|part| is_computed(part) || takes_array(part)) || calls_a_routine(expr) && expr.any(is_copied)
}

/// How an operand is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    Value,
    Place,
}

impl Lowering<'_> {
    /// The value of a word, or the address of anything else.
    pub(super) fn value(&mut self, expr: &Expr) -> Word {
        match &expr.kind {
            ExprKind::Constant(value) => match value.ordinal() {
                Some(number) => Word::Const(number as i16),
                None => self.constant(self.dialect.encode(value, &expr.ty)),
            },
            _ if expr.root().is_some() && !is_word(&expr.ty) => self.place(expr),
            _ if !is_word(&expr.ty) => {
                let room = self.room_for(&expr.ty);
                self.compute(expr, room.clone());
                room
            }
            &ExprKind::Variable(id) if self.symbols[id].storage != Storage::Reference => Word::Get(self.home(id)),
            ExprKind::Variable(_) | ExprKind::Index(..) => Word::Load(Width::Word, Box::new(self.place(expr))),
            ExprKind::Memory(address) => Word::Load(Width::Byte, Box::new(self.value(address))),
            ExprKind::Unary(UnaryOp::Not, operand) => Word::binary(BinaryOp::Xor, self.value(operand), Word::Const(-1)),
            ExprKind::Unary(UnaryOp::Negate, operand) => {
                Word::binary(BinaryOp::Subtract, Word::Const(0), self.value(operand))
            }
            ExprKind::Binary(op, left, right) => {
                let [a, b] = self.pair((left, Pass::Value), (right, Pass::Value));
                operate(*op, a, b, &left.ty)
            }
            ExprKind::Intrinsic(Intrinsic::Length, operands) => {
                Word::Load(Width::Byte, Box::new(self.value(&operands[0])))
            }
            ExprKind::Intrinsic(Intrinsic::Address, operands) => self.address(&operands[0]),
            _ => self.call(expr, None),
        }
    }

    /// Works out something that is no word, no constant and no variable. It writes to `into` only
    /// when it has read its operands, unless it is a string.
    pub(super) fn compute(&mut self, expr: &Expr, into: Word) {
        let runtime = |name: &'static str, arguments: &[Word]| {
            Word::Call(Callee::Runtime(name), [arguments, std::slice::from_ref(&into)].concat())
        };
        let call = match &expr.kind {
            ExprKind::Unary(op, operand) => {
                runtime(if *op == UnaryOp::Float { "real_float" } else { "real_negate" }, &[self.value(operand)])
            }
            ExprKind::Binary(op, left, right) => self.arithmetic(*op, left, right, into),
            // A string is stored last character first, so it grows at its front.
            ExprKind::Intrinsic(Intrinsic::Concatenate, parts) => {
                let parts = self.operands(&parts.iter().map(|part| (part, Pass::Value)).collect::<Vec<_>>(), true);
                self.emit(Op::Store(Width::Byte, into.clone(), Word::Const(0)));
                return parts.into_iter().rev().for_each(|part| self.emit(Op::Do(runtime("string_prefix", &[part]))));
            }
            _ => self.call(expr, Some(into)),
        };
        self.emit(Op::Do(call));
    }

    /// An operation on reals, as a call that gives `into` back. A run of them, such as a polynomial,
    /// works in one place, and each hands its address to the next.
    fn arithmetic(&mut self, op: BinaryOp, left: &Expr, right: &Expr, into: Word) -> Word {
        let (name, in_place) = match op {
            BinaryOp::Add => ("real_add", "real_add_in_place"),
            BinaryOp::Subtract => ("real_subtract", "real_subtract_in_place"),
            BinaryOp::Multiply => ("real_multiply", "real_multiply_in_place"),
            _ => ("real_divide", "real_divide_in_place"),
        };
        let is_plain = |expr: &Expr| matches!(expr.kind, ExprKind::Constant(_) | ExprKind::Variable(_));
        let swaps = matches!(op, BinaryOp::Add | BinaryOp::Multiply) && is_plain(left) && !calls_a_routine(right);
        let (left, right) = if swaps { (right, left) } else { (left, right) };
        let (ExprKind::Binary(inner, a, b), true) = (&left.kind, is_plain(right)) else {
            let [a, b] = self.pair((left, Pass::Value), (right, Pass::Value));
            return Word::Call(Callee::Runtime(name), vec![a, b, into]);
        };
        let is_temporary = self.busy.iter().any(|&slot| into == address_of(slot));
        let room = if is_temporary { into.clone() } else { self.room_for(&left.ty) };
        let mut arguments = vec![self.arithmetic(*inner, a, b, room), self.value(right)];
        arguments.extend((!is_temporary).then_some(into));
        Word::Call(Callee::Runtime(if is_temporary { in_place } else { name }), arguments)
    }

    fn call(&mut self, expr: &Expr, into: Option<Word>) -> Word {
        let (callee, operands): (Callee, Vec<(&Expr, Pass)>) = match &expr.kind {
            ExprKind::Call(routine, arguments) => {
                (Callee::Routine(*routine), arguments.iter().zip(self.passes(*routine)).collect())
            }
            ExprKind::Intrinsic(Intrinsic::Runtime(name), arguments) => {
                (Callee::Runtime(name), arguments.iter().map(|argument| (argument, Pass::Value)).collect())
            }
            other => unreachable!("no dialect with native code has {other:?}"),
        };
        let mut arguments = self.operands(&operands, false);
        arguments.extend(into);
        Word::Call(callee, arguments)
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
        let last_with = |test: fn(&Expr) -> bool| operands.iter().rposition(|operand| test(operand.0)).unwrap_or(0);
        let (last_call, last_ops) = (last_with(calls_a_routine), last_with(makes_ops));
        let mut words = Vec::new();
        for (n, &(expr, pass)) in operands.iter().enumerate() {
            let word = if pass == Pass::Place { self.place(expr) } else { self.value(expr) };
            words.push(if pass == Pass::Value && !is_word(&expr.ty) && expr.root().is_some() && n < last_call {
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

    /// The address of a variable, an element or a byte of memory.
    pub(super) fn place(&mut self, place: &Expr) -> Word {
        match &place.kind {
            &ExprKind::Variable(id) => {
                let home = self.home(id);
                if self.symbols[id].storage == Storage::Reference {
                    return Word::Get(home);
                }
                self.module.slots[home.0].is_aliased = true;
                address_of(home)
            }
            ExprKind::Index(array, index) => {
                let shape = array.ty.as_array().expect("the checker has seen to it");
                let [first, index] = self.pair((array, Pass::Place), (index, Pass::Value));
                let mut steps = index.plus((shape.low as i16).wrapping_neg());
                if self.checks && !self.symbols[self.proc.routine].hidden {
                    steps = Word::Check(Box::new(steps), shape.len() as u16);
                }
                let stride = Word::Const(self.dialect.size(&shape.element) as i16);
                Word::binary(BinaryOp::Add, first, Word::binary(BinaryOp::Multiply, steps, stride))
            }
            ExprKind::Memory(address) => self.value(address),
            other => unreachable!("{other:?} is no place"),
        }
    }

    /// From one variable's address a program can reach its neighbours, even in an interrupt.
    fn address(&mut self, place: &Expr) -> Word {
        let owner = place.root().and_then(|id| self.symbols[id].owner).filter(|&owner| !self.symbols[owner].hidden);
        for id in owner.into_iter().flat_map(|owner| self.symbols[owner].variables()) {
            let home = self.home(id);
            self.module.slots[home.0].is_aliased = true;
        }
        self.place(place)
    }
}

/// Reals and strings are compared by the runtime, which gives the sign of their difference.
pub(super) fn operate(op: BinaryOp, left: Word, right: Word, ty: &Type) -> Word {
    if is_word(ty) {
        return Word::binary(op, left, right);
    }
    let name = if ty.is_string() { "string_compare" } else { "real_compare" };
    // A sign is the quickest thing to test.
    let swaps = matches!(op, BinaryOp::Greater | BinaryOp::LessEqual) && left.is_pure() && right.is_pure();
    let (op, operands) = if swaps { (op.mirrored(), vec![right, left]) } else { (op, vec![left, right]) };
    Word::binary(op, Word::Call(Callee::Runtime(name), operands), Word::Const(0))
}
