//! Notices changes on disk.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Sender};
use std::thread;
use std::time::Duration;

use notify::{Config, EventKindMask, RecommendedWatcher, RecursiveMode, Watcher as _};

use super::Event;

/// One save is several events, and may leave the file empty in between.
const SETTLING_TIME: Duration = Duration::from_millis(40);

pub struct Watcher {
    /// `None` if the system has no watches to spare. Saving still compares with the disk.
    inner: Option<RecommendedWatcher>,
    folders: HashSet<PathBuf>,
}

impl Watcher {
    pub fn spawn(events: Sender<Event>) -> Watcher {
        let (changes, inbox) = mpsc::channel();
        thread::spawn(move || {
            while inbox.recv().is_ok() {
                thread::sleep(SETTLING_TIME);
                inbox.try_iter().for_each(drop);
                _ = events.send(Event::Disk);
            }
        });
        // Without the mask, reading a file would itself be an event.
        let config = Config::default().with_event_kinds(EventKindMask::CORE);
        Watcher { inner: RecommendedWatcher::new(changes, config).ok(), folders: HashSet::new() }
    }

    /// Watches the file's folder, since a watch on a file is lost when another is renamed over it.
    pub fn watch(&mut self, file: &Path) {
        let real = file.canonicalize().or_else(|_| std::path::absolute(file)).unwrap_or_default();
        if let (Some(inner), Some(folder)) = (&mut self.inner, real.parent())
            && self.folders.insert(folder.to_owned())
        {
            _ = inner.watch(folder, RecursiveMode::NonRecursive);
        }
    }
}
