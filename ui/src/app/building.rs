//! Keeping the build in step with the text.

use std::sync::Arc;

use compiler::{Choice, Compilation, Diagnostic, FileId, Index, Program, Severity, Sources};

use super::App;
use crate::panes::Pane;

#[derive(Default)]
pub struct Build {
    /// `None` for an image.
    pub choice: Option<Choice>,
    /// What is wrong with the `retroide:` comment.
    pub comment_fault: Option<String>,
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    pub index: Index,
    /// A result with errors, which is shown when the typing pauses.
    held: Option<(u64, Compilation)>,
    /// Whether the last edit came hard on another key.
    is_in_burst: bool,
    /// There is one unless there are errors.
    pub program: Option<Arc<Program>>,
    /// The revisions of the text: the newest, the one compiled, and the one in the machine.
    pub(super) edited: u64,
    compiled: u64,
    loaded: u64,
    /// Whether the user has chosen to go on with a run that is older than the text.
    pub(super) stale_is_accepted: bool,
}

impl Build {
    pub fn take(&mut self, compilation: Compilation) {
        (self.sources, self.diagnostics, self.index) =
            (compilation.sources, compilation.diagnostics, compilation.index);
        self.held = None;
        self.program = compilation.program.map(Arc::new);
        // An empty page is no mistake.
        if self.sources[FileId::MAIN].text().trim().is_empty() {
            self.diagnostics.clear();
        }
    }

    pub fn count(&self, severity: Severity) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count()
    }

    /// Whether what the compiler has said is of the text as it is.
    pub fn is_fresh(&self) -> bool {
        self.compiled == self.edited
    }

    /// Whether the machine holds a program that is older than the text.
    pub fn is_stale(&self) -> bool {
        self.loaded != self.edited
    }
}

impl App {
    /// The text, or a file that it uses, has changed.
    pub(super) fn rebuild(&mut self) {
        let Some(choice) = &mut self.build.choice else { return };
        let source = self.documents[0].source();
        let stated = Choice::stated(source.text(), self.project.dialect.as_deref(), self.project.target.as_deref());
        self.build.comment_fault = stated.as_ref().err().cloned();
        if let Ok(Some(stated)) = stated {
            *choice = stated;
        }
        self.build.edited += 1;
        self.build.is_in_burst = self.rests_at.is_some();
        self.project.edited = self.documents[1..].iter().map(|document| document.source()).collect();
        self.builder.request(self.build.edited, self.project.clone(), source, choice.target);
    }

    pub(super) fn compiled(&mut self, revision: u64, compilation: Compilation) {
        if revision <= self.build.compiled || revision > self.build.edited {
            return;
        }
        // Half a word is nearly always an error, and to redraw that at each key would only distract.
        if self.build.is_in_burst && self.rests_at.is_some() && compilation.program.is_none() {
            self.build.held = Some((revision, compilation));
            return;
        }
        let had_errors = self.build.program.is_none();
        self.build.take(compilation);
        self.build.compiled = revision;
        if self.build.program.is_none() && !had_errors && self.focus == Pane::Editor {
            self.reveal(Pane::Compile);
        }
        if revision == self.build.edited && !self.session.has_started() {
            self.load();
        }
    }

    pub(super) fn show_held_build(&mut self) {
        self.build.is_in_burst = false;
        if let Some((revision, compilation)) = self.build.held.take() {
            self.compiled(revision, compilation);
        }
    }

    /// Starts afresh with `build`, whose revisions go on from the last so that no late answer fits.
    pub(super) fn begin_build(&mut self, build: Build) {
        let revision = self.build.edited + 1;
        self.build = Build { edited: revision, compiled: revision, ..build };
        self.load();
    }

    /// Puts the compiled program in the machine, if there is one.
    fn load(&mut self) {
        let Some(program) = self.build.program.clone() else { return };
        if program.target.name != self.session.program().target.name {
            self.analyser = Default::default();
        }
        let loaded = self.session.load(program);
        if self.attempt(loaded).is_some() {
            (self.build.loaded, self.build.stale_is_accepted) = (self.build.compiled, false);
            self.documents.iter_mut().for_each(|document| document.mark_built());
            self.remember_state();
        }
    }

    /// Does not wait for the builder.
    pub(super) fn compile_now(&mut self) {
        if let Some(choice) = self.build.choice.as_ref().filter(|_| !self.build.is_fresh()) {
            let compilation = self.project.compile(self.documents[0].source(), choice.target);
            self.build.take(compilation);
            self.build.compiled = self.build.edited;
            if !self.session.has_started() {
                self.load();
            }
        }
    }

    /// The program that the text makes now. If it has errors, goes to the first.
    pub(super) fn fresh_program(&mut self) -> Option<Arc<Program>> {
        self.compile_now();
        if let Some(first) = self.build.diagnostics.iter().position(|d| d.severity == Severity::Error) {
            self.show_diagnostic(first);
        } else if self.build.program.is_none() {
            self.tell("there is no program yet");
        }
        self.build.program.clone()
    }

    /// Makes sure that the machine holds what the text says, and tells whether it does.
    pub(super) fn load_fresh_program(&mut self) -> bool {
        if self.build.is_stale() && self.fresh_program().is_some() && self.build.is_stale() {
            self.load();
        }
        !self.build.is_stale()
    }

    pub fn show_diagnostic(&mut self, index: usize) {
        let Some(diagnostic) = self.build.diagnostics.get(index).cloned() else { return };
        let position = self.build.sources.position(diagnostic.span);
        if self.show_source(&self.build.sources[diagnostic.span.file].clone()) {
            self.document_mut().jump((position.line as usize - 1, position.column as usize - 1), false);
        }
        self.reveal(Pane::Compile);
        self.focus = Pane::Editor;
        self.complain(diagnostic.message);
    }

    pub fn next_error(&mut self) {
        self.compile_now();
        let (build, key, (row, column)) = (&self.build, self.document().key(), self.document().cursor());
        let is_passed = |diagnostic: &Diagnostic| {
            let position = build.sources.position(diagnostic.span);
            build.sources[diagnostic.span.file].path() == key
                && (position.line as usize, position.column as usize) <= (row + 1, column + 1)
        };
        match build.diagnostics.len() {
            0 => self.tell("there are no errors"),
            count => {
                self.show_diagnostic(build.diagnostics.iter().rposition(is_passed).map_or(0, |last| (last + 1) % count))
            }
        }
    }

    pub fn pin_dialect(&mut self) {
        let Some(choice) = self.build.choice.clone().filter(|choice| choice.guessed) else {
            return self.tell("the dialect is stated already");
        };
        self.current = 0;
        self.change(|document| document.replace(&format!("{}\n{}", choice.target.dialect.pin(), document.text())));
    }
}
