//! The state of the IDE, and what events do to it.

mod building;
mod debugging;
mod dialogs;
mod editing;
mod files;
mod input;
mod keeping;
mod names;
mod searching;

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::Instant;

use compiler::{DIALECTS, Program};
use debugger::{Machine, Project, Session};
use ratatui::layout::Rect;

use crate::Launch;
use crate::document::{Cursor, Document};
use crate::field::Field;
use crate::layout::{Border, Layout, Sizes};
use crate::link::Request;
use crate::overlay::Overlay;
use crate::palette::Palette;
use crate::panes::Pane;
use crate::preferences::Preferences;
use crate::sheet::{Action, Viewport};
use crate::store::{Recovery, Workspace};
use crate::threads::{Builder, Event, Loan, Watcher};
pub use building::Build;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Plain,
    /// A command that the user gave.
    Echo,
    Bad,
}

pub struct App {
    pub project: Project,
    examples: &'static [(&'static str, &'static str)],
    builder: Builder,
    watcher: Watcher,
    pub is_done: bool,
    pub preferences: Preferences,
    keeping: keeping::Keeping,
    /// The workspaces of the programs that were open earlier.
    left: HashMap<PathBuf, Workspace>,
    /// For the event loop to pass on to the terminal.
    pub requests: Vec<Request>,

    /// The program's main file comes first.
    pub documents: Vec<Document>,
    /// The one in the editor.
    pub current: usize,
    pub clipboard: String,
    search: String,
    /// Whether the cursor drags the selection after it, as with Shift.
    pub is_marking: bool,
    /// The places that the cursor has leapt from.
    trail: Vec<(PathBuf, Cursor)>,
    /// When the cursor will have rested for long enough to tell what it is on.
    rests_at: Option<Instant>,
    pub insight: names::Insight,
    pub build: Build,

    pub session: Loan,
    pub at_full_speed: bool,
    pub analyser: crate::panes::waves::Analyser,
    /// Whether the gutter tells of each line's time and hits.
    pub shows_profile: bool,
    /// The expressions whose parts the watch pane shows.
    pub expanded: std::collections::HashSet<String>,
    /// The machine and the watch pane's values as the last move found them.
    pub before: (Box<dyn Machine>, HashMap<String, String>),
    /// Whether a move has begun whose end has not been shown.
    awaits_stop: bool,
    /// Whether that move has been handed to the runner.
    has_set_off: bool,
    pub command: Field,
    /// The commands given so far, and the one that the arrow keys have gone back to.
    history: (Vec<String>, usize),
    pub transcript: Vec<(Tone, String)>,

    pub palette: Palette,
    pub focus: Pane,
    /// The pane that is in front among the tabs.
    pub tab: Pane,
    pub is_zoomed: bool,
    pub sizes: Sizes,
    /// The border that the mouse is holding.
    dragged: Option<Border>,
    /// Whether the machine's screen has the place of the other side panes, where both do not fit.
    pub shows_screen: bool,
    pub overlay: Option<Overlay>,
    /// Shown in the status line until the next key.
    pub notice: Option<(Tone, String)>,
    pub viewports: HashMap<Pane, Viewport>,
    /// Where things were last drawn, and what a click on them does.
    pub layout: Layout,
    pub hotspots: Vec<(Rect, Action)>,
}

impl App {
    pub fn new(launch: Launch, events: &Sender<Event>) -> Result<App, String> {
        let Launch { project, settings, path, theme, examples } = launch;
        // Faulty settings must not keep the editor in which to mend them from opening.
        let mut faults = Vec::new();
        let preferences = Preferences::load(&*project.files).map_err(|fault| faults.push(fault)).unwrap_or_default();
        let palette = match &theme {
            Some(name) => Palette::named(name)?,
            None => Palette::named(&preferences.theme).or_else(|fault| {
                faults.push(fault);
                Palette::named(&Preferences::default().theme)
            })?,
        };
        let (document, build) = match &path {
            Some(path) => files::read(&project, path)?,
            None => files::from_text(&project, "noname.pas".into(), "")?,
        };
        let target = build.choice.as_ref().map_or(DIALECTS[0].targets[0], |choice| choice.target);
        let blank = || Arc::new(Program::from_image(Default::default(), target));
        let session = Session::new(build.program.clone().unwrap_or_else(blank), settings)?;
        let mut app = App {
            builder: Builder::spawn(events.clone()),
            watcher: Watcher::spawn(events.clone()),
            project,
            examples,
            is_done: false,
            preferences,
            keeping: keeping::Keeping::new(events.clone()),
            left: HashMap::new(),
            requests: Vec::new(),
            documents: Vec::new(),
            current: 0,
            clipboard: String::new(),
            search: String::new(),
            is_marking: false,
            trail: Vec::new(),
            rests_at: None,
            insight: Default::default(),
            build: Build::default(),
            before: (session.machine().snapshot(), HashMap::new()),
            session: Loan::new(session),
            at_full_speed: false,
            analyser: Default::default(),
            shows_profile: false,
            expanded: Default::default(),
            awaits_stop: false,
            has_set_off: false,
            command: Field::new(""),
            history: (Vec::new(), 0),
            transcript: Vec::new(),
            palette,
            focus: Pane::Editor,
            tab: Pane::Compile,
            is_zoomed: false,
            sizes: Sizes::default(),
            dragged: None,
            shows_screen: false,
            overlay: None,
            notice: None,
            viewports: HashMap::new(),
            layout: Layout::default(),
            hotspots: Vec::new(),
        };
        app.adopt(document, build);
        if path.is_none() {
            app.choose_example();
        }
        app.offer_recovery(Recovery::orphans());
        faults.into_iter().for_each(|fault| app.complain(fault));
        Ok(app)
    }

    pub fn update(&mut self, event: Event) {
        match event {
            Event::Terminal(event) => self.terminal_event(event),
            Event::Compiled(revision, compilation) => self.compiled(revision, *compilation),
            Event::Disk => self.check_disk(),
            Event::Hangup => self.is_done = true,
            Event::Link(request) => self.requests.push(request),
            Event::NotKept(reason) => self.complain(reason),
            Event::Timer => {
                self.show_held_build();
                self.rest();
            }
            Event::Machine => {}
        }
        self.follow_session();
    }

    /// When there will be something to do without an event.
    pub fn deadline(&self) -> Option<Instant> {
        self.rests_at
    }

    pub fn document(&self) -> &Document {
        &self.documents[self.current]
    }

    pub fn document_mut(&mut self) -> &mut Document {
        &mut self.documents[self.current]
    }

    pub fn viewport(&mut self, pane: Pane) -> &mut Viewport {
        self.viewports.entry(pane).or_default()
    }

    pub fn tell(&mut self, text: impl Into<String>) {
        self.notice = Some((Tone::Plain, text.into()));
    }

    pub fn complain(&mut self, reason: impl Into<String>) {
        self.notice = Some((Tone::Bad, reason.into()));
    }

    /// Shows the error, if there is one. Gives the value if there is not.
    pub fn attempt<T>(&mut self, outcome: Result<T, String>) -> Option<T> {
        outcome.map_err(|reason| self.complain(reason)).ok()
    }

    pub fn focus(&mut self, pane: Pane) {
        if !pane.applies(self) {
            return self.tell(format!("this machine has no use for the {} pane", pane.name()));
        }
        self.focus = pane;
        self.reveal(pane);
    }

    /// Brings `pane` to the front if it is among the tabs.
    fn reveal(&mut self, pane: Pane) {
        if !pane.is_tab() {
            self.shows_screen = pane == Pane::Screen;
        }
        if self.layout.tabs.contains(&pane) || (self.layout.panes.is_empty() || !self.shows_machine()) && pane.is_tab()
        {
            self.tab = pane;
        }
    }

    /// Whether the registers and the memory are beside the editor. Until there is a run to look at,
    /// the text has the whole width, and can be scrolled by the terminal itself.
    pub fn shows_machine(&self) -> bool {
        let is_history = self.session.is_over() && self.build.is_stale();
        self.session.has_started() && !is_history
            || self.document().is_image
            || self.focus != Pane::Editor && !self.focus.is_tab()
    }

    /// Through the tabs first, since they are the ones out of sight.
    pub fn next_pane(&mut self) {
        let order = self.layout.order.clone();
        let next = order.iter().position(|&pane| pane == self.focus).map_or(0, |at| (at + 1) % order.len());
        self.focus(order.get(next).copied().unwrap_or(Pane::Editor));
    }

    pub fn set_theme(&mut self, name: &str) {
        if let Some(palette) = self.attempt(Palette::named(name)) {
            self.palette = palette;
            self.documents.iter_mut().for_each(|document| document.colours.forget_from(0));
        }
    }
}
