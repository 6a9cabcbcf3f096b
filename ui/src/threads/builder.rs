//! Compiles in the background, so that typing never waits.

use std::sync::mpsc::{self, Sender};
use std::thread;

use compiler::{Source, Target};
use debugger::Project;

use super::Event;

pub struct Builder(Sender<(u64, Project, Source, &'static Target)>);

impl Builder {
    pub fn spawn(events: Sender<Event>) -> Builder {
        let (requests, inbox) = mpsc::channel::<(u64, Project, Source, &'static Target)>();
        thread::spawn(move || {
            while let Ok(first) = inbox.recv() {
                let (revision, project, source, target) = inbox.try_iter().last().unwrap_or(first);
                _ = events.send(Event::Compiled(revision, Box::new(project.compile(source, target))));
            }
        });
        Builder(requests)
    }

    /// A request that is still waiting is dropped for this one.
    pub fn request(&self, revision: u64, project: Project, source: Source, target: &'static Target) {
        _ = self.0.send((revision, project, source, target));
    }
}
