//! Opening, saving, and following the disk.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use compiler::Source;
use compiler::text::{self, Style};
use debugger::{Opened, Project};

use super::{App, Build};
use crate::document::Document;
use crate::overlay::Overlay;
use crate::panes::Pane;
use crate::sheet::Action;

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
    let source = document.source();
    let mut build = Build::default();
    // A faulty comment is to be mended in the editor, so it must not keep the file from opening.
    let choice = project.choose(&source).or_else(|fault| {
        build.comment_fault = Some(fault);
        project.choose(&Source::new(source.path(), &source.text().to_ascii_lowercase().replace("retroide:", "")))
    })?;
    build.take(project.compile(source, choice.target));
    build.choice = Some(choice);
    Ok((document, build))
}

impl App {
    /// Makes `document` the program, in place of all that was open.
    pub(super) fn adopt(&mut self, document: Document, build: Build) {
        self.watcher.watch(&document.path);
        (self.documents, self.current, self.focus) = (vec![document], 0, Pane::Editor);
        self.viewports.clear();
        self.session.reset();
        _ = (self.session.execute("delete"), self.session.execute("undisplay"));
        self.begin_build(build);
    }

    fn open(&mut self, opened: Result<(Document, Build), String>) {
        if let Some((document, build)) = self.attempt(opened) {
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

    /// Goes round the files that the program is made of.
    pub fn next_document(&mut self) {
        let sources: Vec<Source> =
            self.build.sources.iter().map(|(_, source)| source.clone()).filter(|s| !s.is_built_in()).collect();
        match sources.iter().position(|source| source.path() == self.document().key()) {
            _ if sources.len() < 2 => self.tell("the program has no other file"),
            at => _ = self.show_source(&sources[at.map_or(0, |at| (at + 1) % sources.len())]),
        }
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
                Err(_) => app.when_saved(move |app| app.open(read(&app.project, &path))),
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
        let item = |&(name, text): &'static (&str, &str)| {
            let open =
                move |app: &mut App| app.when_saved(move |app| app.open(from_text(&app.project, name.into(), text)));
            // Each example says what it is in the comment on its second line.
            let about = text.lines().nth(1).unwrap_or_default().trim_matches(|c: char| "(*){} ".contains(c));
            (name.to_owned(), about.to_owned(), Rc::new(open) as Action)
        };
        self.overlay = Some(Overlay::picker(
            "Start from an example (Esc for an empty file)",
            self.examples.iter().map(item).collect(),
            None,
        ));
    }

    /// Does `then` once no edit is at stake.
    pub fn when_saved(&mut self, then: impl Fn(&mut App) + 'static) {
        self.ask_to_save(Rc::new(then));
    }

    fn ask_to_save(&mut self, then: Action) {
        let Some(unsaved) = self.documents.iter().position(Document::is_modified) else { return then(self) };
        self.current = unsaved;
        let after = then.clone();
        let save = move |app: &mut App| {
            if app.save() {
                app.ask_to_save(after.clone());
            }
        };
        self.confirm(
            format!("{} has unsaved changes.", self.document().name()),
            vec![("Save", Rc::new(save)), ("Discard", then)],
        );
    }

    /// Tells whether the file was saved. It asks first if another program has written it.
    pub fn save(&mut self) -> bool {
        let document = self.document();
        if document.is_image {
            self.tell("an image has no text to save");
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
            if self.current != 0 {
                self.rebuild();
            }
        }
        is_written
    }

    pub fn save_as(&mut self) {
        self.prompt("Save as", &self.document().key(), |app, path| {
            if app.document().key() != path && !app.document().is_image {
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
