//! Moving forwards. A move is started, and then resumed in slices, so that it can always be paused.

use compiler::debug::Role;
use emulator::{Halt, Traps};
use isa::Cycles;

use super::{BREAK, CHECK, Reason, STATEMENT, Session, Stop};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Motion {
    Continue,
    /// To the next line, into calls.
    Step,
    /// To the next line, over calls.
    Next,
    /// Out of the selected frame.
    Finish,
    Instruction,
    /// To one of these statements.
    Until(Vec<usize>),
    Advance(Cycles),
}

/// A move that is under way.
pub(super) struct Journey {
    motion: Motion,
    /// How many more times it is to be made after this.
    repeats: u64,
    began: Cycles,
    /// When this leg has gone far enough.
    deadline: Cycles,
    /// The depth of the frame that it steps in, or finishes.
    depth: usize,
    /// A stop that is held back until the next statement starts.
    held: Option<Held>,
}

enum Held {
    /// Past the jump at its vector, the handler has a line to show.
    Interrupt(&'static str),
    /// By then the value that this statement is writing will be whole.
    Write(Option<usize>),
}

/// How much has been done of what is due before the next instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Progress {
    Fresh,
    /// The breakpoints of its address, and of the statements before this one in the table.
    Examined(usize),
    /// Its checks too.
    Checked,
}

/// A reason to stop, and the statement to report.
type Arrival = (Reason, Option<usize>);

impl Session {
    pub fn is_moving(&self) -> bool {
        self.journey.is_some() || self.search.is_some()
    }

    /// Whether it is time that the move waits for.
    pub(super) fn is_advancing(&self) -> bool {
        self.journey.as_ref().is_some_and(|journey| matches!(journey.motion, Motion::Advance(_)))
    }

    /// Starts to make `motion`, `count` times over.
    pub fn start(&mut self, motion: Motion, count: u64) -> Result<(), String> {
        self.require_rest()?;
        if self.program.image.size() == 0 {
            return Err("a module runs only with its program; name that file too".into());
        }
        if self.stop().is_some_and(|stop| stop.reason == Reason::Exited) {
            return Err("the program has ended; `run` starts it again".into());
        }
        let journey = self.leg(motion, count.saturating_sub(1), self.state.machine.cycles())?;
        self.arm_watches();
        (self.journey, self.selected) = (Some(journey), 0);
        Ok(())
    }

    fn leg(&self, motion: Motion, repeats: u64, began: Cycles) -> Result<Journey, String> {
        let (now, frame) = (self.state.machine.cycles(), self.selected_frame());
        // Without a source, a step is one instruction.
        let motion =
            if motion == Motion::Step && self.debug().statements.is_empty() { Motion::Instruction } else { motion };
        let deadline = match motion {
            Motion::Finish if frame.depth == 0 => return Err("`finish` has no meaning in the outermost frame".into()),
            Motion::Instruction => now + Cycles(1),
            Motion::Next if self.debug().statements.is_empty() => now + Cycles(1),
            Motion::Advance(time) => now + time,
            _ => Cycles::NEVER,
        };
        let depth = if motion == Motion::Step { self.state.machine.calls().depth() } else { frame.depth };
        Ok(Journey { motion, repeats, began, deadline, depth, held: None })
    }

    /// Goes on for at most `budget`. The move is over when `is_moving` says so.
    pub fn resume(&mut self, budget: Cycles) {
        if self.search.is_some() {
            return self.search_on();
        }
        let slice_end = self.state.machine.cycles() + budget;
        while let Some(mut journey) = self.journey.take() {
            let Some((reason, statement)) = self.travel(&mut journey, slice_end) else {
                self.journey = Some(journey);
                return;
            };
            let is_goal = match (&reason, &journey.motion) {
                (Reason::Step, _)
                | (Reason::Breakpoint(_) | Reason::Watch(..) | Reason::Interrupt(_), Motion::Continue) => true,
                (Reason::Time, _) => self.state.machine.cycles() < self.limit,
                _ => false,
            };
            self.stop = Some(Stop::new(reason, statement, journey.began, self.state.time()));
            if is_goal && journey.repeats > 0 {
                self.journey = self.leg(journey.motion, journey.repeats - 1, journey.began).ok();
            }
            self.report_stop();
        }
    }

    /// Ends the move where it has got to.
    pub fn pause(&mut self) {
        let began = self.journey.take().map(|journey| journey.began).or(self.search.take().map(|search| search.began));
        if let Some(began) = began {
            let (reason, statement) = self.come_to_rest(Reason::Pause);
            self.stop = Some(Stop::new(reason, statement, began, self.state.time()));
            self.report_stop();
        }
    }

    /// Runs until there is a reason to stop, or until `slice_end`.
    fn travel(&mut self, journey: &mut Journey, slice_end: Cycles) -> Option<Arrival> {
        if self.state.machine.cycles() >= self.limit {
            return Some((Reason::Time, None));
        }
        if self.progress != Progress::Fresh
            && let Some(arrival) = self.examine(journey)
        {
            return Some(arrival);
        }
        loop {
            let now = self.state.machine.cycles();
            if let Some(reason) = self.goal_reached(journey) {
                return Some(self.come_to_rest(reason));
            }
            if now >= slice_end {
                return None;
            }
            let polls = self.must_poll();
            let until = if polls { now + Cycles(1) } else { slice_end.min(self.limit) };
            self.aim(journey);
            let site = self.state.machine.pc();
            let halt = self.run(if journey.deadline > now { until.min(journey.deadline) } else { until });
            if self.state.machine.cycles() != now {
                self.progress = Progress::Fresh;
            }
            let site = if polls { site } else { self.probe.site };
            if let Some(arrival) = self.watched(journey, polls, site).or_else(|| self.halted(journey, halt)) {
                return Some(arrival);
            }
            if halt == Halt::Waiting && self.needs_a_key() && !matches!(journey.motion, Motion::Advance(_)) {
                return None;
            }
        }
    }

    /// Tells the probe what this journey is waiting for.
    fn aim(&mut self, journey: &Journey) {
        let by_statement =
            matches!(journey.motion, Motion::Step | Motion::Next | Motion::Until(_)) || journey.held.is_some();
        self.probe.armed = BREAK | CHECK | Traps::GUARD | if by_statement { STATEMENT } else { Traps::NONE };
        self.probe.floor = match journey.motion {
            Motion::Step | Motion::Next if journey.deadline == Cycles::NEVER => journey.depth,
            Motion::Finish => journey.depth,
            // Without a source, `next` waits for the call that its instruction made.
            Motion::Next => journey.depth + 1,
            _ => 0,
        };
    }

    fn goal_reached(&self, journey: &mut Journey) -> Option<Reason> {
        let (now, depth) = (self.state.machine.cycles(), self.state.machine.calls().depth());
        let is_due = now >= journey.deadline;
        match journey.motion {
            Motion::Finish if depth < journey.depth => return Some(Reason::Step),
            Motion::Instruction if is_due => return Some(Reason::Step),
            Motion::Next if is_due && depth <= journey.depth => return Some(Reason::Step),
            Motion::Advance(_) if is_due => return Some(Reason::Time),
            // Once its frame has returned, a step goes on in the caller's.
            _ => journey.depth = journey.depth.min(depth),
        }
        (now >= self.limit).then_some(Reason::Time)
    }

    /// Deals with the watches, after the instruction at `site`.
    fn watched(&mut self, journey: &mut Journey, polls: bool, site: u16) -> Option<Arrival> {
        if !polls && self.probe.touched.is_empty() || matches!(journey.held, Some(Held::Write(_))) {
            return None;
        }
        let writer = self.writer(site);
        if writer.is_some() && self.touched_a_wide_value() {
            journey.held = Some(Held::Write(writer));
            return None;
        }
        self.watch_hit(writer)
    }

    /// The statement for which the instruction at `site` has just run.
    pub(super) fn writer(&self, site: u16) -> Option<usize> {
        let mut callers = (0..self.state.machine.calls().depth()).rev().map(|depth| self.frame_at(depth).statement);
        self.debug()
            .covering(site)
            .or_else(|| callers.find_map(|statement| statement).filter(|_| self.debug().is_runtime(site)))
    }

    fn watch_hit(&mut self, writer: Option<usize>) -> Option<Arrival> {
        let reason = self.review_watches()?;
        if let Reason::Watch(number, _) = reason {
            self.breakpoints.iter_mut().filter(|b| b.number() == number).for_each(|b| b.hits += 1);
        }
        Some((reason, writer))
    }

    fn halted(&mut self, journey: &mut Journey, halt: Halt) -> Option<Arrival> {
        match halt {
            Halt::Trap | Halt::Guard => self.examine(journey),
            Halt::Interrupt(source) => {
                let name = self.description().interrupts[usize::from(source)];
                let is_at_vector = self.debug().covering(self.state.machine.pc()).is_some();
                journey.held = is_at_vector.then_some(Held::Interrupt(name));
                (!is_at_vector).then(|| self.come_to_rest(Reason::Interrupt(name)))
            }
            Halt::Fault(fault) => {
                self.progress = Progress::Checked;
                Some((Reason::Error { number: fault.number, text: fault.text.into() }, None))
            }
            Halt::Wants => {
                self.mount();
                None
            }
            Halt::Ended => Some((Reason::Exited, None)),
            _ => None,
        }
    }

    /// Does what is due before the next instruction: breakpoints and steps first, so that they stop
    /// before the line has done anything, and then the checks.
    fn examine(&mut self, journey: &mut Journey) -> Option<Arrival> {
        let starting = self.debug().starting_at(self.state.machine.pc());
        let first = starting.clone().find(|&index| self.debug().statements[index].role != Role::Rest);
        if self.progress == Progress::Fresh {
            if let Some(Held::Write(writer)) =
                journey.held.take_if(|held| first.is_some() && matches!(held, Held::Write(_)))
                && let Some(arrival) = self.watch_hit(writer)
            {
                return Some(arrival);
            }
            self.progress = Progress::Examined(starting.start);
            if let Some(reason) = self.breakpoint_hit(None) {
                self.progress = Progress::Examined(first.map_or(starting.end, |first| first + 1));
                return Some((reason, first));
            }
        }
        while let Progress::Examined(index) = self.progress {
            if !starting.contains(&index) {
                self.progress = Progress::Checked;
                if let Some(error) = self.make_checks() {
                    return Some((error, None));
                }
                break;
            }
            self.progress = Progress::Examined(index + 1);
            let is_start = self.debug().statements[index].role != Role::Rest;
            let reason = match journey.held.take_if(|_| is_start) {
                Some(Held::Interrupt(name)) => Some(Reason::Interrupt(name)),
                _ => self.breakpoint_hit(Some(index)).or(self.ends_step(journey, index).then_some(Reason::Step)),
            };
            if let Some(reason) = reason {
                return Some((reason, Some(index)));
            }
        }
        self.probe.passed = self.state.machine.cycles();
        None
    }

    /// A step passes over any interrupt that came after it began.
    fn ends_step(&self, journey: &Journey, statement: usize) -> bool {
        let is_stop = matches!(self.debug().statements[statement].role, Role::Line | Role::Loop);
        let newer = self.state.machine.calls().as_slice().get(journey.depth..).unwrap_or_default();
        match &journey.motion {
            Motion::Step => is_stop && newer.iter().all(|call| call.interrupt.is_none()),
            Motion::Next => is_stop && newer.is_empty(),
            Motion::Until(statements) => statements.contains(&statement),
            _ => false,
        }
    }

    /// Stops between two instructions. A breakpoint there is reported now, not on moving off.
    fn come_to_rest(&mut self, reason: Reason) -> Arrival {
        let starting = self.debug().starting_at(self.state.machine.pc());
        let first = starting.clone().find(|&index| self.debug().statements[index].role != Role::Rest);
        if self.progress != Progress::Fresh {
            return (reason, first);
        }
        self.progress = Progress::Examined(first.map_or(starting.end, |first| first + 1));
        let is_exact = reason == Reason::Time && self.state.machine.cycles() >= self.limit;
        let breakpoint =
            if is_exact { None } else { self.breakpoint_hit(None).or_else(|| self.breakpoint_hit(Some(first?))) };
        (breakpoint.unwrap_or(reason), first)
    }
}
