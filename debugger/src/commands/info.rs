//! `info`.

use crate::Session;

type Topic = (&'static str, fn(&mut Session) -> Vec<String>);

const TOPICS: &[Topic] = &[
    ("registers", |session| registers(session)),
    ("locals", |session| session.locals().iter().map(|(name, value)| format!("{name} = {value}")).collect()),
    ("stack", |session| stack(session)),
    ("pins", |session| pins(session)),
    ("breakpoints", |session| session.describe_breakpoints()),
    ("profile", Session::describe_profile),
    ("parts", |session| session.describe_parts()),
    ("heap", |session| session.describe_heap()),
    ("voices", |session| session.describe_voices()),
    ("interrupts", |session| interrupts(session)),
];

pub fn info(session: &mut Session, text: &str) -> Result<(), String> {
    let names = || TOPICS.iter().map(|topic| topic.0).collect::<Vec<_>>().join(", ");
    let topic = TOPICS.iter().find(|topic| topic.0.starts_with(&text.to_ascii_lowercase()));
    let (name, lines) = topic.ok_or_else(|| format!("`info` tells of {}", names()))?;
    let lines = lines(session);
    session.reply(if lines.is_empty() { format!("no {name}") } else { lines.join("\n") });
    Ok(())
}

fn registers(session: &Session) -> Vec<String> {
    let machine = session.machine();
    let registers = session.description().registers.iter().enumerate().filter(|(_, register)| !register.alias);
    let lines = registers.map(|(index, register)| {
        let value = machine.register(index);
        let decimal = if register.bits >= 8 { value.to_string() } else { String::new() };
        format!("{:<6}{:<6}{decimal}", register.name, register.show(value)).trim_end().to_owned()
    });
    let banks = session.description().memories.iter().flat_map(|memory| {
        memory.regions.iter().filter(|region| region.selected_by.is_some()).map(|region| {
            let byte = |address: u16| format!(" {:02X}", machine.peek(isa::Cell { space: memory.space, address }));
            format!("{}{}", region.name, region.range.clone().map(byte).collect::<String>())
        })
    });
    lines.chain(banks).chain([format!("cycles {}", machine.cycles())]).collect()
}

fn stack(session: &Session) -> Vec<String> {
    let entries = session.stack();
    let count = match session.description().stack_levels {
        Some(levels) => format!("{} of {levels} levels in use", entries.len()),
        None => format!("{} words in use", entries.len()),
    };
    let line = |(at, value, meaning): (u16, u16, String)| {
        format!("{at:02X}: {} {meaning}", session.address(value)).trim_end().to_owned()
    };
    [count].into_iter().chain(entries.into_iter().map(line)).collect()
}

fn pins(session: &Session) -> Vec<String> {
    let lines = session.description().ports.iter().enumerate().map(|(index, port)| {
        let (pins, width) = (session.machine().pins(index), usize::from(port.width));
        match port.output {
            true => {
                format!("{:<4} latch {:02X}  level {:02X}  {:0width$b}", port.name, pins.latch, pins.level, pins.level)
            }
            false => format!("{:<4} {:X}", port.name, pins.level),
        }
    });
    lines.collect()
}

fn interrupts(session: &Session) -> Vec<String> {
    let (machine, now) = (session.description(), session.machine().cycles());
    let line =
        |(source, name): (usize, &&str)| format!("{name}: {}", session.trace().describe_handler(source, now, machine));
    machine.interrupts.iter().enumerate().map(line).collect()
}
