//! Statements. Optimised, a loop is tested at its end, which saves a jump in each pass.

use isa::asm::Label;
use isa::r65::Op;

use super::Generator;
use crate::debug::{Mark, Role};
use crate::symbols::{Storage, VariableId};
use crate::typed::{BinaryOp, Case, Expr, ExprKind, For, Point, Stmt, StmtKind, UnaryOp};

impl Generator<'_> {
    /// `end` is the routine's, if nothing else comes after these.
    pub(super) fn statements(&mut self, statements: &[Stmt], end: Option<Point>) {
        for (n, statement) in statements.iter().enumerate() {
            self.statement(statement, end.filter(|_| n + 1 == statements.len() && self.optimises()));
        }
    }

    fn statement(&mut self, statement: &Stmt, end: Option<Point>) {
        let start = Mark::start(statement.point, self.routine);
        if !matches!(statement.kind, StmtKind::While(..) | StmtKind::Repeat(..)) {
            self.mark(start.clone());
        }
        match &statement.kind {
            StmtKind::Assign(place, value) => self.assign(place, value),
            StmtKind::Do(call) => self.evaluate(call),
            StmtKind::If(test, then, otherwise) => {
                let (skip, done) = (self.label(), self.label());
                self.branch(test, false, skip);
                self.statements(then, end);
                match end {
                    _ if otherwise.is_empty() => {}
                    Some(end) => self.end(end),
                    None => self.jump(Op::Jump, done),
                }
                self.place(skip);
                self.statements(otherwise, end);
                self.place(done);
            }
            StmtKind::While(test, body) => self.while_loop(test, body, start),
            StmtKind::Repeat(body, test) => {
                let top = self.label();
                self.place(top);
                self.statements(body, None);
                self.mark(start);
                self.branch(test, false, top);
            }
            StmtKind::For(header) => self.for_loop(header, Mark { role: Role::Loop, ..start }),
            StmtKind::Case(case) => self.case(case),
            StmtKind::Label(_) | StmtKind::Goto(_) | StmtKind::Init(..) => {
                unreachable!("R65 Pascal has no such statement")
            }
        }
    }

    /// Only bit 0 is tested.
    fn branch(&mut self, test: &Expr, sense: bool, target: Label) {
        match &test.kind {
            ExprKind::Unary(UnaryOp::Not, inner) if self.optimises() => self.branch(inner, !sense, target),
            _ => {
                self.evaluate(test);
                self.jump(if sense { Op::Jmpo } else { Op::Jmpz }, target);
            }
        }
    }

    fn while_loop(&mut self, test: &Expr, body: &[Stmt], start: Mark) {
        let (top, other) = (self.label(), self.label());
        let again = Mark { role: if start.role == Role::Line { Role::Line } else { Role::Loop }, ..start.clone() };
        if self.optimises() {
            self.mark(Mark { role: Role::Rest, ..start });
            self.jump(Op::Jump, other);
            self.place(top);
            self.statements(body, None);
            self.place(other);
            self.mark(again);
            return self.branch(test, true, top);
        }
        self.place(top);
        self.mark(again);
        self.branch(test, false, other);
        self.statements(body, None);
        self.jump(Op::Jump, top);
        self.place(other);
    }

    /// The start is assigned before the limit is worked out, which then stays on the stack.
    fn for_loop(&mut self, header: &For, again: Mark) {
        let For { variable, first, down, last, body } = header;
        let id = variable.root().expect("the checker has seen to it");
        let (step, within, reaches) =
            if *down { (Op::Deca, Op::Tgre, Op::Tlee) } else { (Op::Inca, Op::Tlee, Op::Tgre) };
        let (top, done) = (self.label(), self.label());
        let advance = |generator: &mut Self, keeps: bool| {
            generator.mark(again.clone());
            generator.evaluate(variable);
            generator.op(step);
            if keeps {
                generator.op(Op::Copy);
            }
            generator.store(id, 0, &variable.ty);
        };
        self.assign(variable, first);
        let passes = first
            .as_ordinal()
            .zip(last.as_ordinal())
            .map(|(first, last)| 1 + if *down { first - last } else { last - first });
        if let (Some(passes @ 1..0x8000), true) = (passes, self.optimises()) {
            self.place(top);
            if passes % 2 == 0 && self.only_fills_an_array(header, id) {
                self.statements(body, None);
                advance(self, false);
            }
            self.statements(body, None);
            advance(self, true);
            self.evaluate(last);
            self.op(within);
            return self.jump(Op::Jmpo, top);
        }
        self.evaluate(last);
        self.op(Op::Copy);
        self.evaluate(variable);
        self.warn_of(if *down { BinaryOp::LessEqual } else { BinaryOp::GreaterEqual });
        self.op(reaches);
        self.jump(Op::Jmpz, done);
        self.place(top);
        self.statements(body, None);
        advance(self, false);
        self.op(Op::Copy);
        self.evaluate(variable);
        self.op(reaches);
        self.jump(Op::Jmpo, top);
        self.place(done);
        self.grow(-2);
    }

    /// Whether the body is short, and cannot change the variable, so that two passes can share a test.
    fn only_fills_an_array(&self, header: &For, variable: VariableId) -> bool {
        let [Stmt { kind: StmtKind::Assign(place, value), .. }] = &header.body[..] else { return false };
        let ExprKind::Index(array, index) = &place.kind else { return false };
        let is_inside = |bound: &Expr| {
            bound.as_ordinal().zip(array.ty.as_array()).is_some_and(|(at, shape)| (0..=shape.high).contains(&at))
        };
        let is_own = |id: VariableId| !matches!(self.symbols[id].storage, Storage::Placed(..));
        matches!(index.kind, ExprKind::Variable(id) if id == variable)
            && matches!(value.kind, ExprKind::Constant(_) | ExprKind::Variable(_))
            && is_inside(&header.first)
            && is_inside(&header.last)
            && array.root().is_some_and(is_own)
    }

    /// The selector stays on the stack.
    fn case(&mut self, case: &Case) {
        let done = self.label();
        let arms: Vec<Label> = case.arms.iter().map(|_| self.label()).collect();
        self.evaluate(&case.selector);
        for ((values, _), &arm) in case.arms.iter().zip(&arms) {
            for value in values.iter().filter_map(|value| value.ordinal()) {
                self.op(Op::Copy);
                self.literal(value as i16);
                self.op(Op::Tequ);
                self.jump(Op::Jmpo, arm);
            }
        }
        self.statements(&case.otherwise, None);
        for ((_, statements), arm) in case.arms.iter().zip(arms) {
            self.jump(Op::Jump, done);
            self.place(arm);
            self.statements(statements, None);
        }
        self.place(done);
        self.grow(-2);
    }
}
