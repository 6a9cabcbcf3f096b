//! Turns Pascal text into a [`Program`]: an image, and what a debugger needs to know about it.
//! Knows nothing of files, terminals or running machines.
//!
//! One lexer, parser and checker serve every dialect; a [`Dialect`] is the table that steers them.
//! The typed tree then goes to the back end of a [`Target`].

mod assembly;
mod atari;
mod calls;
mod check;
pub mod debug;
mod diagnostic;
mod dialect;
mod index;
mod ir;
mod m6809;
mod mcs48;
mod program;
mod r65;
mod source;
mod symbols;
mod syntax;
pub mod text;
mod typed;
mod types;
mod value;
mod z80;

pub use atari::link_objects;
pub use diagnostic::{Diagnostic, Severity};
pub use dialect::{Choice, DIALECTS, Dialect, Entry, Target, choose, is_module, parse_address, parse_clock};
pub use index::{Entity, Index};
pub use program::{Hardware, Program, Usage};
pub use source::{FileId, Loader, NoFiles, Position, Source, Sources, Span};
pub use syntax::partners;

use diagnostic::Report;

/// Enough for the deepest tree that the parser lets through.
const STACK_BYTES: usize = 64 << 20;

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Off, the code is the literal translation.
    pub optimise: bool,
    /// Off, the image holds no runtime checks.
    pub checks: bool,
    /// These two outrank what the source says.
    pub chip: Option<isa::mcs48::Chip>,
    pub clock_hz: Option<f64>,
    /// Options as a `$` comment has them, which count as standing before the text.
    pub directives: Option<String>,
    /// The code of the EXTERNAL procedures.
    pub link: Option<isa::image::Image>,
    /// Whether to make the listing and the assembler source.
    pub listing: bool,
    /// The modules that are linked with the main file.
    pub modules: Vec<Source>,
    /// Whether it may be only a part of a program. It is then checked, and an Atari module made an object.
    pub is_partial: bool,
    /// Where things are on a board of the user's own.
    pub board: Board,
}

/// Each outranks what the source's `retroide:` comment says.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct Board {
    pub rom_start: Option<u16>,
    pub ram_start: Option<u16>,
    pub ram_end: Option<u16>,
    pub console: Option<u16>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            optimise: true,
            checks: true,
            chip: None,
            clock_hz: None,
            directives: None,
            link: None,
            listing: false,
            modules: Vec::new(),
            is_partial: false,
            board: Board::default(),
        }
    }
}

#[non_exhaustive]
pub struct Compilation {
    pub sources: Sources,
    /// In the order of the text.
    pub diagnostics: Vec<Diagnostic>,
    /// There is one unless there are errors.
    pub program: Option<Program>,
    /// If they were asked for, and the dialect has them. There is a listing even with errors.
    pub listing: Option<String>,
    pub assembly: Option<String>,
    /// What each name in the text stands for.
    pub index: Index,
}

impl Compilation {
    pub fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|d| d.severity == Severity::Error).count()
    }
}

/// Compiles `main`, asking `loader` for the other files that it names.
pub fn compile(main: Source, target: &'static Target, options: &Options, loader: &dyn Loader) -> Compilation {
    on_deep_stack(|| {
        let mut sources = Sources::new(main);
        let mut report = Report::new(target.dialect);
        let tree = check::program(target.dialect, &mut sources, options, loader, &mut report);
        let job = program::Job { tree: &tree, sources: &sources, target, options };
        let program = (!report.has_errors()).then(|| (target.generate)(&job, &mut report));
        let program = program.filter(|_| !report.has_errors());
        let mut diagnostics = report.finish();
        diagnostics.retain(|diagnostic| !diagnostic.is_allowed(&sources));
        let index = Index::new(&tree, &sources, target.dialect);
        let mut compilation = Compilation { sources, diagnostics, program, listing: None, assembly: None, index };
        (target.dialect.finish)(&tree, &mut compilation);
        compilation.index.keep(tree.symbols, target.dialect);
        compilation
    })
}

/// The passes recurse over the tree, and the caller's thread may have little stack. The works run side by side.
fn on_deep_stacks<T: Send>(works: impl IntoIterator<Item = impl FnOnce() -> T + Send>) -> Vec<T> {
    std::thread::scope(|scope| {
        let builder = || std::thread::Builder::new().stack_size(STACK_BYTES);
        let threads: Vec<_> =
            works.into_iter().map(|work| builder().spawn_scoped(scope, work).expect("a thread starts")).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect()
    })
}

fn on_deep_stack<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    on_deep_stacks([work]).remove(0)
}
