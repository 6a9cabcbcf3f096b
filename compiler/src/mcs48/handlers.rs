//! What each interrupt handler leaves changed, and where that destroys a value that is in use.

use std::collections::BTreeMap;

use isa::mcs48::{BANK1, Instr, Op};
use rustc_hash::FxHashMap;

use super::Device;
use super::banks::Banks;
use super::code::{Item, Label};
use super::flow::{self, A, F1, Flow, R0, R1, Scratch};
use crate::Span;
use crate::calls::reach;
use crate::debug::{Action, Complaint, Gravity};
use crate::diagnostic::{Code, Report};
use crate::dialect::pascal48::review::vector;
use crate::program::Job;
use crate::symbols::{RoutineId, Storage};
use crate::typed::{self, Expr, StmtKind};

/// Each with its name, and the machine's register that tells of its loss.
const AT_STAKE: [(Scratch, &str, &str); 4] =
    [(A, "A", "LOSTA"), (R0, "R0", "LOSTR0"), (R1, "R1", "LOSTR1"), (F1, "FLAG1", "LOSTF1")];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Content {
    /// What this held when the interrupt came.
    Original(Scratch),
    Constant(u8),
}

/// What is known inside a handler. The cells are those of RAM, and then A.
#[derive(Clone, PartialEq)]
struct Knowledge {
    cells: BTreeMap<u16, Content>,
    bank: u8,
}

const ACCUMULATOR: u16 = 0x100;

impl Knowledge {
    fn put(&mut self, cell: Option<u16>, content: Option<Content>) {
        if let Some(cell) = cell {
            _ = content.map(|content| self.cells.insert(cell, content)).unwrap_or_else(|| self.cells.remove(&cell));
        }
    }

    /// An element that a variable selects is taken to be in its array.
    fn follow(&mut self, instr: Instr) {
        let get = |cell: Option<u16>| self.cells.get(&cell?).copied();
        let (a, register) = (Some(ACCUMULATOR), Some(u16::from(self.bank * BANK1 + instr.field)));
        let pointed = if let Some(Content::Constant(address)) = get(register) { Some(address.into()) } else { None };
        let (data, (_, writes)) = (Some(Content::Constant(instr.operand as u8)), flow::effects(instr));
        let changes = match instr.op {
            Op::SelRb0 | Op::SelRb1 => return self.bank = (instr.op == Op::SelRb1).into(),
            Op::MovRegA => vec![(register, get(a))],
            Op::MovAReg => vec![(a, get(register))],
            Op::MovAtA => vec![(pointed, get(a))],
            Op::MovAAt => vec![(a, get(pointed))],
            Op::MovxAtA => vec![(pointed.map(|cell| cell + 0x200), get(a))],
            Op::MovxAAt => vec![(a, get(pointed.map(|cell| cell + 0x200)))],
            Op::XchReg => vec![(a, get(register)), (register, get(a))],
            Op::XchAt => vec![(a, get(pointed)), (pointed, get(a))],
            Op::MovRegData => vec![(register, data)],
            Op::MovAtData | Op::IncAt => vec![(pointed, None)],
            Op::IncReg | Op::DecReg | Op::Djnz => vec![(register, None)],
            _ => vec![(a.filter(|_| writes & A != 0), None)],
        };
        changes.into_iter().for_each(|(cell, content)| self.put(cell, content));
    }
}

/// Something that a handler does not restore, with the statement that first changes it.
#[derive(Clone, Copy)]
struct Loss {
    handler: RoutineId,
    /// The bank of the code that it interrupts.
    bank: u8,
    what: Scratch,
    span: Span,
}

pub struct Handlers<'a> {
    job: &'a Job<'a>,
    banks: &'a Banks,
    losses: Vec<Loss>,
}

impl<'a> Handlers<'a> {
    pub fn analyse(items: &[Item], job: &'a Job<'a>, banks: &'a Banks) -> Handlers<'a> {
        let (symbols, flow) = (&job.tree.symbols, Flow::of(items, &job.tree.symbols));
        let mut losses = Vec::new();
        for handler in symbols.routine_ids().filter(|&id| vector(&symbols[id]).is_some()) {
            for bank in 0..2 {
                let found = follow(items, &flow, handler, bank).into_iter().chain(flag_loss(job, handler));
                losses.extend(found.map(|(what, span)| Loss { handler, bank, what, span }));
            }
        }
        Handlers { job, banks, losses }
    }

    fn threats(&self, statement: Span) -> impl Iterator<Item = &Loss> {
        let can_come = move |loss: &&Loss| {
            let vector = vector(&self.job.tree.symbols[loss.handler]).unwrap_or_default();
            self.banks.states(statement).any(|state| state.bank == loss.bank && state.admits(vector))
        };
        self.losses.iter().filter(can_come)
    }

    /// What may change under the statement at `span`.
    pub fn unsafe_at(&self, span: Span) -> Scratch {
        self.threats(span).fold(0, |set, loss| set | loss.what)
    }

    pub fn can_interrupt(&self, span: Span) -> bool {
        self.banks
            .states(span)
            .any(|state| state.admits(isa::mcs48::EXTERNAL_VECTOR) || state.admits(isa::mcs48::TIMER_VECTOR))
    }

    /// Warns once for each thing that each handler destroys, and has the debugger warn when it does.
    pub fn review(&self, items: Vec<Item>, report: &mut Report) -> Vec<Item> {
        let (sources, symbols) = (self.job.sources, &self.job.tree.symbols);
        let live = Flow::of(&items, symbols).liveness(&items, |_| 0);
        let (mut checked, mut statement, mut told) = (Vec::new(), Span::default(), Vec::new());
        for (item, live) in items.into_iter().zip(live) {
            statement = if let Item::Mark(mark) = &item { mark.span } else { statement };
            for loss in self
                .threats(statement)
                .filter(|loss| live & loss.what != 0 && !item.instrs().is_empty() && !matches!(item, Item::Inline(_)))
            {
                let Some((_, name, register)) = AT_STAKE.into_iter().find(|known| known.0 == loss.what) else {
                    continue;
                };
                let (handler, line) = (&symbols[loss.handler].name, sources.line(loss.span));
                if !sources[loss.span.file].allows(line, "handler-clobbers") {
                    let text =
                        format!("{handler} has just destroyed the {name} that this line was using, at line {line}");
                    let otherwise = Complaint::new(Gravity::Warning("handler-clobbers"), text);
                    checked.push(Item::Check(Action::Require { register, allowed: 0..=0, otherwise }));
                }
                if !told.contains(&(loss.handler, loss.what))
                    && !sources[statement.file].allows(sources.line(statement), "handler-clobbers")
                {
                    told.push((loss.handler, loss.what));
                    let message = format!(
                        "{handler} changes {name} here, at line {line}, and may interrupt line {}, which needs it",
                        sources.line(statement)
                    );
                    report.warning(Code::HandlerClobbers, loss.span, message).involves(statement).help(mend(loss.what));
                }
            }
            checked.push(item);
        }
        checked
    }
}

fn mend(what: Scratch) -> &'static str {
    match what {
        A => {
            "start the handler with SAVE := ACCUMULATOR, where SAVE is a register, and end it with ACCUMULATOR := SAVE"
        }
        F1 => "use FLAG0, which RETR restores, or keep FLAG1 in a variable and put it back",
        _ => "start the handler with SELECT(REG_BANK1); RETR selects the old bank again",
    }
}

/// What `handler` has not restored by its RETR, when it interrupts code in `bank`.
fn follow(items: &[Item], flow: &Flow, handler: RoutineId, bank: u8) -> Vec<(Scratch, Span)> {
    let homes = [(A, ACCUMULATOR), (R0, (bank * BANK1).into()), (R1, (bank * BANK1 + 1).into())];
    let entry = Knowledge { cells: homes.map(|(what, cell)| (cell, Content::Original(what))).into(), bank };
    let mut known: BTreeMap<usize, Knowledge> = BTreeMap::new();
    let mut pending: Vec<(usize, Knowledge)> =
        flow.places.get(&Label::of_routine(handler)).map(|&at| (at, entry)).into_iter().collect();
    let mut first_changes: FxHashMap<Scratch, usize> = FxHashMap::default();
    while let Some((at, mut now)) = pending.pop() {
        if let Some(before) = known.get(&at) {
            now = Knowledge {
                cells: before
                    .cells
                    .iter()
                    .filter(|(cell, content)| now.cells.get(cell) == Some(content))
                    .map(|(a, b)| (*a, *b))
                    .collect(),
                ..*before
            };
        }
        let is_new = known.insert(at, now.clone()).as_ref() != Some(&now);
        items[at].instrs().into_iter().for_each(|instr| now.follow(instr));
        for (what, _) in homes.iter().filter(|(what, cell)| now.cells.get(cell) != Some(&Content::Original(*what))) {
            first_changes.entry(*what).or_insert(at);
        }
        // A routine that is known already is not followed again, so a new call of it returns at once.
        let is_call = |at: usize| matches!(items[at], Item::Far(Op::Call, _));
        let returns = items[at].is(Op::Ret) || matches!(items[at], Item::Reserve(..));
        let onward =
            flow.successors[at].iter().filter(|&&next| is_new && (!returns || known.contains_key(&(next - 1))));
        pending.extend(onward.map(|&next| (next, now.clone())));
        if is_new && is_call(at) {
            let exits = known.iter().filter(|(exit, _)| flow.successors[**exit].contains(&(at + 1)));
            pending.extend(exits.map(|(_, left)| (at + 1, left.clone())));
        }
    }
    let exits: Vec<&Knowledge> =
        known.iter().filter(|(at, _)| items[**at].is(Op::Retr)).map(|(_, left)| left).collect();
    let statement = |at: usize| {
        items[..=at].iter().rev().find_map(|item| if let Item::Mark(mark) = item { Some(mark.span) } else { None })
    };
    let lost = homes
        .into_iter()
        .filter(|(what, cell)| exits.iter().any(|left| left.cells.get(cell) != Some(&Content::Original(*what))));
    lost.filter_map(|(what, _)| Some((what, statement(*first_changes.get(&what)?)?))).collect()
}

/// FLAG1 is often a handler's signal. It is taken for one if the rest of the program only clears
/// it or waits for it, and for restored if the handler copies it into a variable and back.
fn flag_loss(job: &Job, handler: RoutineId) -> Option<(Scratch, Span)> {
    let symbols = &job.tree.symbols;
    let flags: Vec<_> =
        symbols.variable_ids().filter(|&id| symbols[id].storage == Storage::Device(Device::Flag1)).collect();
    let is_flag = |expr: &Expr| expr.root().is_some_and(|id| flags.contains(&id));
    let any = |routine: RoutineId, test: &dyn Fn(&StmtKind) -> bool| {
        let mut found = false;
        reach(job.tree, routine)
            .iter()
            .for_each(|body| typed::walk(body.statements(), &mut |statement| found |= test(&statement.kind)));
        found
    };
    let stores = any(job.tree.main, &|kind| match kind {
        StmtKind::Assign(place, value) => is_flag(place) && value.as_ordinal() != Some(0),
        StmtKind::Do(call) => call.any(is_flag),
        _ => false,
    });
    let waits = any(
        job.tree.main,
        &|kind| matches!(kind, StmtKind::While(test, _) | StmtKind::Repeat(_, test) if test.any(is_flag)),
    );
    let saves = any(handler, &|kind| matches!(kind, StmtKind::Assign(_, value) if is_flag(value)));
    let restores = any(
        handler,
        &|kind| matches!(kind, StmtKind::Assign(place, value) if is_flag(place) && value.root().is_some()),
    );
    let write =
        reach(job.tree, handler).into_iter().find_map(|body| flags.iter().find_map(|&flag| body.first_write(flag)));
    write.filter(|_| stores && !waits && !(saves && restores)).map(|span| (F1, span))
}
