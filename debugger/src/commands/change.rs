//! The commands that change the machine.

use super::{split, split_outside};
use crate::Session;

pub fn set(session: &mut Session, text: &str) -> Result<(), String> {
    let text = text.strip_prefix("var ").unwrap_or(text);
    let (target, value) = split_outside(text, ":=").or(split_outside(text, "=")).ok_or("usage: set TARGET := EXPR")?;
    session.assign(target, value).map(drop)
}

pub fn pin(session: &mut Session, text: &str) -> Result<(), String> {
    match split(text) {
        (_, "") => Err("usage: pin NAME VALUE".into()),
        (name, value) => session.drive(name.trim_start_matches('%'), session.number(value)?),
    }
}

pub fn type_text(_: &mut Session, _: &str) -> Result<(), String> {
    Err("this machine has no keyboard; `pin` drives its inputs".into())
}
