//! Gathers the statement table while a back end lays out its code.

use std::ops::RangeInclusive;

use super::{Action, Assumption, Check, Role, RoutineId, Statement, VariableId};
use crate::typed::Point;
use crate::{Sources, Span};

/// Says that the code after it belongs to a statement.
#[derive(Clone, Debug)]
pub(crate) struct Mark {
    pub span: Span,
    pub routine: RoutineId,
    pub role: Role,
    pub assumptions: Vec<(VariableId, Assumption)>,
}

impl Mark {
    pub fn new(span: Span, routine: RoutineId, role: Role) -> Mark {
        Mark { span, routine, role, assumptions: Vec::new() }
    }

    /// For the start of a statement.
    pub fn start(point: Point, routine: RoutineId) -> Mark {
        Mark::new(point.span, routine, if point.opens_line { Role::Line } else { Role::Later })
    }
}

pub(crate) struct Marks<'s> {
    sources: &'s Sources,
    statements: Vec<Statement>,
    checks: Vec<Check>,
    /// Whether the last statement is still taking code.
    open: bool,
    /// The line whose stop was given up, for the next statement to take over.
    orphan: Option<u32>,
}

impl<'s> Marks<'s> {
    pub fn new(sources: &'s Sources) -> Marks<'s> {
        Marks { sources, statements: Vec::new(), checks: Vec::new(), open: false, orphan: None }
    }

    pub fn mark(&mut self, address: u16, mark: &Mark) {
        let line = self.sources.line(mark.span);
        let role = if self.orphan.take() == Some(line) && mark.role == Role::Later { Role::Line } else { mark.role };
        let Mark { span, routine, assumptions, .. } = mark.clone();
        let (code, file, offset) = (address..address, span.file, span.range().start);
        self.statements.push(Statement { code, file, line, routine, role, assumptions, offset });
        self.open = true;
    }

    /// Control can come to `address` from elsewhere. A statement without code that is waiting
    /// there would seem to run each time, so it is given up.
    pub fn label(&mut self, address: u16) {
        while let Some(empty) = self.statements.pop_if(|last| last.code == (address..address)) {
            self.orphan = Some(empty.line).filter(|_| empty.role == Role::Line).or(self.orphan);
        }
    }

    /// Adds code to the statement that was last marked.
    pub fn code(&mut self, address: u16, bytes: usize) {
        let Some(last) = self.statements.last_mut().filter(|_| self.open) else { return };
        let end = address.saturating_add(bytes as u16);
        if last.code.end == address {
            last.code.end = end;
        } else {
            let rest = Statement { code: address..end, role: Role::Rest, ..last.clone() };
            self.statements.push(rest);
        }
    }

    /// What follows belongs to no statement.
    pub fn close(&mut self) {
        self.open = false;
    }

    pub fn check(&mut self, addresses: RangeInclusive<u16>, action: Action) {
        self.checks.push(Check { addresses, action });
    }

    pub(super) fn finish(mut self) -> (Vec<Statement>, Vec<Check>) {
        self.statements.retain(|s| !(s.code.is_empty() && s.role == Role::Rest));
        self.statements.sort_by_key(|statement| statement.code.start);
        (self.statements, self.checks)
    }
}
