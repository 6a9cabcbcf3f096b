//! The session, and what it is made of.

mod breakpoints;
mod change;
mod checks;
mod console;
mod frames;
mod listing;
mod motion;
mod stop;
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
pub use stop::{Reason, Stop};
pub(crate) use view::Display;

use crate::stimulus::Schedule;
use crate::{Stimulus, Time};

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
    machine: Box<dyn Machine>,
    /// The machine as it is after reset.
    pristine: Box<dyn Machine>,
    probe: Probe,
    schedule: Schedule,
    /// How many inputs of the schedule have been applied.
    applied: usize,
    /// When time is up.
    limit: Cycles,
    breakpoints: Vec<Breakpoint>,
    /// The number that the newest breakpoint or watch was given.
    numbered: u32,
    pub(crate) displays: Vec<Display>,
    /// The lines that have drawn their runtime warning.
    warned: Vec<(usize, &'static str)>,
    journey: Option<motion::Journey>,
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
        let mut session = Session {
            limit: limit.into_iter().chain(schedule.stop).min().unwrap_or(Cycles::NEVER),
            program,
            settings,
            pristine: machine.snapshot(),
            machine,
            probe: Probe::default(),
            schedule,
            applied: 0,
            breakpoints: Vec::new(),
            numbered: 0,
            displays: Vec::new(),
            warned: Vec::new(),
            journey: None,
            progress: motion::Progress::Fresh,
            stop: None,
            selected: 0,
            output: Vec::new(),
            printed: Default::default(),
        };
        session.set_checks();
        session.apply_stimulus();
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
        self.machine = self.pristine.snapshot();
        (self.applied, self.selected, self.journey, self.stop) = (0, 0, None, None);
        (self.progress, self.probe.passed) = (motion::Progress::Fresh, Cycles::NEVER);
        self.warned.clear();
        self.printed.clear();
        self.apply_stimulus();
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
        &*self.machine
    }

    pub fn description(&self) -> &Description {
        self.machine.description()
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

    /// Everything that the user does to the machine goes through here.
    fn input(&mut self, input: Input) {
        self.machine.apply(&input);
    }

    /// Applies the stimulus that is due, and tells when the next is.
    fn apply_stimulus(&mut self) -> Cycles {
        while let Some((at, input)) = self.schedule.inputs.get(self.applied) {
            if *at > self.machine.cycles() {
                return *at;
            }
            self.machine.apply(input);
            self.applied += 1;
        }
        Cycles::NEVER
    }

    /// Deals with what the machine has done since it was last asked.
    fn take_events(&mut self) {
        let ports = self.machine.description().ports;
        let mut events = std::mem::take(&mut self.probe.events);
        for (at, event) in events.drain(..) {
            match event {
                Event::Write { port, value } if self.settings.log_ports => {
                    self.output.push(Output::Port(format!("{at} {} {value:02X}", ports[usize::from(port)].name)))
                }
                Event::Console(code) => self.print(at, code, false),
                Event::Echo(code) => self.print(at, code, true),
                _ => {}
            }
        }
        self.probe.events = events;
    }
}
