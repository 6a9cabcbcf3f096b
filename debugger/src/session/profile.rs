//! Where the time has gone. It is counted by running the history again, so that a run that nobody
//! asks about pays nothing.

use std::collections::BTreeMap;

use compiler::FileId;
use compiler::debug::{Role, RoutineId};
use emulator::{Probe, Profile};
use isa::Cycles;

use super::Session;
use crate::history::State;

pub(super) struct Profiler {
    state: State,
    probe: Probe,
}

/// With the runtime library's work, but not that of the program's routines that it calls.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Tally {
    pub cycles: u64,
    pub hits: u64,
}

impl Session {
    /// For each statement, up to now.
    fn tallies(&mut self) -> Vec<Tally> {
        let (now, debug) = (self.state.time(), &self.program.debug);
        self.profiler.take_if(|profiler| profiler.state.time() > now);
        let Profiler { state, probe } = self.profiler.get_or_insert_with(|| {
            let mut probe = Probe::default();
            probe.profile = Some(Profile::new(|address| debug.covering(address).is_some()));
            Profiler { state: self.history.before(Cycles(0)), probe }
        });
        while state.time() < now {
            self.history.run(state, probe, now);
            probe.events.clear();
        }
        let tally = |(statement, profile): (&compiler::debug::Statement, &Profile)| Tally {
            cycles: statement.code.clone().map(|address| profile.cycles[usize::from(address)]).sum(),
            hits: profile.hits[usize::from(statement.code.start)],
        };
        debug.statements.iter().zip(probe.profile.iter().cycle()).map(tally).collect()
    }

    /// For each line that has code. It is hit when control comes to it from another.
    pub fn profile(&mut self) -> BTreeMap<(FileId, u32), Tally> {
        let mut lines: BTreeMap<(FileId, u32), Tally> = BTreeMap::new();
        for (tally, statement) in self.tallies().into_iter().zip(&self.debug().statements) {
            let line = lines.entry((statement.file, statement.line)).or_default();
            line.cycles += tally.cycles;
            line.hits += if statement.role == Role::Line { tally.hits } else { 0 };
        }
        lines
    }

    /// The routines, the costliest first, and then the lines in their order.
    pub(crate) fn describe_profile(&mut self) -> Vec<String> {
        let mut routines: BTreeMap<RoutineId, Tally> = BTreeMap::new();
        for (tally, statement) in self.tallies().into_iter().zip(&self.debug().statements) {
            routines.entry(statement.routine).or_insert(Tally { cycles: 0, ..tally }).cycles += tally.cycles;
        }
        let mut routines = Vec::from_iter(routines);
        routines.sort_by_key(|(_, tally)| std::cmp::Reverse(tally.cycles));
        let (lines, debug, total) = (self.profile(), self.debug(), self.state.time().0.max(1) as f64);
        let row = |Tally { cycles, hits }: Tally, what: String| {
            format!("{cycles:>12} {:>5.1}% {hits:>10}  {what}", 100.0 * cycles as f64 / total)
        };
        let heading = |hits: &str, what: &str| [format!("{:>12} {:>6} {hits:>10}  {what}", "cycles", "share")];
        let routines = routines.into_iter().map(|(routine, tally)| row(tally, debug.routine_name(routine).into()));
        let lines =
            lines.into_iter().map(|((file, line), tally)| row(tally, format!("{}:{line}", debug.sources[file].name())));
        heading("calls", "routine").into_iter().chain(routines).chain(heading("hits", "line")).chain(lines).collect()
    }
}
