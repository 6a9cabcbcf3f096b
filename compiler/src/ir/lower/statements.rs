//! Statements. A loop is tested before its first pass, and from then on at its end.

use super::expressions::{Pass, calls_a_routine};
use super::{Lowering, is_word};
use crate::debug::{Mark, Role};
use crate::ir::{Callee, Label, Op, SlotId, Word};
use crate::symbols::Storage;
use crate::typed::{BinaryOp, Case, Expr, ExprKind, For, Intrinsic, Point, Stmt, StmtKind};
use crate::types::Type;
use crate::value::Value;

impl Lowering<'_> {
    pub(super) fn statements(&mut self, statements: &[Stmt]) {
        for statement in statements {
            let busy = self.busy.len();
            self.statement(statement);
            self.busy.truncate(busy);
        }
    }

    /// Marks the start of some of a statement's own work.
    fn begin(&mut self, statement: &Stmt, role: Option<Role>) {
        let start = Mark::start(statement.point, self.proc.routine);
        self.mark(Mark { role: role.unwrap_or(start.role), ..start });
        self.calls = statement.expressions().into_iter().any(calls_a_routine);
    }

    fn statement(&mut self, statement: &Stmt) {
        if !matches!(statement.kind, StmtKind::Label(_) | StmtKind::Repeat(..)) {
            self.begin(statement, None);
        }
        match &statement.kind {
            StmtKind::Label(label) => self.emit(Op::Label(Label(label.0))),
            StmtKind::Goto(label) => self.go_to(*label),
            StmtKind::Assign(target, value) => self.assign(target, value),
            StmtKind::Do(call) => self.perform(call),
            StmtKind::Init(target, values) => self.init(target, values),
            StmtKind::If(test, then, otherwise) => {
                let (skip, done) = (self.label(), self.label());
                self.branch(test, false, skip);
                self.statements(then);
                if !otherwise.is_empty() {
                    self.emit(Op::Jump(done));
                }
                self.emit(Op::Label(skip));
                self.statements(otherwise);
                self.emit(Op::Label(done));
            }
            StmtKind::While(test, body) => {
                let (top, done) = (self.label(), self.label());
                self.branch(test, false, done);
                self.emit(Op::Label(top));
                self.loop_body(body, done);
                self.begin(statement, Some(if statement.point.opens_line { Role::Line } else { Role::Loop }));
                self.branch(test, true, top);
                self.emit(Op::Label(done));
            }
            StmtKind::Repeat(body, test) => {
                let (top, done) = (self.label(), self.label());
                self.emit(Op::Label(top));
                self.loop_body(body, done);
                self.begin(statement, None);
                self.branch(test, false, top);
                self.emit(Op::Label(done));
            }
            StmtKind::For(header) => self.for_loop(header, statement.point),
            StmtKind::Case(case) => self.case(case),
        }
    }

    fn loop_body(&mut self, body: &[Stmt], done: Label) {
        self.loop_exits.push(done);
        self.statements(body);
        self.loop_exits.pop();
    }

    /// In standard Pascal, an operand that cannot change the outcome is not worked out.
    pub(super) fn branch(&mut self, test: &Expr, sense: bool, target: Label) {
        let (busy, is_logic) = (self.busy.len(), self.is_standard() && test.ty == Type::Boolean);
        match &test.kind {
            ExprKind::Binary(BinaryOp::Xor, operand, one) if is_logic && one.as_ordinal() == Some(1) => {
                self.branch(operand, !sense, target)
            }
            ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), left, right) if is_logic => {
                let (decides, past) = (*op == BinaryOp::Or, self.label());
                self.branch(left, decides, if decides == sense { target } else { past });
                self.branch(right, sense, target);
                self.emit(Op::Label(past));
            }
            _ => {
                let test = self.value(test);
                self.emit(Op::Branch(test, sense, target));
            }
        }
        self.busy.truncate(busy);
    }

    fn perform(&mut self, call: &Expr) {
        let busy = self.busy.len();
        self.calls = calls_a_routine(call);
        match &call.kind {
            ExprKind::Sequence(steps) => steps.iter().for_each(|step| self.perform(step)),
            ExprKind::Intrinsic(Intrinsic::Assign, operands) => self.assign(&operands[0], &operands[1]),
            ExprKind::Intrinsic(Intrinsic::Exit, _) => self.emit(Op::Jump(self.exit)),
            ExprKind::Intrinsic(Intrinsic::Break, _) => {
                self.emit(Op::Jump(self.loop_exits.last().copied().unwrap_or(self.exit)))
            }
            ExprKind::Intrinsic(Intrinsic::Bind, operands) if let ExprKind::Variable(id) = operands[0].kind => {
                let (slot, address) = (self.home(id), self.place(&operands[1]));
                self.emit(Op::Set(slot, address));
            }
            ExprKind::Intrinsic(Intrinsic::Complain, operands)
                if let Some(Value::Text(text)) = operands[0].constant() =>
            {
                self.emit(Op::Complain(String::from_utf8_lossy(text).into()))
            }
            _ => {
                let call = self.value(call);
                self.emit(Op::Do(call));
            }
        }
        self.busy.truncate(busy);
    }

    /// The slot of `target`, which is about to be set, if it is a word with a slot of its own.
    fn settable(&mut self, target: &Expr) -> Option<SlotId> {
        let ExprKind::Variable(id) = target.kind else { return None };
        let home = (is_word(&target.ty) && self.symbols[id].storage == Storage::Automatic).then(|| self.home(id))?;
        let slot = &mut self.module.slots[home.0];
        slot.is_set_elsewhere |= slot.owner != self.proc.routine;
        Some(home)
    }

    fn assign(&mut self, target: &Expr, value: &Expr) {
        if let Some(slot) = self.settable(target) {
            let value = self.value(value);
            return self.emit(Op::Set(slot, value));
        }
        let is_computed = value.constant().is_none() && !value.is_place();
        if is_computed && !is_word(&target.ty) && !target.ty.is_string() {
            let place = self.place(target);
            let place = self.save(place);
            return self.compute(value, place);
        }
        let [place, word] = self.pair((target, Pass::Place), (value, Pass::Value));
        if is_word(&target.ty) {
            return self.emit(Op::Store(self.width(target), place, word));
        }
        let place = if word.is_pure() && !place.has_call() { place } else { self.save(place) };
        self.copy(word, place, &target.ty);
    }

    fn init(&mut self, target: &Expr, values: &[Expr]) {
        let encode = |value: &Expr| {
            let ty = if target.root().is_some() { target.ty.components().0 } else { &value.ty };
            value.constant().map(|constant| self.dialect.encode_padded(constant, ty))
        };
        let bytes: Vec<u8> = values.iter().filter_map(encode).flatten().collect();
        let size = Word::Const(bytes.len() as i16);
        let arguments = vec![self.constant(bytes), self.place(target), size];
        self.emit(Op::Do(Word::Call(Callee::Copy, arguments)));
    }

    /// Both bounds are worked out before the variable is set. The body may change the variable,
    /// and a loop up to the largest integer ends.
    fn for_loop(&mut self, header: &For, point: Point) {
        let For { variable, first, down, last, body } = header;
        self.calls = true;
        let (slot, width, ty) = (self.settable(variable), self.width(variable), variable.ty.base());
        let place = slot.is_none().then(|| self.place(variable)).map(|place| self.save(place));
        let set = |value: Word| match (slot, place.clone()) {
            (Some(slot), _) => Op::Set(slot, value),
            (_, place) => Op::Store(width, place.expect("it has no slot"), value),
        };
        let current =
            slot.map_or_else(|| Word::Load(width, Box::new(place.clone().expect("it has no slot"))), Word::Get);
        let first = self.value(first);
        let first = if last.constant().is_some() { first } else { self.save(first) };
        let last = self.value(last);
        let last = self.save(last);
        let (step, within, before) = if *down {
            (-1, BinaryOp::GreaterEqual, BinaryOp::Greater)
        } else {
            (1, BinaryOp::LessEqual, BinaryOp::Less)
        };
        let (top, done) = (self.label(), self.label());
        let start = if let Word::Const(_) = first { first.clone() } else { current.clone() };
        self.emit(set(first));
        let begins = self.operate(within, start, last.clone(), ty);
        self.emit(Op::Branch(begins, false, done));
        self.emit(Op::Label(top));
        self.loop_body(body, done);
        self.mark(Mark::new(point.span, self.proc.routine, Role::Loop));
        self.emit(set(current.clone().plus(step)));
        let can_pass = |limit: i64| self.dialect.wrap(limit + i64::from(step), ty) == limit + i64::from(step);
        let again = match last {
            Word::Const(limit) if can_pass(self.dialect.wrap(limit.into(), ty)) => {
                self.operate(within, current, last, ty)
            }
            _ => self.operate(before, self.narrow(current.plus(-step), ty), last, ty),
        };
        self.emit(Op::Branch(again, true, top));
        self.emit(Op::Label(done));
    }

    /// By halves, among runs of labels: the first, the last, and their arm.
    fn search(&mut self, selector: &Word, runs: &[(i16, i16, Label)], otherwise: Label) {
        let test = |op: BinaryOp, number: i16| Word::binary(op, selector.clone(), Word::Const(number));
        if runs.len() > 4 {
            let ((lower, upper), higher) = (runs.split_at(runs.len() / 2), self.label());
            self.emit(Op::Branch(test(BinaryOp::Less, upper[0].0), false, higher));
            self.search(selector, lower, otherwise);
            self.emit(Op::Label(higher));
            return self.search(selector, upper, otherwise);
        }
        for &(first, last, arm) in runs {
            if first < last {
                self.emit(Op::Branch(test(BinaryOp::Less, first), true, otherwise));
            }
            self.emit(Op::Branch(
                test(if first < last { BinaryOp::LessEqual } else { BinaryOp::Equal }, last),
                true,
                arm,
            ));
        }
        self.emit(Op::Jump(otherwise));
    }

    fn case(&mut self, case: &Case) {
        let (busy, ty) = (self.busy.len(), &case.selector.ty);
        let selector = self.value(&case.selector);
        let (otherwise, done) = (self.label(), self.label());
        let arms: Vec<Label> = case.arms.iter().map(|_| self.label()).collect();
        let cases = case.arms.iter().zip(&arms).flat_map(|(arm, &label)| arm.0.iter().map(move |value| (value, label)));
        if is_word(ty) {
            let mut cases: Vec<_> = cases.filter_map(|(value, label)| Some((value.ordinal()? as i16, label))).collect();
            cases.sort_by_key(|case| case.0);
            let span =
                cases.first().zip(cases.last()).map_or(usize::MAX, |(first, last)| first.0.abs_diff(last.0).into());
            if (self.traits.has_own)(self.proc.routine, "switch") && (!self.is_standard() || span < 4 * cases.len()) {
                self.emit(Op::Switch(selector, cases, otherwise));
            } else {
                let selector = self.save(selector);
                let runs = cases
                    .chunk_by(|a, b| a.1 == b.1 && b.0.abs_diff(a.0) == 1)
                    .map(|run| (run[0].0, run[run.len() - 1].0, run[0].1));
                self.search(&selector, &runs.collect::<Vec<_>>(), otherwise);
            }
        } else {
            let selector = self.save(selector);
            for (value, label) in cases {
                let constant =
                    self.constant(self.dialect.encode(value, if ty.is_string() { &Type::String(255) } else { ty }));
                let test = self.operate(BinaryOp::Equal, selector.clone(), constant, ty);
                self.emit(Op::Branch(test, true, label));
            }
            self.emit(Op::Jump(otherwise));
        }
        self.busy.truncate(busy);
        for ((_, statements), label) in case.arms.iter().zip(arms) {
            self.emit(Op::Label(label));
            self.statements(statements);
            self.emit(Op::Jump(done));
        }
        self.emit(Op::Label(otherwise));
        self.statements(&case.otherwise);
        self.emit(Op::Label(done));
    }
}
