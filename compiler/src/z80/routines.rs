//! Routines: the way in, the ops, and the way out.

use isa::asm::Reference;
use isa::z80::Reg::{A, AtHL, BC, D, DE, E, H, HL, IX, L, NC, SP};
use isa::z80::{Arg, Op, Reg};

use super::frames::{Frame, Home, size_of};
use super::{Generator, Item, Note, STACK_MARGIN, STACK_TOP, number, runtime};
use crate::assembly::Named;
use crate::ir::{self, Proc, SlotId, Width, Word};

/// The registers that take the first arguments.
pub const ARGUMENTS: [Reg; 3] = [HL, DE, BC];
/// Up to so many bytes are cleared without a loop.
const FEW: usize = 16;

/// Where an argument goes that has no register.
pub fn further_argument(n: usize) -> Reference {
    runtime("arguments").plus(2 * (n - ARGUMENTS.len()) as u16)
}

impl<'a> Generator<'a> {
    pub(super) fn routine(&mut self, proc: &'a Proc) {
        self.proc = proc;
        self.out.note(Note::Hidden(self.out.job.tree.symbols[proc.routine].hidden));
        self.place(self.out.label(Named::Entry(proc.routine)));
        let marks = usize::from(matches!(proc.code[0], ir::Op::Mark(_)));
        proc.code[..marks].iter().for_each(|op| self.op(op));
        match self.out.frames.stacked.get(&proc.routine) {
            Some(frame) => self.enter_frame(frame),
            None => self.enter(),
        }
        let mut loops = self.allocate().into_iter().peekable();
        for (at, op) in proc.code.iter().enumerate().skip(marks) {
            if let Some(&(_, slot)) = loops.peek().filter(|(ops, _)| *ops.start() == at) {
                self.fetch(BC, &Word::Get(slot));
                self.in_bc = Some(slot);
            }
            self.op(op);
            if loops.next_if(|(ops, _)| *ops.end() == at).is_some() {
                self.in_bc = None;
            }
        }
    }

    fn is_main(&self) -> bool {
        self.proc.routine == self.out.job.tree.main
    }

    pub(super) fn fixed(&self, slot: SlotId) -> Option<Reference> {
        if let Home::Fixed(address) = self.out.frames.home(slot) { Some(address) } else { None }
    }

    /// The register that holds argument `n`, once those before it have been put away.
    fn argument(&mut self, n: usize) -> Reg {
        ARGUMENTS.get(n).copied().unwrap_or_else(|| {
            self.ld_from(HL, further_argument(n));
            HL
        })
    }

    fn enter(&mut self) {
        if self.is_main() {
            self.ld(SP, Arg::Number(STACK_TOP));
            self.transfer(Op::Call, None, runtime("start"));
        }
        for (n, &slot) in self.proc.receives.iter().enumerate() {
            let register = self.argument(n);
            self.ld_to(self.fixed(slot).expect("it has no frame"), register);
        }
        let Some(first) = self.proc.cleared.first().and_then(|&slot| self.fixed(slot)) else { return };
        match size_of(&self.proc.cleared, self.out.module) {
            bytes @ ..=FEW => {
                self.ld(HL, number(0));
                for offset in (0..bytes).step_by(2).map(|offset| offset.min(bytes - 2)) {
                    self.ld_to(first.label.plus(first.offset + offset as u16), HL);
                }
            }
            bytes => {
                self.ld_address(HL, first);
                self.clear(bytes);
            }
        }
    }

    /// From HL up.
    fn clear(&mut self, bytes: usize) {
        self.ld(BC, number(bytes as i16));
        self.transfer(Op::Call, None, runtime("clear"));
    }

    fn enter_frame(&mut self, frame: &Frame) {
        self.one(Op::Push, IX);
        if self.out.job.options.checks {
            let lowest = runtime("free").plus(STACK_MARGIN.wrapping_add(frame.size as u16));
            self.ld_address(IX, Reference { negated: true, ..lowest });
            self.two(Op::Add, IX, SP);
            self.transfer(Op::Call, Some(NC), runtime("out_of_memory"));
        }
        self.ld(IX, number(0));
        self.two(Op::Add, IX, SP);
        for n in 0..self.proc.receives.len() {
            let register = self.argument(n);
            self.one(Op::Push, register);
        }
        if let Some(cell) = frame.display {
            self.ld_from(HL, cell);
            self.one(Op::Push, HL);
            self.ld_to(cell, IX);
        }
        if frame.cleared + frame.uncleared <= FEW {
            self.ld(HL, number(0));
            return (0..(frame.cleared + frame.uncleared).div_ceil(2)).for_each(|_| self.one(Op::Push, HL));
        }
        self.lower_stack(frame.cleared);
        if frame.cleared > 0 {
            self.clear(frame.cleared);
        }
        self.lower_stack(frame.uncleared);
    }

    fn lower_stack(&mut self, bytes: usize) {
        if bytes > 0 {
            self.ld(HL, number((bytes as i16).wrapping_neg()));
            self.two(Op::Add, HL, SP);
            self.ld(SP, HL);
        }
    }

    fn leave(&mut self) {
        if self.is_main() {
            return self.transfer(Op::Call, None, runtime("finish"));
        }
        if let Some(frame) = self.out.frames.stacked.get(&self.proc.routine) {
            if let Some(cell) = frame.display {
                self.one(Op::Push, IX);
                self.ld(DE, number(-2 * (self.proc.receives.len() as i16 + 1)));
                self.two(Op::Add, IX, DE);
                self.ld(E, Arg::Indexed(IX, 0));
                self.ld(D, Arg::Indexed(IX, 1));
                self.ld_to(cell, DE);
                self.one(Op::Pop, IX);
            }
            self.ld(SP, IX);
            self.one(Op::Pop, IX);
        }
        self.bare(&[Op::Ret]);
    }

    fn op(&mut self, op: &ir::Op) {
        match op {
            ir::Op::Mark(mark) => self.mark(mark),
            ir::Op::Label(label) => self.place(self.label_of(*label)),
            ir::Op::Jump(label) => self.jump(None, *label),
            ir::Op::Branch(test, sense, label) => {
                let holds = self.condition(test);
                self.jump(Some(if *sense { holds } else { holds.opposite() }), *label);
            }
            ir::Op::Switch(selector, cases, otherwise) => self.switch(selector, cases, *otherwise),
            ir::Op::Set(slot, value) => self.set(*slot, value),
            ir::Op::Store(width, address, value) => self.store(*width, address, value),
            ir::Op::Do(word) => self.evaluate(word),
            ir::Op::Anchor(..) | ir::Op::Escape(..) | ir::Op::Complain(_) => {
                unreachable!("NASCOM Pascal has no {op:?}")
            }
            ir::Op::Foreign(code) => self.foreign(code),
            ir::Op::Return(result) => {
                result.iter().for_each(|word| self.evaluate(word));
                self.leave();
            }
        }
    }

    /// JP is the quicker, and JR the shorter, which counts for more in the library.
    fn jump(&mut self, condition: Option<Reg>, label: ir::Label) {
        match (self.out.job.tree.symbols[self.proc.routine].hidden, condition) {
            (true, Some(condition)) => self.skip_if(condition, self.label_of(label)),
            (is_hidden, _) => self.transfer(if is_hidden { Op::Jr } else { Op::Jp }, condition, self.label_of(label)),
        }
    }

    fn set(&mut self, slot: SlotId, value: &Word) {
        if !self.is_near(slot) {
            self.evaluate(value);
            self.one(Op::Push, HL);
            self.frame_address(slot, 0);
            self.one(Op::Pop, DE);
            return self.store_de(Width::Word);
        }
        self.evaluate(value);
        match self.out.frames.home(slot) {
            Home::Fixed(address) => self.ld_to(address, HL),
            Home::Stacked(depth) => {
                self.ld(Arg::Indexed(IX, (depth as i8).wrapping_neg()), L);
                self.ld(Arg::Indexed(IX, (depth as i8).wrapping_neg() + 1), H);
            }
        }
        if self.in_bc == Some(slot) {
            self.copy_pair(BC, HL);
        }
        self.note_hl(slot);
    }

    fn store(&mut self, width: Width, address: &Word, value: &Word) {
        if let Some((place, reference)) = self.absolute(address) {
            self.evaluate(value);
            if width == Width::Byte {
                self.ld(A, L);
            }
            return self.linked(Op::Ld, place, if width == Width::Byte { A } else { HL }, reference);
        }
        let &Word::Const(constant) = value else {
            self.pair(address, value);
            return self.store_de(width);
        };
        self.evaluate(address);
        self.ld(AtHL, number(constant & 0xFF));
        if width == Width::Word {
            self.one(Op::Inc, HL);
            self.ld(AtHL, number(constant >> 8 & 0xFF));
        }
    }

    /// At HL.
    fn store_de(&mut self, width: Width) {
        self.ld(AtHL, E);
        if width == Width::Word {
            self.one(Op::Inc, HL);
            self.ld(AtHL, D);
        }
    }

    /// The user's code finds its arguments under WSP, and may change any register.
    fn foreign(&mut self, code: &Result<Vec<u8>, u16>) {
        self.ld_address(HL, runtime("workspace").plus(size_of(&self.proc.workspace, self.out.module) as u16));
        self.transfer(Op::Call, None, runtime("lend_workspace"));
        let (start, past) = (self.out.new_label(), self.out.new_label());
        self.one(Op::Push, IX);
        match code {
            Ok(_) => self.transfer(Op::Call, None, start),
            Err(address) => self.one(Op::Call, Arg::Number(*address)),
        }
        self.one(Op::Pop, IX);
        // It is called, so that it may leave early by a RET of its own.
        if let Ok(bytes) = code {
            self.transfer(Op::Jr, None, past);
            self.place(start);
            self.out.items.push(Item::Bytes(bytes.clone()));
            self.bare(&[Op::Ret]);
            self.place(past);
        }
    }
}
