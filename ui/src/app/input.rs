//! Sends each key and click to what it is meant for.

use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::App;
use crate::commands::MENUS;
use crate::panes::{Pane, editor};

const WHEEL_ROWS: isize = 3;
/// A pause this long ends a burst of keys.
const REST: Duration = Duration::from_millis(350);

impl App {
    pub(super) fn terminal_event(&mut self, event: Event) {
        self.insight = Default::default();
        match event {
            Event::Key(key) if key.kind != KeyEventKind::Release => self.key(key),
            Event::Mouse(mouse) => self.mouse(mouse),
            Event::Paste(text) => self.paste(&text),
            _ => {}
        }
        self.rests_at = Some(Instant::now() + REST);
    }

    fn key(&mut self, key: KeyEvent) {
        self.notice = None;
        if let Some(overlay) = self.overlay.take() {
            return overlay.key(key, self);
        }
        if let Some(command) = self.preferences.command_for(key) {
            return (command.run)(self);
        }
        let initial = |c: char| MENUS.iter().position(|menu| menu.starts_with(c.to_ascii_uppercase()));
        match (key.code, self.focus) {
            (KeyCode::Char(c), _)
                if key.modifiers == KeyModifiers::ALT
                    && let Some(menu) = initial(c) =>
            {
                self.open_menu(menu)
            }
            (_, pane) if pane.is_keyboard() && pane.key(self, key) => {}
            (KeyCode::Esc, _) if self.is_marking => self.mark(),
            (KeyCode::Esc, _) => (self.focus, self.is_zoomed, self.shows_screen) = (Pane::Editor, false, false),
            (_, Pane::Editor) if !self.document().is_image => self.editor_key(key),
            (KeyCode::Tab, _) => self.next_pane(),
            (_, Pane::Command) => self.command_key(key),
            (_, pane) => self.pane_key(pane, key),
        }
    }

    fn pane_key(&mut self, pane: Pane, key: KeyEvent) {
        if pane.key(self, key) {
            return;
        }
        let sheet = pane.sheet(self);
        if let Some(action) = self.viewport(pane).key(key.code, &sheet) {
            action(self);
        }
    }

    fn mouse(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let pane = self.layout.panes.iter().find(|(_, area)| area.contains(at)).map(|(pane, _)| *pane);
        let is_text = pane == Some(Pane::Editor) && !self.document().is_image && self.overlay.is_none();
        let rows = if mouse.kind == MouseEventKind::ScrollUp { -WHEEL_ROWS } else { WHEEL_ROWS };
        match mouse.kind {
            MouseEventKind::Drag(_) if let Some(border) = self.dragged => self.sizes.drag(border, at, &self.layout),
            MouseEventKind::Down(MouseButton::Left) => {
                let action =
                    self.hotspots.iter().rfind(|(area, _)| area.contains(at)).map(|(_, action)| action.clone());
                self.dragged = self.layout.border_at(at).filter(|_| action.is_none() && self.overlay.is_none());
                if self.dragged.is_some() {
                    return;
                }
                self.notice = None;
                match (self.overlay.take(), action) {
                    (None, Some(action)) => {
                        self.focus = pane.filter(|_| !self.session.is_moving()).unwrap_or(self.focus);
                        action(self);
                    }
                    (Some(_), Some(action)) => action(self),
                    (None, None) => self.focus = pane.unwrap_or(self.focus),
                    (Some(_), None) => {}
                }
                if is_text {
                    editor::point(self, at, false);
                }
            }
            MouseEventKind::Drag(MouseButton::Left) if is_text => editor::point(self, at, true),
            MouseEventKind::ScrollUp | MouseEventKind::ScrollDown => match (&mut self.overlay, pane) {
                (Some(crate::overlay::Overlay::Help(viewport)), _) => viewport.scroll(rows),
                (None, _) if is_text => editor::scroll(self, rows),
                (None, Some(pane)) => self.viewport(pane).scroll(rows),
                _ => {}
            },
            _ => {}
        }
    }
}
