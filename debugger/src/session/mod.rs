//! The session, and what it is made of.

mod breakpoints;
mod change;
mod checks;
mod console;
mod frames;
mod listing;
mod motion;
mod parts;
mod profile;
mod reverse;
mod saved;
mod stop;
mod tree;
mod view;
mod watch;

use std::sync::Arc;

use compiler::Program;
use compiler::debug::DebugInfo;
use emulator::{Description, Event, Input, Machine, Probe, Setup, Traps};
use isa::Cycles;

pub use breakpoints::Breakpoint;
pub(crate) use breakpoints::Place;
pub use frames::Frame;
pub use listing::Listed;
pub use motion::Motion;
pub use profile::Tally;
pub use reverse::Retreat;
pub use saved::Saved;
pub use stop::{Reason, Stop};
pub use tree::Node;
pub(crate) use view::Display;

use crate::history::{History, State};
use crate::{Stimulus, Time, Trace};

/// The kinds of trap that a session sets.
const BREAK: Traps = Traps(1);
const STATEMENT: Traps = Traps(2);
const CHECK: Traps = Traps(4);

/// What the user asks of a run.
#[derive(Clone)]
#[non_exhaustive]
pub struct Settings {
    pub stimulus: Stimulus,
    /// How long the run may last.
    pub limit: Option<Time>,
    pub checks: bool,
    pub log_ports: bool,
    /// Whether no change of a pin may be forgotten, however long the run.
    pub keeps_whole_trace: bool,
    /// The owner's system ROM.
    pub rom: Option<Vec<u8>>,
    /// Where the machine's media are found.
    pub project: Option<crate::Project>,
    /// The program's own command line.
    pub arguments: Vec<String>,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings {
            stimulus: Stimulus::default(),
            limit: None,
            checks: true,
            log_ports: false,
            keeps_whole_trace: false,
            rom: None,
            project: None,
            arguments: Vec::new(),
        }
    }
}

/// Something for the user to see.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// The answer to a command, or the report of a stop.
    Reply(String),
    /// A runtime error with its traceback.
    Error(String),
    Warning(String),
    /// A line of the port log.
    Port(String),
    /// What the program has printed, in the machine's codes.
    Console(Vec<u8>),
    /// A key that the machine has shown, which is for a person but is not the program's output.
    Echo(u8),
}

pub struct Session {
    program: Arc<Program>,
    settings: Settings,
    state: State,
    probe: Probe,
    history: History,
    trace: Trace,
    /// What the parts are yet to do, such as letting a button go, in the order of time.
    pending: Vec<(Cycles, Input)>,
    profiler: Option<profile::Profiler>,
    labels: std::cell::OnceCell<std::collections::BTreeSet<u16>>,
    /// When time is up.
    limit: Cycles,
    breakpoints: Vec<Breakpoint>,
    /// The number that the newest breakpoint or watch was given.
    numbered: u32,
    pub(crate) displays: Vec<Display>,
    /// The lines that have drawn their runtime warning.
    warned: Vec<(usize, &'static str)>,
    journey: Option<motion::Journey>,
    search: Option<reverse::Search>,
    progress: motion::Progress,
    /// `None` before the first move.
    stop: Option<Stop>,
    /// The frame in whose scope expressions stand, by its place in `frames`.
    selected: usize,
    output: Vec<Output>,
    /// The newest of what the program has printed, with when.
    printed: std::collections::VecDeque<(Cycles, u8)>,
}

impl Session {
    pub fn new(program: Arc<Program>, settings: Settings) -> Result<Session, String> {
        let mut setup = Setup::default();
        setup.image = program.image.clone();
        setup.clock_hz = program.hardware.clock_hz;
        setup.ram_bytes = program.hardware.ram_bytes;
        setup.end = program.debug.end;
        setup.checks = settings.checks;
        (setup.rom_start, setup.console) = (program.hardware.board.rom_start, program.hardware.board.console);
        setup.records_sound = settings.project.as_ref().is_some_and(|project| project.wav.is_some());
        setup.rom.clone_from(&settings.rom);
        let tape = settings
            .project
            .as_ref()
            .map_or(Ok(None), |project| project.read_medium(&emulator::Medium::Tape, &program));
        setup.tape = tape?.unwrap_or_default();
        setup.arguments.clone_from(&settings.arguments);
        let machine = emulator::build(program.target.name, &setup)?;
        let schedule = settings.stimulus.schedule(machine.description())?;
        let limit = settings.limit.map(|limit| limit.cycles(machine.description()));
        let limit = limit.into_iter().chain(schedule.stop).min().unwrap_or(Cycles::NEVER);
        let (parts, complaints) = parts::wire(&program, &*machine);
        let mut state = State { machine, parts, logged: 0 };
        let history = History::new(schedule, &mut state);
        let trace = Trace::new(&*state.machine, settings.keeps_whole_trace);
        let mut session = Session {
            limit,
            program,
            settings,
            trace,
            history,
            state,
            probe: Probe::default(),
            pending: Vec::new(),
            profiler: None,
            labels: Default::default(),
            search: None,
            breakpoints: Vec::new(),
            numbered: 0,
            displays: Vec::new(),
            warned: Vec::new(),
            journey: None,
            progress: motion::Progress::Fresh,
            stop: None,
            selected: 0,
            output: complaints.into_iter().map(Output::Warning).collect(),
            printed: Default::default(),
        };
        session.set_checks();
        Ok(session)
    }

    /// Puts another build in the machine, and keeps the breakpoints and displays.
    pub fn load(&mut self, program: Arc<Program>) -> Result<(), String> {
        let old = std::mem::replace(self, Session::new(program, self.settings.clone())?);
        (self.breakpoints, self.numbered, self.displays) = (old.breakpoints, old.numbered, old.displays);
        self.resolve_breakpoints();
        Ok(())
    }

    /// Back to the moment after reset.
    pub fn reset(&mut self) {
        self.state = self.history.restart();
        self.trace = Trace::new(&*self.state.machine, self.settings.keeps_whole_trace);
        (self.selected, self.journey, self.search, self.stop, self.profiler) = (0, None, None, None, None);
        self.progress = motion::Progress::Fresh;
        self.probe.forget_the_past();
        self.pending.clear();
        self.warned.clear();
        self.printed.clear();
    }

    /// What was set before the first move is kept, since the machine is still at its reset.
    pub fn reset_if_started(&mut self) {
        if self.has_started() {
            self.reset();
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    pub fn debug(&self) -> &DebugInfo {
        &self.program.debug
    }

    pub fn machine(&self) -> &dyn Machine {
        &*self.state.machine
    }

    pub fn description(&self) -> &Description {
        self.state.machine.description()
    }

    pub fn take_output(&mut self) -> Vec<Output> {
        std::mem::take(&mut self.output)
    }

    pub(crate) fn reply(&mut self, text: impl Into<String>) {
        self.output.push(Output::Reply(text.into()));
    }

    /// An address of code, with as many digits as this machine's have.
    pub fn address(&self, address: u16) -> String {
        format!("{address:0digits$X}", digits = self.description().address_digits())
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    /// The latest moment that the run has reached.
    pub fn frontier(&self) -> Cycles {
        self.history.frontier
    }

    /// Whether it has gone back, so that going forwards repeats what has happened.
    pub fn is_in_the_past(&self) -> bool {
        self.state.time() < self.history.frontier
    }

    /// A stimulus file that repeats the run up to now.
    pub fn recording(&self) -> String {
        self.settings.stimulus.with(&self.history.log[..self.state.logged], self.state.time(), self.description())
    }

    pub(crate) fn write_file(&self, path: &str, text: &str) -> Result<(), String> {
        let project = self.settings.project.as_ref().ok_or("this session has no files")?;
        project.files.write_bytes(std::path::Path::new(path), text.as_bytes())
    }

    /// Everything that the user does to the machine goes through here. In the past, it starts a new future.
    fn input(&mut self, input: Input) {
        if self.is_in_the_past() {
            self.forget_the_future();
        }
        self.state.apply(&input, &mut self.probe.events);
        self.history.log.insert(self.state.logged, (self.state.time(), input));
        self.state.logged += 1;
        self.take_events();
    }

    fn forget_the_future(&mut self) {
        let now = self.state.time();
        self.history.branch(&self.state);
        self.trace.forget_after(now);
        self.printed.truncate(self.printed.partition_point(|printed| printed.0 <= now));
        self.pending.clear();
        (self.profiler, self.search) = (None, None);
    }

    /// Runs the machine on. What it has done before is not told again.
    fn run(&mut self, until: Cycles) -> emulator::Halt {
        let is_replay = self.is_in_the_past();
        let due =
            if is_replay { self.history.frontier } else { self.pending.first().map_or(Cycles::NEVER, |input| input.0) };
        let until = until.min(due).min(self.history.note(&self.state));
        let halt = self.history.run(&mut self.state, &mut self.probe, until);
        if is_replay {
            self.probe.events.clear();
            return halt;
        }
        self.history.frontier = self.state.time();
        self.take_events();
        self.apply_pending();
        halt
    }

    /// Deals with what the machine has done since it was last asked.
    fn take_events(&mut self) {
        let ports = self.state.machine.description().ports;
        let mut events = std::mem::take(&mut self.probe.events);
        for (at, event) in events.drain(..) {
            self.trace.record(at, event);
            match event {
                Event::Write { port, value, .. } if self.settings.log_ports => {
                    self.output.push(Output::Port(format!("{at} {} {value:02X}", ports[usize::from(port)].name)))
                }
                Event::Unset { address, site } if self.settings.checks => self.warn_of_unset(address, site),
                Event::Console(code) => self.print(at, code, false),
                Event::Echo(code) => self.print(at, code, true),
                _ => {}
            }
        }
        self.probe.events = events;
    }
}
