//! Under which register banks each variable at 0 to 7 is reached.
//!
//! The program is followed through a small set of states until nothing new is found. A routine is
//! followed once for each state in which it is entered, so callers do not taint each other.

use std::collections::HashMap;

use isa::mcs48::{EXTERNAL_VECTOR, Instr, Op};

use super::{Device, register_of};
use crate::Span;
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::review::vector;
use crate::program::Job;
use crate::symbols::{LabelId, RoutineId, Storage, Symbols, VariableId};
use crate::typed::{Expr, ExprKind, Intrinsic, Stmt, StmtKind};

/// The bits of a state.
const BANK_1: u8 = 1;
const TIMER_ON: u8 = 2;
const EXTERNAL_ON: u8 = 4;
const IN_HANDLER: u8 = 8;

/// A set of states, one bit each.
type States = u16;

fn each(states: States) -> impl Iterator<Item = u8> {
    (0..16).filter(move |state| states >> state & 1 != 0)
}

fn changed(states: States, bit: u8, on: bool) -> States {
    each(states).fold(0, |set, state| set | 1 << if on { state | bit } else { state & !bit })
}

/// Where states gather.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Join {
    Entry(RoutineId),
    /// By the state on entry.
    Exit(RoutineId, u8),
    Loop(Span, u8),
    Label(LabelId),
    /// Every state in which any statement runs.
    Anywhere,
}

pub struct Banks {
    /// The first use of each register variable under each bank.
    uses: HashMap<VariableId, [Option<Span>; 2]>,
}

impl Banks {
    pub fn analyse(job: &Job, report: &mut Report) -> Banks {
        let symbols = &job.tree.symbols;
        let mut walk = Walk { symbols, joins: HashMap::new(), uses: HashMap::new(), entry: 0, grew: false };
        walk.join(Join::Entry(job.tree.main), 1);
        while std::mem::take(&mut walk.grew) {
            for body in job.tree.bodies.iter().rev() {
                walk.interrupt(body.routine);
                for entry in each(walk.join(Join::Entry(body.routine), 0)) {
                    walk.entry = entry;
                    let exit = walk.statements(body.statements(), 1 << entry);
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
                    .help("those are two cells; to share one, put it at 26 or above");
            }
        }
        Banks { uses: walk.uses }
    }

    /// The one bank under which `variable` is reached, if there is just one.
    pub fn only(&self, variable: VariableId) -> Option<u8> {
        match self.uses.get(&variable)? {
            [Some(_), None] => Some(0),
            [None, Some(_)] => Some(1),
            _ => None,
        }
    }
}

struct Walk<'a> {
    symbols: &'a Symbols,
    joins: HashMap<Join, States>,
    uses: HashMap<VariableId, [Option<Span>; 2]>,
    /// The state in which the routine being followed was entered.
    entry: u8,
    grew: bool,
}

impl Walk<'_> {
    /// Adds `states` to those that reach `join`, and gives them all.
    fn join(&mut self, join: Join, states: States) -> States {
        let known = self.joins.entry(join).or_default();
        self.grew |= states & !*known != 0;
        *known |= states;
        *known
    }

    /// If `routine` is a handler, enters it from every state in which its interrupt can come.
    fn interrupt(&mut self, routine: RoutineId) {
        let Some(vector) = vector(&self.symbols[routine]) else { return };
        let on = if vector == EXTERNAL_VECTOR { EXTERNAL_ON } else { TIMER_ON };
        for state in each(self.join(Join::Anywhere, 0)).filter(|state| state & on != 0) {
            // Enabled inside another handler, it comes after the return, when the bank is restored.
            let state = if state & IN_HANDLER != 0 { state & !BANK_1 } else { state };
            self.join(Join::Entry(routine), 1 << (state | IN_HANDLER));
        }
    }

    fn statements(&mut self, statements: &[Stmt], states: States) -> States {
        statements.iter().fold(states, |states, statement| self.statement(statement, states))
    }

    fn statement(&mut self, statement: &Stmt, before: States) -> States {
        let head = Join::Loop(statement.point.span, self.entry);
        let (tested, after) = match &statement.kind {
            StmtKind::Label(label) => (0, self.join(Join::Label(*label), before)),
            StmtKind::Goto(label) => (self.join(Join::Label(*label), before), 0),
            StmtKind::Do(call) => (before, self.call(call, before)),
            StmtKind::Assign(target, value) => {
                let sets_psw = target.root().is_some_and(|id| self.symbols[id].storage == Storage::Device(Device::Psw));
                let psw = value.as_ordinal().filter(|_| sets_psw);
                (before, psw.map_or(before, |psw| changed(before, BANK_1, psw & 0x10 != 0)))
            }
            StmtKind::While(..) | StmtKind::For(_) | StmtKind::Repeat(..) => {
                let top = self.join(head, before);
                let bottom = self.statements(statement.branches()[0], top);
                let either = self.join(head, bottom);
                if let StmtKind::Repeat(..) = statement.kind { (bottom, bottom) } else { (either, either) }
            }
            _ => (before, statement.branches().iter().fold(0, |after, branch| after | self.statements(branch, before))),
        };
        statement.expressions().into_iter().for_each(|expr| self.note_uses(expr, tested));
        self.join(Join::Anywhere, after);
        after
    }

    fn note_uses(&mut self, expr: &Expr, states: States) {
        expr.walk(&mut |part| match part.kind {
            ExprKind::Variable(id) if register_of(self.symbols, id).is_some() => {
                for state in each(states) {
                    let first = self.uses.entry(id).or_default()[usize::from(state & BANK_1)].get_or_insert(part.span);
                    *first = part.span.min(*first);
                }
            }
            _ => {}
        });
    }

    fn call(&mut self, call: &Expr, states: States) -> States {
        match &call.kind {
            ExprKind::Sequence(calls) => calls.iter().fold(states, |states, call| self.call(call, states)),
            ExprKind::Call(routine, _) => {
                self.join(Join::Entry(*routine), states);
                each(states).fold(0, |after, state| after | self.join(Join::Exit(*routine, state), 0))
            }
            ExprKind::Intrinsic(Intrinsic::Mcs48(op), _) => effect(*op, states),
            ExprKind::Intrinsic(Intrinsic::Inline, bytes) => {
                let (mut at, mut states) = (0, states);
                while let Some(opcode) = bytes.get(at).and_then(Expr::as_ordinal) {
                    let op = Instr::decode(0, |_| opcode as u8).op;
                    (at, states) = (at + usize::from(op.size()), effect(op, states));
                }
                states
            }
            _ => states,
        }
    }
}

fn effect(op: Op, states: States) -> States {
    match op {
        Op::SelRb0 | Op::SelRb1 => changed(states, BANK_1, op == Op::SelRb1),
        Op::EnTcnti | Op::DisTcnti => changed(states, TIMER_ON, op == Op::EnTcnti),
        Op::EnI | Op::DisI => changed(states, EXTERNAL_ON, op == Op::EnI),
        _ => states,
    }
}
