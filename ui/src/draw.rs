//! The whole screen: the menu bar, the panes in their frames, and the status line.

use compiler::Severity;
use debugger::{Reason, Time};
use ratatui::layout::{Margin, Rect};
use ratatui::style::Style;
use ratatui::symbols::merge::MergeStrategy;
use ratatui::widgets::Block;

use crate::app::{App, Tone};
use crate::commands::{COMMANDS, MENUS};
use crate::layout::Layout;
use crate::link::Frame;
use crate::overlay::Overlay;
use crate::panes::Pane;
use crate::sheet::{self, Row, draw_row, piece, plain};

pub fn draw(frame: &mut Frame, app: &mut App) {
    let screen = frame.area();
    if screen.width < 12 || screen.height < 5 {
        return;
    }
    frame.render_widget(Block::new().style(app.palette.text), screen);
    app.hotspots.clear();
    app.layout = Layout::new(app, screen.inner(Margin::new(0, 1)));
    let panes = app.layout.panes.clone();
    for &(_, area) in &panes {
        frame.render_widget(Block::bordered().merge_borders(MergeStrategy::Exact).border_style(app.palette.dim), area);
    }
    for &(pane, area) in &panes {
        let title = title(app, pane);
        draw_row(frame, Rect { height: 1, ..area.inner(Margin::new(1, 0)) }, &title, None, &mut app.hotspots);
        pane.draw(frame, app, area.inner(Margin::new(1, 1)));
    }
    let (state, mut hints) = (status(app, screen.width.into()), hints(app));
    // The keys move up into the frame when the status needs their room.
    if sheet::width(&state) + sheet::width(&hints) >= screen.width.into() {
        let border = Rect { y: screen.bottom() - 2, height: 1, ..screen }.inner(Margin::new(1, 0));
        let x = border.right().saturating_sub(sheet::width(&hints) as u16).max(border.x);
        draw_row(
            frame,
            Rect { x, width: border.right() - x, ..border },
            &std::mem::take(&mut hints),
            None,
            &mut app.hotspots,
        );
    }
    bar(frame, app, Rect { y: screen.bottom() - 1, height: 1, ..screen }, state, hints);

    // While something is open, only it and the menu bar can be clicked.
    if app.overlay.is_some() {
        app.hotspots.clear();
    }
    bar(frame, app, Rect { height: 1, ..screen }, menus(app), machine(app, screen.width.into()));
    if let Some(mut overlay) = app.overlay.take() {
        overlay.draw(frame, app);
        app.overlay = Some(overlay);
    }
}

fn bar(frame: &mut Frame, app: &mut App, area: Rect, left: Row, right: Row) {
    frame.render_widget(Block::new().style(app.palette.bar), area);
    let gap = usize::from(area.width).saturating_sub(sheet::width(&left) + sheet::width(&right));
    draw_row(frame, area, &[left, vec![plain(" ".repeat(gap))], right].concat(), None, &mut app.hotspots);
}

fn title(app: &App, pane: Pane) -> Row {
    let style = |own: Pane| match own {
        _ if own == app.focus => app.palette.accent.patch(app.palette.selection),
        _ if own == pane => app.palette.accent,
        _ => app.palette.dim,
    };
    let is_tabbed = app.layout.tabs.contains(&pane) && app.layout.panes.len() > 1;
    let names = if is_tabbed { &app.layout.tabs[..] } else { &[pane] };
    let name = |&own: &Pane| {
        let text = if is_tabbed && own == pane {
            format!("[{}]", own.name())
        } else if is_tabbed {
            format!(" {} ", own.name())
        } else {
            format!(" {} ", own.title(app))
        };
        piece(text, style(own)).on_choice(move |app| app.focus(own))
    };
    names.iter().map(name).collect()
}

fn menus(app: &App) -> Row {
    let name = |(menu, name): (usize, &&str)| {
        let is_open = matches!(app.overlay, Some(Overlay::Menu { menu: open, .. }) if open == menu);
        piece(format!(" {name} "), if is_open { app.palette.selection } else { Style::new() })
            .on_choice(move |app| app.open_menu(menu))
    };
    MENUS.iter().enumerate().map(name).collect()
}

/// The dialect and the machine, with the size of the program or the count of its errors.
fn machine(app: &App, room: usize) -> Row {
    let (build, target) = (&app.build, app.session.program().target);
    let (long, short) = match &build.choice {
        Some(choice) => {
            let dialect = format!("{}{}", choice.target.dialect.title, if choice.guessed { "?" } else { "" });
            (format!("{dialect} on {}", choice.target.title), dialect)
        }
        None => (format!("image for {}", target.title), target.title.to_owned()),
    };
    let size = match (&build.program, build.count(Severity::Error)) {
        (Some(program), _) => plain(format!("  {}/{} B ", program.usage[0].used, program.usage[0].capacity)),
        (_, 0) => plain(" "),
        (_, errors) => piece(format!("  {errors} error{} ", if errors == 1 { "" } else { "s" }), app.palette.error),
    };
    let fits = sheet::width(&menus(app)) + long.len() + size.text.len() <= room;
    vec![plain(if fits { long } else { short }), size]
}

/// The state of the run.
fn status(app: &App, room: usize) -> Row {
    let session = &app.session;
    let time = Time::show(session.machine().cycles(), session.description());
    let (row, column) = app.document().cursor();
    let mut parts = match (session.stop(), session.stop_line()) {
        (Some(stop), Some(line)) => {
            let style = if matches!(stop.reason, Reason::Error { .. }) { app.palette.error } else { Style::new() };
            vec![
                piece(line, style),
                plain(time),
                plain(format!("{}{} cycles", if stop.went_back { '-' } else { '+' }, stop.took)),
                plain(format!("({})", Time::show(stop.took, session.description()))),
            ]
        }
        _ if session.is_going_back() => vec![plain("going back"), plain(time)],
        _ if session.is_waiting() => vec![plain("waiting for a key"), plain(time)],
        _ if session.is_moving() => {
            vec![plain(if app.at_full_speed { "running flat out" } else { "running" }), plain(time)]
        }
        _ => {
            let position =
                plain(format!("{}:{}{}", row + 1, column + 1, if app.is_marking { " selecting" } else { "" }));
            [position].into_iter().chain(app.insight.about.iter().map(plain)).collect()
        }
    };
    if session.is_in_the_past() {
        parts.insert(2.min(parts.len()), piece("(in the past)", app.palette.changed));
    }
    if session.has_started() && app.build.is_stale() {
        parts.insert(1, piece("(edited since)", app.palette.changed));
    }
    if let Some((tone, text)) = &app.notice {
        let is_watch = session.stop().is_some_and(|stop| stop.reason.detail().as_ref() == Some(text));
        parts.truncate(is_watch.into());
        parts.push(piece(text, if *tone == Tone::Bad { app.palette.error } else { app.palette.changed }));
    }
    let mut state = sheet::flow(parts.into_iter().map(|part| vec![part]), "  ", room - 1).swap_remove(0);
    state.insert(0, plain(" "));

    state
}

/// The keys that are of most use at the moment.
fn hints(app: &App) -> Row {
    let hints: &[(&str, &str)] = match (app.session.is_moving(), app.session.has_started()) {
        (true, _) => &[("F5", "Pause"), ("F6", "Pane"), ("F9", "Break"), ("F10", "Menu"), ("F1", "Help")],
        (_, true) => &[
            ("F5", "Run"),
            ("F7", "Into"),
            ("F8", "Over"),
            ("Ctrl-R", "Back"),
            ("F9", "Break"),
            ("F6", "Pane"),
            ("F10", "Menu"),
            ("F1", "Help"),
        ],
        _ => &[
            ("F1", "Help"),
            ("F2", "Save"),
            ("F3", "Open"),
            ("F5", "Run"),
            ("F7", "Step"),
            ("F9", "Break"),
            ("F6", "Pane"),
            ("F10", "Menu"),
        ],
    };
    // The user may have given the command another key.
    let hint = |&(usual, name): &(&'static str, &str)| {
        let command = COMMANDS.iter().find(|command| command.keys.contains(&usual))?;
        let key = Some(app.preferences.key_of(command)).filter(|key| !key.is_empty())?;
        Some([piece(key, Style::new().bold()), plain(format!(" {name} "))].map(|piece| piece.on_choice(command.run)))
    };
    [plain(" ")].into_iter().chain(hints.iter().filter_map(hint).flatten()).collect()
}
