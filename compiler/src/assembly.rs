//! What the back ends share on the way from the intermediate form to the
//! assembler: labels, the addresses of slots, the runtime, and the debug information. It knows no CPU.

use isa::Cell;
use isa::asm::{self, Instruction, Label, Layout, Library};

use crate::debug::{Action, Complaint, DebugInfo, Gravity, Location, Note};
use crate::ir::{self, Base, Frames, Home, Module, SlotId, Width, Word};
use crate::program::Job;
use crate::symbols::{RoutineId, Storage, VariableId};

pub type Item<I> = asm::Item<I, Note>;

/// A constant or an address, which may be known only when linking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Number {
    pub label: Option<Label>,
    pub offset: u16,
}

impl Number {
    pub fn plus(self, more: u16) -> Number {
        Number { offset: self.offset.wrapping_add(more), ..self }
    }

    pub fn known(self) -> Option<u16> {
        self.label.is_none().then_some(self.offset)
    }
}

impl From<u16> for Number {
    fn from(offset: u16) -> Number {
        Number { label: None, offset }
    }
}

impl From<Label> for Number {
    fn from(label: Label) -> Number {
        Number { label: Some(label), offset: 0 }
    }
}

/// The kinds of thing that each have a label from the start.
#[derive(Clone, Copy)]
pub enum Named {
    Place(ir::Label),
    Data(usize),
    /// Where any code can call it.
    Entry(RoutineId),
    /// Where code of its own kind can, if that is elsewhere.
    Body(RoutineId),
    Import(VariableId),
}

/// `F` says where the slots are.
pub struct Assembly<'a, I: 'static, F = Frames> {
    pub job: &'a Job<'a>,
    pub module: &'a Module,
    pub frames: &'a F,
    pub library: &'static Library<I>,
    pub items: Vec<Item<I>>,
    /// Where the static slots start.
    pub variables: Number,
    /// The first label of each kind of `Named`, and then the next that is free.
    firsts: [usize; 6],
}

impl<'a, I: Instruction, F> Assembly<'a, I, F> {
    pub fn new(job: &'a Job, module: &'a Module, frames: &'a F, library: &'static Library<I>) -> Self {
        let (routines, mut next) = (job.tree.symbols.routines.len(), library.first_free().0);
        let firsts =
            [module.labels, module.data.len(), routines, routines, job.tree.symbols.variables.len(), 0].map(|count| {
                next += count;
                next - count
            });
        Assembly { job, module, frames, library, items: Vec::new(), variables: 0.into(), firsts }
    }

    pub fn label(&self, named: Named) -> Label {
        Label(match named {
            Named::Place(label) => self.firsts[0] + label.0,
            Named::Data(n) => self.firsts[1] + n,
            Named::Entry(routine) => self.firsts[2] + routine.0,
            Named::Body(routine) => self.firsts[3] + routine.0,
            Named::Import(variable) => self.firsts[4] + variable.0,
        })
    }

    pub fn new_label(&mut self) -> Label {
        self.firsts[5] += 1;
        Label(self.firsts[5] - 1)
    }

    pub fn runtime(&self, name: &str) -> Label {
        self.library.label(name).unwrap_or_else(|| panic!("the runtime has no {name}"))
    }

    pub fn emit(&mut self, instr: I, number: Number) {
        self.items
            .push(Item::Op(instr.with_number(number.offset), number.label.map(|label| label.plus(number.offset))));
    }

    pub fn place(&mut self, label: Label) {
        self.items.push(Item::Label(label));
    }

    pub fn note(&mut self, note: Note) {
        self.items.push(Item::Note(note));
    }

    /// Starts a routine's code at `label`. Gives its ops, but for the mark that it has placed.
    pub fn open<'p>(&mut self, proc: &'p ir::Proc, label: Label) -> &'p [ir::Op] {
        let routine = &self.job.tree.symbols[proc.routine];
        self.note(Note::Hidden(routine.hidden));
        if routine.is_thunk {
            self.note(Note::Thunk(proc.routine));
        }
        self.place(label);
        let marks = usize::from(matches!(proc.code[0], ir::Op::Mark(_)));
        proc.code[..marks].iter().for_each(|op| self.annotate(op));
        &proc.code[marks..]
    }

    /// Tells the debugger what it must know of `op`, at the next instruction.
    pub fn annotate(&mut self, op: &ir::Op) {
        match op {
            ir::Op::Mark(mark) => self.note(Note::Mark(mark.clone())),
            ir::Op::Complain(text) => self.note(Note::Check(Action::Fail(Complaint::new(Gravity::Final, text)))),
            ir::Op::Escape(.., home) => self.note(Note::Check(Action::Unwind(*home))),
            _ => {}
        }
    }

    /// The label for each value from the first case's to the last's.
    pub fn table(&self, cases: &[(i16, ir::Label)], otherwise: ir::Label) -> Vec<Label> {
        let arm = |value: i16| cases.binary_search_by_key(&value, |case| case.0).map_or(otherwise, |at| cases[at].1);
        (cases[0].0..=cases[cases.len() - 1].0).map(|value| self.label(Named::Place(arm(value)))).collect()
    }

    pub fn add_constants(&mut self) {
        self.note(Note::Hidden(true));
        for (n, bytes) in self.module.data.iter().enumerate() {
            self.items.extend([Item::Label(self.label(Named::Data(n))), Item::Bytes(bytes.clone())]);
        }
    }

    /// Adds the routines of the runtime that these lead to.
    pub fn add_runtime(&mut self, wanted: Vec<Label>) {
        self.note(Note::Hidden(true));
        let routines = self.library.link(wanted.into_iter()).flatten();
        self.items.extend(routines.map(|item| item.clone().map_note(|_| Note::Hidden(true))));
    }

    /// Supplies a name that the runtime uses.
    pub fn define(&mut self, name: &str, value: Number) {
        let name = self.runtime(name);
        for item in &mut self.items {
            let Some(value) = item.reference().filter(|used| used.label == name).map(|used| value.plus(used.offset))
            else {
                continue;
            };
            let reference = value.label.map(|label| label.plus(value.offset));
            match (&*item, reference) {
                (Item::Op(instr, _), _) => *item = Item::Op(instr.with_number(value.offset), reference),
                (_, Some(reference)) => *item = Item::Word(reference),
                _ => {}
            }
        }
    }
}

impl<I: Instruction> Assembly<'_, I> {
    /// The width of a slot that holds a word, and its address.
    pub fn slot(&self, slot: SlotId) -> (Width, Word) {
        let address = match self.frames.home(slot) {
            Home::Frame(offset) => Word::Address(Base::Frame, offset as i16),
            _ => Word::Address(Base::Slot(slot), 0),
        };
        (Width::of(self.module[slot].size), address)
    }

    /// Its value, if that is the same whenever the program runs.
    pub fn fixed(&self, word: &Word) -> Option<Number> {
        let (base, offset) = match *word {
            Word::Const(number) => return Some((number as u16).into()),
            Word::Address(base, offset) => (base, offset as u16),
            _ => return None,
        };
        let start: Number = match base {
            Base::Frame => return None,
            Base::Data(n) => self.label(Named::Data(n)).into(),
            Base::Entry(routine) => self.label(Named::Entry(routine)).into(),
            Base::Slot(slot) => match self.frames.home(slot) {
                Home::Static(offset) => self.variables.plus(offset as u16),
                Home::Direct(address) => address.into(),
                Home::Imported(variable) => self.label(Named::Import(variable)).into(),
                Home::Frame(_) => return None,
            },
        };
        Some(start.plus(offset))
    }

    pub fn debug_info(&self, layout: &Layout) -> DebugInfo {
        let symbols = &self.job.tree.symbols;
        let fixed = |at: Number| {
            Location::Fixed(Cell::ram(at.label.map_or(at.offset, |label| layout.value(label.plus(at.offset)))))
        };
        let locate = |id: VariableId| match (symbols[id].storage, self.module.homes[id.0].map(|slot| self.slot(slot).1))
        {
            (Storage::Placed(_, Some(address)), _) => fixed(address.into()),
            (_, Some(Word::Address(Base::Frame, offset))) => Location::Frame(offset),
            (_, address) => address.and_then(|address| self.fixed(&address)).map_or(Location::Nowhere, fixed),
        };
        DebugInfo::of_items(self.job, &self.items, layout, symbols.variable_ids().map(locate).collect())
    }
}

/// The labels that `items` use.
pub fn references<I: Instruction>(items: &[Item<I>]) -> impl Iterator<Item = Label> {
    items.iter().filter_map(Item::reference).map(|reference| reference.label)
}
