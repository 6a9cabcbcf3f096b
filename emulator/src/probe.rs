//! The run loop, and what it watches for on a debugger's behalf.

use std::ops::{BitOr, RangeInclusive};

use isa::{Cell, Cycles, Space};

use crate::Machine;

const ADDRESSES: usize = 0x1_0000;

/// Why `Machine::run` came back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Halt {
    /// The clock reached the limit.
    Time,
    /// The next instruction has an armed trap.
    Trap,
    /// The next instruction has a guard that fails.
    Guard,
    /// The last instruction touched a watched cell: see `Probe::touched`.
    Touched,
    /// The handler of this source has just been entered.
    Interrupt(u8),
    /// The shadow stack has become shallower than `Probe::floor`.
    Returned,
    /// The next instruction would go wrong. Running again from here runs it all the same.
    Fault(Fault),
    /// The program has looked for a key in vain, and can do nothing else.
    Waiting,
    /// It needs to know what a medium holds: see `Machine::wanted`.
    Wants,
    /// The program is over.
    Ended,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fault {
    /// The number that the machine's manual gives it.
    pub number: Option<u8>,
    pub text: &'static str,
}

/// Something that a machine did. Its time is within its instruction, and after that one's start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// The program wrote an output port, whose latch is now `value`.
    Write { port: u8, value: u8, level: u8 },
    /// Its pins have come to this level in some other way, such as a change of direction.
    Level { port: u8, level: u8 },
    /// The instruction at `site` read a cell of RAM that nothing had written.
    Unset { address: u16, site: u16 },
    /// It entered the handler of this source, so many cycles after the request.
    Enter { source: u8, latency: u32 },
    /// It returned from the newest handler.
    Leave,
    /// The program printed this code.
    Console(u8),
    /// The machine showed a key that was typed, which is no part of the program's output.
    Echo(u8),
}

/// A set of reasons to halt before an instruction. All but `GUARD` are the debugger's to define.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Traps(pub u8);

impl Traps {
    pub const NONE: Traps = Traps(0);
    pub const GUARD: Traps = Traps(0x80);

    #[inline]
    pub fn meets(self, other: Traps) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Traps {
    type Output = Traps;
    fn bitor(self, other: Traps) -> Traps {
        Traps(self.0 | other.0)
    }
}

/// A register's allowed values, tested without leaving the run loop.
#[derive(Clone, Debug)]
pub struct Guard {
    pub register: usize,
    pub allowed: RangeInclusive<u16>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read = 1,
    Write = 2,
}

/// By address, how often an instruction ran and how long it took.
pub struct Profile {
    pub hits: Vec<u64>,
    pub cycles: Vec<u64>,
    /// Time that is spent anywhere else goes to the last of these that ran.
    is_own: Vec<bool>,
    last_own: usize,
}

impl Profile {
    pub fn new(is_own: impl Fn(u16) -> bool) -> Profile {
        Profile {
            hits: vec![0; ADDRESSES],
            cycles: vec![0; ADDRESSES],
            is_own: (0..=u16::MAX).map(is_own).collect(),
            last_own: 0,
        }
    }

    fn count(&mut self, address: u16, has_run: bool, took: Cycles) {
        let address = usize::from(address);
        self.last_own = if self.is_own[address] { address } else { self.last_own };
        self.hits[address] += u64::from(has_run);
        self.cycles[self.last_own] += took.0;
    }
}

pub struct Probe {
    traps: Box<[Traps; ADDRESSES]>,
    /// By address, as far as there are any.
    guards: Vec<Vec<Guard>>,
    /// The `Access` bits of every cell of every space; empty while nothing is watched.
    watched: Vec<u8>,
    halt: Option<Halt>,
    /// The moment of the fault that was last reported.
    faulted: Cycles,
    /// The traps that count.
    pub armed: Traps,
    /// The moment whose traps have been dealt with, and are not to halt again.
    pub passed: Cycles,
    /// A bit for each interrupt source to halt on.
    pub interrupts: u8,
    /// A bit for each port to which a part may answer. A write to one ends the run as if its time were up.
    pub heeded: u32,
    /// Halt when fewer calls than this are open.
    pub floor: usize,
    /// The accesses to watched cells, for the debugger to take.
    pub touched: Vec<(Cell, Access)>,
    /// The address of the instruction that last ran while cells were watched.
    pub site: u16,
    /// What the machine did, for the debugger to take.
    pub events: Vec<(Cycles, Event)>,
    /// Counts where the time goes, if it is there.
    pub profile: Option<Profile>,
}

impl Default for Probe {
    fn default() -> Probe {
        Probe {
            traps: Box::new([Traps::NONE; ADDRESSES]),
            guards: Vec::new(),
            watched: Vec::new(),
            halt: None,
            faulted: Cycles::NEVER,
            armed: Traps::NONE,
            passed: Cycles::NEVER,
            interrupts: 0,
            heeded: 0,
            floor: 0,
            touched: Vec::new(),
            site: 0,
            events: Vec::new(),
            profile: None,
        }
    }
}

impl Probe {
    pub fn traps(&self, address: u16) -> Traps {
        self.traps[usize::from(address)]
    }

    pub fn set_trap(&mut self, address: u16, traps: Traps) {
        self.traps[usize::from(address)].0 |= traps.0;
    }

    pub fn clear_traps(&mut self, traps: Traps) {
        self.traps.iter_mut().for_each(|set| set.0 &= !traps.0);
    }

    pub fn guard(&mut self, address: u16, guard: Guard) {
        self.set_trap(address, Traps::GUARD);
        self.guards.resize(self.guards.len().max(usize::from(address) + 1), Vec::new());
        self.guards[usize::from(address)].push(guard);
    }

    pub fn watch(&mut self, cell: Cell, access: Access) {
        self.watched.resize(Space::COUNT * ADDRESSES, 0);
        self.watched[Probe::index(cell)] |= access as u8;
    }

    /// For a machine that has been put back in time.
    pub fn forget_the_past(&mut self) {
        (self.faulted, self.passed) = (Cycles::NEVER, Cycles::NEVER);
        self.touched.clear();
    }

    pub fn clear_watches(&mut self) {
        self.watched.clear();
    }

    fn index(cell: Cell) -> usize {
        cell.space as usize * ADDRESSES + usize::from(cell.address)
    }

    /// Called for each access to data. Without `WATCH` it compiles to nothing.
    #[inline(always)]
    pub(crate) fn access<const WATCH: bool>(&mut self, cell: Cell, access: Access) {
        if WATCH && self.watched.get(Probe::index(cell)).is_some_and(|bits| bits & access as u8 != 0) {
            self.touched.push((cell, access));
            self.halt(Halt::Touched);
        }
    }

    /// Halts once the present instruction is over. Any other reason outranks `Touched`, which
    /// `touched` still tells.
    #[cold]
    pub(crate) fn halt(&mut self, halt: Halt) {
        if matches!(self.halt, None | Some(Halt::Touched | Halt::Time)) {
            self.halt = Some(halt);
        }
    }

    /// Reports `fault`, and tells whether the instruction must be left undone.
    #[cold]
    pub(crate) fn refuse(&mut self, now: Cycles, fault: Fault) -> bool {
        if self.faulted != now {
            self.faulted = now;
            self.halt(Halt::Fault(fault));
            return true;
        }
        self.faulted = Cycles::NEVER;
        false
    }

    /// For an event that may be of a port.
    #[inline]
    pub(crate) fn tell(&mut self, at: Cycles, event: Event) {
        self.events.push((at, event));
        if matches!(event, Event::Write { port, .. } | Event::Level { port, .. } if self.heeded >> port & 1 != 0) {
            self.halt.get_or_insert(Halt::Time);
        }
    }

    #[inline]
    pub(crate) fn entered(&mut self, source: u8, requested: Cycles, now: Cycles) {
        self.events
            .push((now, Event::Enter { source, latency: u32::try_from((now - requested).0).unwrap_or(u32::MAX) }));
        if self.interrupts & (1 << source) != 0 {
            self.halt(Halt::Interrupt(source));
        }
    }

    #[inline]
    pub(crate) fn returned(&mut self, depth: usize) {
        if depth < self.floor {
            self.halt(Halt::Returned);
        }
    }

    /// Whether a guard of the next instruction fails.
    pub fn guard_fails(&self, machine: &(impl Machine + ?Sized)) -> bool {
        let fails = |guard: &Guard| !guard.allowed.contains(&machine.register(guard.register));
        self.guards.get(usize::from(machine.pc())).is_some_and(|guards| guards.iter().any(fails))
    }

    #[inline(never)]
    fn sprung(&self, machine: &impl Machine, traps: Traps) -> Option<Halt> {
        if machine.cycles() == self.passed {
            None
        } else if traps != Traps::GUARD {
            Some(Halt::Trap)
        } else {
            self.guard_fails(machine).then_some(Halt::Guard)
        }
    }
}

/// The two things that the run loop asks of a machine.
pub(crate) trait Core: Machine + Sized {
    /// Enters a handler if an interrupt is due, and tells whether one was.
    fn interrupt<const WATCH: bool>(&mut self, probe: &mut Probe) -> bool;

    fn instruction<const WATCH: bool>(&mut self, probe: &mut Probe);
}

/// `Machine::run`, for any machine.
pub(crate) fn run(core: &mut impl Core, probe: &mut Probe, until: Cycles) -> Halt {
    if probe.watched.is_empty() && probe.profile.is_none() {
        run_loop::<false>(core, probe, until)
    } else {
        run_loop::<true>(core, probe, until)
    }
}

/// An interrupt goes before a trap, so that a breakpoint is met once: when its instruction really
/// is the next to run.
fn run_loop<const WATCH: bool>(core: &mut impl Core, probe: &mut Probe, until: Cycles) -> Halt {
    while core.cycles() < until {
        if WATCH {
            probe.site = core.pc();
        }
        let start = core.cycles();
        let runs = !core.interrupt::<WATCH>(probe);
        if runs {
            let traps = Traps(probe.traps(core.pc()).0 & probe.armed.0);
            if traps != Traps::NONE
                && let Some(halt) = probe.sprung(core, traps)
            {
                return halt;
            }
            core.instruction::<WATCH>(probe);
        }
        if WATCH && let Some(profile) = &mut probe.profile {
            profile.count(probe.site, runs, core.cycles() - start);
        }
        if let Some(halt) = probe.halt {
            probe.halt = None;
            return halt;
        }
    }
    Halt::Time
}
