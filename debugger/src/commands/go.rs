//! The commands that move.

use super::{count, stop};
use crate::session::Place;
use crate::{Motion, Reason, Retreat, Session, Time};

pub fn run(session: &mut Session, _: &str) -> Result<(), String> {
    session.reset_if_started();
    session.start(Motion::Continue, 1)
}

pub fn go(session: &mut Session, motion: Motion, text: &str) -> Result<(), String> {
    session.start(motion, count(text)?)
}

pub fn until(session: &mut Session, text: &str) -> Result<(), String> {
    match stop::place(session, text)? {
        Place::Address(_) => Err("`until` takes a line; for an address, set a breakpoint".into()),
        place => session.start(Motion::Until(session.locate(&place)?), 1),
    }
}

pub fn advance(session: &mut Session, text: &str) -> Result<(), String> {
    let (time, times) = text.rsplit_once(' ').filter(|(_, last)| last.parse::<u64>().is_ok()).unwrap_or((text, ""));
    go(session, Motion::Advance(time.trim().parse::<Time>()?.cycles(session.description())), times)
}

pub fn back(session: &mut Session, retreat: Retreat, text: &str) -> Result<(), String> {
    session.start_back(retreat, count(text)?)
}

pub fn goto(session: &mut Session, text: &str) -> Result<(), String> {
    session.go_to(text.parse::<Time>()?.cycles(session.description()), Reason::Time)
}
