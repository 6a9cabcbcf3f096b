//! What each name in a text stands for: for an editor, and for a cross reference.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::symbols::{Meaning, RoutineId, ScopeId, Storage, Symbols, VariableId};
use crate::types::Type;
use crate::value::Value;
use crate::{Dialect, FileId, Span, typed};

/// Something that has a name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entity {
    /// As it is declared.
    pub name: String,
    /// Its kind and its type, as in `VAR X: INTEGER`.
    pub about: String,
    /// `None` if the dialect declares it.
    pub declaration: Option<Span>,
    /// In the order of the text, with the declaration.
    pub mentions: Vec<Span>,
    pub variable: Option<VariableId>,
    /// How many routines are round it, if it is a routine.
    pub nesting: Option<usize>,
    pub(crate) scope: ScopeId,
    key: String,
}

#[derive(Clone, Default)]
pub struct Index {
    entities: Vec<Entity>,
    /// Each routine's text with the scopes that it sees, outer routines first.
    blocks: Vec<(Span, Vec<ScopeId>)>,
    /// For working out the type of what stands before a dot.
    symbols: Option<(Symbols, &'static Dialect)>,
}

impl Index {
    pub(crate) fn new(program: &typed::Program, sources: &crate::Sources, dialect: &Dialect) -> Index {
        let symbols = &program.symbols;
        let mut mentions: FxHashMap<(ScopeId, &str), Vec<Span>> = FxHashMap::default();
        symbols.mentions.iter().for_each(|(span, scope, key)| mentions.entry((*scope, key)).or_default().push(*span));
        let mut entities = Vec::new();
        for (scope, names) in symbols
            .scopes
            .iter()
            .enumerate()
            .filter(|(_, scope)| !scope.hidden)
            .map(|(n, scope)| (ScopeId(n), &scope.names))
        {
            for (key, meaning) in BTreeMap::from_iter(names).into_iter().filter(|(key, _)| !key.starts_with('=')) {
                let mut mentions = mentions.remove(&(scope, key)).unwrap_or_default();
                let declaration = mentions.first().copied().filter(|_| scope != ScopeId::PREDECLARED);
                mentions.sort();
                mentions.dedup();
                let spelt = declaration.map_or(key.as_str(), |span| sources.text(span));
                let (name, about) = describe(spelt, meaning, symbols, dialect);
                let variable = if let Meaning::Variable(id) = meaning { Some(*id) } else { None };
                let outer = |&id: &RoutineId| symbols[id].parent;
                let nesting = if let Meaning::Routine(id) = meaning {
                    Some(std::iter::successors(outer(id), outer).count())
                } else {
                    None
                };
                entities.push(Entity {
                    name,
                    about,
                    declaration,
                    mentions,
                    variable,
                    nesting,
                    scope,
                    key: key.clone(),
                });
            }
        }
        let seen = |scope: ScopeId| std::iter::successors(Some(scope), |&scope| symbols[scope].parent).collect();
        let whole = |routine: &crate::symbols::Routine| match routine.parent {
            Some(_) => routine.span.to(routine.end),
            None => Span::new(routine.span.file, 0..u32::MAX as usize),
        };
        Index {
            entities,
            symbols: None,
            blocks: symbols
                .routines
                .iter()
                .filter(|routine| !routine.is_thunk)
                .map(|routine| (whole(routine), seen(routine.scope)))
                .collect(),
        }
    }

    pub fn entities(&self) -> &[Entity] {
        &self.entities
    }

    /// What the name that touches this byte stands for.
    pub fn at(&self, file: FileId, offset: usize) -> Option<&Entity> {
        self.entities.iter().find(|entity| entity.mentions.iter().any(|span| span.touches(file, offset)))
    }

    pub(crate) fn keep(&mut self, symbols: Symbols, dialect: &'static Dialect) {
        self.symbols = Some((symbols, dialect));
    }

    fn scopes(&self, file: FileId, offset: usize) -> &[ScopeId] {
        self.blocks.iter().rfind(|block| block.0.touches(file, offset)).map_or(&[][..], |block| &block.1)
    }

    /// The fields of `variable`, as it would be written at this byte, if it is a record.
    pub fn fields(&self, variable: &str, file: FileId, offset: usize) -> Option<Vec<&Entity>> {
        let (symbols, dialect) = self.symbols.as_ref()?;
        let reach = (*self.scopes(file, offset).first()?, symbols.open_records(file, offset));
        let expr = crate::check::query(dialect, symbols, reach, variable, None).ok()?;
        let Type::Record(record) = expr.ty else { return None };
        Some(self.entities.iter().filter(|entity| entity.scope == record.scope).collect())
    }

    /// What can be named at this byte, the nearest first.
    pub fn visible(&self, file: FileId, offset: usize) -> Vec<&Entity> {
        let records = self.symbols.iter().flat_map(|(symbols, _)| symbols.open_records(file, offset)).rev();
        let opened =
            records.filter_map(|record| if let Type::Record(own) = record.ty { Some(own.scope) } else { None });
        let scopes = opened.chain(self.scopes(file, offset).iter().copied());
        let mut keys = rustc_hash::FxHashSet::default();
        let of = |scope: ScopeId| self.entities.iter().filter(move |entity| entity.scope == scope);
        scopes.flat_map(of).filter(|entity| keys.insert(&entity.key)).collect()
    }
}

/// Its name, and what it is.
fn describe(key: &str, meaning: &Meaning, symbols: &Symbols, dialect: &Dialect) -> (String, String) {
    let typed = |id: VariableId| format!("{}: {}", symbols[id].name, dialect.type_name(&symbols[id].ty));
    match meaning {
        Meaning::Variable(id) => (symbols[*id].name.clone(), format!("VAR {}", typed(*id))),
        Meaning::Routine(id) => {
            let routine = &symbols[*id];
            let parameter = |&id: &VariableId| {
                format!("{}{}", if symbols[id].storage == Storage::Automatic { "" } else { "VAR " }, typed(id))
            };
            let parameters = routine
                .parameters
                .iter()
                .filter(|&&id| !symbols[id].hidden)
                .map(parameter)
                .collect::<Vec<_>>()
                .join("; ");
            let parameters = if parameters.is_empty() { parameters } else { format!("({parameters})") };
            let result = routine.result.map(|id| format!(": {}", dialect.type_name(&symbols[id].ty)));
            let kind = if result.is_some() { "FUNCTION" } else { "PROCEDURE" };
            (routine.name.clone(), format!("{kind} {}{parameters}{}", routine.name, result.unwrap_or_default()))
        }
        Meaning::Constant(value, ty) => (key.into(), format!("CONST {key} = {}", show(value, ty, dialect))),
        Meaning::Bytes(address, ty) => (key.into(), format!("MEM {key} = ${address:04X}: {}&", dialect.type_name(ty))),
        Meaning::Builtin(builtin) => (builtin.name.into(), format!("{}, which is built in", builtin.name)),
        Meaning::Type(ty) => (key.into(), format!("TYPE {key} = {}", dialect.type_name(ty))),
        Meaning::Field(field) => {
            (key.into(), format!("{key}: {}, at byte {} of its record", dialect.type_name(&field.ty), field.offset))
        }
        Meaning::Memory | Meaning::Error => (key.into(), key.into()),
    }
}

fn show(value: &Value, ty: &Type, dialect: &Dialect) -> String {
    crate::debug::show::value(dialect, value, ty, Default::default())
}
