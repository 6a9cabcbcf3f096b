//! The 6502 back end. This file has the routines and their ops.
//!
//! Words are worked on a byte at a time, in A, from where they are to where they are wanted.
//! Arguments and the result pass through page zero. A routine that cannot be re-entered has its
//! slots at fixed addresses, and any other reaches them through FP.

mod conditions;
mod operands;
mod outline;
mod words;

use isa::asm::Label;
use isa::atari::map::{self, FP, RESULT, WORK};
use isa::m6502::{Mode, Op, Op::*};

use super::Assembly;
use crate::assembly::{Item, Named};
use crate::diagnostic::{Code, Report};
use crate::ir::{self, Base, Proc, Width, Word};
use crate::typed::BinaryOp;
use operands::{Operand, at, constant};
pub use outline::outline;

/// A routine with no more calls than this under it fits the half of the 6502's stack that is always free.
const SHALLOW: usize = 8;
/// The words that one statement may have waiting there.
const MOST_PUSHED: usize = 24;

struct Generator<'g, 'a> {
    out: &'g mut Assembly<'a>,
    /// What Y holds, if that is known.
    y: Option<u8>,
    /// How many temporaries are in use.
    used: u16,
    /// The words that are on the 6502's stack now, and the most that have been.
    pushed: usize,
    deepest: usize,
    /// The bytes of the routine's frame.
    frame: u16,
}

pub fn routine(out: &mut Assembly, proc: &Proc, report: &mut Report) {
    let ops = out.open(proc, out.label(Named::Entry(proc.routine)));
    let frame = out.frames.stacked.get(&proc.routine).map_or(0, |frame| frame.locals as u16);
    let mut generator = Generator { out, y: None, used: 0, pushed: 0, deepest: 0, frame };
    generator.enter(proc);
    ops.iter().for_each(|op| generator.op(op));
    if generator.deepest > MOST_PUSHED {
        let span = generator.out.job.tree.symbols[proc.routine].span;
        report.error(
            Code::TooComplicated,
            span,
            "an expression in this routine is nested too deeply for the 6502's stack",
        );
    }
}

impl Generator<'_, '_> {
    fn enter(&mut self, proc: &Proc) {
        if proc.is_recursive || proc.height > SHALLOW {
            let body = self.out.new_label();
            self.bare(Tsx);
            self.go(Bmi, body);
            self.byte(Lda, Operand::Immediate(body.into()), 0);
            self.byte(Ldx, Operand::Immediate(body.into()), 1);
            self.go(Jmp, self.out.runtime("deepen"));
            self.place(body);
        }
        match self.frame {
            0 => {}
            bytes @ ..0x100 => {
                self.bare(Sec);
                self.byte(Lda, at(FP), 0);
                self.byte(Sbc, constant(bytes), 0);
                self.byte(Sta, at(FP), 0);
                self.call_unless(Bcs, "next_page");
            }
            bytes => {
                self.copy(constant(bytes), at(WORK[0]));
                self.call_runtime("grow");
            }
        }
        for (n, &slot) in proc.receives.iter().enumerate() {
            let (width, address) = self.out.slot(slot);
            let home = self.place_at(&address, width);
            self.copy(at(map::argument(n)), home);
        }
    }

    fn label(&self, label: ir::Label) -> Label {
        self.out.label(Named::Place(label))
    }

    fn op(&mut self, op: &ir::Op) {
        self.used = 0;
        match op {
            ir::Op::Mark(_) | ir::Op::Complain(_) | ir::Op::Foreign(_) => self.out.annotate(op),
            ir::Op::Label(label) => self.place(self.label(*label)),
            ir::Op::Jump(label) => self.go(Jmp, self.label(*label)),
            ir::Op::Branch(test, sense, label) => self.branch(test, *sense, self.label(*label)),
            ir::Op::Switch(selector, cases, otherwise) => self.switch(selector, cases, *otherwise),
            ir::Op::Set(slot, value) => {
                let (width, address) = self.out.slot(*slot);
                self.store(width, &address, value);
            }
            ir::Op::Store(width, address, value) => self.store(*width, address, value),
            ir::Op::Do(word) => _ = self.operand(word),
            ir::Op::Return(result) => {
                result.iter().for_each(|word| self.evaluate(word, at(RESULT)));
                self.add(at(FP), constant(self.frame), at(FP));
                self.bare(Rts);
            }
            ir::Op::Anchor(anchor, _) => {
                self.evaluate(anchor, at(WORK[0]));
                self.call_runtime("anchor");
            }
            ir::Op::Escape(anchor, label, _) => {
                self.evaluate(anchor, at(WORK[0]));
                self.copy(Operand::Immediate(self.label(*label).into()), at(WORK[1]));
                self.out.annotate(op);
                self.go(Jmp, self.out.runtime("escape"));
            }
        }
    }

    fn store(&mut self, width: Width, address: &Word, value: &Word) {
        let is_settled = self.out.fixed(address).is_some() || matches!(address, Word::Address(Base::Frame, 0..0xFF));
        if is_settled || !value.has_call() {
            let place = self.place_at(address, width);
            return self.evaluate(value, place);
        }
        let (address, value) = self.pair(address, value);
        let pointer = self.in_page_zero(address);
        self.copy(value, Operand::Through(pointer, 0, width));
    }

    fn switch(&mut self, selector: &Word, cases: &[(i16, ir::Label)], otherwise: ir::Label) {
        let (arms, table, steps) = (self.out.table(cases, otherwise), self.out.new_label(), at(WORK[0]));
        self.evaluate(&selector.clone().plus(cases[0].0.wrapping_neg()), steps);
        self.compare(BinaryOp::GreaterEqual, steps, constant(arms.len() as u16), true, self.label(otherwise));
        self.shift(BinaryOp::ShiftLeft, steps, 1, steps);
        self.add(steps, Operand::Immediate(table.into()), steps);
        self.copy(Operand::Through(WORK[0], 0, Width::Word), steps);
        self.emit(Jmp, Mode::Indirect, WORK[0]);
        self.place(table);
        self.out.items.extend(arms.into_iter().map(|arm| Item::Word(arm.plus(0))));
    }

    fn call_runtime(&mut self, name: &str) {
        self.go(Jsr, self.out.runtime(name));
    }

    /// For a routine that leaves Y alone, or never comes back.
    fn call_unless(&mut self, branch: Op, name: &str) {
        let (past, y) = (self.out.new_label(), self.y);
        self.go(branch, past);
        self.call_runtime(name);
        self.place(past);
        self.y = y;
    }
}
