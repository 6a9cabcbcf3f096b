//! The Z80 back end, for a Nascom under NAS-SYS.
//!
//! A word is worked out in HL, with DE for the other operand. Arguments go in HL, DE and BC, and
//! any more in the block `arguments`. IX is the frame of a routine that is on the stack. Inside a
//! loop, BC holds a copy of the variable that is read most.

mod allocate;
mod conditions;
mod frames;
mod link;
mod routines;
mod words;

use isa::asm::{self, Label, Reference};
use isa::z80::{Arg, Instr, Op, Reg};

use crate::assembly::{Assembly, Named};
use crate::debug::{Assumption, Mark, Note, Role};
use crate::diagnostic::Report;
use crate::ir::{self, Proc, SlotId};
use crate::program::{Job, Program};
use frames::Frames;
use link::RUNTIME;

pub(crate) const ORIGIN: u16 = 0x1000;
/// The stack grows down from the end of a 48K machine's RAM.
const STACK_TOP: u16 = 0xD000;
/// What is kept free below the frames, for calls, operands, the monitor and interrupts.
const STACK_MARGIN: u16 = 0x300;

type Item = asm::Item<Instr, Note>;

struct Generator<'a> {
    out: Assembly<'a, Instr, Frames>,
    proc: &'a Proc,
    /// The slots that the registers hold copies of.
    in_hl: Option<SlotId>,
    in_bc: Option<SlotId>,
}

pub(crate) fn generate(job: &Job, report: &mut Report) -> Program {
    let module = ir::build(job, &ir::Traits { is_reentrant: false, has_own: &|_, _| true, roots: Some(&[]) });
    let frames = Frames::of(&module);
    let out = Assembly::new(job, &module, &frames, &RUNTIME);
    let mut generator = Generator { out, proc: &module.procs[0], in_hl: None, in_bc: None };
    module.procs.iter().for_each(|proc| generator.routine(proc));
    link::link(generator.out, report)
}

fn runtime(name: &str) -> Label {
    RUNTIME.label(name).unwrap_or_else(|| panic!("the runtime has no {name}"))
}

fn number(value: i16) -> Arg {
    Arg::Number(value as u16)
}

/// The high half and the low half.
fn halves(pair: Reg) -> [Reg; 2] {
    match pair {
        Reg::BC => [Reg::B, Reg::C],
        Reg::DE => [Reg::D, Reg::E],
        _ => [Reg::H, Reg::L],
    }
}

fn changes_hl(instr: Instr) -> bool {
    match instr.op {
        Op::Push | Op::Bit | Op::Cp | Op::Or | Op::And | Op::Xor | Op::Sub => false,
        // A conditional call is to an error, and never comes back.
        Op::Call => instr.args[1] == Arg::None,
        Op::Ex | Op::Ldir => true,
        _ => matches!(instr.args[0], Arg::Reg(Reg::H | Reg::L | Reg::HL)),
    }
}

impl Generator<'_> {
    fn optimises(&self) -> bool {
        self.out.job.options.optimise
    }

    /// An instruction whose number, if `reference` is given, is known only when linking.
    fn linked(&mut self, op: Op, first: impl Into<Arg>, second: impl Into<Arg>, reference: Option<Reference>) {
        let instr = Instr::new(op, first, second);
        self.in_hl.take_if(|_| changes_hl(instr));
        self.out.items.push(Item::Op(instr, reference));
    }

    fn two(&mut self, op: Op, first: impl Into<Arg>, second: impl Into<Arg>) {
        self.linked(op, first, second, None);
    }

    fn one(&mut self, op: Op, operand: impl Into<Arg>) {
        self.two(op, operand, Arg::None);
    }

    fn bare(&mut self, ops: &[Op]) {
        ops.iter().for_each(|&op| self.one(op, Arg::None));
    }

    fn ld(&mut self, to: impl Into<Arg>, from: impl Into<Arg>) {
        self.two(Op::Ld, to, from);
    }

    fn ld_address(&mut self, pair: Reg, address: Reference) {
        self.linked(Op::Ld, pair, Arg::Number(0), Some(address));
    }

    fn ld_from(&mut self, register: Reg, address: Reference) {
        self.linked(Op::Ld, register, Arg::At(0), Some(address));
    }

    fn ld_to(&mut self, address: Reference, register: Reg) {
        self.linked(Op::Ld, Arg::At(0), register, Some(address));
    }

    fn copy_pair(&mut self, to: Reg, from: Reg) {
        if to != from {
            halves(to).into_iter().zip(halves(from)).for_each(|(to, from)| self.ld(to, from));
        }
    }

    /// A jump or a call, which may have a condition.
    fn transfer(&mut self, op: Op, condition: Option<Reg>, target: Label) {
        match condition {
            Some(condition) => self.linked(op, condition, Arg::Number(0), Some(target.plus(0))),
            None => self.linked(op, Arg::Number(0), Arg::None, Some(target.plus(0))),
        }
    }

    /// For a jump that is expected to be taken JP is quicker, and otherwise JR.
    fn skip_if(&mut self, condition: Reg, target: Label) {
        let has_jr = matches!(condition, Reg::Z | Reg::NZ | Reg::C | Reg::NC);
        self.transfer(if has_jr { Op::Jr } else { Op::Jp }, Some(condition), target);
    }

    fn label_of(&self, label: ir::Label) -> Label {
        self.out.label(Named::Place(label))
    }

    /// A statement without code would share its address with the label, and seem to run on every
    /// jump there.
    fn place(&mut self, label: Label) {
        if matches!(self.out.items.last(), Some(Item::Note(Note::Mark(mark))) if mark.role != Role::Rest) {
            self.bare(&[Op::Nop]);
        }
        self.in_hl = None;
        self.out.place(label);
    }

    fn mark(&mut self, mark: &Mark) {
        let mut mark = mark.clone();
        for (slot, register) in [(self.in_hl, "HL"), (self.in_bc, "BC")] {
            let variable = slot.and_then(|slot| self.out.module[slot].variable);
            mark.assumptions.extend(variable.map(|variable| (variable, Assumption::Copy(register))));
        }
        self.out.note(Note::Mark(mark));
    }
}
