//! Reads a source, with the files that it includes and the libraries that it uses.

use crate::diagnostic::{Code, Report};
use crate::syntax::tree::{Name, Unit};
use crate::syntax::{self, Lexed};
use crate::{Dialect, FileId, Loader, Source, Sources, Span};

pub struct Reader<'a> {
    pub dialect: &'static Dialect,
    pub sources: &'a mut Sources,
    pub loader: &'a dyn Loader,
    pub report: &'a mut Report,
}

impl Reader<'_> {
    /// The tree of `file`, and the comments in it that start with `$`.
    pub fn unit(&mut self, file: FileId) -> (Unit, Vec<Span>) {
        let mut lexed = self.lex(file);
        for (span, name) in self.includes(&lexed).into_iter().rev() {
            let Some(file) = self.load(&name, span) else { continue };
            let mut included = self.lex(file);
            for (span, _) in self.includes(&included) {
                self.report.error(Code::NestedInclude, span, "an included file cannot include another");
            }
            included.tokens.pop();
            let place = lexed.tokens.iter().position(|token| token.span.file != span.file || token.span > span);
            let place = place.unwrap_or(lexed.tokens.len() - 1);
            lexed.tokens.splice(place..place, included.tokens);
        }
        if let Some(span) = lexed.trailer.filter(|_| !self.dialect.grammar.loose_heading && !self.dialect.grammar.terse)
        {
            self.report.warning(Code::IgnoredText, span, "the text after the end of the program is ignored");
        }
        (syntax::parse(&lexed, &self.dialect.grammar, self.sources, self.report), lexed.directives)
    }

    pub fn built_in(&mut self, name: &str, text: &str) -> Unit {
        let file = self.sources.add(Source::new(&format!("<{name}>"), text));
        self.unit(file).0
    }

    pub fn library(&mut self, name: &Name) -> Option<Unit> {
        let (units, lower) = (self.dialect.units.as_ref()?, name.text.to_ascii_lowercase());
        if let Some((name, text)) = units.built_in.iter().find(|(own, _)| *own == lower) {
            return Some(self.built_in(name, text));
        }
        let beside = self.loader.load(&self.sources[name.span.file], &format!("{lower}.pas"));
        if units.unsupported.contains(&lower.as_str()) && matches!(beside, Ok(None)) {
            let message = format!("{} needs the R65's own operating system, which retroide does not have", name.text);
            self.report.error(Code::OperatingSystem, name.span, message);
            return None;
        }
        let file = self.load(&lower, name.span)?;
        let unit = self.unit(file).0;
        if !unit.is_library {
            self.report.error(
                Code::NotALibrary,
                name.span,
                format!("{} is a program, not a LIBRARY", self.sources[file].name()),
            );
        } else if let Some(used) = unit.uses.first() {
            self.report.error(Code::NotALibrary, used.span, "a library cannot use another");
        }
        Some(unit)
    }

    fn lex(&mut self, file: FileId) -> Lexed {
        syntax::lex(self.sources[file].text(), file, &self.dialect.lexis, self.report)
    }

    /// Each `{$I NAME:P}`.
    fn includes(&self, lexed: &Lexed) -> Vec<(Span, String)> {
        let include = |&span: &Span| {
            let name = self.sources.text(span).strip_prefix(['I', 'i'])?.strip_prefix(' ')?.trim();
            Some((span, name.split([':', ',']).next()?.trim_end_matches(".pas").to_owned()))
        };
        lexed.directives.iter().filter(|_| self.dialect.units.is_some()).filter_map(include).collect()
    }

    /// The source `name`, beside the file that asks for it at `span`.
    fn load(&mut self, name: &str, span: Span) -> Option<FileId> {
        let reason = match self.loader.load(&self.sources[span.file], &format!("{name}.pas")) {
            Ok(Some(source)) => return Some(self.sources.add(source)),
            Ok(None) => format!("there is no {name}.pas beside {}", self.sources[span.file].name()),
            Err(reason) => reason,
        };
        self.report.error(Code::NoSuchFile, span, reason);
        None
    }
}
