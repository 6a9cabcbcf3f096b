//! What standard Pascal does on the way into a routine and out of it, and the ways round that:
//! routines as parameters, and jumps to an outer routine.
//!
//! A closure is the address of a thunk, and then a copy of the display. An anchor is the machine's
//! stack pointers, and then the same.

use super::{Lowering, address_of};
use crate::ir::{Base, Label, Op, SlotId, Width, Word};
use crate::symbols::{LabelId, Meaning, RoutineId};
use crate::typed::{self, StmtKind};

const ANCHOR_BYTES: usize = 6;

impl Lowering<'_> {
    /// Makes the display and the anchors.
    pub(super) fn prepare_frames(&mut self) {
        let deepest = self
            .symbols
            .routine_ids()
            .map(|id| self.symbols.ancestors(id).count())
            .max()
            .filter(|_| self.is_standard());
        self.module.display = (0..deepest.unwrap_or(0)).map(|_| self.slot(2, self.tree.main)).collect();
        self.module.display.iter().for_each(|cell| self.module.slots[cell.0].is_aliased = true);
        for body in &self.tree.bodies {
            typed::walk(body.statements(), &mut |statement| {
                if let StmtKind::Goto(label) = statement.kind
                    && let Some(home) = self.symbols[label].home.filter(|&home| home != body.routine)
                {
                    let slot = self.anchors.get(&home).map(|anchor| anchor.0);
                    let slot = slot.unwrap_or_else(|| self.slot(ANCHOR_BYTES + 2 * self.cells(home).len(), home));
                    self.anchors.entry(home).or_insert((slot, Vec::new())).1.push(Label(label.0));
                }
            });
        }
    }

    /// Those of the display that the statements of `routine` can use.
    fn cells(&self, routine: RoutineId) -> Vec<SlotId> {
        self.module.display[1..self.symbols.ancestors(routine).count()].into()
    }

    fn store_display(&mut self, routine: RoutineId, at: Word) {
        (0..)
            .zip(self.cells(routine))
            .for_each(|(n, cell)| self.emit(Op::Store(Width::Word, at.clone().plus(2 * n), Word::Get(cell))));
    }

    fn load_display(&mut self, routine: RoutineId, from: Word) {
        (0..).zip(self.cells(routine)).for_each(|(n, cell)| {
            self.emit(Op::Set(cell, Word::Load(Width::Word, Box::new(from.clone().plus(2 * n)))))
        });
    }

    /// The address and the size of each variable of the present routine that has files in it.
    fn files(&mut self) -> Vec<Vec<Word>> {
        let (routine, mut found) = (&self.symbols[self.proc.routine], Vec::new());
        let has_disk = routine.parent.is_some() && self.tree.in_library("release_files", self.dialect).is_some();
        for &id in
            routine.locals.iter().filter(|&&id| has_disk && self.symbols[id].ty.has_files() && !self.symbols[id].hidden)
        {
            found.push(vec![address_of(self.home(id)), Word::Const(self.dialect.size(&self.symbols[id].ty) as i16)]);
        }
        found
    }

    /// Gives the place where a thunk keeps its caller's display.
    pub(super) fn enter(&mut self) -> Option<Word> {
        let (id, routine) = (self.proc.routine, &self.symbols[self.proc.routine]);
        if id == self.tree.main && self.is_standard() {
            let handler = match self.symbols[routine.scope].names.get("RUNTIME_ERROR") {
                Some(&Meaning::Routine(own)) if self.symbols[own].parameters.len() == 1 => {
                    Word::Address(Base::Entry(self.symbols.definition(own)), 0)
                }
                _ => Word::Const(0),
            };
            self.perform_runtime("start_up", vec![handler]);
        }
        self.files().into_iter().for_each(|extent| self.perform_runtime("fill", extent));
        if let Some((slot, labels)) = self.anchors.get(&id).cloned() {
            self.store_display(id, address_of(slot).plus(ANCHOR_BYTES as i16));
            self.emit(Op::Anchor(address_of(slot), labels));
        }
        let (maker, closure) = routine.parent.zip(routine.parameters.last()).filter(|_| routine.is_thunk)?;
        let (saved, closure) =
            (address_of(self.slot(2 * self.cells(maker).len() + 3, id)), Word::Get(self.home(*closure)));
        self.store_display(maker, saved.clone());
        self.load_display(maker, closure.plus(2));
        Some(saved)
    }

    pub(super) fn leave(&mut self, saved: Option<Word>) {
        saved
            .zip(self.symbols[self.proc.routine].parent)
            .into_iter()
            .for_each(|(saved, maker)| self.load_display(maker, saved));
        self.files().into_iter().for_each(|extent| self.perform_runtime("release_files", extent));
        if self.proc.routine == self.tree.main && self.is_standard() {
            self.perform_runtime("finish", Vec::new());
        }
    }

    pub(super) fn closure(&mut self, thunk: RoutineId) -> Word {
        self.want(thunk);
        let closure = address_of(self.temporary(2 * self.cells(self.proc.routine).len() + 3));
        self.emit(Op::Store(Width::Word, closure.clone(), Word::Address(Base::Entry(thunk), 0)));
        self.store_display(self.proc.routine, closure.clone().plus(2));
        closure
    }

    pub(super) fn go_to(&mut self, label: LabelId) {
        let Some(home) = self.symbols[label].home.filter(|&home| home != self.proc.routine) else {
            return self.emit(Op::Jump(Label(label.0)));
        };
        let (anchor, slot) = (address_of(self.share(self.anchors[&home].0)), self.temporary(2));
        self.emit(Op::Set(slot, anchor));
        self.load_display(home, Word::Get(slot).plus(ANCHOR_BYTES as i16));
        self.emit(Op::Escape(Word::Get(slot), Label(label.0), home));
    }
}
