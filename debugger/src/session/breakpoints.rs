//! Breakpoints. They keep what was asked for beside what it came to, and so survive a rebuild.

use compiler::FileId;
use compiler::debug::{Query, Radix, Role, Site};

use super::watch::Watch;
use super::{BREAK, Reason, Session};

/// What the user asked to stop at.
#[derive(Clone, Debug)]
pub(crate) enum Place {
    /// The path is the source's own, and the line moves as the text is edited.
    Line {
        path: String,
        line: u32,
    },
    Routine(String),
    Address(u16),
    Interrupt(Option<&'static str>),
    /// With the routine in whose scope the expression stands.
    Watch {
        text: String,
        routine: Option<String>,
        reads: bool,
    },
}

#[derive(Clone)]
pub struct Breakpoint {
    number: u32,
    pub(crate) enabled: bool,
    pub(super) place: Place,
    pub(super) condition: Option<String>,
    pub(super) hits: u64,
    /// What to print, if it is a log point and never stops.
    pub(super) logs: Vec<String>,
    /// What it comes to in this build: statements, each with the condition in its scope.
    statements: Vec<(usize, Option<Query>)>,
    pub(super) watch: Option<Watch>,
}

impl Breakpoint {
    pub fn number(&self) -> u32 {
        self.number
    }

    pub fn is_enabled(&self) -> bool {
        self.enabled
    }
}

impl Session {
    pub fn breakpoints(&self) -> &[Breakpoint] {
        &self.breakpoints
    }

    /// The lines of the file at `path` that have a breakpoint, and whether it is enabled.
    pub fn breakpoint_lines(&self, path: &str) -> Vec<(u32, bool)> {
        let line = |breakpoint: &Breakpoint| match &breakpoint.place {
            Place::Line { path: own, line } => (own == path).then_some(*line),
            _ => {
                let statement = &self.debug().statements[breakpoint.statements.first()?.0];
                (self.debug().sources[statement.file].path() == path).then_some(statement.line)
            }
        };
        self.breakpoints.iter().filter_map(|breakpoint| Some((line(breakpoint)?, breakpoint.enabled))).collect()
    }

    /// The statements at which control enters `line` or, if it has no code, the next that has.
    pub fn statements_at(&self, file: FileId, line: u32) -> Vec<usize> {
        let entries =
            || self.debug().statements.iter().enumerate().filter(|(_, s)| s.file == file && s.role == Role::Line);
        let first = entries().map(|(_, s)| s.line).filter(|&own| own >= line).min();
        entries().filter(|(_, s)| Some(s.line) == first).map(|(index, _)| index).collect()
    }

    pub fn file(&self, path: &str) -> Option<FileId> {
        self.debug().sources.iter().find(|(_, source)| source.path() == path).map(|(file, _)| file)
    }

    /// The statements that `place` means. An address means one only if it starts there.
    pub(crate) fn locate(&self, place: &Place) -> Result<Vec<usize>, String> {
        let statements = &self.debug().statements;
        let (found, lack) = match place {
            Place::Line { path, line } => {
                let found = self.file(path).map(|file| self.statements_at(file, *line));
                (found.unwrap_or_default(), format!("there is no code at or after line {line}"))
            }
            Place::Routine(name) => {
                let routines = self.debug().routines_named(name);
                let first = |&routine| {
                    let own = (0..statements.len())
                        .filter(|&n| statements[n].routine == routine && statements[n].role == Role::Line);
                    own.min_by_key(|&n| statements[n].line)
                };
                let lack = if routines.is_empty() {
                    format!("there is no routine called {name}")
                } else {
                    format!("{name} has no statements in the image")
                };
                (routines.iter().filter_map(first).collect(), lack)
            }
            _ => return Ok(Vec::new()),
        };
        if found.is_empty() { Err(lack) } else { Ok(found) }
    }

    /// Works out what `breakpoint` comes to in this build, as if it were at `place`.
    fn resolve(&self, breakpoint: &mut Breakpoint, place: &Place) -> Result<(), String> {
        (breakpoint.statements, breakpoint.watch) = (Vec::new(), None);
        let debug = self.debug();
        let condition = |statement: Option<usize>| {
            let site = statement.map(|index| debug.statements[index].site()).unwrap_or_default();
            let query = breakpoint.condition.as_ref().map(|text| debug.query(text, site)).transpose()?;
            query.map(Query::into_condition).transpose()
        };
        match place {
            Place::Watch { text, routine, reads } => {
                let routine = routine.as_ref().and_then(|name| debug.routines_named(name).first().copied());
                let scope = self.routine(&self.selected_frame()).filter(|_| self.has_started()).or(routine);
                breakpoint.watch = Some(self.new_watch(debug.query(text, Site::within(scope))?, *reads)?);
            }
            Place::Address(address) => _ = condition(debug.covering(*address))?,
            _ => {}
        }
        let statements = self.locate(place)?.into_iter().map(|index| Ok((index, condition(Some(index))?)));
        breakpoint.statements = statements.collect::<Result<_, String>>()?;
        Ok(())
    }

    /// One that means nothing in this build waits for the next.
    pub(super) fn resolve_breakpoints(&mut self) {
        for mut breakpoint in std::mem::take(&mut self.breakpoints) {
            let place = breakpoint.place.clone();
            _ = self.resolve(&mut breakpoint, &place);
            self.breakpoints.push(breakpoint);
        }
        self.set_break_traps();
    }

    pub(super) fn unresolved(&self, place: Place, condition: Option<String>) -> Breakpoint {
        Breakpoint {
            number: self.numbered + 1,
            enabled: true,
            place,
            condition,
            hits: 0,
            logs: Vec::new(),
            statements: Vec::new(),
            watch: None,
        }
    }

    pub(super) fn keep(&mut self, breakpoint: Breakpoint) {
        self.numbered = breakpoint.number;
        self.breakpoints.push(breakpoint);
        self.set_break_traps();
    }

    /// Gives the line that tells of it.
    pub(crate) fn add_breakpoint(&mut self, place: Place, condition: Option<String>) -> Result<String, String> {
        let mut breakpoint = self.unresolved(place.clone(), condition);
        self.resolve(&mut breakpoint, &place)?;
        if let (Place::Line { line, .. }, Some((index, _))) = (&mut breakpoint.place, breakpoint.statements.first()) {
            *line = self.debug().statements[*index].line;
        }
        let text = self.describe(&breakpoint);
        self.keep(breakpoint);
        Ok(text)
    }

    /// For an editor. `built_line` is what `line` was in this build, if it was in it.
    pub fn toggle_breakpoint(&mut self, path: &str, line: u32, built_line: Option<u32>) {
        let lines_before = self.breakpoints.len();
        let is_here = |session: &Session, b: &Breakpoint| match &b.place {
            Place::Line { path: own, line: at } => own == path && *at == line,
            _ => b.statements.first().is_some_and(|(n, _)| {
                let statement = &session.debug().statements[*n];
                Some(statement.file) == session.file(path) && Some(statement.line) == built_line
            }),
        };
        self.breakpoints = std::mem::take(&mut self.breakpoints).into_iter().filter(|b| !is_here(self, b)).collect();
        if self.breakpoints.len() < lines_before {
            return self.set_break_traps();
        }
        let mut breakpoint = self.unresolved(Place::Line { path: path.into(), line }, None);
        if let Some(line) = built_line {
            _ = self.resolve(&mut breakpoint, &Place::Line { path: path.into(), line });
        }
        self.keep(breakpoint);
    }

    /// For a pane of disassembly.
    pub fn toggle_breakpoint_at(&mut self, address: u16) {
        let debug = &self.program.debug;
        let is_here = |b: &mut Breakpoint| {
            matches!(b.place, Place::Address(own) if own == address)
                || b.statements.iter().any(|(n, _)| debug.statements[*n].code.start == address)
        };
        match self.breakpoints.extract_if(.., is_here).count() {
            0 => self.keep(self.unresolved(Place::Address(address), None)),
            _ => self.set_break_traps(),
        }
    }

    pub fn has_breakpoint_at(&self, address: u16) -> bool {
        self.probe.traps(address).meets(BREAK)
    }

    /// For an editor whose text has changed. The running program keeps its stops.
    pub fn move_breakpoints(&mut self, path: &str, moved: impl Fn(u32) -> u32) {
        for breakpoint in &mut self.breakpoints {
            if let Place::Line { path: own, line } = &mut breakpoint.place
                && own == path
            {
                *line = moved(*line);
            }
        }
    }

    pub fn rename_file(&mut self, old: &str, new: &str) {
        for breakpoint in &mut self.breakpoints {
            if let Place::Line { path, .. } = &mut breakpoint.place
                && path == old
            {
                *path = new.into();
            }
        }
    }

    /// Changes the breakpoints with these numbers, or all if none is given. `None` deletes them.
    pub(crate) fn switch_breakpoints(&mut self, numbers: &[u32], enabled: Option<bool>) -> Result<(), String> {
        if let Some(number) = numbers.iter().find(|&&n| self.breakpoints.iter().all(|b| b.number != n)) {
            return Err(format!("there is no breakpoint {number}"));
        }
        self.breakpoints.retain_mut(|breakpoint| {
            let is_meant = numbers.is_empty() || numbers.contains(&breakpoint.number);
            breakpoint.enabled = enabled.filter(|_| is_meant).unwrap_or(breakpoint.enabled);
            !is_meant || enabled.is_some()
        });
        self.set_break_traps();
        Ok(())
    }

    fn set_break_traps(&mut self) {
        self.probe.clear_traps(BREAK);
        self.probe.interrupts = 0;
        for breakpoint in self.breakpoints.iter().filter(|breakpoint| breakpoint.enabled) {
            for (index, _) in &breakpoint.statements {
                self.probe.set_trap(self.program.debug.statements[*index].code.start, BREAK);
            }
            match breakpoint.place {
                Place::Address(address) => self.probe.set_trap(address, BREAK),
                Place::Interrupt(name) => {
                    let sources = self.state.machine.description().interrupts.iter().enumerate();
                    sources
                        .filter(|(_, own)| name.is_none_or(|name| name == **own))
                        .for_each(|(n, _)| self.probe.interrupts |= 1 << n);
                }
                _ => {}
            }
        }
        self.arm_watches();
    }

    /// Makes a log point, whose expressions must mean something at `place`.
    pub(crate) fn add_log_point(&mut self, place: Place, logs: Vec<String>) -> Result<String, String> {
        for index in self.locate(&place)? {
            logs.iter()
                .try_for_each(|text| self.debug().query(text, self.debug().statements[index].site()).map(drop))?;
        }
        self.add_breakpoint(place, None)?;
        let last = self.breakpoints.len() - 1;
        self.breakpoints[last].logs = logs;
        Ok(self.describe(&self.breakpoints[last]))
    }

    /// Counts the breakpoints that are met, prints the log points, and gives the first that stops.
    pub(super) fn breakpoint_hit(&mut self, statement: Option<usize>) -> Option<Reason> {
        let met = self.breakpoints_met(statement);
        for &index in &met {
            self.breakpoints[index].hits += 1;
            let (Breakpoint { number, logs, .. }, frame) =
                (&self.breakpoints[index], self.frame_at(self.state.machine.calls().depth()));
            let value = |text: &String| {
                let query = self
                    .debug()
                    .query(text, self.site(&super::Frame { statement: statement.or(frame.statement), ..frame }));
                let shown = query.and_then(|query| {
                    Ok(format!(
                        "{} = {}",
                        query.text(),
                        query.show(self.debug(), &self.view(frame.depth), Radix::Natural)?
                    ))
                });
                shown.unwrap_or_else(|reason| format!("{text}: {reason}"))
            };
            if !logs.is_empty() {
                self.reply(format!("log {number}: {}", logs.iter().map(value).collect::<Vec<_>>().join(", ")));
            }
        }
        self.first_to_stop(&met)
    }

    pub(super) fn first_to_stop(&self, met: &[usize]) -> Option<Reason> {
        met.iter()
            .map(|&index| &self.breakpoints[index])
            .find(|own| own.logs.is_empty())
            .map(|own| Reason::Breakpoint(own.number))
    }

    /// The places of those at `statement` or, with `None`, at the next instruction's address.
    pub(super) fn breakpoints_met(&self, statement: Option<usize>) -> Vec<usize> {
        let pc = self.state.machine.pc();
        if !self.probe.traps(pc).meets(BREAK) {
            return Vec::new();
        }
        let (debug, view) = (self.debug(), self.view(self.state.machine.calls().depth()));
        // A condition that cannot be worked out stops, so that the user can see why.
        let holds = |query: Option<&Query>| query.is_none_or(|query| query.holds(debug, &view).unwrap_or(true));
        let is_hit = |breakpoint: &Breakpoint| match (statement, &breakpoint.place) {
            (Some(index), _) => breakpoint.statements.iter().any(|(own, query)| *own == index && holds(query.as_ref())),
            (None, Place::Address(address)) if *address == pc => {
                let site = debug.covering(pc).map(|index| debug.statements[index].site()).unwrap_or_default();
                holds(breakpoint.condition.as_ref().and_then(|text| debug.query(text, site).ok()).as_ref())
            }
            _ => false,
        };
        (0..self.breakpoints.len()).filter(|&n| self.breakpoints[n].enabled && is_hit(&self.breakpoints[n])).collect()
    }

    fn describe(&self, breakpoint: &Breakpoint) -> String {
        let number = breakpoint.number;
        let text = match (&breakpoint.place, breakpoint.statements.first(), &breakpoint.watch) {
            (_, Some((index, _)), _) if !breakpoint.logs.is_empty() => {
                format!("log {number} in {}: {}", self.statement_text(*index), breakpoint.logs.join(", "))
            }
            (_, Some((index, _)), _) => format!("breakpoint {number} in {}", self.statement_text(*index)),
            (_, _, Some(watch)) => {
                let value =
                    self.show(&watch.query, Radix::Natural).map(|value| format!(", now {value}")).unwrap_or_default();
                format!("watch {number} on {}{}{value}", if watch.reads { "reads of " } else { "" }, watch.query.text())
            }
            (Place::Address(address), ..) => format!("breakpoint {number} at 0x{}", self.address(*address)),
            (Place::Interrupt(Some(name)), ..) => format!("breakpoint {number} on interrupt {name}"),
            (Place::Interrupt(None), ..) => format!("breakpoint {number} on any interrupt"),
            (Place::Line { line, .. }, ..) => format!("breakpoint {number} at line {line}, not in this build"),
            (Place::Routine(text) | Place::Watch { text, .. }, ..) => {
                format!("breakpoint {number} on {text}, not in this build")
            }
        };
        text + &breakpoint.condition.as_ref().map(|condition| format!(" if {condition}")).unwrap_or_default()
    }

    /// A line for each breakpoint and watch.
    pub(crate) fn describe_breakpoints(&self) -> Vec<String> {
        let line = |breakpoint: &Breakpoint| {
            let hits = match breakpoint.hits {
                0 => String::new(),
                1 => ", hit once".to_owned(),
                hits => format!(", hit {hits} times"),
            };
            format!("{}{hits}{}", self.describe(breakpoint), if breakpoint.enabled { "" } else { " (disabled)" })
        };
        self.breakpoints.iter().map(line).collect()
    }
}
