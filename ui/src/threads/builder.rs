//! Compiles in the background, so that typing never waits.

use std::sync::mpsc::{self, Sender};
use std::thread;

use compiler::{Source, Target};
use debugger::Project;

use super::Event;

pub struct Builder(Sender<(u64, Source, &'static Target)>);

impl Builder {
    pub fn spawn(project: Project, events: Sender<Event>) -> Builder {
        let (requests, inbox) = mpsc::channel();
        thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (revision, source, target) = inbox.try_iter().last().unwrap_or(first);
                _ = events.send(Event::Compiled(revision, Box::new(project.compile(source, target))));
            }
        });
        Builder(requests)
    }

    /// A request that is still waiting is dropped for this one.
    pub fn request(&self, revision: u64, source: Source, target: &'static Target) {
        _ = self.0.send((revision, source, target));
    }
}
