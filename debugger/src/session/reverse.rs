//! Moving backwards. The stretch since the last snapshot is run again, to find the last moment in
//! it that answers; if there is none, the stretch before that is, and so on.

use compiler::debug::Role;
use emulator::{Access, Halt, Traps};
use isa::{Cell, Cycles};

use super::motion::Progress;
use super::{BREAK, Reason, STATEMENT, Session, Stop};
use crate::{Motion, Signal};

/// No instruction takes as long as this.
const LONGEST_INSTRUCTION: Cycles = Cycles(256);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Retreat {
    Continue,
    Step,
    Next,
    /// To the call of the selected frame.
    Finish,
    Instruction,
}

#[derive(Clone)]
enum Quarry {
    Move(Retreat),
    /// The last write to any of so many cells.
    Write(Cell, usize),
    /// The last change of a register.
    Change(usize),
}

/// A move backwards that is under way.
pub(super) struct Search {
    quarry: Quarry,
    repeats: u64,
    pub began: Cycles,
    /// The depth of the deepest frame that is still the one being stepped in, or a caller of it.
    depth: usize,
    /// How many handlers were open.
    handlers: usize,
    /// Where the selected frame was called from.
    site: Option<u16>,
    /// The statement that it starts from, until it has left that moment.
    from: Option<usize>,
}

/// A moment that answers. If it is within an instruction, the start of that is meant.
struct Find {
    at: Cycles,
    depth: usize,
    reason: Reason,
    statement: Option<usize>,
}

impl Session {
    /// Starts to make `retreat`, `count` times over.
    pub fn start_back(&mut self, retreat: Retreat, count: u64) -> Result<(), String> {
        let is_bare = self.debug().statements.is_empty() && matches!(retreat, Retreat::Step | Retreat::Next);
        self.begin_search(
            Quarry::Move(if is_bare { Retreat::Instruction } else { retreat }),
            count.saturating_sub(1),
            self.state.time(),
        )
    }

    /// Starts back to just before the last write of a variable, or change of a register or a pin.
    pub fn why(&mut self, text: &str) -> Result<(), String> {
        let (query, now) = (self.query(text)?, self.state.time());
        if let Some((first, size)) = query.extent(self.debug(), &self.view(self.selected_frame().depth)) {
            return self.begin_search(Quarry::Write(first, size), 0, now);
        }
        let name =
            query.register(self.debug()).ok_or(format!("{} is not a variable, a register or a pin", query.text()))?;
        if let Some(index) = self.description().register(name) {
            return self.begin_search(Quarry::Change(index), 0, now);
        }
        let edge = self.trace.edges(Signal::Pin(self.pin(name)?), Cycles(1)..now + Cycles(1)).next_back();
        self.go_to(
            edge.map_or(Cycles(0), |(at, _)| at - Cycles(1)),
            if edge.is_some() { Reason::Write } else { Reason::StartOfHistory },
        )
    }

    /// Goes to the instruction that is running at `time`. In the future, it stops at breakpoints on the way.
    pub fn go_to(&mut self, time: Cycles, reason: Reason) -> Result<(), String> {
        let began = self.state.time();
        self.require_rest()?;
        self.seek(time.min(self.history.frontier));
        if time > self.history.frontier {
            self.stop.take_if(|_| began < self.history.frontier);
            return self.start(Motion::Advance(time - self.state.time()), 1);
        }
        self.arrive(reason, None, began);
        Ok(())
    }

    pub fn is_going_back(&self) -> bool {
        self.search.is_some()
    }

    pub(super) fn require_rest(&self) -> Result<(), String> {
        if self.is_moving() { Err("the program is running; pause it first".into()) } else { Ok(()) }
    }

    fn begin_search(&mut self, quarry: Quarry, repeats: u64, began: Cycles) -> Result<(), String> {
        self.require_rest()?;
        let calls = self.state.machine.calls().as_slice();
        let depth = if matches!(quarry, Quarry::Move(Retreat::Next | Retreat::Finish)) {
            self.selected_frame().depth
        } else {
            calls.len()
        };
        let site = depth.checked_sub(1).map(|call| calls[call].site);
        if site.is_none() && matches!(quarry, Quarry::Move(Retreat::Finish)) {
            return Err("`reverse-finish` has no meaning in the outermost frame".into());
        }
        let from = self.stop.as_ref().and_then(|stop| stop.statement);
        self.search = Some(Search { quarry, repeats, began, depth, handlers: self.handlers(), site, from });
        Ok(())
    }

    fn handlers(&self) -> usize {
        self.state.machine.calls().as_slice().iter().filter(|call| call.interrupt.is_some()).count()
    }

    fn restore(&mut self, time: Cycles) {
        self.state = self.history.before(time);
        self.probe.forget_the_past();
        (self.progress, self.selected) = (Progress::Fresh, 0);
    }

    /// Runs on through the past, stopping for nothing.
    fn hurry(&mut self, until: Cycles) {
        let interrupts = std::mem::take(&mut self.probe.interrupts);
        (self.probe.armed, self.probe.floor) = (Traps::NONE, 0);
        while self.state.time() < until {
            self.run(until);
            self.probe.touched.clear();
        }
        self.probe.interrupts = interrupts;
        self.probe.forget_the_past();
    }

    /// Goes to the last moment between two instructions that is no later than `time`.
    fn seek(&mut self, time: Cycles) {
        self.restore(time);
        self.hurry(time - LONGEST_INSTRUCTION);
        let (near, mut last) = (self.state.clone(), self.state.time());
        while self.state.time() < time {
            last = self.state.time();
            self.hurry(last + Cycles(1));
        }
        if self.state.time() > time {
            self.state = near;
            self.hurry(last);
        }
    }

    /// Looks through one stretch. If the search goes on, the machine is left at its start.
    pub(super) fn search_on(&mut self) {
        let Some(mut search) = self.search.take() else { return };
        let now = self.state.time();
        let find = match search.quarry {
            // A statement without code shares its moment with the next.
            Quarry::Move(Retreat::Step | Retreat::Next)
                if let Some(line) = search
                    .from
                    .take()
                    .filter(|from| self.debug().starting_at(self.state.machine.pc()).contains(from))
                    .and_then(|from| self.line_here(from)) =>
            {
                self.here(Reason::Step, Some(line))
            }
            _ if now == Cycles(0) => Find { at: now, depth: 0, reason: Reason::StartOfHistory, statement: None },
            Quarry::Move(Retreat::Instruction) => {
                Find { at: now - Cycles(1), depth: 0, reason: Reason::Step, statement: None }
            }
            _ => {
                self.restore(now - Cycles(1));
                let start = self.state.time();
                let Some(find) = self.scan(&mut search, now) else {
                    self.restore(start);
                    return self.search = Some(search);
                };
                find
            }
        };
        self.seek(find.at);
        self.stop = Some(Stop::new(find.reason.clone(), find.statement, search.began, self.state.time()));
        let goes_on = search.repeats > 0 && find.reason != Reason::StartOfHistory;
        if !goes_on || self.begin_search(search.quarry, search.repeats - 1, search.began).is_err() {
            self.arrive(find.reason, find.statement, search.began);
        }
    }

    fn arrive(&mut self, reason: Reason, statement: Option<usize>, began: Cycles) {
        let starting = self.debug().starting_at(self.state.machine.pc());
        let first = starting.clone().find(|&index| self.debug().statements[index].role != Role::Rest);
        let passed = statement.filter(|index| starting.contains(index)).or(first);
        self.progress = match reason {
            Reason::StartOfHistory => Progress::Fresh,
            _ => Progress::Examined(passed.map_or(starting.end, |index| index + 1)),
        };
        self.stop = Some(Stop::new(reason, statement.or(first), began, self.state.time()));
        self.report_stop();
    }

    /// Runs to `end`, and gives the last moment on the way that answers.
    fn scan(&mut self, search: &mut Search, end: Cycles) -> Option<Find> {
        let interrupts = self.probe.interrupts;
        self.arm_watches();
        if !matches!(search.quarry, Quarry::Move(Retreat::Continue)) {
            self.probe.interrupts = if matches!(search.quarry, Quarry::Move(Retreat::Finish)) { u8::MAX } else { 0 };
            self.probe.clear_watches();
        }
        let find = match search.quarry {
            Quarry::Write(first, size) => {
                (0..size).for_each(|n| self.probe.watch(first.offset(n as u16), Access::Write));
                self.scan_for_writes(end, false)
            }
            Quarry::Change(register) => self.scan_for_changes(register, end),
            Quarry::Move(Retreat::Continue) => self.scan_for_writes(end, true),
            Quarry::Move(Retreat::Finish) => self.scan_for_the_call(search, end),
            Quarry::Move(retreat) => self.scan_for_lines(search, retreat == Retreat::Next, end),
        };
        self.probe.interrupts = interrupts;
        find
    }

    /// Runs on with `traps` armed, and sees to it that the same one does not spring again.
    fn replay(&mut self, traps: Traps, floor: usize, until: Cycles) -> Halt {
        (self.probe.armed, self.probe.floor) = (traps, floor);
        let halt = self.run(until);
        if halt == Halt::Trap {
            self.probe.passed = self.state.time();
        }
        halt
    }

    fn here(&self, reason: Reason, statement: Option<usize>) -> Find {
        Find { at: self.state.time(), depth: self.state.machine.calls().depth(), reason, statement }
    }

    /// Just before the instruction that has just run.
    fn just_before(&self, reason: Reason, statement: Option<usize>) -> Find {
        Find { at: self.state.time() - Cycles(1), ..self.here(reason, statement) }
    }

    /// The last statement that steps stop at, of those that start at PC and come before `end`.
    fn line_here(&self, end: usize) -> Option<usize> {
        let is_stop =
            |&index: &usize| index < end && matches!(self.debug().statements[index].role, Role::Line | Role::Loop);
        self.debug().starting_at(self.state.machine.pc()).rfind(is_stop)
    }

    fn scan_for_lines(&mut self, search: &mut Search, passes_calls: bool, end: Cycles) -> Option<Find> {
        // Deeper and deeper. One is no answer once its frame has returned, if calls are passed over.
        let mut finds: Vec<Find> = Vec::new();
        let mut shallowest = self.state.machine.calls().depth();
        while self.state.time() < end {
            let halt = self.replay(STATEMENT, if passes_calls { search.depth } else { 0 }, end);
            let depth = self.state.machine.calls().depth();
            shallowest = shallowest.min(depth);
            while finds.pop_if(|find| passes_calls && find.depth > depth).is_some() {}
            if halt == Halt::Trap && (!passes_calls || depth <= search.depth) {
                let line = self.line_here(usize::MAX);
                if line.is_some() && self.handlers() <= search.handlers {
                    finds.pop_if(|find| !passes_calls || find.depth == depth);
                    finds.push(self.here(Reason::Step, line));
                }
            }
        }
        search.depth = search.depth.min(shallowest);
        finds.pop()
    }

    fn scan_for_the_call(&mut self, search: &Search, end: Cycles) -> Option<Find> {
        const SITE: Traps = Traps(8);
        search.site.into_iter().for_each(|site| self.probe.set_trap(site, SITE));
        let mut find = None;
        while self.state.time() < end {
            match (self.replay(SITE, 0, end), self.state.machine.calls().depth()) {
                (Halt::Trap, depth) if depth + 1 == search.depth => find = Some(self.here(Reason::Step, None)),
                (Halt::Interrupt(_), depth) if depth == search.depth => {
                    find = Some(self.just_before(Reason::Step, None))
                }
                _ => {}
            }
        }
        self.probe.clear_traps(SITE);
        find
    }

    fn scan_for_changes(&mut self, register: usize, end: Cycles) -> Option<Find> {
        let mut find = None;
        while self.state.time() < end {
            let old = self.state.machine.register(register);
            self.replay(Traps::NONE, 0, self.state.time() + Cycles(1));
            if self.state.machine.register(register) != old {
                find = Some(self.just_before(Reason::Write, None));
            }
        }
        find
    }

    /// For any write to the cells that the probe watches, or with `as_set` for the user's own
    /// watches and breakpoints. The writes of one statement are one, from its first.
    fn scan_for_writes(&mut self, end: Cycles, as_set: bool) -> Option<Find> {
        let (mut find, mut writing): (Option<Find>, Option<Find>) = (None, None);
        while self.state.time() < end {
            let (polls, site) = (as_set && self.must_poll(), self.state.machine.pc());
            let traps =
                if as_set { BREAK } else { Traps::NONE } | if writing.is_some() { STATEMENT } else { Traps::NONE };
            let halt = self.replay(traps, 0, if polls { self.state.time() + Cycles(1) } else { end });
            let is_over = halt == Halt::Trap || self.state.time() >= end;
            if writing.is_none() && (polls && halt != Halt::Trap || !self.probe.touched.is_empty()) {
                writing =
                    Some(self.just_before(Reason::Write, self.writer(if polls { site } else { self.probe.site })));
            }
            if let Some(write) = writing.take_if(|write| is_over || polls || write.statement.is_none()) {
                let reason = if as_set { self.review_watches() } else { Some(Reason::Write) };
                find = reason.map(|reason| Find { reason, ..write }).or(find);
                self.probe.touched.clear();
            }
            find = self.stop_as_set(halt).filter(|stop| as_set && stop.at < end).or(find);
        }
        find
    }

    fn stop_as_set(&self, halt: Halt) -> Option<Find> {
        let mut places = self.debug().starting_at(self.state.machine.pc()).map(Some).chain([None]);
        match halt {
            Halt::Trap => {
                places.find_map(|place| Some(self.here(self.first_to_stop(&self.breakpoints_met(place))?, place)))
            }
            Halt::Interrupt(source) => {
                Some(self.just_before(Reason::Interrupt(self.description().interrupts[usize::from(source)]), None))
            }
            _ => None,
        }
    }
}
