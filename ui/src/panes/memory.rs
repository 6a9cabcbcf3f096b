//! The memories that a program can write, eight cells to a row, with the variables' names.

use debugger::{Cell, Memory, Space};

use crate::app::App;
use crate::sheet::{self, Row, Sheet, Viewport, flow, piece, plain};

const CELLS: usize = 8;

/// A memory this small also has its variables listed by name, under the rows that hold them.
const SMALL: usize = 256;

fn memories(app: &App) -> impl Iterator<Item = &Memory> {
    app.session.description().memories.iter().filter(|memory| memory.space != Space::Rom)
}

/// The row to start at: that of the first variable, unless the memory is small.
pub fn home(app: &App) -> usize {
    let first = app.session.named_cells().iter().map(|named| named.1.address).min();
    if memories(app).all(|memory| memory.size <= SMALL) { 0 } else { row_of(app, first.unwrap_or(0)) }
}

pub fn row_of(_: &App, address: u16) -> usize {
    usize::from(address) / CELLS
}

pub fn sheet(app: &App, viewport: &Viewport) -> Sheet {
    let (named, width) = (app.session.named_cells(), usize::from(viewport.area.width));
    let mut sheet = Sheet::default();
    for memory in memories(app) {
        let rows = memory.size / CELLS;
        let mut starts: Vec<usize> = (0..rows).map(|row| row * CELLS).collect();
        if memory.size > SMALL {
            sheet.first = viewport.top.min(rows.saturating_sub(viewport.height()));
            starts = starts.into_iter().skip(sheet.first).take(viewport.height()).collect();
            sheet.beyond = rows - sheet.first - starts.len();
        }
        // The register banks come first, and the stack, which has a pane of its own, last.
        let region = |start: usize| memory.regions.iter().find(|region| region.range.contains(&(start as u16)));
        if memory.size <= SMALL {
            starts.sort_by_key(|&start| {
                region(start).map_or(1, |region| if region.selected_by.is_some() { 0 } else { 2 })
            });
        }
        for start in starts {
            let first = Cell { space: memory.space, address: start as u16 };
            let mut row = cells(app, memory, first, &named);
            let in_row =
                |cell: &Cell| cell.space == memory.space && (start..start + CELLS).contains(&cell.address.into());
            let mut names: Vec<_> = named.iter().filter(|named| in_row(&named.1)).collect();
            names.sort_by_key(|named| named.1);
            let names = names.into_iter().map(|&(name, cell, size)| label(app, name, cell, size, memory.size <= SMALL));
            if memory.size > SMALL {
                row.extend(names.flat_map(|name| [vec![plain(" ")], name].concat()));
                sheet.rows.push(row);
            } else {
                sheet.rows.push(row);
                sheet.rows.extend(
                    flow(names, " ", width.saturating_sub(2))
                        .into_iter()
                        .map(|names| [vec![plain("  ")], names].concat()),
                );
            }
        }
    }
    sheet
}

/// A variable's name and, where there is room, its cell's value.
fn label(app: &App, name: &str, cell: Cell, size: usize, with_value: bool) -> Row {
    let mut row = vec![piece(name, app.palette.accent.not_bold())];
    if with_value {
        let text = if size == 1 {
            format!("={:02X}", app.session.machine().peek(cell))
        } else {
            format!("@{:02X}", cell.address)
        };
        row.push(piece(text, app.palette.value(has_changed(app, cell) && size == 1)));
    }
    row
}

fn has_changed(app: &App, cell: Cell) -> bool {
    app.session.machine().peek(cell) != app.before.0.peek(cell)
}

fn cells(app: &App, memory: &Memory, first: Cell, named: &[(&str, Cell, usize)]) -> Row {
    let machine = app.session.machine();
    let address = |cell: Cell| format!("{:0digits$X}", cell.address, digits = memory.address_digits());
    let heading = match memory.regions.iter().find(|region| region.range.start == first.address) {
        Some(region) => {
            let holds = |(name, value): (&str, u16)| {
                machine.description().register(name).is_some_and(|n| machine.register(n) == value)
            };
            format!("{}{}", region.name, if region.selected_by.is_some_and(holds) { "*" } else { "" })
        }
        None if memory.space == Space::Ram => address(first),
        None => format!("{} {}", memory.space.name(), address(first)),
    };
    let mut row =
        vec![piece(format!("{heading:width$}", width = if memory.size > SMALL { 4 } else { 7 }), app.palette.dim)];
    for cell in (0..CELLS as u16).map(|n| first.offset(n)) {
        let holds = |&&(_, start, size): &&(&str, Cell, usize)| {
            start.space == cell.space && usize::from(cell.address.wrapping_sub(start.address)) < size
        };
        let owner = named.iter().find(holds).map(|named| format!(" ({})", named.0));
        let style = if owner.is_some() || has_changed(app, cell) {
            app.palette.value(has_changed(app, cell))
        } else {
            app.palette.dim
        };
        let (text, what) = (
            format!("{:02X}", machine.peek(cell)),
            format!("Set {} {}{} to", cell.space.name(), address(cell), owner.unwrap_or_default()),
        );
        let poke = move |app: &mut App, value: u16| {
            u8::try_from(value)
                .map(|byte| app.session.poke(cell, vec![byte]))
                .map_err(|_| "a cell holds 00 to FF".to_owned())
        };
        row.extend([plain(" "), sheet::piece(&text, style).on_choice(move |app| app.edit_hex(&what, &text, poke))]);
    }
    row
}
