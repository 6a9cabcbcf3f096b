//! The call stack, in the program's terms.

use compiler::debug::{RoutineId, Site, Statement};

use super::{Reason, Session};

/// A traceback longer than this folds the frames that repeat.
const LONG_TRACEBACK: usize = 24;
const LONGEST_CYCLE: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Where it is executing, or made its call.
    pub address: u16,
    /// How many calls are open beneath it.
    pub depth: usize,
    /// By its place in the debug information.
    pub statement: Option<usize>,
    /// Set in the frame that stands between a handler and what it interrupted.
    pub interrupt: Option<&'static str>,
}

impl Session {
    /// Innermost first, and without those of the runtime library. There is always one.
    pub fn frames(&self) -> Vec<Frame> {
        let (debug, calls) = (self.debug(), self.state.machine.calls().as_slice());
        let here = self.frame_at(calls.len());
        let reported = self.stop().and_then(|stop| stop.statement).filter(|_| !debug.is_runtime(here.address));
        let mut frames = vec![Frame { statement: reported.or(here.statement), ..here }];
        for (depth, call) in calls.iter().enumerate().rev() {
            let caller = self.frame_at(depth);
            let interrupt = call.interrupt.map(|source| self.description().interrupts[usize::from(source)]);
            frames.extend(interrupt.map(|_| Frame { statement: None, interrupt, ..caller }));
            frames.push(caller);
        }
        frames.retain(|frame| frame.interrupt.is_some() || !debug.is_runtime(frame.address));
        // After an error, #0 is the user's line, even if control has strayed from it.
        if let Some(Reason::Error { .. }) = self.stop().map(|stop| &stop.reason) {
            frames.drain(..frames.iter().position(|frame| frame.statement.is_some()).unwrap_or(0));
        }
        if frames.is_empty() { vec![here] } else { frames }
    }

    /// The code that runs under `depth` calls.
    pub(super) fn frame_at(&self, depth: usize) -> Frame {
        let address =
            self.state.machine.calls().as_slice().get(depth).map_or(self.state.machine.pc(), |call| call.site);
        Frame { address, depth, statement: self.debug().covering(address), interrupt: None }
    }

    /// The depth of the call of `routine` whose variables and labels the code under `depth` calls can
    /// reach. That is the newest, except that a routine which was passed belongs where it came from.
    pub(super) fn activation(&self, routine: RoutineId, mut depth: usize) -> Option<usize> {
        while !self.runs(routine, depth) {
            depth = self.passer(depth).or(depth.checked_sub(1))?;
        }
        Some(depth)
    }

    fn runs(&self, routine: RoutineId, depth: usize) -> bool {
        self.routine(&self.frame_at(depth)) == Some(routine)
    }

    /// The depth of the call that passed the routine which the code under `depth` calls is calling.
    fn passer(&self, depth: usize) -> Option<usize> {
        let base = |depth: usize| self.state.machine.frame_base(depth);
        let (routine, inside) = self.debug().passer(self.frame_at(depth).address, base(depth), &self.view(depth))?;
        (0..depth).filter(|&depth| self.runs(routine, depth)).min_by_key(|&depth| inside.wrapping_sub(base(depth)))
    }

    pub fn selected(&self) -> usize {
        self.selected
    }

    pub fn selected_frame(&self) -> Frame {
        let frames = self.frames();
        frames[self.selected.min(frames.len() - 1)]
    }

    pub fn select(&mut self, frame: usize) {
        self.selected = frame.min(self.frames().len() - 1);
    }

    pub fn statement(&self, frame: &Frame) -> Option<&Statement> {
        frame.statement.map(|index| &self.debug().statements[index])
    }

    pub fn routine(&self, frame: &Frame) -> Option<RoutineId> {
        self.statement(frame).map(|statement| statement.routine)
    }

    /// Where expressions stand while `frame` is looked at.
    pub(crate) fn site(&self, frame: &Frame) -> Site {
        self.statement(frame).map(Statement::site).unwrap_or_default()
    }

    /// `ROUTINE at FILE:LINE`.
    pub(crate) fn statement_text(&self, index: usize) -> String {
        let (debug, statement) = (self.debug(), &self.debug().statements[index]);
        format!(
            "{} at {}:{}",
            debug.routine_name(statement.routine),
            debug.sources[statement.file].name(),
            statement.line
        )
    }

    pub(crate) fn frame_text(&self, frame: &Frame) -> String {
        match (frame.interrupt, frame.statement) {
            (Some(name), _) => format!("<interrupt {name}>"),
            (_, Some(index)) => self.statement_text(index),
            _ => format!("0x{}", self.address(frame.address)),
        }
    }

    /// The lines of a traceback, each with the frame that it stands for.
    pub fn backtrace(&self) -> Vec<(usize, String)> {
        let frames = self.frames();
        let (mut lines, mut at) = (Vec::new(), 0);
        while at < frames.len() {
            // How many frames from here on are the same as the one `period` before.
            let repeats = |period: usize| {
                frames[at..].iter().zip(&frames[at - period..]).take_while(|(a, b)| a.address == b.address).count()
            };
            let longest =
                (1..=LONGEST_CYCLE.min(at)).map(|period| (repeats(period), period)).rev().max_by_key(|fold| fold.0);
            match longest.filter(|&(count, period)| frames.len() > LONG_TRACEBACK && count > 2 * period) {
                Some((count, period)) => {
                    let like =
                        if period == 1 { format!("#{}", at - 1) } else { format!("#{} to #{}", at - period, at - 1) };
                    lines.push((at, format!("... {count} more frames repeat {like}")));
                    at += count;
                }
                None => {
                    lines.push((at, format!("#{at} {}", self.frame_text(&frames[at]))));
                    at += 1;
                }
            }
        }
        lines
    }

    pub fn traceback(&self) -> String {
        self.backtrace().into_iter().map(|line| line.1).collect::<Vec<_>>().join("\n")
    }

    /// The real stack, newest first: each entry's address, its value, and what it is.
    pub fn stack(&self) -> Vec<(u16, u16, String)> {
        let calls = self.state.machine.calls().as_slice();
        let named = if self.description().stack_levels.is_none() { self.named_cells() } else { Vec::new() };
        let variable = |address: u16| {
            let offsets = named.iter().map(|&(name, first, size)| (name, address.wrapping_sub(first.address), size));
            let (name, offset, _) = offsets.into_iter().find(|&(_, offset, size)| usize::from(offset) < size)?;
            Some(if offset == 0 { name.to_owned() } else { format!("{name}+{offset}") })
        };
        let describe = |entry: emulator::StackEntry| {
            let meaning = entry.call.map(|depth| {
                let call = calls[depth];
                let line = self.statement(&self.frame_at(depth));
                let line = line.map(|s| format!("{}:{}", self.debug().routine_name(s.routine), s.line));
                let unnamed = if self.debug().is_runtime(call.site) { "the runtime" } else { "machine code" };
                let interrupt =
                    call.interrupt.map(|n| format!(" <interrupt {}>", self.description().interrupts[usize::from(n)]));
                let meaning =
                    format!("{} {}{}", entry.role, line.as_deref().unwrap_or(unnamed), interrupt.unwrap_or_default());
                meaning.trim_start().to_owned()
            });
            let meaning = meaning.or_else(|| variable(entry.address));
            (entry.address, entry.value, meaning.unwrap_or(entry.role.to_owned()))
        };
        self.state.machine.stack().into_iter().map(describe).collect()
    }
}
