//! Looking at the program's values. Nothing here changes the machine.

use std::cell::RefCell;

use compiler::debug::{Inspect, Location, Query, Radix, RoutineId};
use isa::Cell;

use super::Session;
use crate::Pin;

/// So many words of a line are tried as variables.
const MOST_ON_A_LINE: usize = 24;

/// An expression that is shown at every stop.
#[derive(Clone)]
pub(crate) struct Display {
    pub text: String,
    pub radix: Radix,
}

/// The machine as seen from the frame under `depth` calls.
pub(super) struct View<'s> {
    pub session: &'s Session,
    pub depth: usize,
    /// The register bank to look at, if not the frame's own.
    pub bank: Option<u16>,
    /// The cells that were looked at; `None` among them stands for a register.
    pub seen: RefCell<Vec<Option<Cell>>>,
}

impl Inspect for View<'_> {
    fn peek(&self, cell: Cell) -> u8 {
        self.seen.borrow_mut().push(Some(cell));
        self.session.state.machine.peek(cell)
    }

    fn register(&self, name: &str) -> Result<i64, String> {
        self.seen.borrow_mut().push(None);
        let machine = self.session.machine();
        match machine.description().register(name) {
            Some(index) => Ok(machine.register(index).into()),
            None if name.eq_ignore_ascii_case("cycles") => Ok(machine.cycles().0 as i64),
            None => self.session.pin(name).map(|pin| pin.read(machine.pins(pin.port).level).into()),
        }
    }

    fn frame_base(&self, routine: Option<RoutineId>) -> Option<u16> {
        let session = self.session;
        let depth = match routine {
            None if self.bank.is_some() => return self.bank,
            None => self.depth,
            Some(_) if self.depth > session.state.machine.calls().depth() => return None,
            Some(routine) => session.activation(routine, self.depth)?,
        };
        Some(session.state.machine.frame_base(depth))
    }
}

impl Session {
    pub(super) fn view(&self, depth: usize) -> View<'_> {
        View { session: self, depth, bank: None, seen: RefCell::default() }
    }

    /// The pin or port that `%name` means, when it means no register.
    pub(super) fn pin(&self, name: &str) -> Result<Pin, String> {
        let is_port = self.description().port(name.split('.').next().unwrap_or_default()).is_some();
        Pin::find(name, self.description()).map_err(|reason| match is_port {
            true => reason,
            false => format!("there is no register or pin `{name}`; see `info registers` and `info pins`"),
        })
    }

    /// Checks `text` in the scope of the selected frame.
    pub(crate) fn query(&self, text: &str) -> Result<Query, String> {
        self.debug().query(text, self.site(&self.selected_frame()))
    }

    pub(crate) fn show(&self, query: &Query, radix: Radix) -> Result<String, String> {
        query.show(self.debug(), &self.view(self.selected_frame().depth), radix)
    }

    /// A number as a stimulus file takes it, or else an expression.
    pub(crate) fn number(&self, text: &str) -> Result<i64, String> {
        crate::stimulus::number(text)
            .or_else(|_| self.query(text)?.number(self.debug(), &self.view(self.selected_frame().depth)))
    }

    /// Each displayed expression with its value, or with why it has none here.
    pub fn displayed(&self) -> Vec<(String, Result<String, String>)> {
        let value = |display: &Display| self.show(&self.query(&display.text)?, display.radix);
        self.displays.iter().map(|display| (display.text.clone(), value(display))).collect()
    }

    /// The variables of the selected frame's routine, with their values.
    pub fn locals(&self) -> Vec<(String, String)> {
        let frame = self.selected_frame();
        let routine = self.routine(&frame).or(self.debug().main());
        let locals = routine.map(|routine| self.debug().locals(routine)).unwrap_or_default();
        let view = self.view(frame.depth);
        let value = |local: &Query| {
            local.show(self.debug(), &view, Radix::Natural).unwrap_or_else(|reason| format!("<{reason}>"))
        };
        locals.iter().map(|local| (local.text().to_owned(), value(local))).collect()
    }

    /// The variables that the selected frame's line names, and their values. An element goes for its array.
    pub fn line_values(&self) -> Vec<(String, String)> {
        let frame = self.selected_frame();
        let line =
            self.statement(&frame).and_then(|statement| self.debug().sources[statement.file].line(statement.line));
        let code: String = line
            .unwrap_or_default()
            .split("(*")
            .next()
            .unwrap_or_default()
            .split('{')
            .take(1)
            .flat_map(|code| code.split('\'').step_by(2))
            .collect();
        let is_part = |c: char| c.is_ascii_alphanumeric() || c == '_';
        let starts = code.char_indices().filter(|&(at, c)| c.is_ascii_alphabetic() && !code[..at].ends_with(is_part));
        let mut values: Vec<(String, String)> = Vec::new();
        for rest in starts.map(|(at, _)| &code[at..]).take(MOST_ON_A_LINE) {
            let name = rest.split(|c| !is_part(c)).next().unwrap_or_default();
            let end =
                rest.find(']').filter(|_| rest[name.len()..].starts_with('[')).map_or(name.len(), |close| close + 1);
            let query =
                self.debug().query(&rest[..end], self.site(&frame)).ok().filter(|query| query.variable().is_some());
            let value = query.and_then(|query| {
                Some((query.text().to_owned(), query.show(self.debug(), &self.view(frame.depth), Radix::Natural).ok()?))
            });
            values.extend(value.filter(|value| !values.contains(value)));
        }
        values
    }

    /// Each variable that is in memory at the moment: its name, its first cell and its size.
    pub fn named_cells(&self) -> Vec<(&str, Cell, usize)> {
        let mut frames: Vec<(RoutineId, u16)> = Vec::new();
        for depth in (0..=self.state.machine.calls().depth()).rev().take(64) {
            frames.extend(
                self.routine(&self.frame_at(depth)).map(|routine| (routine, self.state.machine.frame_base(depth))),
            );
        }
        let bank = self.state.machine.frame_base(self.selected_frame().depth);
        let mut named = Vec::new();
        for variable in self.debug().variables() {
            let mut name = |cell: Cell| named.push((variable.name, cell, variable.bytes));
            match variable.location {
                Location::Fixed(cell) => name(cell),
                Location::Banked(register) => name(Cell::ram(bank + u16::from(register))),
                Location::Frame(offset) => {
                    let own = frames.iter().filter(|frame| frame.0 == variable.routine);
                    own.for_each(|frame| name(Cell::ram(frame.1.wrapping_add_signed(offset))));
                }
                _ => {}
            }
        }
        named
    }
}
