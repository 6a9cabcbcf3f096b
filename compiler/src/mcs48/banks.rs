//! The states in which each statement can run: the register bank, and which interrupts can come.
//!
//! The program is followed through them until nothing new is found. A routine is followed once for
//! each state in which it is entered, so callers do not taint each other. Firmware often turns its
//! interrupts on and off in the arms of a CASE, so the value of that selector is part of the state.

use std::collections::BTreeSet;

use isa::mcs48::{EXTERNAL_VECTOR, Instr, Op};
use rustc_hash::FxHashMap;

use super::{Device, register_of};
use crate::Span;
use crate::calls::reach;
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::review::vector;
use crate::program::Job;
use crate::symbols::{LabelId, RoutineId, Storage, Symbols, VariableId};
use crate::typed::{self, BinaryOp, Expr, ExprKind, Intrinsic, Program, Stmt, StmtKind};

/// A selector that takes higher values than this is a count rather than a mode.
const HIGHEST_MODE: i64 = 15;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct State {
    pub bank: u8,
    timer_on: bool,
    external_on: bool,
    pub in_handler: bool,
    /// The selector's value, if it is known.
    mode: Option<u8>,
}

impl State {
    /// Whether the interrupt of this vector is enabled.
    fn enables(self, vector: u16) -> bool {
        if vector == EXTERNAL_VECTOR { self.external_on } else { self.timer_on }
    }

    pub fn admits(self, vector: u16) -> bool {
        self.enables(vector) && !self.in_handler
    }

    fn after(self, op: Op) -> State {
        match op {
            Op::SelRb0 | Op::SelRb1 => State { bank: (op == Op::SelRb1).into(), ..self },
            Op::EnTcnti | Op::DisTcnti => State { timer_on: op == Op::EnTcnti, ..self },
            Op::EnI | Op::DisI => State { external_on: op == Op::EnI, ..self },
            _ => self,
        }
    }
}

type States = BTreeSet<State>;

/// Where states gather.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Join {
    Entry(RoutineId),
    /// By the state on entry.
    Exit(RoutineId, State),
    Loop(Span, State),
    Label(LabelId),
    /// Those in which a statement's own code runs.
    Within(Span),
    /// Every state in which any statement ends.
    Anywhere,
}

pub struct Banks {
    /// The first use of each register variable under each bank.
    uses: FxHashMap<VariableId, [Option<Span>; 2]>,
    joins: FxHashMap<Join, States>,
}

impl Banks {
    pub fn analyse(job: &Job, report: &mut Report) -> Banks {
        let symbols = &job.tree.symbols;
        let (joins, uses) = Default::default();
        let mut walk =
            Walk { symbols, joins, uses, selector: selector(job.tree), entry: State::default(), grew: false };
        walk.join(Join::Entry(job.tree.main), [State::default()].into());
        while std::mem::take(&mut walk.grew) {
            for body in job.tree.bodies.iter().rev() {
                walk.interrupt(body.routine);
                for entry in walk.join(Join::Entry(body.routine), States::new()) {
                    walk.entry = entry;
                    let exit = walk.statements(body.statements(), [entry].into());
                    if let typed::Code::Statements(_, end) = body.code {
                        walk.join(Join::Within(end.span), exit.clone());
                    }
                    walk.join(Join::Exit(body.routine, entry), exit);
                }
            }
        }
        for (&id, uses) in &walk.uses {
            if let [Some(under_0), Some(under_1)] = *uses {
                let (name, line) = (&symbols[id].name, job.sources.line(under_0));
                let message = format!("{name} is reached here under register bank 1, and at line {line} under bank 0");
                report
                    .warning(Code::Bank, under_1, message)
                    .involves(under_0)
                    .help("those are two cells; to share one, put it at 26 or above");
            }
        }
        Banks { uses: walk.uses, joins: walk.joins }
    }

    /// The one bank under which `variable` is reached, if there is just one.
    pub fn only(&self, variable: VariableId) -> Option<u8> {
        match self.uses.get(&variable)? {
            [Some(_), None] => Some(0),
            [None, Some(_)] => Some(1),
            _ => None,
        }
    }

    /// Those of the statement at `span`.
    pub fn states(&self, span: Span) -> impl Iterator<Item = State> {
        self.joins.get(&Join::Within(span)).into_iter().flatten().copied()
    }
}

/// The variable of the first CASE that enables an interrupt, unless a handler or an alias may change it.
fn selector(program: &Program) -> Option<VariableId> {
    let (symbols, mut found) = (&program.symbols, None);
    let enables = |expr: &Expr| matches!(expr.kind, ExprKind::Intrinsic(Intrinsic::Mcs48(Op::EnI | Op::EnTcnti), _));
    for body in &program.bodies {
        typed::walk(body.statements(), &mut |statement| {
            if let StmtKind::Case(case) = &statement.kind
                && let ExprKind::Variable(id) = case.selector.kind
            {
                typed::walk(std::slice::from_ref(statement), &mut |inner| {
                    found = found.or(inner.expressions().iter().any(|expr| expr.any(enables)).then_some(id));
                });
            }
        });
    }
    let id = found.filter(|&id| symbols[id].owner.is_some() && symbols[id].bit.is_none())?;
    let handlers = symbols.routine_ids().filter(|&routine| vector(&symbols[routine]).is_some());
    let is_shared = handlers.flat_map(|handler| reach(program, handler)).any(|body| body.first_write(id).is_some());
    let has_alias = symbols.variable_ids().any(|other| other != id && super::overlaps(&symbols[other], &symbols[id]));
    (!is_shared && !has_alias).then_some(id)
}

struct Walk<'a> {
    symbols: &'a Symbols,
    joins: FxHashMap<Join, States>,
    uses: FxHashMap<VariableId, [Option<Span>; 2]>,
    selector: Option<VariableId>,
    /// The state in which the routine being followed was entered.
    entry: State,
    grew: bool,
}

impl Walk<'_> {
    /// Adds `states` to those that reach `join`, and gives them all.
    fn join(&mut self, join: Join, states: States) -> States {
        let known = self.joins.entry(join).or_default();
        self.grew |= !states.is_subset(known);
        known.extend(states);
        known.clone()
    }

    /// If `routine` is a handler, enters it from every state in which its interrupt can come.
    fn interrupt(&mut self, routine: RoutineId) {
        let Some(vector) = vector(&self.symbols[routine]) else { return };
        let enabling = self.join(Join::Anywhere, States::new()).into_iter().filter(|state| state.enables(vector));
        // Enabled inside another handler, it comes after the return, when the bank is restored.
        let entered = |state: State| State {
            bank: if state.in_handler { 0 } else { state.bank },
            in_handler: true,
            mode: None,
            ..state
        };
        self.join(Join::Entry(routine), enabling.map(entered).collect());
    }

    /// `states`, and those that a handler which enables an interrupt makes of them.
    fn interrupted(&self, mut states: States) -> States {
        for (join, exits) in &self.joins {
            let Join::Exit(routine, entry) = *join else { continue };
            let Some(vector) = vector(&self.symbols[routine]) else { continue };
            let is_entry = |state: &&State| {
                state.admits(vector) && (state.timer_on, state.external_on) == (entry.timer_on, entry.external_on)
            };
            let left = |state: &State| {
                exits
                    .iter()
                    .map(|exit| State { timer_on: exit.timer_on, external_on: exit.external_on, ..*state })
                    .collect::<Vec<_>>()
            };
            let more: Vec<State> = states.iter().filter(is_entry).flat_map(left).collect();
            states.extend(more);
        }
        states
    }

    fn statements(&mut self, statements: &[Stmt], states: States) -> States {
        statements.iter().fold(states, |states, statement| self.statement(statement, states))
    }

    fn statement(&mut self, statement: &Stmt, before: States) -> States {
        let head = Join::Loop(statement.point.span, self.entry);
        let (tested, after) = match &statement.kind {
            StmtKind::Label(label) => (States::new(), self.join(Join::Label(*label), before)),
            StmtKind::Goto(label) => (self.join(Join::Label(*label), before), States::new()),
            StmtKind::Do(call) => (before.clone(), self.call(call, before)),
            StmtKind::Assign(target, value) => {
                (before.clone(), before.iter().map(|&state| self.assign(target, value, state)).collect())
            }
            StmtKind::If(test, then, otherwise) => {
                let branches = [(then, 1), (otherwise, 0)].map(|(branch, truth)| {
                    self.statements(branch, self.where_it_is(test, &before, |value| value & 1 == truth))
                });
                (before, branches.into_iter().flatten().collect())
            }
            StmtKind::Case(case) => {
                let takes = |labels: &[crate::value::Value], value: i64| {
                    labels.iter().any(|label| label.ordinal() == Some(value))
                };
                let mut after = self
                    .where_it_is(&case.selector, &before, |value| case.arms.iter().all(|arm| !takes(&arm.0, value)));
                for (labels, arm) in &case.arms {
                    after.extend(
                        self.statements(arm, self.where_it_is(&case.selector, &before, |value| takes(labels, value))),
                    );
                }
                (before, after)
            }
            _ => {
                let counts =
                    matches!(&statement.kind, StmtKind::For(header) if header.variable.root() == self.selector);
                let top = self.join(
                    head,
                    before.into_iter().map(|state| State { mode: state.mode.filter(|_| !counts), ..state }).collect(),
                );
                let bottom = self.statements(statement.branches().first().unwrap_or(&&[][..]), top);
                let either = self.join(head, bottom.clone());
                if let StmtKind::Repeat(..) = statement.kind {
                    (bottom.clone(), bottom)
                } else {
                    (either.clone(), either)
                }
            }
        };
        statement.expressions().into_iter().for_each(|expr| self.note_uses(expr, &tested));
        self.join(Join::Within(statement.point.span), tested);
        let after = if let StmtKind::Do(_) = statement.kind { self.interrupted(after) } else { after };
        self.join(Join::Anywhere, after.clone());
        after
    }

    /// The value of an expression of the selector and constants.
    fn value(&self, expr: &Expr, state: State) -> Option<i64> {
        match &expr.kind {
            ExprKind::Variable(id) if Some(*id) == self.selector => state.mode.map(i64::from),
            ExprKind::Binary(op, left, right) => {
                let (a, b) = (self.value(left, state)?, self.value(right, state)?);
                let plain = [(BinaryOp::Add, a + b), (BinaryOp::Subtract, a - b), (BinaryOp::And, a & b)]
                    .into_iter()
                    .find(|known| known.0 == *op);
                plain.map(|known| known.1 & 0xFF).or(op.holds(a.cmp(&b)).map(i64::from))
            }
            _ => expr.as_ordinal(),
        }
    }

    /// Those of `states` in which `expr` may have a value that passes `test`.
    fn where_it_is(&self, expr: &Expr, states: &States, test: impl Fn(i64) -> bool) -> States {
        states.iter().copied().filter(|&state| self.value(expr, state).is_none_or(&test)).collect()
    }

    fn with_mode(state: State, value: Option<i64>) -> State {
        State { mode: value.filter(|value| (0..=HIGHEST_MODE).contains(value)).map(|value| value as u8), ..state }
    }

    fn assign(&self, target: &Expr, value: &Expr, state: State) -> State {
        match (target.root(), value.as_ordinal()) {
            (id, _) if id == self.selector => Walk::with_mode(state, self.value(value, state)),
            (Some(id), Some(psw)) if self.symbols[id].storage == Storage::Device(Device::Psw) => {
                State { bank: (psw >> 4 & 1) as u8, ..state }
            }
            _ => state,
        }
    }

    fn note_uses(&mut self, expr: &Expr, states: &States) {
        expr.walk(&mut |part| match part.kind {
            ExprKind::Variable(id) if register_of(self.symbols, id).is_some() => {
                for state in states {
                    let first = self.uses.entry(id).or_default()[usize::from(state.bank)].get_or_insert(part.span);
                    *first = part.span.min(*first);
                }
            }
            _ => {}
        });
    }

    fn call(&mut self, call: &Expr, states: States) -> States {
        let each = |change: &dyn Fn(State) -> State| states.iter().copied().map(change).collect();
        match &call.kind {
            ExprKind::Sequence(calls) => calls.iter().fold(states, |states, call| self.call(call, states)),
            ExprKind::Call(routine, _) => {
                self.join(Join::Entry(*routine), states.clone());
                states.into_iter().flat_map(|state| self.join(Join::Exit(*routine, state), States::new())).collect()
            }
            ExprKind::Intrinsic(Intrinsic::Mcs48(op), _) => each(&|state| state.after(*op)),
            ExprKind::Intrinsic(Intrinsic::Inline, bytes) => {
                let bytes: Vec<u8> = bytes.iter().filter_map(|byte| Some(byte.as_ordinal()? as u8)).collect();
                each(&|state| {
                    Instr::decode_all(&bytes).fold(State { mode: None, ..state }, |state, instr| state.after(instr.op))
                })
            }
            ExprKind::Intrinsic(update, places) if *update != Intrinsic::Delay && places[0].root() == self.selector => {
                let step = [(Intrinsic::Increment, 1), (Intrinsic::Decrement, -1)]
                    .into_iter()
                    .find(|known| known.0 == *update);
                each(&|state| Walk::with_mode(state, state.mode.zip(step).map(|(mode, step)| i64::from(mode) + step.1)))
            }
            _ => states,
        }
    }
}
