//! A program and its modules, and the names that they share.

use rustc_hash::FxHashMap;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::{Linkage, RoutineId, Storage, VariableId};
use crate::syntax::Tok;
use crate::syntax::tree::{self, Name, Unit};
use crate::types::Type;

impl Checker<'_> {
    /// Gives the program or, if there is none, a module. Its body comes last.
    pub(super) fn units(&mut self, mut units: Vec<Unit>, is_partial: bool) -> RoutineId {
        let (outermost, mut last) = (self.scope, RoutineId::default());
        units.sort_by_key(|unit| !unit.is_module);
        for (n, unit) in units.iter().enumerate() {
            let name = unit.name.clone().unwrap_or(Name { text: "main".into(), span: unit.block.begin });
            if !unit.is_module && n + 1 < units.len() {
                self.report.error(
                    Code::DefinedTwice,
                    name.span,
                    "only one of the files can be a program; the others must be modules",
                );
            } else if unit.is_module && n + 1 == units.len() && !is_partial {
                self.report.error(
                    Code::NoProgram,
                    name.span,
                    "a module runs only with its program; name that file too",
                );
            }
            (self.scope, self.routine, self.in_module) = (outermost, None, unit.is_module);
            last = self.open_routine(&name);
            self.block(&unit.block);
            self.bodies.pop_if(|_| unit.is_module);
        }
        if self.is_standard() {
            self.link_routines(is_partial);
            self.link_variables(is_partial);
        }
        last
    }

    fn is_outermost(&self, routine: Option<RoutineId>) -> bool {
        routine.is_some_and(|routine| self.symbols[routine].parent.is_none())
    }

    /// Follows what the declaration of `id` says of other modules and of interrupts.
    pub(super) fn mark_routine(&mut self, id: RoutineId, declared: &tree::Routine) {
        let is_outermost = self.is_outermost(self.symbols[id].parent);
        let is_public_unmarked = self.in_module && is_outermost && !self.follows(|own| own.exact_types);
        let linkage = match (declared.linkage, &declared.body) {
            (_, tree::Body::Imported) => Linkage::External,
            (Some(Tok::Private), _) => Linkage::Private,
            (Some(_), _) => Linkage::Public,
            (None, _) if is_public_unmarked && self.symbols[id].span == declared.name.span => Linkage::Public,
            (None, _) => self.symbols[id].linkage,
        };
        if !is_outermost && (linkage == Linkage::Public || declared.vector.is_some()) {
            self.report.error(
                Code::BadOption,
                declared.name.span,
                "only an outermost routine can be called from outside",
            );
        }
        self.symbols.to_mut()[id].linkage = linkage;
        let Some(name) = &declared.vector else { return };
        let vectors = &isa::m6809::VECTORS[..6];
        let vector = vectors.iter().copied().find(|own| own.eq_ignore_ascii_case(&name.text));
        let fault = match self
            .symbols
            .routines
            .iter()
            .find(|other| other.vector == vector && other.span != self.symbols[id].span)
        {
            _ if vector.is_none() => Some(format!("the vectors are {}", vectors.join(", "))),
            _ if self.symbols[id].variables().next().is_some() => {
                Some("a handler is a procedure without parameters".into())
            }
            Some(other) => Some(format!("{} handles this interrupt already", other.name)),
            None => None,
        };
        fault.into_iter().for_each(|message| _ = self.report.error(Code::HandlerTwice, name.span, message));
        self.symbols.to_mut()[id].vector = vector;
    }

    pub(super) fn variable_linkage(&mut self, mark: Option<Tok>, at: Span) -> Linkage<VariableId> {
        if mark.is_some() && !self.is_outermost(self.routine) {
            self.report.error(Code::BadOption, at, "only an outermost variable can be shared between modules");
        }
        match mark {
            None => Linkage::Private,
            Some(Tok::External) => Linkage::External,
            Some(Tok::Global) if self.in_module => Linkage::External,
            Some(_) => Linkage::Public,
        }
    }

    fn module_of(&self, routine: Option<RoutineId>) -> &str {
        routine
            .and_then(|routine| self.symbols.ancestors(routine).last())
            .map_or("", |module| &self.symbols[module].name)
    }

    /// Pairs each external name with the public one. Each is its name, its place, its linkage and its module.
    fn pair<Id: Copy + PartialEq>(
        &mut self,
        names: Vec<(Id, String, Span, Linkage<Id>, String)>,
        is_partial: bool,
    ) -> Vec<(Id, Id)> {
        let (mut public, names) =
            (FxHashMap::default(), names.into_iter().filter(|own| !own.1.is_empty()).collect::<Vec<_>>());
        for (id, name, span, _, module) in names.iter().filter(|own| own.3 == Linkage::Public) {
            if let Some((_, first)) = public.insert(self.key(name), (*id, module)) {
                self.report.error(
                    Code::DefinedTwice,
                    *span,
                    format!("{name} is defined twice, in {first} and in {module}"),
                );
            }
        }
        let mut pairs = Vec::new();
        for (id, name, span, _, module) in names.iter().filter(|own| own.3 == Linkage::External) {
            match public.get(&self.key(name)) {
                Some(found) => pairs.push((*id, found.0)),
                None if is_partial || self.mended => {}
                None => {
                    let message = format!("{name} is undefined: {module} wants it, and no module has it");
                    self.report
                        .error(Code::Undefined, *span, message)
                        .help("name the module's file after the program's");
                }
            }
        }
        pairs
    }

    fn link_routines(&mut self, is_partial: bool) {
        let own = |id: RoutineId| {
            (
                id,
                self.symbols[id].name.clone(),
                self.symbols[id].span,
                self.symbols[id].linkage,
                self.module_of(Some(id)).into(),
            )
        };
        let shared = self
            .symbols
            .routine_ids()
            .filter(|&id| self.symbols[id].linkage != Linkage::Private && !self.symbols[id].hidden);
        for (wanted, found) in self.pair(shared.map(own).collect(), is_partial) {
            // Each module declares its types anew, so only their shapes can agree.
            let shape = |id: RoutineId| {
                let routine = &self.symbols[id];
                let of = |variable: &VariableId| {
                    let (ty, is_value) =
                        (&self.symbols[*variable].ty, self.symbols[*variable].storage != Storage::Reference);
                    (
                        is_value,
                        ty.is_ordinal(),
                        *ty == Type::Real,
                        if ty.is_string() { 0 } else { self.dialect.size(ty) },
                    )
                };
                (
                    routine.parameters.iter().map(of).collect::<Vec<_>>(),
                    routine.result.as_ref().map(|id| (of(id), self.symbols[*id].ty.longest())),
                )
            };
            if shape(wanted) != shape(found) {
                let [here, there] =
                    [wanted, found].map(|id| (self.symbols.formals(id).len(), self.module_of(Some(id))));
                let (name, types) =
                    (&self.symbols[wanted].name, if here.0 == there.0 { ", and the types differ" } else { "" });
                let message =
                    format!("{name} has {} parameters in {}, but {} in {}{types}", here.0, here.1, there.0, there.1);
                self.report.error(Code::ParameterCount, self.symbols[wanted].span, message);
            }
            self.symbols.to_mut()[wanted].linkage = Linkage::Linked(found);
        }
    }

    fn link_variables(&mut self, is_partial: bool) {
        let own = |id: VariableId| {
            let variable = &self.symbols[id];
            (id, variable.name.clone(), variable.span, variable.linkage, self.module_of(variable.owner).into())
        };
        let shared = self.symbols.variable_ids().filter(|&id| self.symbols[id].linkage != Linkage::Private);
        for (wanted, found) in self.pair(shared.map(own).collect(), is_partial) {
            let [here, there] = [wanted, found]
                .map(|id| (self.dialect.size(&self.symbols[id].ty), self.module_of(self.symbols[id].owner)));
            if here.0 != there.0 {
                let message = format!(
                    "{} takes {} bytes in {}, but {} in {}",
                    self.symbols[wanted].name, here.0, here.1, there.0, there.1
                );
                self.report.error(Code::TypeMismatch, self.symbols[wanted].span, message);
            }
            self.symbols.to_mut()[wanted].linkage = Linkage::Linked(found);
        }
    }
}
