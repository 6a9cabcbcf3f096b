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
    /// Those that the main file's comment lists after `modules=`, and that are not among `given`.
    pub fn named_modules(&mut self, given: &[crate::Source]) -> Vec<crate::Source> {
        let (main, mut found) = (self.sources[FileId::MAIN].clone(), Vec::new());
        let list = crate::dialect::settings(main.text(), "modules");
        for name in list.into_iter().filter(|name| given.iter().all(|own| !own.name().eq_ignore_ascii_case(name))) {
            let start = main.text().find(name).unwrap_or(0);
            match self
                .loader
                .load(&main, name)
                .and_then(|source| source.ok_or(format!("there is no file {name} beside this one")))
            {
                Ok(source) => found.push(source),
                Err(reason) => {
                    _ = self.report.error(Code::NoSuchFile, Span::new(FileId::MAIN, start..start + name.len()), reason)
                }
            }
        }
        found
    }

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
            lexed.directives.append(&mut included.directives);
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

    /// It is read before any other file, so that the spans of its tree name the same file every time.
    pub fn hidden_library(&mut self) -> Option<&'static Unit> {
        let (library, own) = (self.dialect.library?, self.dialect);
        let (source, unit) = library.parsed.get_or_init(|| {
            let (dialect, sources) = (own.standard.as_ref().map_or(own, |own| own.system), &mut self.sources.clone());
            let unit =
                Reader { dialect, sources, loader: self.loader, report: self.report }.built_in(own.name, library.text);
            (sources[unit.block.begin.file].clone(), unit)
        });
        assert_eq!(self.sources.add(source.clone()), unit.block.begin.file);
        Some(unit)
    }

    fn built_in(&mut self, name: &str, text: &str) -> Unit {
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
        let mut lexed = syntax::lex(self.sources[file].text(), file, &self.dialect.lexis, self.report);
        if self.dialect.standard.as_ref().is_some_and(|standard| standard.exact_types) {
            self.obey_conditions(&mut lexed);
        }
        lexed
    }

    /// Each `{$I NAME:P}` or, in standard Pascal, `{$I FILE}`.
    fn includes(&self, lexed: &Lexed) -> Vec<(Span, String)> {
        let include = |&span: &Span| {
            if self.dialect.standard.is_some() {
                let name =
                    self.sources.text(span).strip_prefix(['I', 'i']).filter(|rest| !rest.starts_with(['+', '-']))?;
                return Some((span, name.trim().rsplit(':').next()?.to_owned()));
            }
            let name = self.sources.text(span).strip_prefix(['I', 'i'])?.strip_prefix(' ')?.trim();
            Some((span, name.split([':', ',']).next()?.trim_end_matches(".pas").to_owned()))
        };
        lexed
            .directives
            .iter()
            .filter(|_| self.dialect.units.is_some() || self.dialect.standard.is_some())
            .filter_map(include)
            .collect()
    }

    /// The source `name`, beside the file that asks for it at `span`.
    fn load(&mut self, name: &str, span: Span) -> Option<FileId> {
        let name = if name.contains('.') { name.into() } else { format!("{name}.pas") };
        let reason = match self.loader.load(&self.sources[span.file], &name) {
            Ok(Some(source)) => return Some(self.sources.add(source)),
            Ok(None) => format!("there is no {name} beside {}", self.sources[span.file].name()),
            Err(reason) => reason,
        };
        self.report.error(Code::NoSuchFile, span, reason);
        None
    }
}
