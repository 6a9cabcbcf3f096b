//! Writes the files of `store`, a moment after they change. A stalled link does not hold it up.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use super::Event;
use crate::store;

const DELAY: Duration = Duration::from_millis(600);

/// A file, and what makes its text; `None` removes it.
type Change = (PathBuf, Option<Box<dyn FnOnce() -> String + Send>>);

pub struct Keeper(Option<(Sender<Change>, JoinHandle<()>)>);

impl Keeper {
    pub fn spawn(events: Sender<Event>) -> Keeper {
        let (changes, inbox) = mpsc::channel::<Change>();
        let thread = thread::spawn(move || {
            let (mut locks, mut has_complained) = (HashMap::new(), false);
            while let Ok(first) = inbox.recv() {
                let due = Instant::now() + DELAY;
                let more = std::iter::from_fn(|| inbox.recv_timeout(due.checked_duration_since(Instant::now())?).ok());
                for (path, text) in [first].into_iter().chain(more).collect::<HashMap<_, _>>() {
                    match text.map(|text| store::write(&path, &text())) {
                        None => _ = (std::fs::remove_file(&path), locks.remove(&path)),
                        Some(Ok(lock)) => _ = locks.insert(path, lock),
                        Some(Err(_)) if std::mem::replace(&mut has_complained, true) => {}
                        Some(Err(error)) => {
                            _ = events.send(Event::NotKept(format!(
                                "no recovery copy is kept: {error}, in {}",
                                path.display()
                            )))
                        }
                    }
                }
            }
        });
        Keeper(Some((changes, thread)))
    }

    pub fn write(&self, path: Option<PathBuf>, value: impl serde::Serialize + Send + 'static) {
        self.send(
            path.map(|path| -> Change { (path, Some(Box::new(move || toml::to_string(&value).unwrap_or_default()))) }),
        );
    }

    pub fn remove(&self, path: Option<PathBuf>) {
        self.send(path.map(|path| (path, None)));
    }

    fn send(&self, change: Option<Change>) {
        _ = self.0.as_ref().zip(change).map(|((changes, _), change)| changes.send(change));
    }

    /// Writes at once what is waiting.
    pub fn finish(&mut self) {
        if let Some((changes, thread)) = self.0.take() {
            drop(changes);
            _ = thread.join();
        }
    }
}
