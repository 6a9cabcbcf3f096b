//! The call stack and, after a runtime error, its message.

use debugger::Reason;

use crate::app::App;
use crate::sheet::{Row, piece, plain, wrap};

pub fn rows(app: &App, width: usize) -> Vec<Row> {
    let session = &app.session;
    let error =
        session.stop().filter(|stop| matches!(stop.reason, Reason::Error { .. })).and_then(|stop| stop.reason.detail());
    let mut rows: Vec<Row> = error.iter().flat_map(|error| wrap(error, app.palette.error, width)).collect();
    rows.extend(session.backtrace().into_iter().map(|(frame, text)| {
        let arrow = piece(if frame == session.selected() { "▶ " } else { "  " }, app.palette.changed);
        vec![arrow, plain(text).on_choice(move |app| app.show_frame(frame))]
    }));
    rows
}
