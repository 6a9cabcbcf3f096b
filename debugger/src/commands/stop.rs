//! The commands that say where to stop.

use compiler::FileId;
use compiler::debug::Site;

use super::{split, split_outside};
use crate::Session;
use crate::session::Place;

pub fn add_breakpoint(session: &mut Session, text: &str) -> Result<(), String> {
    let (text, condition) =
        split_outside(text, " if ").map_or((text, None), |(place, test)| (place, Some(test.to_owned())));
    let place = match split(text) {
        (word, name) if word.eq_ignore_ascii_case("interrupt") => match condition {
            Some(_) => return Err("for a condition, set the breakpoint on the handler".into()),
            None => interrupt(session, name)?,
        },
        _ => place(session, text)?,
    };
    let reply = session.add_breakpoint(place, condition)?;
    session.reply(reply);
    Ok(())
}

pub fn log(session: &mut Session, text: &str) -> Result<(), String> {
    let (at, mut rest) = split(text);
    let mut logs = Vec::new();
    while let Some((first, others)) = split_outside(rest, ",") {
        logs.push(first.to_owned());
        rest = others;
    }
    if rest.is_empty() {
        return Err("usage: log LINE EXPR,...".into());
    }
    logs.push(rest.to_owned());
    let reply = session.add_log_point(place(session, at)?, logs)?;
    session.reply(reply);
    Ok(())
}

fn interrupt(session: &Session, name: &str) -> Result<Place, String> {
    let sources = session.description().interrupts;
    // `int`, `ext` and `timer_int` are what the chip's pin and the handlers are called.
    let lower = name.to_ascii_lowercase();
    let stem = match lower.trim_end_matches("_int") {
        "int" => "ext",
        "count" | "counter" => "timer",
        stem => stem,
    };
    match sources.iter().find(|source| source.to_ascii_lowercase().starts_with(stem)) {
        _ if sources.is_empty() => Err("this machine has no interrupts".into()),
        _ if name.is_empty() => Ok(Place::Interrupt(None)),
        Some(source) => Ok(Place::Interrupt(Some(source))),
        None => Err(format!("there is no interrupt `{name}`; this machine has {}", sources.join(", "))),
    }
}

/// `place = LINE | FILE ":" LINE | PROC | "*" ADDRESS`
pub fn place(session: &Session, text: &str) -> Result<Place, String> {
    if let Some(address) = text.strip_prefix('*') {
        let code = session.description().code;
        return super::look::address_in(session, code, address.trim()).map(Place::Address);
    }
    let (name, line) = text.rsplit_once(':').map_or((None, text), |(name, line)| (Some(name), line));
    let Ok(line) = line.parse() else { return Ok(Place::Routine(text.into())) };
    let file = file(session, name)?;
    Ok(Place::Line { path: session.debug().sources[file].path().into(), line })
}

/// The source called `name`, or else that of the selected frame.
pub fn file(session: &Session, name: Option<&str>) -> Result<FileId, String> {
    let sources = &session.debug().sources;
    if sources.iter().next().is_none() {
        return Err("this image has no source; give an address, as in *0x10".into());
    }
    let Some(name) = name else {
        return Ok(session.statement(&session.selected_frame()).map_or(FileId::MAIN, |statement| statement.file));
    };
    let bare = name.rsplit('/').next().unwrap_or(name);
    let found = sources
        .iter()
        .find(|(_, s)| s.path() == name)
        .or(sources.iter().find(|(_, s)| s.name().eq_ignore_ascii_case(bare)));
    found.map(|(file, _)| file).ok_or_else(|| format!("{name} is not a source of this program"))
}

pub fn watch(session: &mut Session, text: &str, reads: bool) -> Result<(), String> {
    let (debug, routine) = (session.debug(), session.routine(&session.selected_frame()));
    let outside = debug.query(text, Site::within(routine)).map(|query| query.locations(debug));
    if session.query(text).is_ok_and(|query| outside != Ok(query.locations(debug))) {
        return Err("a watch outlasts this WITH, so name the record as well as its field".into());
    }
    let routine = routine.map(|routine| debug.routine_name(routine).to_owned());
    let reply = session.add_breakpoint(Place::Watch { text: text.into(), routine, reads }, None)?;
    session.reply(reply);
    Ok(())
}

pub fn switch(session: &mut Session, text: &str, enabled: Option<bool>) -> Result<(), String> {
    let numbers =
        text.split_whitespace().map(|word| word.parse().map_err(|_| format!("`{word}` is not a breakpoint's number")));
    session.switch_breakpoints(&numbers.collect::<Result<Vec<u32>, String>>()?, enabled)
}
