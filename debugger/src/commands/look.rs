//! The commands that look.

use compiler::debug::Radix;
use isa::{Cell, Space};

use super::{count, split, stop};
use crate::session::{Display, Place};
use crate::{Listed, Session};

const LISTED_LINES: u32 = 10;
const BYTES_IN_A_ROW: usize = 16;
const TREE_DEPTH: usize = 4;

fn radix(text: &str) -> Result<(Radix, &str), String> {
    let Some(flagged) = text.strip_prefix('/') else { return Ok((Radix::Natural, text)) };
    let (flag, rest) = flagged.split_once(char::is_whitespace).unwrap_or((flagged, ""));
    match flag {
        "x" => Ok((Radix::Hex, rest)),
        "t" => Ok((Radix::Binary, rest)),
        "c" => Ok((Radix::Character, rest)),
        "d" => Ok((Radix::Natural, rest)),
        _ => Err(format!("there is no format /{flag}; there are /x, /t and /c")),
    }
}

pub fn print(session: &mut Session, text: &str) -> Result<(), String> {
    let (radix, text) = radix(text)?;
    let query = session.query(text)?;
    session.reply(format!("{} = {}", query.text(), session.show(&query, radix)?));
    Ok(())
}

pub fn tree(session: &mut Session, text: &str) -> Result<(), String> {
    let (text, deepest) = text
        .rsplit_once(',')
        .and_then(|(text, depth)| Some((text, depth.trim().parse().ok()?)))
        .unwrap_or((text, TREE_DEPTH));
    for node in session.tree(text, |node| node.depth < deepest)? {
        // The parts follow, so they need not be shown twice.
        let value = if node.has_parts && node.depth < deepest && node.value.starts_with('(') {
            String::new()
        } else {
            format!(" = {}", node.value)
        };
        session.reply(format!("{}{}{value}", "  ".repeat(node.depth), node.label));
    }
    Ok(())
}

pub fn display(session: &mut Session, text: &str) -> Result<(), String> {
    print(session, text)?;
    let (radix, text) = radix(text)?;
    session.displays.push(Display { text: session.query(text)?.text().into(), radix });
    Ok(())
}

pub fn undisplay(session: &mut Session, text: &str) -> Result<(), String> {
    match count(text)? as usize {
        _ if text.is_empty() => session.displays.clear(),
        number if number <= session.displays.len() => _ = session.displays.remove(number - 1),
        number => return Err(format!("there is no display {number}")),
    }
    Ok(())
}

pub fn backtrace(session: &mut Session, _: &str) -> Result<(), String> {
    session.reply(session.traceback());
    Ok(())
}

/// Moves the selection, past the frames that only mark an interrupt.
pub fn climb(session: &mut Session, text: &str, direction: isize) -> Result<(), String> {
    let frames = session.frames();
    let beyond = std::iter::successors(Some(session.selected()), |at| {
        at.checked_add_signed(direction).filter(|&at| at < frames.len())
    });
    let reached = beyond.skip(1).filter(|&at| frames[at].interrupt.is_none()).take(count(text)? as usize).last();
    let end = if direction > 0 { "outermost" } else { "innermost" };
    frame(session, &reached.ok_or(format!("this is the {end} frame"))?.to_string())
}

pub fn frame(session: &mut Session, text: &str) -> Result<(), String> {
    let number = if text.is_empty() { Some(session.selected()) } else { text.parse().ok() };
    session.select(number.filter(|&n| n < session.frames().len()).ok_or(format!("there is no frame {text}"))?);
    session.reply(format!("#{} {}", session.selected(), session.frame_text(&session.selected_frame())));
    Ok(())
}

pub fn list(session: &mut Session, text: &str) -> Result<(), String> {
    let here = session.statement(&session.selected_frame()).map(|statement| (statement.file, statement.line));
    let of = |index: usize| (session.debug().statements[index].file, session.debug().statements[index].line);
    let (file, middle) = match (!text.is_empty()).then(|| stop::place(session, text)).transpose()? {
        None => here.unwrap_or((stop::file(session, None)?, 1)),
        Some(Place::Line { path, line }) => (stop::file(session, Some(&path))?, line),
        Some(Place::Address(address)) => of(session.debug().covering(address).ok_or("that address has no source")?),
        Some(place) => of(session.locate(&place)?[0]),
    };
    let source = session.debug().sources[file].clone();
    source.line(middle).ok_or(format!("{} has no line {middle}", source.name()))?;
    let first = middle.saturating_sub(LISTED_LINES / 2).max(1);
    for (number, line) in (first..first + LISTED_LINES).map_while(|number| Some((number, source.line(number)?))) {
        session.reply(format!("{}{number:>5}  {line}", if here == Some((file, number)) { "=>" } else { "  " }));
    }
    Ok(())
}

/// A whole routine if one is named, and otherwise some instructions round the place.
pub fn disassemble(session: &mut Session, text: &str) -> Result<(), String> {
    let (here, statements) = (session.selected_frame().address, &session.debug().statements);
    let around = |start: u16| (start, start.saturating_add(24));
    let is_bare_address = text.starts_with("0x") || text.starts_with('$');
    let place = if is_bare_address { format!("*{text}") } else { text.to_owned() };
    let (start, end) = match (!text.is_empty()).then(|| stop::place(session, &place)).transpose()? {
        None => (session.listing_start(here, 4), here.saturating_add(16)),
        Some(Place::Address(address)) => around(address),
        Some(place @ Place::Routine(_)) => {
            let first = &statements[session.locate(&place)?[0]];
            let last = statements.iter().rfind(|statement| statement.routine == first.routine).unwrap_or(first);
            (first.code.start, last.code.end)
        }
        Some(place) => around(statements[session.locate(&place)?[0]].code.start),
    };
    let mut rows: Vec<_> =
        session.listing(start).take_while(|row| !matches!(row, Listed::Code(at, _) if *at >= end)).collect();
    while rows.pop_if(|row| !matches!(row, Listed::Code(..))).is_some() {}
    for row in rows {
        session.reply(match row {
            Listed::Label(label) => label,
            Listed::Source(number, text) => format!("{number}: {text}"),
            Listed::Code(at, text) => {
                format!("{} {}  {text}", if at == here { "=>" } else { "  " }, session.address(at))
            }
        });
    }
    Ok(())
}

pub fn address_in(session: &Session, space: Space, text: &str) -> Result<u16, String> {
    let size = session.description().memory(space).map_or(0, |memory| memory.size) as i64;
    match session.number(text)? {
        // A Pascal whose integers are signed writes the upper half of memory as negative.
        address @ -0x8000..0 if size == 0x1_0000 => Ok(address as u16),
        address if (0..size).contains(&address) => Ok(address as u16),
        address => Err(format!("{} has addresses 0 to {}, not {address}", space.name(), size - 1)),
    }
}

pub fn examine(session: &mut Session, text: &str) -> Result<(), String> {
    let (name, rest) = split(text);
    let (address, length) = split(rest);
    let memories = &session.description().memories;
    let is_meant = |space: Space| {
        space.name().eq_ignore_ascii_case(name) || space == Space::Ram && name.to_ascii_lowercase().starts_with("mem")
    };
    let memory =
        memories.iter().find(|memory| is_meant(memory.space)).filter(|_| !address.is_empty()).cloned().ok_or_else(
            || {
                let names: Vec<_> = memories.iter().map(|memory| memory.space.name().to_lowercase()).collect();
                format!("usage: x {} ADDRESS [COUNT]", names.join("|"))
            },
        )?;
    let first = usize::from(address_in(session, memory.space, address)?);
    let length = if length.is_empty() { BYTES_IN_A_ROW } else { session.number(length)?.clamp(0, 0x1_0000) as usize };
    let addresses: Vec<usize> = (first..(first + length).min(memory.size)).collect();
    for row in addresses.chunks(BYTES_IN_A_ROW) {
        let byte =
            |&at: &usize| format!(" {:02X}", session.machine().peek(Cell { space: memory.space, address: at as u16 }));
        session.reply(format!(
            "{:0digits$X}:{}",
            row[0],
            row.iter().map(byte).collect::<String>(),
            digits = memory.address_digits()
        ));
    }
    Ok(())
}
