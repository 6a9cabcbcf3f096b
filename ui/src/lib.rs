//! The terminal interface. Knows no particular machine: the panes draw from its description.
//!
//! There is one state, [`app::App`]. Events from the threads go through `App::update`, and
//! [`draw::draw`] shows the result. Nothing is drawn, and nothing wakes, unless something happened.

mod app;
mod commands;
mod document;
mod draw;
mod field;
mod highlight;
mod layout;
mod overlay;
mod palette;
mod panes;
mod sheet;
mod terminal;
mod threads;

use std::path::PathBuf;
use std::sync::mpsc;

use debugger::{Project, Settings};

use app::App;
use threads::{Event, Runner};

/// What the IDE is started with.
#[non_exhaustive]
pub struct Launch {
    pub project: Project,
    pub settings: Settings,
    pub path: Option<PathBuf>,
    pub theme: Option<String>,
    /// The programs that the chooser offers: a file name and a text.
    pub examples: &'static [(&'static str, &'static str)],
}

impl Launch {
    pub fn new(project: Project, settings: Settings) -> Launch {
        Launch { project, settings, path: None, theme: None, examples: &[] }
    }
}

/// Runs the IDE until the user leaves it.
pub fn run(launch: Launch) -> Result<(), String> {
    let (events, inbox) = mpsc::channel();
    let mut app = App::new(launch, &events)?;
    let mut runner = Runner::spawn(events.clone());
    let fail = |error: std::io::Error| format!("cannot use the terminal: {error}");
    let mut terminal = terminal::Terminal::open().map_err(fail)?;
    threads::listen(&events).map_err(fail)?;
    while !app.is_done {
        // The machine runs on while the frame is on its way down a slow link.
        terminal
            .draw(|frame| {
                draw::draw(frame, &mut app);
                runner.lend(&mut app.session, app.at_full_speed);
            })
            .map_err(fail)?;
        let first = inbox.recv().unwrap_or(Event::Hangup);
        runner.reclaim(&mut app.session);
        for event in [first].into_iter().chain(inbox.try_iter().take(256)) {
            app.update(event);
        }
    }
    app.project.write_media(&app.session)
}
