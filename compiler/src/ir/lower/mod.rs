//! The typed tree to the intermediate form, literally. This file has the routines and their slots.

mod expressions;
mod nesting;
mod operators;
mod places;
mod statements;

use rustc_hash::FxHashMap;

use super::{Base, Callee, Label, Module, Op, Proc, Slot, SlotId, Traits, Word};
use crate::Dialect;
use crate::debug::{Mark, Role};
use crate::program::Job;
use crate::symbols::{Linkage, Meaning, RoutineId, Storage, Symbols, VariableId};
use crate::typed::{Body, Code};
use crate::types::Type;

struct Lowering<'a> {
    dialect: &'static Dialect,
    tree: &'a crate::typed::Program,
    symbols: &'a Symbols,
    traits: &'a Traits<'a>,
    checks: bool,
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
    constants: FxHashMap<Vec<u8>, usize>,
    /// The routines to lower, and by routine whether it is among them.
    pending: Vec<RoutineId>,
    is_wanted: Vec<bool>,
    /// For each routine that a GOTO comes into from an inner one, its anchor and those labels.
    anchors: FxHashMap<RoutineId, (SlotId, Vec<Label>)>,
    /// The end of the present routine, and those of the loops round the present statement.
    exit: Label,
    loop_exits: Vec<Label>,
}

pub fn lower(job: &Job, traits: &Traits) -> Module {
    let (tree, symbols) = (job.tree, &job.tree.symbols);
    let (procs, slots, data, display) = Default::default();
    let mut lowering = Lowering {
        dialect: job.target.dialect,
        tree,
        symbols,
        traits,
        checks: job.options.checks,
        module: Module {
            procs,
            slots,
            data,
            display,
            homes: vec![None; symbols.variables.len()],
            labels: symbols.labels.len(),
        },
        proc: Proc::default(),
        scratch: Vec::new(),
        temporaries: Vec::new(),
        busy: Vec::new(),
        calls: false,
        constants: FxHashMap::default(),
        pending: Vec::new(),
        is_wanted: vec![false; symbols.routines.len()],
        anchors: FxHashMap::default(),
        exit: Label(0),
        loop_exits: Vec::new(),
    };
    let (graph, bodies) = (
        crate::calls::Graph::of(tree),
        tree.bodies.iter().map(|body| (body.routine, body)).collect::<FxHashMap<_, _>>(),
    );
    // All of the user's routines are built, so that each can hold a breakpoint.
    let own = tree.bodies.iter().map(|body| body.routine).filter(|&id| !symbols[id].hidden);
    [tree.main].into_iter().chain(own).for_each(|id| lowering.want(id));
    symbols
        .routine_ids()
        .filter(|&id| symbols[id].parent.is_none() && !symbols[id].hidden)
        .for_each(|id| lowering.house(id));
    traits.roots.into_iter().flatten().for_each(|name| lowering.want_by_name(name));
    lowering.prepare_frames();
    let mut next = 0;
    while let Some(&routine) = lowering.pending.get(next) {
        next += 1;
        let Some(body) = bodies.get(&routine) else { continue };
        lowering.proc = Proc {
            routine,
            is_recursive: graph.is_recursive(routine),
            height: graph.height(routine),
            ..Proc::default()
        };
        lowering.body(body);
        lowering.proc.uncleared.append(&mut lowering.temporaries);
        lowering.module.procs.push(std::mem::take(&mut lowering.proc));
    }
    let mut module = lowering.module;
    module.procs.iter_mut().take(1).for_each(|main| main.uncleared.append(&mut lowering.scratch));
    // What a handler can see may change at any moment.
    if symbols.routines.iter().any(|routine| routine.vector.is_some()) {
        module.slots.iter_mut().for_each(|slot| slot.is_aliased |= slot.is_shared);
    }
    module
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
        self.module.slots.push(Slot::new(size, owner));
        SlotId(self.module.slots.len() - 1)
    }

    fn is_standard(&self) -> bool {
        self.dialect.standard.is_some()
    }

    /// Whether it is the library's, and so in another object file.
    fn is_linked_later(&self, routine: RoutineId) -> bool {
        self.traits.roots.is_none() && self.symbols[routine].hidden && !self.symbols[routine].is_thunk
    }

    /// Has `routine` lowered, sooner or later.
    fn want(&mut self, routine: RoutineId) {
        let is_elsewhere = self.is_linked_later(routine) || self.symbols[routine].linkage == Linkage::External;
        if !is_elsewhere && !std::mem::replace(&mut self.is_wanted[routine.0], true) {
            self.pending.push(routine);
            self.house(routine);
        }
    }

    fn want_by_name(&mut self, name: &str) {
        match self.tree.in_library(name, self.dialect) {
            Some(&Meaning::Routine(id)) => self.want(id),
            Some(&Meaning::Variable(id)) => _ = self.home(id),
            _ => {}
        }
    }

    /// A call of the runtime: of the library's routine by that name, or else of the back end's.
    fn runtime(&mut self, name: &'static str, arguments: Vec<Word>) -> Word {
        let callee = match self
            .tree
            .in_library(name, self.dialect)
            .filter(|_| !(self.traits.has_own)(self.proc.routine, name))
        {
            Some(&Meaning::Routine(id)) => (self.want(id), Callee::Routine(id)).1,
            _ if name == "move" => Callee::Copy,
            _ => Callee::Runtime(name),
        };
        Word::Call(callee, arguments)
    }

    fn perform_runtime(&mut self, name: &'static str, arguments: Vec<Word>) {
        let call = self.runtime(name, arguments);
        self.emit(Op::Do(call));
    }

    /// Gives each variable of `routine` its slot, in the order of their declaration.
    fn house(&mut self, routine: RoutineId) {
        self.symbols[routine]
            .variables()
            .filter(|&id| !matches!(self.symbols[id].storage, Storage::Placed(..)))
            .for_each(|id| _ = self.lodge(id));
    }

    fn lodge(&mut self, id: VariableId) -> SlotId {
        let real = self.symbols.storage_of(id);
        let home = self.module.homes[real.0].unwrap_or_else(|| {
            let variable = &self.symbols[real];
            let (owner, is_value) = (variable.owner.unwrap_or(self.tree.main), variable.storage != Storage::Reference);
            let slot = self.slot(if is_value { self.dialect.size(&variable.ty) } else { 2 }, owner);
            let import = (variable.linkage == Linkage::External || self.is_linked_later(owner)).then_some(real);
            let own = &mut self.module.slots[slot.0];
            (own.variable, own.import, own.is_set_elsewhere) =
                (is_value.then_some(real), import, variable.linkage != Linkage::Private);
            slot
        });
        (self.module.homes[real.0], self.module.homes[id.0]) = (Some(home), Some(home));
        home
    }

    /// The slot of a variable that the present routine uses.
    fn home(&mut self, id: VariableId) -> SlotId {
        let home = self.lodge(id);
        self.share(home)
    }

    fn share(&mut self, slot: SlotId) -> SlotId {
        self.module.slots[slot.0].is_shared |= self.module[slot].owner != self.proc.routine;
        slot
    }

    /// Room that is good until the end of the statement.
    fn temporary(&mut self, size: usize) -> SlotId {
        // A routine of the library may be called from any statement.
        self.calls |= self.traits.is_reentrant || self.is_standard() && self.symbols[self.proc.routine].hidden;
        let pool = if self.calls { &self.temporaries } else { &self.scratch };
        // A word is never part of something larger, which is written through its address.
        let suits = |slot: &SlotId| !self.busy.contains(slot) && (self.module[*slot].size > 2) == (size > 2);
        let free = pool.iter().copied().filter(suits).min_by_key(|&slot| self.module[slot].size.abs_diff(size));
        let slot = free.unwrap_or_else(|| {
            let slot = self.slot(0, if self.calls { self.proc.routine } else { self.tree.main });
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
        match ty {
            Type::String(longest) => {
                self.perform_runtime("string_left", vec![from, Word::Const((*longest).into()), to])
            }
            _ => self.emit(Op::Do(Word::Call(Callee::Copy, vec![from, to, Word::Const(self.dialect.size(ty) as i16)]))),
        }
    }

    fn body(&mut self, body: &Body) {
        let (id, routine) = (body.routine, &self.symbols[body.routine]);
        self.mark(Mark::new(body.begin, id, Role::Rest));
        routine.parameters.iter().for_each(|&parameter| self.receive(parameter));
        self.proc.cleared =
            routine.result.iter().chain(&routine.locals).filter_map(|id| self.module.homes[id.0]).collect();
        let result = routine.result.map(|id| (self.home(id), &self.symbols[id].ty));
        let destination = result.filter(|(_, ty)| !is_word(ty)).map(|_| self.slot(2, id));
        self.proc.receives.extend(destination);
        match &body.code {
            Code::Statements(statements, end) => {
                self.exit = self.label();
                let saved = self.enter();
                self.statements(statements);
                self.emit(Op::Label(self.exit));
                self.mark(Mark::start(*end, id));
                self.leave(saved);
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
