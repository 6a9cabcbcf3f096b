//! Compiles a file, and shows its diagnostics on standard error.

use std::io::{IsTerminal, Write};
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use anyhow::{Error, Result, bail};
use compiler::text::printable;
use compiler::{Choice, Compilation, Diagnostic, Program, Severity, Sources};
use debugger::{Opened, Project};
use serde_json::json;

use crate::args::{Compiling, MessageFormat};

/// Past this many, the rest are only counted.
const MOST_SHOWN: usize = 200;

/// There is nowhere left to report that this failed.
pub fn to_stderr(text: &str) {
    _ = writeln!(std::io::stderr(), "{}", printable(text));
}

/// The program in the file at `path`, unless it has errors.
pub fn compile(project: &Project, path: &Path, args: &Compiling) -> Result<Option<Program>> {
    compile_with(project, path, args, |_| Ok(()))
}

/// `inspect` sees the whole compilation, if the file is a source.
pub fn compile_with(
    project: &Project,
    path: &Path,
    args: &Compiling,
    inspect: impl FnOnce(&Compilation) -> Result<()>,
) -> Result<Option<Program>> {
    let source = match project.open(path).map_err(Error::msg)? {
        Opened::Source(source, _) => source,
        Opened::Image(program) => return Ok(Some(*program)),
        _ => bail!("{} cannot be compiled", path.display()),
    };
    let choice = project.choose(&source).map_err(|reason| Error::msg(format!("{}: {reason}", path.display())))?;
    let is_json = args.message_format == MessageFormat::Json;
    match choice.guessed.then(|| guess(path, &choice)) {
        Some(note) if is_json => to_stderr(
            &json!({ "severity": "note", "code": "guessed-dialect", "file": path.to_string_lossy(), "message": note })
                .to_string(),
        ),
        Some(note) => to_stderr(&format!("note: {note}")),
        None => {}
    }
    let compilation = project.compile(source, choice.target);
    let most = if is_json { usize::MAX } else { MOST_SHOWN };
    for diagnostic in compilation.diagnostics.iter().take(most) {
        match args.message_format {
            MessageFormat::Short => to_stderr(&short(diagnostic, &compilation.sources)),
            MessageFormat::Json => to_stderr(&json(diagnostic, &compilation.sources).to_string()),
            MessageFormat::Human => _ = writeln!(std::io::stderr(), "{}\n", human(diagnostic, &compilation.sources)),
        }
    }
    if let Some(more @ 1..) = compilation.diagnostics.len().checked_sub(most) {
        to_stderr(&format!("and {more} more"));
    }
    inspect(&compilation)?;
    Ok(compilation.program)
}

fn guess(path: &Path, choice: &Choice) -> String {
    let dialect = choice.target.dialect;
    let rivals: Vec<_> = choice.rivals.iter().map(|rival| rival.name).collect();
    let tie = if rivals.is_empty() { String::new() } else { format!(" (as good: {})", rivals.join(", ")) };
    format!("{} is taken to be {}{tie}; the comment {} pins that", path.display(), dialect.name, dialect.pin())
}

fn short(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let Diagnostic { severity, code, span, message, .. } = diagnostic;
    let position = sources.position(*span);
    format!(
        "{}:{}:{}: {}[{code}]: {message}",
        sources[span.file].path(),
        position.line,
        position.column,
        severity.name()
    )
}

fn json(diagnostic: &Diagnostic, sources: &Sources) -> serde_json::Value {
    let Diagnostic { severity, code, span, message, help, .. } = diagnostic;
    let (source, position) = (&sources[span.file], sources.position(*span));
    json!({
        "severity": severity.name(), "code": code, "message": message, "help": help,
        "file": source.path(), "line": position.line, "column": position.column, "length": source.text()[span.range()].chars().count(),
    })
}

fn human(diagnostic: &Diagnostic, sources: &Sources) -> String {
    let (source, position) = (&sources[diagnostic.span.file], sources.position(diagnostic.span));
    // Only the one line is shown, with its control codes made visible.
    let line = printable(source.line(position.line).unwrap_or_default());
    let offset = |chars: usize| line.char_indices().nth(chars).map_or(line.len(), |(at, _)| at);
    let (first, length) = (position.column as usize - 1, source.text()[diagnostic.span.range()].chars().count());
    let caret = AnnotationKind::Primary.span(offset(first)..offset(first + length));
    let snippet =
        Snippet::source(&line).line_start(position.line as usize).path(printable(source.path())).annotation(caret);

    let level = if diagnostic.severity == Severity::Error { Level::ERROR } else { Level::WARNING };
    let group = level.primary_title(printable(&diagnostic.message)).id(&diagnostic.code).element(snippet);
    let group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(printable(help))));
    let in_colour =
        std::io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    if in_colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}
