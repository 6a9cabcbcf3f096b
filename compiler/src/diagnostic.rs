//! Errors and warnings.

use crate::syntax::Tok;
use crate::{Dialect, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

impl Severity {
    pub fn name(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    pub severity: Severity,
    /// The manual's number where it has one, and otherwise a kebab-case name.
    pub code: String,
    pub span: Span,
    pub message: String,
    pub help: Option<String>,
    /// The other place that it is about, if there are two.
    pub related: Option<Span>,
}

impl Diagnostic {
    pub(crate) fn involves(&mut self, other: Span) -> &mut Diagnostic {
        self.related = Some(other);
        self
    }

    /// Whether it is a warning that a comment at either of its places allows.
    pub(crate) fn is_allowed(&self, sources: &crate::Sources) -> bool {
        let allows = |span: Span| sources[span.file].allows(sources.line(span), &self.code);
        self.severity == Severity::Warning && (allows(self.span) || self.related.is_some_and(allows))
    }

    pub(crate) fn help(&mut self, text: impl Into<String>) {
        self.help = Some(text.into());
    }
}

/// The rule in which a symbol was missed. Some manuals number a missing DO or OF by its place.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Within {
    Anything,
    Array,
    Case,
    For,
    Init,
}

/// What went wrong. Its name in kebab case is the code that users see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Code {
    // The text.
    IllegalCharacter,
    RunawayComment,
    BadNumber,
    BadString,
    OddBase,
    IgnoredText,
    BadOption,
    // The grammar.
    ExpectedSymbol(Tok, Within),
    ExpectedName,
    ExpectedExpression,
    ExpectedStatement,
    UnexpectedEnd,
    Parentheses,
    TooComplicated,
    // Other files.
    NoSuchFile,
    NotALibrary,
    NestedInclude,
    OperatingSystem,
    // Names.
    Undeclared,
    UndeclaredStatement,
    UndeclaredConstant,
    DeclaredTwice,
    Redefined,
    NotAConstant,
    NotAVariable,
    NotAProcedure,
    NotAValue,
    NotAnArray,
    IndexExpected,
    UndefinedForward,
    UnusedProcedure,
    UndeclaredLabel,
    UndefinedLabel,
    LabelTwice,
    UnusedLabel,
    GotoLeavesProcedure,
    // Types and values.
    UnknownType,
    TypeMismatch,
    AssignmentMismatch,
    IntegerExpected,
    IntegerConstantExpected,
    RealConstantExpected,
    StringConstantExpected,
    StringNotAllowed,
    StringExpected,
    StringTooLong,
    StringSize,
    OutOfRange,
    IndexOutOfRange,
    BoundsReversed,
    ArrayTooLarge,
    BadSelector,
    CaseLabelTwice,
    BadControlVariable,
    ControlVariableChanged,
    LimitChanged,
    ReadOnly,
    NoArguments,
    TooFewArguments,
    TooManyArguments,
    BadArgument,
    TooManyValues,
    TooFewValues,
    NotARecord,
    NotAPointer,
    NoSuchField,
    Conversion,
    NotInALoop,
    // Modules.
    Undefined,
    DefinedTwice,
    ParameterCount,
    NoProgram,
    // The machine.
    AddressRequired,
    BadMemory,
    BadBit,
    InTemporaries,
    InStack,
    RomUninitialised,
    HandlerCalled,
    HandlerTwice,
    AccumulatorLost,
    Bank,
    HandlerClobbers,
    StackDepth,
    Overlap,
    NoHandler,
    CaseShifted,
    OriginBackwards,
    PageBoundary,
    RomRedefined,
    TooBig,
}

impl Code {
    fn name(self) -> String {
        let mut name = String::new();
        for c in format!("{self:?}").chars().take_while(char::is_ascii_alphabetic) {
            if c.is_ascii_uppercase() && !name.is_empty() {
                name.push('-');
            }
            name.push(c.to_ascii_lowercase());
        }
        name
    }
}

/// Collects the diagnostics of one compilation.
pub(crate) struct Report {
    dialect: &'static Dialect,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    /// Whether an error has hidden the rest of a text, so that what seems to be missing may be there.
    pub is_cut_short: bool,
}

impl Report {
    pub fn new(dialect: &'static Dialect) -> Report {
        Report { dialect, diagnostics: Vec::new(), errors: 0, is_cut_short: false }
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.errors += 1;
        let number = (self.dialect.error_number)(code).map(|number| format!("{number:02}"));
        self.add(Severity::Error, number.unwrap_or_else(|| code.name()), span, message.into())
    }

    pub fn warning(&mut self, code: Code, span: Span, message: impl Into<String>) -> &mut Diagnostic {
        self.add(Severity::Warning, code.name(), span, message.into())
    }

    fn add(&mut self, severity: Severity, code: String, span: Span, message: String) -> &mut Diagnostic {
        self.diagnostics.push_mut(Diagnostic { severity, code, span, message, help: None, related: None })
    }

    pub fn errors(&self) -> usize {
        self.errors
    }

    pub fn has_errors(&self) -> bool {
        self.errors > 0
    }

    /// In the order of the text, and no more than one error for one place.
    pub fn finish(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|d| (d.span.file, d.span.range().start, d.severity));
        self.diagnostics
            .dedup_by(|later, first| later == first || (later.span == first.span && first.severity == Severity::Error));
        self.diagnostics
    }
}
