//! What Pascal/48 minds about a whole program: where its variables lie, and its handlers.

use isa::Space;
use isa::mcs48::{EXTERNAL_VECTOR, STACK, TIMER_VECTOR};
use rustc_hash::FxHashSet;

use super::PASCAL48;
use super::options::Options;
use crate::Sources;
use crate::diagnostic::{Code, Report};
use crate::symbols::{Routine, Storage, Variable};
use crate::typed::{self, ExprKind, Program};

/// The vector that leads to `routine`, if its name makes it an interrupt handler.
pub fn vector(routine: &Routine) -> Option<u16> {
    routine.parent?;
    match PASCAL48.lexis.key(&routine.name).as_str() {
        "EXTERN_INT" => Some(EXTERNAL_VECTOR),
        "TIMER_INT" | "COUNT_INT" => Some(TIMER_VECTOR),
        _ => None,
    }
}

pub fn review(program: &Program, sources: &Sources, report: &mut Report) {
    let complete = !report.has_errors();
    let options = Options::read(program, sources, report);
    for variable in &program.symbols.variables {
        placement(variable, &options, report);
    }
    if complete {
        procedures(program, report);
    }
}

fn placement(variable: &Variable, options: &Options, report: &mut Report) {
    let Variable { name, span, storage: Storage::Placed(space, address), .. } = variable else { return };
    let first = usize::from(address.unwrap_or(0));
    let end = first + PASCAL48.size(&variable.ty);
    let room = if *space == Space::Ram { options.ram_bytes } else { 256 };
    if end > room {
        let memory = if *space == Space::Rom { "a page of ROM" } else { space.name() };
        let message = format!("{name} reaches address {}, but {memory} ends at {}", end - 1, room - 1);
        let help = format!("a chip with more RAM needs the option (*$D{}*)", end.div_ceil(64));
        report.error(Code::OutOfRange, *span, message).help = (*space == Space::Ram && end <= 256).then_some(help);
    } else if *space == Space::Rom && variable.contents.is_none() {
        report.warning(Code::RomUninitialised, *span, format!("{name} is in ROM, but has no VALUE"));
    } else if *space != Space::Ram || address.is_none() {
    } else if first < 2 {
        let message = format!("{name} lies in R0 or R1, which the compiler uses for itself");
        report.warning(Code::InTemporaries, *span, message);
    } else if first < STACK.end.into() && end > STACK.start.into() {
        let message = format!("{name} lies in the stack, which takes addresses 8 to 23");
        report.warning(Code::InStack, *span, message);
    }
}

fn procedures(program: &Program, report: &mut Report) {
    let symbols = &program.symbols;
    let mut called = FxHashSet::default();
    for body in &program.bodies {
        typed::walk(body.statements(), &mut |statement| {
            let typed::StmtKind::Do(typed::Expr { kind: ExprKind::Call(id, _), span, .. }) = statement.kind else {
                return;
            };
            called.insert(id);
            if vector(&symbols[id]).is_some() {
                let message =
                    format!("{} is an interrupt handler, which the program should not call", symbols[id].name);
                report.warning(Code::HandlerCalled, span, message);
            }
        });
    }
    let mut taken = FxHashSet::default();
    for id in symbols.routine_ids().filter(|&id| id != program.main) {
        let Routine { name, span, .. } = &symbols[id];
        match vector(&symbols[id]) {
            Some(vector) if !taken.insert(vector) => {
                let message = format!("{name} takes over an interrupt that has a handler already");
                report
                    .warning(Code::HandlerTwice, *span, message)
                    .help("the timer and the counter share one interrupt");
            }
            None if !called.contains(&id) => {
                _ = report.warning(Code::UnusedProcedure, *span, format!("{name} is never called"))
            }
            _ => {}
        }
    }
}
