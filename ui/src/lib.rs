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
mod link;
mod overlay;
mod palette;
mod panes;
mod preferences;
mod sheet;
mod store;
mod threads;

use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::Instant;

use debugger::{Project, Settings};

use app::App;
use link::Request;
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
    std::thread::spawn(highlight::warm_up);
    let (events, inbox) = mpsc::channel();
    let mut app = App::new(launch, &events)?;
    let served = serve(&mut app, &events, &inbox);
    let closed = app.close();
    served.map_err(|error| format!("cannot use the terminal: {error}")).and(closed)
}

fn serve(app: &mut App, events: &Sender<Event>, inbox: &Receiver<Event>) -> std::io::Result<()> {
    let mut runner = Runner::spawn(events.clone());
    let mut terminal = link::Terminal::open(app.preferences.mouse)?;
    threads::listen(events)?;
    // Whether the frame answers the user, rather than only showing that the machine has run on.
    let (mut is_urgent, mut is_due) = (true, true);
    while !app.is_done {
        let (is_moving, was_waiting, deadline) = (app.session.is_moving(), app.session.is_waiting(), app.deadline());
        let budget = if is_urgent || !is_moving { Some(usize::MAX) } else { terminal.flow.allowance() };
        let mut frame = budget.filter(|_| is_due).map(|budget| (terminal.frame(), budget));
        frame.iter_mut().for_each(|(frame, _)| draw::draw(frame, app));
        // The machine runs on while the frame is on its way.
        runner.lend(&mut app.session, app.at_full_speed);
        let shown = frame.map_or(Ok(()), |(frame, budget)| terminal.show(frame, budget, is_moving));
        let first = match deadline {
            _ if shown.is_err() => Event::Hangup,
            Some(time) => inbox.recv_timeout(time.saturating_duration_since(Instant::now())).unwrap_or(Event::Timer),
            None => inbox.recv().unwrap_or(Event::Hangup),
        };
        runner.reclaim(&mut app.session);
        (is_urgent, is_due) = (app.session.is_waiting() && !was_waiting, false);
        for event in [first].into_iter().chain(inbox.try_iter().take(256)) {
            is_due |= !matches!(event, Event::Link(Request::Answer));
            is_urgent |= !matches!(event, Event::Link(Request::Answer) | Event::Machine);
            app.update(event);
        }
        app.keep();
        app.requests.drain(..).try_for_each(|request| terminal.obey(request))?;
    }
    Ok(())
}
