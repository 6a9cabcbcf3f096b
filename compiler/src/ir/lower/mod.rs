//! The typed tree to the intermediate form, literally. This file has the routines and their slots.

mod expressions;
mod statements;

use std::collections::HashMap;

use super::{Base, Callee, Label, Module, Op, Proc, Slot, SlotId, Word};
use crate::Dialect;
use crate::debug::{Mark, Role};
use crate::program::Job;
use crate::symbols::{RoutineId, Storage, Symbols, VariableId};
use crate::typed::{Body, Code};
use crate::types::Type;

struct Lowering<'a> {
    dialect: &'static Dialect,
    symbols: &'a Symbols,
    checks: bool,
    main: RoutineId,
    module: Module,
    /// The routine that is being lowered.
    proc: Proc,
    /// Temporaries for statements that call no routine, which all routines share.
    scratch: Vec<SlotId>,
    /// The present routine's own, for the other statements.
    temporaries: Vec<SlotId>,
    /// Those of either kind that hold something.
    busy: Vec<SlotId>,
    /// Whether the present statement calls a routine.
    calls: bool,
    constants: HashMap<Vec<u8>, usize>,
}

pub fn lower(job: &Job) -> Module {
    let (tree, symbols) = (job.tree, &job.tree.symbols);
    let module = Module {
        procs: Vec::new(),
        slots: Vec::new(),
        data: Vec::new(),
        homes: vec![None; symbols.variables.len()],
        labels: symbols.labels.len(),
    };
    let mut lowering = Lowering {
        dialect: job.target.dialect,
        symbols,
        checks: job.options.checks,
        main: tree.main,
        module,
        proc: Proc::default(),
        scratch: Vec::new(),
        temporaries: Vec::new(),
        busy: Vec::new(),
        calls: false,
        constants: HashMap::new(),
    };
    let graph = crate::calls::Graph::of(tree);
    let (main, others) = tree.bodies.split_last().expect("there is a main program");
    let is_wanted = |body: &&Body| graph.is_wanted(body.routine) && symbols[body.routine].parent.is_some();
    let bodies: Vec<&Body> = [main].into_iter().chain(others.iter().filter(is_wanted)).collect();
    bodies.iter().for_each(|body| lowering.house(body.routine));
    for body in bodies {
        lowering.proc =
            Proc { routine: body.routine, is_recursive: graph.is_recursive(body.routine), ..Proc::default() };
        lowering.body(body);
        lowering.proc.uncleared.append(&mut lowering.temporaries);
        lowering.module.procs.push(std::mem::take(&mut lowering.proc));
    }
    lowering.module.procs[0].uncleared.append(&mut lowering.scratch);
    lowering.module
}

/// Whether a value of this type is passed and worked on as a word, rather than by its address.
fn is_word(ty: &Type) -> bool {
    ty.is_ordinal() || *ty == Type::Void
}

fn address_of(slot: SlotId) -> Word {
    Word::Address(Base::Slot(slot), 0)
}

impl Lowering<'_> {
    fn slot(&mut self, size: usize, owner: RoutineId) -> SlotId {
        self.module.slots.push(Slot {
            size,
            owner,
            variable: None,
            is_aliased: false,
            is_shared: false,
            is_set_elsewhere: false,
        });
        SlotId(self.module.slots.len() - 1)
    }

    /// Gives each variable of `routine` its slot.
    fn house(&mut self, routine: RoutineId) {
        for id in self.symbols[routine].variables() {
            let is_value = self.symbols[id].storage != Storage::Reference;
            let slot = self.slot(if is_value { self.dialect.size(&self.symbols[id].ty) } else { 2 }, routine);
            self.module.slots[slot.0].variable = is_value.then_some(id);
            self.module.homes[id.0] = Some(slot);
        }
    }

    /// The slot of a variable that the present routine uses.
    fn home(&mut self, id: VariableId) -> SlotId {
        let home = self.module.homes[id.0].expect("the routines in use have their slots");
        let slot = &mut self.module.slots[home.0];
        slot.is_shared |= slot.owner != self.proc.routine;
        home
    }

    /// Room that is good until the end of the statement.
    fn temporary(&mut self, size: usize) -> SlotId {
        let pool = if self.calls { &self.temporaries } else { &self.scratch };
        // A word is never part of something larger, which is written through its address.
        let suits = |slot: &SlotId| !self.busy.contains(slot) && (self.module[*slot].size > 2) == (size > 2);
        let free = pool.iter().copied().filter(suits).min_by_key(|&slot| self.module[slot].size.abs_diff(size));
        let slot = free.unwrap_or_else(|| {
            let slot = self.slot(0, if self.calls { self.proc.routine } else { self.main });
            *if self.calls { &mut self.temporaries } else { &mut self.scratch }.push_mut(slot)
        });
        self.module.slots[slot.0].size = self.module[slot].size.max(size);
        *self.busy.push_mut(slot)
    }

    /// The address of room for a value that is no word.
    fn room_for(&mut self, ty: &Type) -> Word {
        address_of(self.temporary(self.dialect.size(ty).max(3)))
    }

    fn constant(&mut self, bytes: Vec<u8>) -> Word {
        let data = &mut self.module.data;
        let number = self.constants.entry(bytes).or_insert_with_key(|bytes| {
            data.push(bytes.clone());
            data.len() - 1
        });
        Word::Address(Base::Data(*number), 0)
    }

    fn label(&mut self) -> Label {
        self.module.labels += 1;
        Label(self.module.labels - 1)
    }

    fn emit(&mut self, op: Op) {
        self.proc.code.push(op);
    }

    fn mark(&mut self, mark: Mark) {
        if !self.symbols[mark.routine].hidden {
            self.emit(Op::Mark(mark));
        }
    }

    /// Copies a value into a variable of type `ty`. A string is cut to fit.
    fn copy(&mut self, from: Word, to: Word, ty: &Type) {
        self.emit(Op::Do(match ty {
            Type::String(longest) => {
                Word::Call(Callee::Runtime("string_left"), vec![from, Word::Const((*longest).into()), to])
            }
            _ => Word::Call(Callee::Copy, vec![from, to, Word::Const(self.dialect.size(ty) as i16)]),
        }));
    }

    fn body(&mut self, body: &Body) {
        let (id, routine) = (body.routine, &self.symbols[body.routine]);
        self.mark(Mark::new(body.begin, id, Role::Rest));
        routine.parameters.iter().for_each(|&parameter| self.receive(parameter));
        self.proc.cleared = routine.result.iter().chain(&routine.locals).map(|&id| self.home(id)).collect();
        let result = routine.result.map(|id| (self.home(id), &self.symbols[id].ty));
        let destination = result.filter(|(_, ty)| !is_word(ty)).map(|_| self.slot(2, id));
        self.proc.receives.extend(destination);
        match &body.code {
            Code::Statements(statements, end) => {
                self.statements(statements);
                self.mark(Mark::start(*end, id));
            }
            Code::External(address) => self.foreign(Err(*address)),
            Code::Bytes(bytes) => {
                self.mark(Mark::new(body.begin, id, Role::Line));
                self.foreign(Ok(bytes.clone()));
            }
        }
        if let (Some((slot, ty)), Some(destination)) = (result, destination) {
            self.copy(address_of(slot), Word::Get(destination), ty);
        }
        self.emit(Op::Return(result.filter(|_| destination.is_none()).map(|(slot, _)| Word::Get(slot))));
    }

    /// A value that is no word arrives as its address, and the routine makes its own copy.
    fn receive(&mut self, parameter: VariableId) {
        let (home, variable) = (self.home(parameter), &self.symbols[parameter]);
        if is_word(&variable.ty) || variable.storage == Storage::Reference {
            return self.proc.receives.push(home);
        }
        let pointer = self.slot(2, self.proc.routine);
        self.proc.receives.push(pointer);
        self.proc.uncleared.push(home);
        self.copy(Word::Get(pointer), address_of(home), &variable.ty);
    }

    fn foreign(&mut self, code: Result<Vec<u8>, u16>) {
        let routine = &self.symbols[self.proc.routine];
        self.proc.workspace = routine.result.iter().chain(&routine.parameters).map(|&id| self.home(id)).collect();
        self.proc.workspace.iter().for_each(|slot| self.module.slots[slot.0].is_aliased = true);
        self.emit(Op::Foreign(code));
    }
}
