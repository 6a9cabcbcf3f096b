//! Warnings about a whole program: its stack, variables that lie over each other, and its vectors.

use isa::mcs48::{EXTERNAL_VECTOR, Op, TIMER_VECTOR};
use rustc_hash::FxHashMap;

use super::banks::Banks;
use super::{overlaps, register_of};
use crate::Span;
use crate::calls::reach;
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::review::vector;
use crate::program::Job;
use crate::symbols::{RoutineId, VariableId};
use crate::typed::{self, Body, Expr, ExprKind, Intrinsic, Stmt, StmtKind};

pub const STACK_LEVELS: usize = 8;

pub struct Hazards<'a> {
    pub job: &'a Job<'a>,
    pub banks: &'a Banks,
}

/// Calls, and perhaps an interrupt among them: each routine with the place that it is entered from.
type Chain = Vec<(RoutineId, Span)>;

impl Hazards<'_> {
    /// Gives the most levels of the stack that can be in use.
    pub fn review(&self, report: &mut Report) -> usize {
        self.missing_handlers(report);
        self.overlapping(report);
        self.stack_depth(report)
    }

    fn handler(&self, wanted: u16) -> Option<RoutineId> {
        let symbols = &self.job.tree.symbols;
        symbols.routine_ids().filter(|&id| vector(&symbols[id]) == Some(wanted)).last()
    }

    /// The handlers that can interrupt the statement at `span`.
    fn interrupters(&self, span: Span) -> impl Iterator<Item = RoutineId> {
        let vectors = [EXTERNAL_VECTOR, TIMER_VECTOR].into_iter();
        vectors
            .filter(move |&vector| self.banks.states(span).any(|state| state.admits(vector)))
            .filter_map(|vector| self.handler(vector))
    }

    fn missing_handlers(&self, report: &mut Report) {
        let mut check = |expr: &Expr| {
            let (vector, name) = match expr.kind {
                ExprKind::Intrinsic(Intrinsic::Mcs48(Op::EnI), _) => (EXTERNAL_VECTOR, "EXTERN_INT"),
                ExprKind::Intrinsic(Intrinsic::Mcs48(Op::EnTcnti), _) => (TIMER_VECTOR, "TIMER_INT"),
                _ => return,
            };
            if self.handler(vector).is_none() {
                let message = format!(
                    "line {} enables an interrupt that has no handler, so the chip would hang at address {vector}",
                    self.job.sources.line(expr.span)
                );
                report
                    .warning(Code::NoHandler, expr.span, message)
                    .help(format!("declare PROCEDURE {name}, or do not enable it"));
            }
        };
        self.job.tree.bodies.iter().for_each(|body| body.walk(&mut check));
    }

    /// The longest from `routine`, of at most `room` links, so that a recursion ends.
    fn deepest(
        &self,
        routine: RoutineId,
        room: usize,
        can_interrupt: bool,
        known: &mut FxHashMap<(RoutineId, usize, bool), Chain>,
    ) -> Chain {
        let Some(body) = self.job.tree.body(routine).filter(|_| room > 0) else { return Chain::new() };
        if let Some(chain) = known.get(&(routine, room, can_interrupt)) {
            return chain.clone();
        }
        let mut links: Vec<(RoutineId, Span, bool)> =
            body.calls().into_iter().map(|(callee, span)| (callee, span, can_interrupt)).collect();
        let mut points = Vec::new();
        typed::walk(body.statements(), &mut |statement| points.push(statement.point.span));
        points.extend(if let typed::Code::Statements(_, end) = body.code { Some(end.span) } else { None });
        links.extend(
            points
                .into_iter()
                .filter(|_| can_interrupt)
                .flat_map(|span| self.interrupters(span).map(move |handler| (handler, span, false))),
        );
        let chains = links
            .into_iter()
            .rev()
            .map(|(next, span, can)| [vec![(next, span)], self.deepest(next, room - 1, can, known)].concat());
        let longest = chains.max_by_key(Vec::len).unwrap_or_default();
        known.insert((routine, room, can_interrupt), longest.clone());
        longest
    }

    fn stack_depth(&self, report: &mut Report) -> usize {
        let (symbols, sources) = (&self.job.tree.symbols, self.job.sources);
        let chain = self.deepest(self.job.tree.main, 4 * STACK_LEVELS, true, &mut FxHashMap::default());
        let Some(&(_, last)) = chain.get(STACK_LEVELS) else { return chain.len() };
        let repeats = chain.iter().enumerate().position(|(n, link)| chain[..n].iter().any(|earlier| earlier == link));
        let shown = chain.iter().take(repeats.unwrap_or(chain.len()));
        let names: Vec<String> = shown
            .map(|(routine, span)| format!("{} at line {}", symbols[*routine].name, sources.line(*span)))
            .collect();
        let depth = if chain.len() == 4 * STACK_LEVELS {
            "a recursion can pass them".to_owned()
        } else {
            format!("this can take {}", chain.len())
        };
        let warning = report.warning(
            Code::StackDepth,
            last,
            format!("the stack has eight levels, and {depth}: {}", names.join(", ")),
        );
        warning
            .involves(chain[0].1)
            .help("write a procedure out in its caller, or disable the interrupt round the deepest call");
        chain.len()
    }

    fn overlapping(&self, report: &mut Report) {
        let (tree, symbols, sources) = (self.job.tree, &self.job.tree.symbols, self.job.sources);
        let ids = || symbols.variable_ids().filter(|&id| symbols[id].owner.is_some());
        for (victim, other) in ids().flat_map(|a| ids().map(move |b| (a, b))) {
            let are_in_two_banks = register_of(symbols, victim)
                .and(self.banks.only(victim))
                .zip(self.banks.only(other))
                .is_some_and(|(a, b)| a != b);
            if symbols[victim].owner == symbols[other].owner
                || symbols[other].owner == Some(tree.main)
                || are_in_two_banks
                || !overlaps(&symbols[victim], &symbols[other])
            {
                continue;
            }
            let mut search = Search { hazards: self, victim, other, found: None };
            tree.bodies.iter().for_each(|body| _ = search.live_before(body.statements(), false));
            if let Some((at, write)) = search.found {
                let (name, other) = (&symbols[victim].name, &symbols[other].name);
                let message = format!(
                    "{other} shares its address with {name}, and changes it at line {} while line {} leaves it in use",
                    sources.line(write),
                    sources.line(at)
                );
                report
                    .warning(Code::Overlap, write, message)
                    .involves(at)
                    .help(format!("give {other} or {name} another address"));
            }
        }
    }
}

/// Looks for a statement during which `victim` is live and `other` can be written.
struct Search<'h> {
    hazards: &'h Hazards<'h>,
    victim: VariableId,
    other: VariableId,
    /// That statement, and the write.
    found: Option<(Span, Span)>,
}

impl Search<'_> {
    fn mentions(&self, expr: &Expr) -> bool {
        expr.any(|part| part.root() == Some(self.victim))
    }

    /// Whether `body` may read the victim before it has set it. Calls in it are not followed.
    fn needs(&self, body: &Body) -> bool {
        let mut first = None;
        typed::walk(body.statements(), &mut |statement| {
            first = first.or(statement
                .expressions()
                .into_iter()
                .any(|expr| self.mentions(expr))
                .then(|| self.reads(statement)));
        });
        first == Some(true)
    }

    fn reads(&self, statement: &Stmt) -> bool {
        let sets = matches!(statement.kind, StmtKind::Assign(..) | StmtKind::For(_));
        statement.expressions().into_iter().skip(sets.into()).any(|expr| self.mentions(expr))
    }

    fn live_before(&mut self, statements: &[Stmt], after: bool) -> bool {
        statements.iter().rev().fold(after, |after, statement| self.statement(statement, after))
    }

    fn statement(&mut self, statement: &Stmt, after: bool) -> bool {
        let (tree, mut callees) = (self.hazards.job.tree, Vec::new());
        let is_whole = |place: &Expr| matches!(place.kind, ExprKind::Variable(id) if id == self.victim);
        let (reads, counts) =
            (self.reads(statement), matches!(&statement.kind, StmtKind::For(header) if is_whole(&header.variable)));
        let before = match &statement.kind {
            StmtKind::Assign(place, _) => reads || after && !is_whole(place),
            StmtKind::Do(Expr { kind: ExprKind::Call(callee, _), .. }) => {
                callees.push(*callee);
                after
                    || tree.symbols[self.victim].owner != Some(*callee)
                        && tree.body(*callee).is_some_and(|body| self.needs(body))
            }
            StmtKind::While(_, body) | StmtKind::Repeat(body, _) => self.round(body, after || reads),
            StmtKind::For(header) => self.round(&header.body, after || reads || counts) && !counts || reads,
            _ => statement.branches().iter().fold(reads || after && statement.branches().len() != 2, |any, branch| {
                self.live_before(branch, after) | any
            }),
        };
        let writers = callees
            .into_iter()
            .filter(|_| after)
            .chain(self.hazards.interrupters(statement.point.span).filter(|_| before || counts));
        let write = writers.flat_map(|routine| reach(tree, routine)).find_map(|body| body.first_write(self.other));
        self.found = write.map(|write| (statement.point.span, write)).or(self.found);
        before
    }

    /// What the start of a loop's body needs is live at its end too.
    fn round(&mut self, body: &[Stmt], at_the_test: bool) -> bool {
        let at_the_top = self.live_before(body, at_the_test);
        if at_the_top && !at_the_test { self.live_before(body, true) } else { at_the_top || at_the_test }
    }
}
