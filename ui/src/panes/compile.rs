//! What the compiler has to say, and how full the memories are.

use compiler::debug::Location;
use compiler::{Diagnostic, FileId, Severity, Usage};
use debugger::{Cell, Space};

use crate::app::App;
use crate::sheet::{Row, flow, piece, plain, wrap};

const MOST_SHOWN: usize = 200;
const GAUGE: usize = 10;

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let build = &app.build;
    let mut rows: Vec<Row> =
        build.comment_fault.iter().flat_map(|fault| wrap(fault, app.palette.error, width)).collect();
    if let Some(program) = &build.program {
        let gauges = program
            .usage
            .iter()
            .enumerate()
            .filter(|(n, usage)| *n < 3 || usage.used > 0)
            .map(|(_, usage)| usage)
            .map(|usage| gauge(app, usage));
        rows.extend(flow([vec![plain("No errors.")]].into_iter().chain(gauges), "  ", width));
    }
    for (index, diagnostic) in build.diagnostics.iter().enumerate().take(MOST_SHOWN) {
        rows.extend(entry(app, index, diagnostic, width));
    }
    if let Some(choice) = build.choice.as_ref().filter(|choice| choice.guessed) {
        let rivals: String = choice.rivals.iter().map(|rival| format!(", or else {}", rival.title)).collect();
        let text = format!(
            "The dialect is a guess: {}{rivals}. File > Pin the dialect settles it.",
            choice.target.dialect.title
        );
        rows.extend(wrap(&text, app.palette.dim, width));
    }
    if build.program.is_some() && !(build.is_stale() && app.session.has_started()) {
        rows.extend(maps(app, width));
    }
    rows
}

/// Where each variable lies, and what each line costs.
fn maps(app: &App, width: usize) -> Vec<Row> {
    let session = &app.session;
    let fixed = |variable: compiler::debug::Variable| match variable.location {
        Location::Fixed(cell) => Some((cell, variable.bytes, variable.name.to_owned())),
        _ => None,
    };
    let mut variables: Vec<_> = session.debug().variables().filter_map(fixed).collect();
    variables.sort();
    let place = |(cell, bytes, name): (Cell, usize, String)| {
        let space = if cell.space == Space::Ram { String::new() } else { format!("{} ", cell.space.name()) };
        let last = if bytes > 2 { format!("-{:02X}", usize::from(cell.address) + bytes - 1) } else { String::new() };
        vec![piece(format!("{space}{:02X}{last} ", cell.address), app.palette.dim), plain(name)]
    };
    let cost = |(line, (bytes, cycles)): (u32, (usize, Option<u64>))| {
        let text = format!("{bytes}{}", cycles.map(|cycles| format!("/{cycles}")).unwrap_or_default());
        vec![piece(format!("{line}: "), app.palette.dim), plain(text)]
    };
    let list = |title: &str, items: Vec<Row>| {
        if items.is_empty() {
            items
        } else {
            flow([vec![piece(title, app.palette.accent)]].into_iter().chain(items), "  ", width)
        }
    };
    // To list every line's would cost each frame more than the rest of it.
    let costs = if app.focus == super::Pane::Compile { session.costs() } else { Default::default() };
    let lines = list("Bytes/cycles by line", costs.into_iter().take(MOST_SHOWN * 5).map(cost).collect());
    [list("Variables", variables.into_iter().take(MOST_SHOWN).map(place).collect()), lines].concat()
}

fn gauge(app: &App, &Usage { name, used, capacity, .. }: &Usage) -> Row {
    let filled = (used * GAUGE).div_ceil(capacity.max(1)).min(GAUGE);
    vec![
        plain(format!("{name} {used}/{capacity} ")),
        piece("■".repeat(filled), app.palette.accent),
        piece("·".repeat(GAUGE - filled), app.palette.dim),
    ]
}

fn entry(app: &App, index: usize, diagnostic: &Diagnostic, width: usize) -> Vec<Row> {
    let (sources, span) = (&app.build.sources, diagnostic.span);
    let file = if span.file == FileId::MAIN { String::new() } else { format!("{}:", sources[span.file].name()) };
    let number = if diagnostic.code.starts_with(|c: char| c.is_ascii_digit()) {
        format!(" {}", diagnostic.code)
    } else {
        String::new()
    };
    let heading = format!(
        "{file}{}:{} {}{number}:",
        sources.position(span).line,
        sources.position(span).column,
        diagnostic.severity.name()
    );
    let style = if diagnostic.severity == Severity::Error { app.palette.error } else { app.palette.changed };
    let message = diagnostic.message.split(' ').map(|word| vec![plain(word)]);
    let help = diagnostic.help.iter().map(|help| format!("({help})")).collect::<String>();
    let help = help.split_whitespace().map(|word| vec![piece(word, app.palette.dim)]);
    let mut rows =
        flow([vec![piece(heading, style)]].into_iter().chain(message).chain(help), " ", width.saturating_sub(2));
    rows.iter_mut().skip(1).for_each(|row| row.insert(0, plain("  ")));
    rows.into_iter()
        .map(|row| row.into_iter().map(|piece| piece.on_choice(move |app| app.show_diagnostic(index))).collect())
        .collect()
}
