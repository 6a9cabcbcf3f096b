//! What a debugger needs to know about a program: one format for every target.

mod evaluate;
mod functions;
mod marks;
mod notes;
mod query;
pub(crate) mod show;
mod structure;

use std::ops::{Range, RangeInclusive};

use isa::Cell;

pub(crate) use evaluate::RUNS_NO_CODE;
pub(crate) use marks::{Mark, Marks};
pub(crate) use notes::Note;
pub use query::{Change, Inspect, Query};
pub use show::Radix;

use crate::program::Job;
use crate::symbols::{Linkage, ScopeId, Storage, Symbols};
pub use crate::symbols::{RoutineId, VariableId};
use crate::typed::Expr;
use crate::{Dialect, FileId, Sources, check};

#[non_exhaustive]
pub struct DebugInfo {
    pub sources: Sources,
    /// In the order of their addresses. One that has no code shares its address with the next.
    pub statements: Vec<Statement>,
    pub checks: Vec<Check>,
    /// The runtime library and the start-up code, which a debugger does not show.
    pub runtime: Vec<Range<u16>>,
    /// The loop in which the program closes, on a machine that cannot stop.
    pub end: Option<u16>,
    dialect: &'static Dialect,
    symbols: Symbols,
    main: Option<RoutineId>,
    /// The scope of the runtime library.
    library: Option<ScopeId>,
    /// By variable.
    locations: Vec<Location>,
    /// The code of each routine that stands in for one that is passed.
    thunks: Vec<(Range<u16>, RoutineId)>,
}

/// A run of code that belongs to one statement.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Statement {
    pub code: Range<u16>,
    pub file: FileId,
    pub line: u32,
    pub routine: RoutineId,
    pub role: Role,
    /// What the optimiser takes to be so as this starts.
    pub assumptions: Vec<(VariableId, Assumption)>,
    /// Its first byte in the file.
    offset: usize,
}

impl Statement {
    pub fn site(&self) -> Site {
        Site { routine: Some(self.routine), position: Some((self.file, self.offset)) }
    }
}

/// Where an expression is taken to stand, which decides what its names mean. By default, in the main program.
#[derive(Clone, Copy, Debug, Default)]
pub struct Site {
    routine: Option<RoutineId>,
    position: Option<(FileId, usize)>,
}

impl Site {
    /// In `routine`, but under none of its WITH statements.
    pub fn within(routine: Option<RoutineId>) -> Site {
        Site { routine, position: None }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Control enters a line here: breakpoints and steps stop.
    Line,
    /// A loop comes back to its line for another pass: only steps stop.
    Loop,
    /// A later statement of a line starts here.
    Later,
    /// More of a statement, or a routine's entry code. Variables may be half changed.
    Rest,
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Assumption {
    /// This register holds the variable's value too.
    Copy(&'static str),
    Within(RangeInclusive<i64>),
}

/// Something for the debugger to do on the program's behalf, before an instruction runs.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Check {
    pub addresses: RangeInclusive<u16>,
    pub action: Action,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Action {
    /// To get here is a runtime error.
    Fail(Complaint),
    /// It is one unless the register is in the range. Its value takes the place of `{}` in the text.
    Require { register: &'static str, allowed: RangeInclusive<u16>, otherwise: Complaint },
    /// A jump is about to leave for this routine, abandoning the calls made since.
    Unwind(RoutineId),
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Complaint {
    pub kind: Gravity,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Gravity {
    /// The real machine would run on, and does under `--no-checks`.
    Unnoticed,
    /// The image itself gives up, with this error number.
    Fatal(u8),
    /// The same, where the dialect's manual has no numbers. A string that `DebugInfo::detail` gives takes the place of `{}`.
    Final,
    /// The original went on in silence, and so does the program. This is the warning's code.
    Warning(&'static str),
}

impl Complaint {
    pub(crate) fn new(kind: Gravity, text: impl Into<String>) -> Complaint {
        Complaint { kind, text: text.into() }
    }
}

/// Where a variable lives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Location {
    /// Its routine is never called, and is not in the image.
    Nowhere,
    Fixed(Cell),
    /// In RAM, counted from the base of a frame of its routine.
    Frame(i16),
    /// In RAM, counted from whichever register bank is selected.
    Banked(u8),
    /// A register or a pin, by the machine's name for it.
    Device(&'static str),
}

/// A declared variable, for panes that name memory.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Variable<'d> {
    pub name: &'d str,
    pub routine: RoutineId,
    pub location: Location,
    pub bytes: usize,
    /// Whether it is one bit of its byte.
    pub is_bit: bool,
}

impl DebugInfo {
    pub(crate) fn new(job: &Job, marks: Marks, locations: Vec<Location>) -> DebugInfo {
        let (statements, checks) = marks.finish();
        DebugInfo {
            sources: job.sources.clone(),
            statements,
            checks,
            runtime: Vec::new(),
            end: None,
            dialect: job.target.dialect,
            symbols: job.tree.symbols.clone(),
            main: Some(job.tree.main),
            library: job.tree.library,
            locations,
            thunks: Vec::new(),
        }
    }

    /// For an image without a source. Expressions still have the dialect's predeclared names.
    pub(crate) fn empty(dialect: &'static Dialect) -> DebugInfo {
        let symbols = check::predeclared(dialect);
        let locate = |variable: &crate::symbols::Variable| match variable.storage {
            Storage::Device(device) => Location::Device(device.register()),
            _ => Location::Nowhere,
        };
        DebugInfo {
            sources: Sources::default(),
            statements: Vec::new(),
            checks: Vec::new(),
            runtime: Vec::new(),
            end: None,
            dialect,
            locations: symbols.variables.iter().map(locate).collect(),
            symbols,
            main: None,
            library: None,
            thunks: Vec::new(),
        }
    }

    /// The places in `statements` of those that start at `address`.
    pub fn starting_at(&self, address: u16) -> Range<usize> {
        self.statements.partition_point(|s| s.code.start < address)
            ..self.statements.partition_point(|s| s.code.start <= address)
    }

    /// The place in `statements` of the one whose code includes `address`.
    pub fn covering(&self, address: u16) -> Option<usize> {
        let index = self.statements.partition_point(|s| s.code.start <= address).checked_sub(1)?;
        self.statements[index].code.contains(&address).then_some(index)
    }

    pub fn is_runtime(&self, address: u16) -> bool {
        self.runtime.iter().any(|range| range.contains(&address))
    }

    /// If the code at `address` is calling a routine that was passed as an argument: the routine that
    /// passed it, and an address in the frame from which it did. `base` is that of the code's own frame.
    pub fn passer(&self, address: u16, base: u16, machine: &dyn Inspect) -> Option<(RoutineId, u16)> {
        let thunk = &self.symbols[self.thunks.iter().find(|(code, _)| code.contains(&address))?.1];
        let closure = match self.location_of(*thunk.parameters.last()?) {
            Location::Fixed(cell) => cell,
            Location::Frame(offset) => Cell::ram(base.wrapping_add_signed(offset)),
            _ => return None,
        };
        Some((thunk.parent?, evaluate::Evaluator { debug: self, machine }.word(closure)))
    }

    pub fn has_signed_integers(&self) -> bool {
        self.dialect.integer() == crate::types::Type::Integer
    }

    pub fn main(&self) -> Option<RoutineId> {
        self.main
    }

    pub fn routine_name(&self, routine: RoutineId) -> &str {
        &self.symbols[routine].name
    }

    pub fn routines_named(&self, name: &str) -> Vec<RoutineId> {
        let key = |name: &str| self.dialect.lexis.key(name);
        let matches =
            |routine: &crate::symbols::Routine| !routine.hidden && name.is_ascii() && key(&routine.name) == key(name);
        self.symbols.routine_ids().filter(|&id| matches(&self.symbols[id])).collect()
    }

    /// Every declared variable. One that modules share comes once.
    pub fn variables(&self) -> impl Iterator<Item = Variable<'_>> {
        self.symbols.variables.iter().zip(&self.locations).filter_map(|(variable, &location)| {
            let bytes = if variable.storage == Storage::Reference { 2 } else { self.dialect.size(&variable.ty) };
            let is_own = !variable.hidden && !matches!(variable.linkage, Linkage::Linked(_));
            let routine = variable.owner.filter(|&owner| is_own && !self.symbols[owner].hidden)?;
            Some(Variable { name: &variable.name, routine, location, bytes, is_bit: variable.bit.is_some() })
        })
    }

    pub fn location_of(&self, variable: VariableId) -> Location {
        self.locations.get(variable.0).copied().unwrap_or(Location::Nowhere)
    }

    /// A routine's parameters, its result and its own variables.
    pub fn locals(&self, routine: RoutineId) -> Vec<Query> {
        self.symbols[routine]
            .variables()
            .filter(|&id| !self.symbols[id].hidden)
            .map(|id| Query::of_variable(self, id))
            .collect()
    }

    /// The names that are in reach at `site`, and the records that are open there.
    fn scope(&self, site: Site) -> (ScopeId, Vec<Expr>) {
        let scope = site.routine.or(self.main).map_or(ScopeId::PREDECLARED, |routine| self.symbols[routine].scope);
        (scope, site.position.map(|(file, offset)| self.symbols.open_records(file, offset)).unwrap_or_default())
    }
}
