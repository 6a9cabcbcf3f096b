//! What outlives the process: unsaved texts, breakpoints, watches and the layout.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::mpsc::Sender;
use std::time::SystemTime;

use super::App;
use crate::panes::Pane;
use crate::store::{self, Recovery, VERSION, Workspace};
use crate::threads::{Event, Keeper};

pub struct Keeping {
    keeper: Keeper,
    instance: String,
    /// The revision of each document that has a recovery file.
    copies: HashMap<PathBuf, u64>,
    /// As it is on disk; `None` if that file could not be understood, and is not ours to replace.
    workspace: Option<Workspace>,
}

impl Keeping {
    pub fn new(events: Sender<Event>) -> Keeping {
        let instance =
            format!("{}-{}", std::process::id(), SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_secs());
        Keeping { keeper: Keeper::spawn(events), instance, copies: HashMap::new(), workspace: None }
    }
}

impl App {
    /// Called after every batch of events.
    pub fn keep(&mut self) {
        let Keeping { keeper, instance, copies, workspace } = &mut self.keeping;
        let modified: Vec<_> = self.documents.iter().filter(|document| document.is_modified()).collect();
        for (path, _) in copies.extract_if(|path, _| modified.iter().all(|document| document.path != *path)) {
            keeper.remove(Recovery::place(&path, instance));
        }
        for document in modified {
            if copies.insert(document.path.clone(), document.revision) != Some(document.revision) {
                let path = store::real(&document.path).to_string_lossy().into_owned();
                keeper.write(
                    Recovery::place(&document.path, instance),
                    Recovery { version: VERSION, path, text: document.text() },
                );
            }
        }
        // A move of the cursor alone is not worth a write.
        let cursor = workspace.as_ref().map(|workspace| workspace.cursor);
        self.keep_workspace(cursor.unwrap_or_default());
    }

    fn folder(&self) -> &Path {
        self.documents[0].path.parent().unwrap_or(Path::new(""))
    }

    fn workspace(&self, cursor: crate::document::Cursor) -> Workspace {
        let text_of = |path: &str, line: u32| match self.documents.iter().find(|document| document.key() == path) {
            Some(document) => document.lines().get((line as usize).checked_sub(1)?).cloned(),
            None => self.build.sources.iter().find(|(_, source)| source.path() == path)?.1.line(line).map(String::from),
        };
        let debugger = self.session.save(self.folder(), text_of);
        Workspace { version: VERSION, cursor, tab: self.tab.name(), sizes: self.sizes, debugger }
    }

    pub(super) fn keep_workspace(&mut self, cursor: crate::document::Cursor) {
        let now = self.workspace(cursor);
        if let Some(kept) = self.keeping.workspace.as_mut().filter(|kept| **kept != now) {
            kept.clone_from(&now);
            self.keeping.keeper.write(Workspace::place(&self.documents[0].path), now);
        }
    }

    /// Sets things as they were when this program was last left.
    pub(super) fn restore_workspace(&mut self) {
        let loaded =
            self.left.remove(&self.documents[0].path).map_or_else(|| Workspace::load(&self.documents[0].path), Ok);
        let found = self.attempt(loaded);
        let Workspace { cursor, tab, sizes, debugger, .. } = found.clone().unwrap_or_default();
        let sources: Vec<_> = self.build.sources.iter().map(|(_, source)| source.clone()).collect();
        let folder = self.folder().to_owned();
        self.session.reinstate(debugger, &folder, &sources);
        let tab = Pane::ALL.iter().copied().find(|pane| pane.name() == tab && self.build.diagnostics.is_empty());
        (self.tab, self.sizes) = (tab.unwrap_or(Pane::Compile), sizes);
        self.documents[0].jump(cursor, false);
        self.keeping.workspace = found.map(|_| self.workspace(cursor));
    }

    /// Before another program takes its place. The keeper may not have written it when it is next wanted.
    pub(super) fn leave_workspace(&mut self) {
        self.keep_workspace(self.documents[0].cursor());
        self.left.extend(self.keeping.workspace.take().map(|workspace| (self.documents[0].path.clone(), workspace)));
    }

    /// Offers, one by one, the texts of files in this folder that a process left unsaved.
    pub(super) fn offer_recovery(&mut self, mut orphans: Vec<(PathBuf, Recovery)>) {
        let here = store::real(&self.documents[0].path);
        let folder = store::real(&self.folder().join("."));
        orphans.retain(|(_, own)| Path::new(&own.path) == here || Path::new(&own.path).parent() == Some(&folder));
        orphans.sort_by_key(|(_, own)| Path::new(&own.path) != here);
        let Some((file, Recovery { path, text, .. })) = orphans.into_iter().next() else { return };
        let name = Path::new(&path).file_name().unwrap_or_default().to_owned();
        let path = if Path::new(&path) == here { self.documents[0].path.clone() } else { self.folder().join(&name) };
        let discard = Rc::new(move |app: &mut App| {
            _ = std::fs::remove_file(&file);
            app.offer_recovery(Recovery::orphans().into_iter().filter(|orphan| orphan.0 != file).collect());
        });
        let then = discard.clone();
        let recover = move |app: &mut App| {
            if app.open(&path) {
                app.change(|document| document.replace(&text));
                // The old copy goes only when there is a new one.
                let copy = Recovery {
                    version: VERSION,
                    path: store::real(&path).to_string_lossy().into(),
                    text: text.clone(),
                };
                let place = Recovery::place(&path, &app.keeping.instance).unwrap_or_default();
                if let Ok(_lock) = store::write(&place, &toml::to_string(&copy).unwrap_or_default()) {
                    app.keeping.copies.insert(path.clone(), 0);
                    then(app);
                }
                app.tell("recovered; F2 saves it, and Ctrl-Z goes back to the file on disk");
            }
        };
        let question = format!("There is unsaved text of {} from a retroide that was cut off.", name.display());
        self.confirm(question, vec![("Recover", Rc::new(recover)), ("Discard", discard)]);
    }

    /// On every way out. What is still unsaved keeps its recovery file.
    pub fn close(&mut self) -> Result<(), String> {
        self.keep();
        self.leave_workspace();
        self.keeping.keeper.finish();
        self.project.write_media(&self.session)
    }
}
