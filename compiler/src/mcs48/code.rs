//! Code that has no addresses yet, and the generator's ways of adding to it.

use isa::mcs48::{Instr, Op};

use super::Generator;
use crate::Span;
use crate::debug::{Action, Mark};
use crate::dialect::pascal48::options::Origin;
use crate::symbols::{LabelId, RoutineId, Symbols, VariableId};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub usize);

impl Label {
    pub fn of_routine(id: RoutineId) -> Label {
        Label(id.0)
    }

    pub fn of_label(id: LabelId, symbols: &Symbols) -> Label {
        Label(symbols.routines.len() + id.0)
    }

    pub fn of_table(id: VariableId, symbols: &Symbols) -> Label {
        Label(symbols.routines.len() + symbols.labels.len() + id.0)
    }

    pub fn first_free(symbols: &Symbols) -> usize {
        symbols.routines.len() + symbols.labels.len() + symbols.variables.len()
    }
}

/// A conditional jump without its target.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Test {
    pub op: Op,
    pub field: u8,
}

#[derive(Clone, Debug)]
pub enum Item {
    Label(Label),
    Mark(Mark),
    /// Applies to the next instruction.
    Check(Action),
    Origin(Span, Origin),

    Instr(Instr),
    /// An instruction whose data is one byte of a label's address, plus `bias`.
    Address {
        op: Op,
        label: Label,
        high: bool,
        bias: u8,
    },
    /// JMP or CALL.
    Far(Op, Label),
    /// Goes to `target` when `test` would jump or, with `taken` false, when it would not.
    Branch {
        test: Test,
        taken: bool,
        target: Label,
    },
    /// Reads the byte of a ROM variable whose low address is in A.
    Fetch(VariableId),
    /// Goes to the entry that A plus `bias` selects.
    Switch {
        bias: u8,
        entries: Vec<Label>,
    },
    /// Code whose timing matters, so that it must lie in one page. Its targets count from its start.
    Timed(Vec<Instr>),
    Inline(Vec<u8>),
    /// The closing jump to itself.
    End,

    /// A ROM variable that goes wherever there is room.
    Table(VariableId),
    /// Room for an EXTERNAL procedure.
    Reserve(RoutineId, u16),
}

impl Generator<'_> {
    pub(super) fn instr(&mut self, op: Op, field: u8, data: u8) {
        let keeps_a = matches!(op, Op::MovRegA | Op::MovRegData | Op::ClrC | Op::CplC);
        self.a_is_fresh &= keeps_a;
        self.items.push(Item::Instr(Instr { op, field, operand: data.into() }));
    }

    pub(super) fn op(&mut self, op: Op) {
        self.instr(op, 0, 0);
    }

    pub(super) fn ops(&mut self, ops: &[Op]) {
        ops.iter().for_each(|&op| self.op(op));
    }

    /// An instruction that names a register or a port.
    pub(super) fn on(&mut self, op: Op, field: u8) {
        self.instr(op, field, 0);
    }

    pub(super) fn with(&mut self, op: Op, data: u8) {
        self.instr(op, 0, data);
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels += 1;
        Label(self.labels - 1)
    }

    pub(super) fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    /// A new label, at this point.
    pub(super) fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    pub(super) fn mark(&mut self, mark: Mark) {
        self.a_is_fresh = true;
        self.items.push(Item::Mark(mark));
    }

    pub(super) fn jump(&mut self, target: Label) {
        self.items.push(Item::Far(Op::Jmp, target));
    }

    pub(super) fn jump_if(&mut self, op: Op, field: u8, target: Label) {
        self.items.push(Item::Branch { test: Test { op, field }, taken: true, target });
    }
}
