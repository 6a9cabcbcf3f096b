//! Disassembly, interleaved with the source, round the selected frame's instruction.

use debugger::Listed;

use crate::app::App;
use crate::sheet::{Row, Sheet, Viewport, piece, plain};

/// The sheet has so many rows before those of the instruction, and as many after.
const REACH: usize = 200;
/// The top row that shows the instruction with a little of what leads to it.
pub const HOME: usize = REACH - 2;

pub fn sheet(app: &App, viewport: &Viewport) -> Sheet {
    let session = &app.session;
    let here = session.selected_frame().address;
    let wanted = (REACH + 1).saturating_sub(viewport.top).max(3);
    let mut listing = session.listing(session.listing_start(here, wanted)).peekable();
    let mut listed: Vec<Listed> =
        std::iter::from_fn(|| listing.next_if(|row| !matches!(row, Listed::Code(at, _) if *at >= here))).collect();
    listed.drain(..listed.len().saturating_sub(REACH));
    let first = REACH - listed.len();
    listed.extend(listing.take((viewport.top + viewport.height()).saturating_sub(REACH)));

    let row = |listed: Listed| -> Row {
        match listed {
            Listed::Source(number, text) => vec![piece(format!("{number:>5} {text}"), app.palette.accent.not_bold())],
            Listed::Label(label) => vec![piece(label, app.palette.accent.not_bold())],
            Listed::Code(at, text) => {
                let style = if at == here { app.palette.current } else { Default::default() };
                vec![
                    piece(if session.has_breakpoint_at(at) { "●" } else { " " }, app.palette.error),
                    piece(if at == here { "▶" } else { " " }, app.palette.changed),
                    piece(session.address(at), app.palette.dim)
                        .on_choice(move |app| app.session.toggle_breakpoint_at(at)),
                    plain("  "),
                    piece(text, style),
                ]
            }
            _ => Vec::new(),
        }
    };
    let rows: Vec<Row> = listed.into_iter().map(row).collect();
    Sheet { first, beyond: (2 * REACH).saturating_sub(first + rows.len()), rows }
}
