//! The past: snapshots, and all that reached the machine from outside. Any moment can be had again
//! by running on from the snapshot before it.

use emulator::parts::Parts;
use emulator::{Event, Halt, Input, Machine, Probe};
use isa::Cycles;

use crate::stimulus::Schedule;

/// Near enough together for a step back to feel immediate on the slowest machine.
const INTERVAL: Cycles = Cycles(1 << 19);
/// At 64K each, with their call stacks, these stay under 150 MiB.
const MOST_SNAPSHOTS: usize = 1200;

/// Everything that changes as the program runs.
pub(crate) struct State {
    pub machine: Box<dyn Machine>,
    pub parts: Parts,
    /// How many inputs of the log it has had.
    pub logged: usize,
}

impl Clone for State {
    fn clone(&self) -> State {
        State { machine: self.machine.snapshot(), parts: self.parts.clone(), logged: self.logged }
    }
}

impl State {
    pub fn time(&self) -> Cycles {
        self.machine.cycles()
    }

    /// A change of level is added to `events`.
    pub fn apply(&mut self, input: &Input, events: &mut Vec<(Cycles, Event)>) {
        self.machine.apply(input);
        if let Input::Drive { port, .. } | Input::SetLatch { port, .. } = *input {
            let level = self.machine.pins(port).level;
            self.parts.observe(self.machine.cycles(), port, level, false);
            events.push((self.time(), Event::Level { port: port as u8, level }));
        }
    }
}

pub(crate) struct History {
    pub schedule: Schedule,
    /// What the user and the host gave, in the order of time.
    pub log: Vec<(Cycles, Input)>,
    /// In the order of time. The first is the moment after reset.
    snapshots: Vec<State>,
    /// The latest moment that has been reached.
    pub frontier: Cycles,
}

impl History {
    /// Gives `state` what is scheduled for the very start.
    pub fn new(schedule: Schedule, state: &mut State) -> History {
        schedule.between(None, Cycles(0)).iter().for_each(|(_, input)| state.apply(input, &mut Vec::new()));
        History { schedule, log: Vec::new(), snapshots: vec![state.clone()], frontier: Cycles(0) }
    }

    /// Runs `state` on, no further than the next input, and gives it those that are then due.
    pub fn run(&self, state: &mut State, probe: &mut Probe, until: Cycles) -> Halt {
        let (start, seen) = (state.time(), probe.events.len());
        let scheduled = self.schedule.next(start);
        probe.heeded = state.parts.heeded();
        let halt = state
            .machine
            .run(probe, until.min(scheduled).min(self.log.get(state.logged).map_or(Cycles::NEVER, |input| input.0)));
        for &(at, event) in &probe.events[seen..] {
            if let Event::Write { port, level, .. } | Event::Level { port, level } = event {
                state.parts.observe(at, port.into(), level, matches!(event, Event::Write { .. }));
            }
        }
        state.parts.answers().iter().for_each(|input| state.apply(input, &mut probe.events));
        if scheduled <= state.time() {
            self.schedule
                .between(Some(start), state.time())
                .iter()
                .for_each(|(_, input)| state.apply(input, &mut probe.events));
        }
        self.catch_up(state, &mut probe.events);
        halt
    }

    fn catch_up(&self, state: &mut State, events: &mut Vec<(Cycles, Event)>) {
        while let Some((_, input)) = self.log.get(state.logged).filter(|input| input.0 <= state.time()) {
            state.apply(input, events);
            state.logged += 1;
        }
    }

    /// The latest snapshot that is no later than `time`.
    pub fn before(&self, time: Cycles) -> State {
        let mut state = self.snapshots[self.snapshots.partition_point(|snapshot| snapshot.time() <= time) - 1].clone();
        self.catch_up(&mut state, &mut Vec::new());
        state
    }

    /// Keeps a snapshot of `state` if there is none near it, and tells when to come again.
    pub fn note(&mut self, state: &State) -> Cycles {
        let now = state.time();
        self.frontier = self.frontier.max(now);
        let place = self.snapshots.partition_point(|snapshot| snapshot.time() <= now);
        let due = self.snapshots[place - 1].time() + INTERVAL;
        if now < due {
            return due;
        }
        self.snapshots.insert(place, state.clone());
        if self.snapshots.len() > MOST_SNAPSHOTS {
            self.thin(now);
        }
        now + INTERVAL
    }

    /// Drops the snapshot whose loss leaves the smallest gap for its distance from `now`.
    fn thin(&mut self, now: Cycles) {
        let times: Vec<f64> = self.snapshots.iter().map(|snapshot| snapshot.time().0 as f64).collect();
        let loss = |n: usize| (times[n + 1] - times[n - 1]) / (times[n] - now.0 as f64).abs();
        let least = (1..times.len() - 1).map(|n| (loss(n), n)).min_by(|a, b| a.0.total_cmp(&b.0));
        least.into_iter().for_each(|(_, n)| drop(self.snapshots.remove(n)));
    }

    /// Forgets all that came after `state`, which is about to be changed.
    pub fn branch(&mut self, state: &State) {
        self.log.truncate(state.logged);
        self.snapshots.truncate(self.snapshots.partition_point(|snapshot| snapshot.time() <= state.time()));
        self.frontier = state.time();
    }

    /// Forgets everything, and gives the moment after reset.
    pub fn restart(&mut self) -> State {
        let first = self.snapshots[0].clone();
        self.branch(&first);
        first
    }
}
