//! Why the machine stands still, and how that is told.

use std::fmt;

use isa::Cycles;

use super::{Output, Session};

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stop {
    pub reason: Reason,
    /// The statement that is reported. For a watch it is the one that made the change, which may
    /// be over already.
    pub statement: Option<usize>,
    /// The cycles that the move took, or went back by.
    pub took: Cycles,
    pub went_back: bool,
}

impl Stop {
    pub(super) fn new(reason: Reason, statement: Option<usize>, began: Cycles, now: Cycles) -> Stop {
        Stop { reason, statement, took: Cycles(now.0.abs_diff(began.0)), went_back: now < began }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    Breakpoint(u32),
    /// With the old and the new value.
    Watch(u32, String),
    Step,
    /// Just before the write that `why` looked for.
    Write,
    StartOfHistory,
    Interrupt(&'static str),
    Error {
        number: Option<u8>,
        text: String,
    },
    Time,
    Pause,
    Exited,
}

impl fmt::Display for Reason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Reason::Breakpoint(number) => write!(f, "breakpoint {number}"),
            Reason::Watch(number, _) => write!(f, "watch {number}"),
            Reason::Step => f.write_str("step"),
            Reason::Interrupt(name) => write!(f, "interrupt {name}"),
            Reason::Error { .. } => f.write_str("error"),
            Reason::Write => f.write_str("write"),
            Reason::StartOfHistory => f.write_str("start of history"),
            Reason::Time => f.write_str("time"),
            Reason::Pause => f.write_str("pause"),
            Reason::Exited => f.write_str("exited"),
        }
    }
}

impl Reason {
    /// What there is to say beyond the `stopped:` line.
    pub fn detail(&self) -> Option<String> {
        match self {
            Reason::Watch(_, change) => Some(change.clone()),
            Reason::Error { number: Some(number), text } => Some(format!("runtime error {number:02}: {text}")),
            Reason::Error { text, .. } => Some(format!("runtime error: {text}")),
            _ => None,
        }
    }
}

impl Session {
    /// `None` while it moves, and before its first move.
    pub fn stop(&self) -> Option<&Stop> {
        self.stop.as_ref().filter(|_| !self.is_moving())
    }

    pub fn has_started(&self) -> bool {
        self.stop.is_some() || self.is_moving()
    }

    /// Whether it can go no further forwards.
    pub fn is_over(&self) -> bool {
        self.stop().is_some_and(|stop| stop.reason == Reason::Exited)
            || self.state.machine.cycles() >= self.limit && self.has_started()
    }

    /// `stopped: REASON in ROUTINE at FILE:LINE`, or `exited`.
    pub fn stop_line(&self) -> Option<String> {
        let reason = &self.stop()?.reason;
        let frame = self.frames().into_iter().next()?;
        Some(match frame.statement {
            _ if *reason == Reason::Exited => reason.to_string(),
            Some(_) => format!("stopped: {reason} in {}", self.frame_text(&frame)),
            None => format!("stopped: {reason} at {}", self.frame_text(&frame)),
        })
    }

    pub(super) fn report_stop(&mut self) {
        let Some(reason) = self.stop().map(|stop| stop.reason.clone()) else { return };
        self.output.extend(self.stop_line().map(Output::Reply));
        match (&reason, reason.detail()) {
            (Reason::Error { .. }, Some(detail)) => {
                self.output.push(Output::Error(format!("{detail}\n{}", self.traceback())))
            }
            (_, detail) => self.output.extend(detail.map(Output::Reply)),
        }
        let shown = self.displayed().into_iter().filter_map(|(text, value)| Some(format!("{text} = {}", value.ok()?)));
        self.output.extend(shown.map(Output::Reply).collect::<Vec<_>>());
    }
}
