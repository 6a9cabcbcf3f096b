//! Opening, saving, and following the disk.

use std::collections::BTreeSet;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use compiler::text::{self, Style};
use compiler::{DIALECTS, Source};
use debugger::{Opened, Project};

use super::{App, Build};
use crate::document::Document;
use crate::overlay::Overlay;
use crate::panes::Pane;
use crate::sheet::Action;
use crate::store;

/// The file at `path` and its first build. A file that does not exist starts empty.
pub fn read(project: &Project, path: &Path) -> Result<(Document, Build), String> {
    if project.files.read(path).is_err_and(|error| error.kind() == std::io::ErrorKind::NotFound)
        && !project.is_image(path)
    {
        return from_text(project, path.into(), "");
    }
    match project.open(path)? {
        Opened::Source(source, style) => with_build(project, Document::new(path.into(), source.text(), style, true)),
        Opened::Image(program) => {
            let mut document = Document::new(path.into(), "", Style::default(), false);
            document.is_image = true;
            let mut build = Build::default();
            build.program = Some(Arc::from(program));
            Ok((document, build))
        }
        _ => Err(format!("{} cannot be edited", path.display())),
    }
}

/// A text that is in no file yet.
pub fn from_text(project: &Project, path: PathBuf, text: &str) -> Result<(Document, Build), String> {
    with_build(project, Document::new(path, text, Style::default(), false))
}

fn with_build(project: &Project, document: Document) -> Result<(Document, Build), String> {
    first_build(project, &document).map(|build| (document, build))
}

fn first_build(project: &Project, document: &Document) -> Result<Build, String> {
    let source = document.source();
    let mut build = Build::default();
    // A faulty comment is to be mended in the editor, so it must not keep the file from opening.
    let choice = project.choose(&source).or_else(|fault| {
        build.comment_fault = Some(fault);
        project.choose(&Source::new(source.path(), &source.text().to_ascii_lowercase().replace("retroide:", "")))
    })?;
    build.take(project.compile(source, choice.target));
    build.choice = Some(choice);
    Ok(build)
}

impl App {
    /// Makes `document` the program. The other files stay open.
    pub(super) fn adopt(&mut self, document: Document, build: Build) {
        if !self.documents.is_empty() {
            self.leave_workspace();
        }
        self.watcher.watch(&document.path);
        self.documents.retain(|other| other.path != document.path && (other.on_disk.is_some() || other.is_modified()));
        self.documents.insert(0, document);
        (self.current, self.focus) = (0, Pane::Editor);
        self.viewports.clear();
        self.session.reset();
        self.begin_build(build);
        self.restore_workspace();
    }

    /// Brings a file into the editor. Tells whether it could.
    pub(super) fn open(&mut self, path: &Path) -> bool {
        let real = store::real(path);
        let is_it = |other: &Path| store::real(other) == real;
        let part =
            self.build.sources.iter().map(|(_, source)| source.clone()).find(|source| is_it(Path::new(source.path())));
        if let Some(index) = self.documents.iter().position(|document| is_it(&document.path)) {
            self.switch_to(index);
        } else if let Some(source) = part {
            self.show_source(&source);
        } else {
            let Some((document, build)) = self.attempt(read(&self.project, path)) else { return false };
            self.adopt(document, build);
        }
        true
    }

    fn switch_to(&mut self, index: usize) {
        (self.current, self.focus) = (index, Pane::Editor);
        if !self.session.has_started() || self.session.is_over() {
            self.follow_document();
        } else if !self.is_part_of_program() {
            self.tell(format!("{} is still being debugged; Run > Reset turns to this file", self.documents[0].name()));
        }
    }

    pub(super) fn is_part_of_program(&self) -> bool {
        self.current == 0 || self.build.sources.iter().any(|(_, source)| source.path() == self.document().key())
    }

    /// Makes the file in the editor the program, unless it is a part of that.
    pub(super) fn follow_document(&mut self) {
        if self.is_part_of_program() || self.document().key().starts_with('<') {
            return;
        }
        self.project.edited = self.documents.iter().map(Document::source).collect();
        if let Some(build) = self.attempt(first_build(&self.project, self.document())) {
            let document = self.documents.remove(self.current);
            self.adopt(document, build);
        }
    }

    /// Brings one of the program's files into the editor. Tells whether it could.
    pub(super) fn show_source(&mut self, source: &Source) -> bool {
        if self.documents[0].is_image {
            return false;
        }
        self.current =
            self.documents.iter().position(|document| document.key() == source.path()).unwrap_or_else(|| {
                let path = Path::new(source.path());
                let style = self.project.files.read_text(path).map(|(_, style)| style);
                self.watcher.watch(path);
                self.documents.push(Document::new(
                    path.into(),
                    source.text(),
                    style.clone().unwrap_or_default(),
                    style.is_ok(),
                ));
                self.documents.len() - 1
            });
        true
    }

    /// Those that are open, and the others that the program is made of.
    fn files(&self) -> Vec<PathBuf> {
        let parts = self
            .build
            .sources
            .iter()
            .filter(|(_, source)| !source.is_built_in())
            .map(|(_, source)| source.path().into());
        let open = self
            .documents
            .iter()
            .filter(|document| !document.key().starts_with('<'))
            .map(|document| document.path.clone());
        open.chain(parts).collect::<BTreeSet<_>>().into_iter().collect()
    }

    pub fn next_document(&mut self) {
        let files = self.files();
        match files.iter().position(|path| *path == self.document().path) {
            Some(_) if files.len() < 2 => self.tell("no other file is open"),
            at => _ = self.open(&files[at.map_or(0, |at| (at + 1) % files.len())]),
        }
    }

    pub fn choose_document(&mut self) {
        let item = |path: PathBuf| {
            let is_modified = self.documents.iter().any(|document| document.path == path && document.is_modified());
            let note = if is_modified { "unsaved" } else { "" };
            (path.display().to_string(), note.to_owned(), Rc::new(move |app: &mut App| _ = app.open(&path)) as Action)
        };
        self.overlay = Some(Overlay::picker("Open files", self.files().into_iter().map(item).collect(), None));
    }

    pub fn close_document(&mut self) {
        if self.documents.len() == 1 {
            return self.tell("this is the only file; Ctrl-Q quits");
        }
        self.ask_to_save(
            self.current..self.current + 1,
            Rc::new(|app| {
                let path = app.document().path.clone();
                if app.current == 0 {
                    let Some(build) = app.attempt(first_build(&app.project, &app.documents[1])) else { return };
                    let next = app.documents.remove(1);
                    app.adopt(next, build);
                }
                app.documents.retain(|document| document.path != path);
                app.current = 0;
                app.rebuild();
            }),
        );
    }

    pub fn choose_file(&mut self) {
        self.browse(self.document().path.parent().unwrap_or(Path::new("")).to_owned());
    }

    fn browse(&mut self, folder: PathBuf) {
        let names =
            self.project.files.list(&folder).unwrap_or_default().into_iter().filter(|name| !name.starts_with('.'));
        let title =
            format!("Open in {}", if folder.as_os_str().is_empty() { ".".into() } else { folder.to_string_lossy() });
        let enter = Rc::new(move |app: &mut App, name: &str| {
            let path = folder.join(name);
            match app.project.files.list(&path) {
                Ok(_) => app.browse(path),
                Err(_) => _ = app.open(&path),
            }
        });
        let item = |name: String| {
            let enter = enter.clone();
            (name.clone(), String::new(), Rc::new(move |app: &mut App| enter(app, &name)) as Action)
        };
        let items = names.chain(["../".to_owned()]).map(item).collect();
        self.overlay = Some(Overlay::picker(&title, items, Some(enter)));
    }

    pub fn choose_example(&mut self) {
        let item = |title: String, about: String, name: &'static str, text: &'static str| {
            (title, about, Rc::new(move |app: &mut App| app.start_from(name, text)) as Action)
        };
        // Each example says what it is in the comment on its second line.
        let about = |text: &str| {
            text.lines().nth(1).unwrap_or_default().trim_matches(|c: char| "(*){} ".contains(c)).to_owned()
        };
        let examples = self.examples.iter().map(|&(name, text)| item(name.into(), about(text), name, text));
        let templates = DIALECTS.iter().map(|own| {
            item(
                format!("new {}", own.name),
                format!("{}: a template to start from", own.title),
                "new.pas",
                own.template,
            )
        });
        self.overlay =
            Some(Overlay::picker("Start from (Esc for an empty file)", examples.chain(templates).collect(), None));
    }

    /// Opens `text` under `name` or, if a file has that, under `name` with a number.
    fn start_from(&mut self, name: &str, text: &str) {
        let names = [name.to_owned()].into_iter().chain((2..).map(|n| name.replace('.', &format!("{n}."))));
        let is_free = |path: &PathBuf| !path.exists() && self.documents.iter().all(|document| document.path != *path);
        let path = names.map(PathBuf::from).find(is_free).unwrap_or_default();
        if let Some((document, build)) = self.attempt(from_text(&self.project, path, text)) {
            self.adopt(document, build);
        }
    }

    pub fn quit(&mut self) {
        self.ask_to_save(
            0..self.documents.len(),
            Rc::new(|app| {
                app.documents.iter_mut().for_each(Document::mark_saved);
                app.is_done = true;
            }),
        );
    }

    /// Does `then` once the user has saved or given up the edits of these documents.
    fn ask_to_save(&mut self, mut documents: Range<usize>, then: Action) {
        let Some(unsaved) = documents.find(|&index| self.documents[index].is_modified()) else { return then(self) };
        self.current = unsaved;
        let go_on = Rc::new(move |app: &mut App| app.ask_to_save(documents.clone(), then.clone()));
        let after = go_on.clone();
        let save = move |app: &mut App| {
            if app.save() {
                after(app);
            }
        };
        let question = format!("{} has unsaved changes.", self.document().name());
        self.confirm(question, vec![("Save", Rc::new(save)), ("Discard", go_on)]);
    }

    /// Tells whether the file was saved. It asks first if another program has written it.
    pub fn save(&mut self) -> bool {
        let document = self.document();
        if document.is_read_only() {
            self.tell("there is no text of your own here to save");
            return false;
        }
        let found = self.project.files.read_text(&document.path).ok().map(|(text, _)| text);
        let exists = self.project.files.read(&document.path).is_ok();
        if exists && (found != document.on_disk || found.is_none()) {
            let question = format!("{} on disk is not the file that was opened.", document.name());
            self.confirm(question, vec![("Overwrite", Rc::new(|app| _ = app.write()))]);
            return false;
        }
        self.write()
    }

    fn write(&mut self) -> bool {
        let document = self.document();
        let bytes = text::encode(&document.text(), &document.style)
            .map_err(|error| format!("cannot save {}: {error}", document.name()));
        let written = bytes.and_then(|bytes| self.project.files.write_bytes(&document.path, &bytes));
        let is_written = self.attempt(written).is_some();
        if is_written {
            self.document_mut().mark_saved();
            self.tell(format!("saved {}", self.document().key()));
        }
        is_written
    }

    pub fn save_as(&mut self) {
        self.prompt("Save as", &self.document().key(), |app, path| {
            if app.document().key() != path && !app.document().is_image {
                if app.documents.iter().any(|other| other.key() == path) {
                    return app.complain(format!("{path} is open already"));
                }
                let old = app.document().key();
                app.session.rename_file(&old, path);
                let document = app.document_mut();
                (document.path, document.on_disk) = (path.into(), None);
                app.watcher.watch(Path::new(path));
                app.rebuild();
            }
            app.save();
        });
    }

    pub fn write_image(&mut self) {
        let Some(program) = self.fresh_program() else { return };
        let usual = self.documents[0].path.with_extension(program.target.formats[0].extension);
        self.prompt("Write the image to", &usual.to_string_lossy(), move |app, path| {
            let written = app.project.write_image(&program, Path::new(path));
            if app.attempt(written).is_some() {
                app.tell(format!("wrote {} bytes of code to {path}", program.image.size()));
            }
        });
    }

    /// Reloads what another program has written, asking first where that would lose edits.
    pub(super) fn check_disk(&mut self) {
        for index in 0..self.documents.len() {
            let document = &self.documents[index];
            let Ok((text, style)) = self.project.files.read_text(&document.path) else { continue };
            if document.is_image || document.on_disk.as_ref() == Some(&text) {
                continue;
            }
            let (name, is_modified, seen) = (document.name(), document.is_modified(), text.clone());
            let reload = move |app: &mut App| {
                let shown = std::mem::replace(&mut app.current, index);
                app.change(|document| document.replace(&text));
                app.document_mut().mark_saved();
                app.document_mut().style = style.clone();
                app.tell(format!("reloaded {}", app.document().name()));
                app.current = shown;
                app.rebuild();
            };
            if is_modified {
                let keep = move |app: &mut App| app.documents[index].on_disk = Some(seen.clone());
                let question = format!("{name} has changed on disk, and you have unsaved edits.");
                self.confirm(question, vec![("Keep mine", Rc::new(keep)), ("Reload", Rc::new(reload))]);
            } else {
                reload(self);
            }
        }
    }
}
