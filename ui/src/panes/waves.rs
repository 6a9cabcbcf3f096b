//! The logic analyser: a track for each pin, port or handler, and two cursors.

use std::ops::Range;

use crossterm::event::{KeyCode, KeyEvent};
use debugger::{Cycles, Pin, Reason, Signal, Time};
use ratatui::style::Style;

use super::Pane;
use crate::app::App;
use crate::sheet::{Row, piece, plain};

const NAME_WIDTH: usize = 9;
const HINT: &str = "←→ edge  Enter go there  Space mark  +- zoom  <> pan  a add  x split  Del";

#[derive(Default)]
pub struct Analyser {
    /// Until the user chooses, they are those that have changed.
    chosen: Option<Vec<Signal>>,
    /// The cycles in a column; until the user zooms, as many as show the latest edges.
    scale: Option<u64>,
    /// The time at the right, unless it follows the present.
    right: Option<Cycles>,
    cursor: Option<Cycles>,
    mark: Option<Cycles>,
}

/// The stretch of time that is shown.
#[derive(Clone, Copy)]
struct Window {
    left: Cycles,
    scale: u64,
    columns: u64,
}

impl Window {
    fn of(app: &App, width: usize) -> Window {
        let columns = width.saturating_sub(NAME_WIDTH).max(1) as u64;
        let right = app.analyser.right.unwrap_or(app.session.machine().cycles()) + Cycles(1);
        // The busiest signal is to show a few of its edges.
        let span = |&signal: &Signal| {
            Some((right - app.session.trace().edges(signal, Cycles(0)..right).rev().take(12).last()?.0).0)
        };
        let fitting =
            || signals(app).iter().filter_map(span).min().unwrap_or(right.0).div_ceil(columns).next_power_of_two();
        let scale = app.analyser.scale.unwrap_or_else(fitting);
        Window { left: Cycles((right.0.div_ceil(scale)).saturating_sub(columns) * scale), scale, columns }
    }

    fn column(self, n: u64) -> Range<Cycles> {
        self.left + Cycles(n * self.scale)..self.left + Cycles((n + 1) * self.scale)
    }

    fn span(self) -> Cycles {
        Cycles(self.columns * self.scale)
    }
}

fn signals(app: &App) -> Vec<Signal> {
    app.analyser.chosen.clone().unwrap_or_else(|| app.session.trace().busy(app.session.description()))
}

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let (window, signals) = (Window::of(app, width), signals(app));
    if signals.is_empty() {
        return vec![vec![piece("No pin has changed yet. `a` adds one by its name.", app.palette.dim)]];
    }
    let hint = vec![piece(HINT, app.palette.dim)];
    [readings(app, window)]
        .into_iter()
        .chain(signals.into_iter().map(|signal| track(app, signal, window)))
        .chain([hint])
        .collect()
}

fn readings(app: &App, window: Window) -> Row {
    let (machine, Analyser { cursor, mark, .. }) = (app.session.description(), &app.analyser);
    let show = |cycles: Cycles| Time::show(cycles, machine);
    let mut row =
        vec![piece(format!("{} to {}", show(window.left), show(window.left + window.span())), app.palette.dim)];
    row.extend(cursor.map(|at| plain(format!("  cursor {} (cycle {at})", show(at)))));
    if let Some(apart @ 1..) = cursor.zip(*mark).map(|(a, b)| a.0.abs_diff(b.0)) {
        let hertz = machine.cycles_per_second / apart as f64;
        let frequency = if hertz < 1e4 { format!("{hertz:.2} Hz") } else { format!("{:.2} kHz", hertz / 1e3) };
        row.push(piece(format!("  apart {} = {frequency}", show(Cycles(apart))), app.palette.changed));
    }
    row
}

/// A bus shows its value after each change, where there is room.
fn track(app: &App, signal: Signal, window: Window) -> Row {
    let (trace, now) = (app.session.trace(), app.session.machine().cycles());
    let mut row =
        vec![piece(format!("{:NAME_WIDTH$}", signal.name(app.session.description())), Style::new()).on_choice(go)];
    let mut digits: Vec<char> = Vec::new();
    for n in 0..window.columns {
        let times = window.column(n);
        let edges = trace.edges(signal, times.clone()).take(2).count();
        let value = trace.value(signal, times.end - Cycles(1)).filter(|_| times.start <= app.session.frontier());
        if signal.is_bus() && (edges > 0 || n == 0) {
            let has_room = trace.edges(signal, times.end..window.column(n + 2).end).next().is_none();
            digits = value
                .filter(|_| has_room)
                .map(|value| format!("{value:02X}").chars().rev().collect())
                .unwrap_or_default();
        }
        let shape = match (value, edges) {
            (None, _) => ' ',
            (_, 2) => '█',
            (_, 1) => '│',
            _ if signal.is_bus() => digits.pop().unwrap_or('═'),
            (Some(0), _) => '▁',
            _ => '▔',
        };
        let holds = |time: Option<Cycles>| time.is_some_and(|time| times.contains(&time));
        let style = match () {
            _ if holds(app.analyser.cursor) => app.palette.changed.patch(app.palette.selection),
            _ if holds(app.analyser.mark) => app.palette.selection,
            _ if times.start > now => app.palette.dim,
            _ => app.palette.accent.not_bold(),
        };
        row.push(piece(shape.to_string(), style).on_choice(move |app| point(app, signal, times.clone())));
    }
    row
}

/// A click takes the edge that is there. A second one goes to it.
fn point(app: &mut App, signal: Signal, times: Range<Cycles>) {
    let time = app.session.trace().edges(signal, times.clone()).next().map_or(times.start, |edge| edge.0);
    if app.analyser.cursor.replace(time) == Some(time) {
        go(app);
    }
}

/// To the instruction that made the edge at the cursor. The picture stays where it is.
fn go(app: &mut App) {
    let Some(time) = app.analyser.cursor else { return app.tell("the arrows put the cursor on an edge") };
    let window = Window::of(app, app.viewports[&Pane::Waves].area.width.into());
    (app.analyser.right, app.analyser.scale) = (Some(window.left + window.span() - Cycles(1)), Some(window.scale));
    app.move_in_time(|session| session.go_to(time.min(session.frontier()) - Cycles(1), Reason::Time));
}

impl Analyser {
    pub fn follow_the_present(&mut self) {
        self.right = None;
    }
}

pub fn key(app: &mut App, key: KeyEvent) -> bool {
    let (viewport, mut signals) = (*app.viewport(Pane::Waves), signals(app));
    let (window, place) = (
        Window::of(app, viewport.area.width.into()),
        viewport.row.saturating_sub(1).min(signals.len().saturating_sub(1)),
    );
    let (now, right, half) =
        (app.session.machine().cycles(), window.left + window.span() - Cycles(1), Cycles(window.span().0 / 2));
    let (analyser, trace) = (&mut app.analyser, app.session.trace());
    match (key.code, signals.get(place).copied()) {
        (KeyCode::Left | KeyCode::Right, Some(signal)) => {
            let edge = match key.code {
                KeyCode::Left => trace.edges(signal, Cycles(0)..analyser.cursor.unwrap_or(now + Cycles(1))).next_back(),
                _ => trace.edges(signal, analyser.cursor.unwrap_or(now) + Cycles(1)..Cycles::NEVER).next(),
            };
            analyser.cursor = edge.map(|edge| edge.0).or(analyser.cursor);
            let is_hidden = |time: &Cycles| !(window.left..=right).contains(time);
            analyser.right = analyser.cursor.filter(is_hidden).map(|time| time + half).or(analyser.right);
            analyser.scale = Some(window.scale);
            app.viewport(Pane::Waves).row = place + 1;
        }
        (KeyCode::Char(c @ ('+' | '=' | '-')), _) => {
            let scale = if c == '-' { (window.scale * 2).min(1 << 40) } else { (window.scale / 2).max(1) };
            analyser.right = analyser.cursor.map(|time| time + Cycles(scale * window.columns / 2)).or(analyser.right);
            analyser.scale = Some(scale);
        }
        (KeyCode::Char('<' | ','), _) => (analyser.right, analyser.scale) = (Some(right - half), Some(window.scale)),
        (KeyCode::Char('>' | '.'), _) => {
            analyser.right = Some(right + half).filter(|&right| right < app.session.frontier())
        }
        (KeyCode::Char(' '), _) => analyser.mark = analyser.cursor.filter(|_| analyser.mark != analyser.cursor),
        (KeyCode::Enter, _) => go(app),
        (KeyCode::Char('a'), _) => app.prompt("Add a pin, a port or a handler", "", add),
        (KeyCode::Char('x'), Some(Signal::Pin(Pin { port, mask }))) => {
            let pins =
                (0..8).map(|bit| mask & 1 << bit).filter(|&mask| mask != 0).map(|mask| Signal::Pin(Pin { port, mask }));
            signals.splice(place..=place, pins);
            analyser.chosen = Some(signals);
        }
        (KeyCode::Delete | KeyCode::Backspace, Some(_)) => {
            signals.remove(place);
            analyser.chosen = Some(signals).filter(|signals| !signals.is_empty());
        }
        _ => return false,
    }
    true
}

fn add(app: &mut App, name: &str) {
    if let Some(signal) = app.attempt(Signal::find(name.trim(), app.session.description())) {
        app.analyser.chosen = Some([signals(app), vec![signal]].concat());
    }
}
