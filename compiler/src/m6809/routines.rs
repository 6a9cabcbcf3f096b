//! Routines: the way in, the ops, calls, and the way out.

use isa::asm::Label;
use isa::m6809::{Index, Instr, Mode, Op, Op::*};
use rustc_hash::FxHashMap;

use super::words::Operand;
use crate::assembly::{Assembly, Item, Named};
use crate::ir::{self, Callee, Proc, Width, Word};
use crate::symbols::RoutineId;

// The bits of a push or a pull.
const B: u8 = 0x04;
pub(super) const D: u8 = 0x06;
pub(super) const X: u8 = 0x10;
const Y: u8 = 0x20;
const PC: u8 = 0x80;
/// A frame no larger than this, of a routine that is not recursive, fits the stack's margin.
const SMALL_FRAME: usize = 24;

pub(super) struct Generator<'g, 'a> {
    pub out: &'g mut Assembly<'a, Instr>,
    pub console: u16,
    procs: FxHashMap<RoutineId, &'a Proc>,
}

pub(super) fn translate(out: &mut Assembly<Instr>, console: u16) {
    let procs = &out.module.procs;
    let mut generator = Generator { out, console, procs: procs.iter().map(|proc| (proc.routine, proc)).collect() };
    for proc in procs {
        let ops = generator.out.open(proc, generator.out.label(Named::Entry(proc.routine)));
        generator.enter(proc);
        ops.iter().for_each(|op| generator.op(op, proc));
    }
}

impl Generator<'_, '_> {
    pub(super) fn stack(&mut self, op: Op, registers: u8) {
        self.out.emit(Instr::posted(op, Mode::List, registers), 0.into());
    }

    pub(super) fn go(&mut self, op: Op, target: Label) {
        self.out.emit(Instr::new(op, if op == Jsr { Mode::Extended } else { Mode::Short }, 0), target.into());
    }

    pub(super) fn call_unless(&mut self, branch: Op, name: &str) {
        let past = self.out.new_label();
        self.go(branch, past);
        self.go(Jsr, self.out.runtime(name));
        self.out.place(past);
    }

    fn label(&self, label: ir::Label) -> Label {
        self.out.label(Named::Place(label))
    }

    /// The bytes of its own slots, and of those and its arguments.
    fn frame(&self, proc: &Proc) -> (usize, usize) {
        self.out
            .frames
            .stacked
            .get(&proc.routine)
            .map_or((0, 0), |frame| (frame.locals, frame.locals + frame.arguments))
    }

    /// What it must keep for its caller. FIRQ stacks no registers by itself.
    fn saved(&self, proc: &Proc) -> u8 {
        let is_fast = self.out.job.tree.symbols[proc.routine].vector == Some("firq");
        (if is_fast { D | X } else { 0 }) | if self.frame(proc).1 > 0 { Y } else { 0 }
    }

    fn enter(&mut self, proc: &Proc) {
        let ((locals, all), job) = (self.frame(proc), self.out.job);
        if self.saved(proc) != 0 {
            self.stack(Pshs, self.saved(proc));
        }
        if job.options.checks && !job.tree.symbols[proc.routine].hidden && (proc.is_recursive || locals > SMALL_FRAME) {
            self.with(Ldd, Operand::Immediate((locals as u16).into()));
            self.go(Jsr, self.out.runtime("check_stacks"));
        }
        if locals > 0 {
            self.with(Leau, Operand::Indexed(Index::U, (locals as u16).wrapping_neg().into()));
        }
        if all > 0 {
            self.with(Leay, Operand::Indexed(Index::U, 0.into()));
        }
    }

    fn leave(&mut self, proc: &Proc) {
        let (saved, is_handler) = (self.saved(proc), self.out.job.tree.symbols[proc.routine].vector.is_some());
        if saved & Y != 0 {
            self.with(Leau, Operand::Indexed(Index::Y, (self.frame(proc).1 as u16).into()));
        }
        if saved != 0 {
            self.stack(Puls, saved | if is_handler { 0 } else { PC });
        }
        if saved == 0 || is_handler {
            self.bare(if is_handler { Rti } else { Rts }, Mode::Inherent);
        }
    }

    fn op(&mut self, op: &ir::Op, proc: &Proc) {
        match op {
            ir::Op::Mark(_) | ir::Op::Complain(_) => self.out.annotate(op),
            ir::Op::Label(label) => self.out.place(self.label(*label)),
            ir::Op::Jump(label) => self.go(Bra, self.label(*label)),
            ir::Op::Branch(test, sense, label) => {
                let holds = self.condition(test);
                self.go(if *sense { holds } else { holds.opposite() }, self.label(*label));
            }
            ir::Op::Switch(selector, cases, otherwise) => self.switch(selector, cases, *otherwise),
            ir::Op::Set(slot, value) => {
                let (width, address) = self.out.slot(*slot);
                self.store(width, &address, value);
            }
            ir::Op::Store(width, address, value) => self.store(*width, address, value),
            ir::Op::Do(word) => self.evaluate(word),
            ir::Op::Return(result) => {
                result.iter().for_each(|word| self.evaluate(word));
                self.leave(proc);
            }
            ir::Op::Anchor(..) | ir::Op::Escape(..) | ir::Op::Foreign(_) => {
                unreachable!("OmegaSoft Pascal has no {op:?}")
            }
        }
    }

    fn switch(&mut self, selector: &Word, cases: &[(i16, ir::Label)], otherwise: ir::Label) {
        let (arms, table) = (self.out.table(cases, otherwise), self.out.new_label());
        self.evaluate(&selector.clone().plus(cases[0].0.wrapping_neg()));
        self.with(Cmpd, Operand::Immediate((arms.len() as u16).into()));
        self.go(Bcc, self.label(otherwise));
        self.double();
        self.d_to_x();
        self.with(Ldx, Operand::Indexed(Index::X, table.into()));
        self.with(Jmp, Operand::Indexed(Index::X, 0.into()));
        self.out.place(table);
        self.out.items.extend(arms.into_iter().map(|arm| Item::Word(arm.plus(0))));
    }

    fn pass(&mut self, argument: &Word, width: Width) {
        self.evaluate_as(argument, width);
        self.stack(Pshu, if width == Width::Byte { B } else { D });
    }

    pub(super) fn call(&mut self, callee: Callee, arguments: &[Word]) {
        match (callee, arguments) {
            (Callee::Routine(routine), _) => {
                let slots = &self.procs[&routine].receives;
                arguments.iter().zip(slots).for_each(|(argument, &slot)| self.pass(argument, self.out.slot(slot).0));
                self.go(Jsr, self.out.label(Named::Entry(routine)));
            }
            (Callee::Runtime(name), [left, right]) => self.by_runtime(name, left, right),
            (Callee::Runtime(name), _) => {
                arguments.iter().for_each(|argument| self.evaluate(argument));
                self.go(Jsr, self.out.runtime(name));
            }
            (Callee::Copy, _) => {
                self.pass(&arguments[0], Width::Word);
                self.by_runtime("move", &arguments[1], &arguments[2]);
            }
            (Callee::Indirect(_), _) => {
                arguments.iter().for_each(|argument| self.pass(argument, Width::Word));
                self.stack(Pulu, X);
                self.with(Jsr, Operand::Indexed(Index::X, 0.into()));
            }
        }
    }
}
