//! The syntax tree to the typed tree: resolves names, checks types, and makes conversions explicit.
//!
//! Whatever has been reported takes `Type::Error`, which fits everywhere, so errors do not cascade.

mod calls;
mod closures;
mod conditions;
mod conversions;
mod declarations;
mod expressions;
mod files;
mod labels;
mod modules;
mod operators;
mod placement;
mod selectors;
mod statements;
mod strict;
mod switches;
mod types;
mod values;

use std::borrow::Cow;

use rustc_hash::FxHashSet;

pub(crate) use switches::Switches;

use crate::diagnostic::{Code, Report};
use crate::symbols::{LabelId, Linkage, Meaning, Routine, RoutineId, Scope, ScopeId, Symbols};
use crate::syntax::tree::Name;
use crate::types::Type;
use crate::value::Value;
use crate::{Dialect, FileId, Loader, Sources, Span, syntax, text, typed};

/// Reads and checks the main file of `sources`, and adds to them the files that it brings in.
pub(crate) fn program(
    dialect: &'static Dialect,
    sources: &mut Sources,
    options: &crate::Options,
    loader: &dyn Loader,
    report: &mut Report,
) -> typed::Program {
    let mut reader = files::Reader { dialect, sources, loader, report };
    let hidden = reader.hidden_library();
    let (unit, mut directives) = reader.unit(FileId::MAIN);
    if let Some(text) = &options.directives {
        directives.insert(0, Span::new(reader.sources.add(crate::Source::new("<options>", text)), 0..text.len()));
    }
    let mut modules = Vec::new();
    let named = if options.is_partial || dialect.standard.is_none() {
        Vec::new()
    } else {
        reader.named_modules(&options.modules)
    };
    for source in options.modules.iter().chain(&named) {
        let file = reader.sources.add(source.clone());
        let (module, more) = reader.unit(file);
        modules.push(module);
        directives.extend(more);
    }

    let named = unit.uses.iter().filter(|name| !name.text.is_empty());
    let libraries: Vec<_> = named.map(|name| reader.library(name)).collect();
    let mut checker = Checker::new(dialect, Cow::Owned(predeclared(dialect)), sources, report);
    checker.mended = checker.report.has_errors();
    checker.lacks_a_library = libraries.iter().any(Option::is_none);
    checker.switches = Switches::read(&directives, sources);
    hidden.iter().for_each(|hidden| checker.hidden_library(hidden));
    libraries.iter().flatten().for_each(|library| checker.library(library));
    let main = checker.units([unit].into_iter().chain(modules).collect(), options.is_partial);

    let Checker { symbols, bodies, switches, library, .. } = checker;
    let program = typed::Program {
        symbols: symbols.into_owned(),
        bodies,
        main,
        directives,
        switches,
        library,
        options: options.clone(),
    };
    (dialect.review)(&program, sources, report);
    program
}

/// The names that every program of `dialect` starts with.
pub(crate) fn predeclared(dialect: &'static Dialect) -> Symbols {
    let (sources, mut report) = (Sources::default(), Report::new(dialect));
    let mut symbols = Symbols::default();
    symbols.add_scope(Scope::default());
    let mut checker = Checker::new(dialect, Cow::Owned(symbols), &sources, &mut report);
    checker.predeclare_all();
    checker.symbols.into_owned()
}

/// Checks a debugger's expression as if it stood in `scope`, and was assigned to `target`.
pub(crate) fn query(
    dialect: &'static Dialect,
    symbols: &Symbols,
    (scope, records): (ScopeId, Vec<typed::Expr>),
    text: &str,
    target: Option<&Type>,
) -> Result<typed::Expr, String> {
    let sources = Sources::new(crate::Source::new("", text));
    let mut report = Report::new(dialect);
    let lexed = syntax::lex_query(text, &dialect.lexis, &mut report);
    let tree = syntax::parse_query(&lexed, &dialect.grammar, &sources, &mut report);
    let mut checker = Checker::new(dialect, Cow::Borrowed(symbols), &sources, &mut report);
    (checker.scope, checker.records, checker.query) = (scope, records, true);
    let mut expr = checker.whole(&tree);
    if let Some(ty) = target {
        expr = checker.convert(expr, ty);
    }
    let error = report.finish().into_iter().find(|d| d.severity == crate::Severity::Error);
    error.map_or(Ok(expr), |error| Err(error.message))
}

pub(crate) struct Checker<'a> {
    pub dialect: &'static Dialect,
    /// Borrowed while checking a debugger's expression, which declares nothing.
    pub symbols: Cow<'a, Symbols>,
    pub report: &'a mut Report,
    sources: &'a Sources,
    bodies: Vec<typed::Body>,
    scope: ScopeId,
    routine: Option<RoutineId>,
    /// The scope of the dialect's hidden library.
    library: Option<ScopeId>,
    /// Whether this is a debugger's expression, which the machine's limits do not bind.
    query: bool,
    /// Whether the parser left things out, so that what seems unused or undefined may not be.
    mended: bool,
    /// Whether a library could not be read, so that any unknown name may be one of its.
    lacks_a_library: bool,
    /// The line from which control comes to the statement being checked.
    line: Option<(FileId, u32)>,
    /// The FOR loops round that statement.
    loops: Vec<statements::Loop>,
    /// Routines declared FORWARD that have no body yet.
    pending: Vec<RoutineId>,
    /// Each mention of a label, and the routine that it is in.
    jumps: Vec<(LabelId, Span, Option<RoutineId>)>,
    /// Unknown names that have been reported.
    unknown: FxHashSet<String>,
    switches: Switches,
    /// The records of the WITH statements round the statement being checked, outermost first.
    records: Vec<typed::Expr>,
    /// How many loops are round it.
    pub loop_depth: usize,
    /// Whether it is in a MODULE.
    in_module: bool,
    /// In a TYPE part, the pointers whose targets are looked up at its end.
    pointers: Option<Vec<(crate::symbols::TargetId, Name)>>,
}

impl<'a> Checker<'a> {
    fn new(dialect: &'static Dialect, symbols: Cow<'a, Symbols>, sources: &'a Sources, report: &'a mut Report) -> Self {
        Checker {
            dialect,
            symbols,
            report,
            sources,
            bodies: Vec::new(),
            scope: ScopeId::PREDECLARED,
            routine: None,
            library: None,
            query: false,
            mended: false,
            lacks_a_library: false,
            line: None,
            loops: Vec::new(),
            pending: Vec::new(),
            jumps: Vec::new(),
            unknown: FxHashSet::default(),
            switches: Switches::default(),
            records: Vec::new(),
            loop_depth: 0,
            in_module: false,
            pointers: None,
        }
    }

    pub fn key(&self, name: &str) -> String {
        self.dialect.lexis.key(name)
    }

    fn predeclare_all(&mut self) {
        let dialect = self.dialect;
        self.predeclare("FALSE", Meaning::Constant(Value::Ordinal(0), Type::Boolean));
        self.predeclare("TRUE", Meaning::Constant(Value::Ordinal(dialect.truth.value), Type::Boolean));
        dialect.builtins.iter().for_each(|builtin| self.predeclare(builtin.name, Meaning::Builtin(builtin)));
        (dialect.predeclare)(self);
    }

    pub fn predeclare(&mut self, name: &str, meaning: Meaning) {
        let key = self.key(name);
        self.symbols.to_mut()[self.scope].names.insert(key, meaning);
    }

    fn declare(&mut self, name: &Name, meaning: Meaning) {
        if name.text.is_empty() {
            return;
        }
        let key = self.key(&name.text);
        if let (Some(Meaning::Variable(_)), None) =
            (self.symbols[ScopeId::PREDECLARED].names.get(&key), &self.dialect.standard)
        {
            let message = format!("{} hides the predeclared variable of that name", name.text);
            self.report.warning(Code::Redefined, name.span, message);
        }
        self.mention(name, self.scope);
        let names = &mut self.symbols.to_mut()[self.scope].names;
        let is_twice = names.insert(key, meaning.clone()).is_some();
        if self.dialect.lexis.exact_key(&name.text).map_or(is_twice, |exact| names.insert(exact, meaning).is_some()) {
            let significant = self.dialect.lexis.significant;
            let help = format!("only the first {significant} characters of a name count");
            let message = format!("{} is declared twice", name.text);
            self.duplicate(Code::DeclaredTwice, name.span, message).help =
                (name.text.len() > significant).then_some(help);
        }
    }

    fn mention(&mut self, name: &Name, scope: ScopeId) {
        if !self.query && !self.symbols[scope].hidden {
            let key = self.key(&name.text);
            self.symbols.to_mut().mentions.push((name.span, scope, key));
        }
    }

    fn duplicate(&mut self, code: Code, span: Span, message: String) -> &mut crate::Diagnostic {
        match self.dialect.rules.duplicates {
            true => self.report.warning(code, span, message),
            false => self.report.error(code, span, message),
        }
    }

    /// What `name` means here. An unknown name is reported, under `code`, only the first time.
    fn resolve(&mut self, name: &Name, code: Code) -> Meaning {
        let key = self.key(&name.text);
        let mut keys = self.dialect.lexis.exact_key(&name.text).into_iter().chain([key.clone()]);
        if let Some((scope, key)) = keys.find_map(|key| Some((self.symbols.declarer(self.scope, &key)?, key))) {
            let meaning = self.symbols[scope].names[&key].clone();
            self.mention(name, scope);
            return meaning;
        }
        if !name.text.is_empty() && !self.lacks_a_library && self.unknown.insert(key.clone()) {
            let scopes = self.symbols.enclosing(self.scope);
            let near = scopes
                .filter_map(|s| {
                    s.names.iter().filter(|n| !n.0.starts_with('=') && text::is_near(&key, n.0)).min_by_key(|n| n.0)
                })
                .next();
            let help = near.map(|(key, meaning)| match meaning {
                Meaning::Variable(id) => &self.symbols[*id].name,
                Meaning::Routine(id) => &self.symbols[*id].name,
                _ => key,
            });
            let help = help.map(|name| format!("did you mean {name}?"));
            self.report.error(code, name.span, format!("{} is not declared", name.text)).help = help;
        }
        Meaning::Error
    }

    /// What is checked next stands in the library's scope.
    fn library(&mut self, unit: &syntax::tree::Unit) {
        self.open_routine(&unit.name.clone().unwrap_or(Name { text: "library".into(), span: unit.block.begin }));
        self.block(&unit.block);
        self.routine = None;
    }

    /// It may be in another dialect, with that one's predeclared names. Only INPUT and OUTPUT show.
    fn hidden_library(&mut self, unit: &syntax::tree::Unit) {
        let dialect = self.dialect;
        if let Some(standard) = &dialect.standard {
            (self.dialect, self.scope) =
                (standard.system, self.symbols.to_mut().add_scope(Scope { hidden: true, ..Scope::default() }));
            self.predeclare_all();
        }
        self.library(unit);
        let library = *self.library.insert(std::mem::replace(&mut self.scope, ScopeId::PREDECLARED));
        self.dialect = dialect;
        for name in ["INPUT", "OUTPUT"] {
            if let Some(&Meaning::Variable(id)) = self.symbols[library].names.get(name) {
                self.symbols.to_mut()[id].ty = Type::Text;
                self.predeclare(name, Meaning::Variable(id));
            }
        }
    }

    /// Starts a routine inside the present one, and goes into its scope.
    fn open_routine(&mut self, name: &Name) -> RoutineId {
        let symbols = self.symbols.to_mut();
        self.scope = symbols.add_scope(Scope {
            parent: Some(self.scope),
            hidden: symbols[self.scope].hidden,
            ..Scope::default()
        });
        let id = symbols.add_routine(Routine {
            name: name.text.clone(),
            span: name.span,
            parent: self.routine,
            scope: self.scope,
            end: name.span,
            parameters: Vec::new(),
            result: None,
            locals: Vec::new(),
            hidden: self.sources[name.span.file].is_built_in(),
            linkage: Linkage::Private,
            vector: None,
            is_thunk: false,
        });
        self.routine = Some(id);
        id
    }

    /// Reports an error, and gives the expression that stands for it.
    pub fn fail(&mut self, code: Code, span: Span, message: impl Into<String>) -> typed::Expr {
        self.report.error(code, span, message);
        typed::Expr::error(span)
    }

    /// Whether the dialect is standard Pascal, and `rule` holds in it.
    pub fn follows(&self, rule: fn(&crate::dialect::Standard) -> bool) -> bool {
        self.dialect.standard.as_ref().is_some_and(rule)
    }

    fn is_standard(&self) -> bool {
        self.dialect.standard.is_some()
    }

    /// How a runtime error names the line of `span`.
    pub fn line_name(&self, span: Span) -> String {
        let file =
            if span.file == FileId::MAIN { String::new() } else { format!(" of {}", self.sources[span.file].name()) };
        format!("line {}{file}", self.sources.line(span))
    }

    /// Whether the limits of a machine without temporaries apply.
    fn accumulator_only(&self) -> bool {
        self.dialect.rules.accumulator_only && !self.query
    }
}
