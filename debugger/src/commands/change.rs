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

/// `\n` is Enter, `\e` Escape, `\b` Backspace, `\s` a blank and `\xHH` any code. Quotes round the
/// text keep its blanks.
pub fn type_text(session: &mut Session, text: &str) -> Result<(), String> {
    let quoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    let (mut bytes, mut chars) = (Vec::new(), quoted.unwrap_or(text).chars());
    while let Some(c) = chars.next() {
        bytes.push(match (c, (c == '\\').then(|| chars.next()).flatten()) {
            (_, Some('n' | 'r')) => b'\n',
            (_, Some('e')) => 0x1B,
            (_, Some('b')) => 0x08,
            (_, Some('t')) => b'\t',
            (_, Some('s')) => b' ',
            (_, Some('x')) => u8::from_str_radix(&chars.by_ref().take(2).collect::<String>(), 16)
                .map_err(|_| "two hex digits must follow \\x")?,
            (_, Some(c)) | (c, None) => u8::try_from(c).map_err(|_| format!("the machine has no key `{c}`"))?,
        });
    }
    session.type_bytes(&bytes)
}
