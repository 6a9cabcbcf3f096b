//! The editor's keys and commands.

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::CursorMove;

use super::App;
use crate::document::{Document, Edit};
use crate::panes::Pane;

impl App {
    /// Every change of the text goes through here, so that breakpoints and the build follow it.
    pub fn change(&mut self, change: impl FnOnce(&mut Document) -> Option<Edit>) {
        if self.document().is_image {
            return;
        }
        let Some(edit) = change(self.document_mut()) else { return };
        self.shows_screen = false;
        let key = self.document().key();
        self.session.move_breakpoints(&key, |line| edit.moved(line));
        // The other files are compiled as they were last saved.
        if self.current == 0 {
            self.rebuild();
        }
    }

    pub(super) fn editor_key(&mut self, key: KeyEvent) {
        let (shift, control) =
            (key.modifiers.contains(KeyModifiers::SHIFT), key.modifiers.contains(KeyModifiers::CONTROL));
        let (page, (row, column)) = (self.viewport(Pane::Editor).height(), self.document().cursor());
        let movement = match key.code {
            KeyCode::Left if control => CursorMove::WordBack,
            KeyCode::Right if control => CursorMove::WordForward,
            KeyCode::Home if control => CursorMove::Jump(0, 0),
            KeyCode::End if control => CursorMove::Jump(u16::MAX, u16::MAX),
            KeyCode::Left => CursorMove::Back,
            KeyCode::Right => CursorMove::Forward,
            KeyCode::Up => CursorMove::Up,
            KeyCode::Down => CursorMove::Down,
            KeyCode::Home => CursorMove::Head,
            KeyCode::End => CursorMove::End,
            KeyCode::PageUp => return self.document_mut().jump((row.saturating_sub(page), column), shift),
            KeyCode::PageDown => return self.document_mut().jump((row + page, column), shift),
            _ => return self.type_key(key),
        };
        self.document_mut().step(movement, shift);
    }

    fn type_key(&mut self, key: KeyEvent) {
        let is_bare = !key.modifiers.intersects(KeyModifiers::CONTROL | KeyModifiers::ALT);
        let (row, column) = self.document().cursor();
        let indent: String =
            self.document().lines()[row].chars().take(column).take_while(|c| matches!(c, ' ' | '\t')).collect();
        let is_letter = matches!(key.code, KeyCode::Char(c) if c.is_alphanumeric() || c == '_');
        self.change(|document| {
            document.edit(is_letter, |area| match key.code {
                KeyCode::Char(c) if is_bare => area.insert_char(c),
                KeyCode::Enter => _ = area.insert_str(format!("\n{indent}")),
                KeyCode::Tab => _ = area.insert_tab(),
                // Some terminals send Ctrl-H for their backspace key.
                KeyCode::Backspace | KeyCode::Char('h') => _ = area.delete_char(),
                KeyCode::Delete => _ = area.delete_next_char(),
                _ => {}
            })
        });
    }

    /// Copies the selection or, if there is none, the line.
    pub fn copy(&mut self, cut: bool) {
        let (cursor, had_selection) = (self.document().cursor(), self.document().selection().is_some());
        if !had_selection {
            let is_last = cursor.0 + 1 == self.document().lines().len();
            self.document_mut().jump((cursor.0, 0), false);
            self.document_mut().jump(if is_last { (cursor.0, usize::MAX) } else { (cursor.0 + 1, 0) }, true);
        }
        let mut text = String::new();
        self.change(|document| {
            document.edit(false, |area| {
                if cut {
                    _ = area.cut()
                } else {
                    area.copy()
                }
                text = area.yank_text();
            })
        });
        if !had_selection && !cut {
            self.document_mut().jump(cursor, false);
        }
        self.clipboard = text;
    }

    pub fn paste(&mut self, text: &str) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        match (self.overlay.as_mut().map(|overlay| overlay.field()), self.focus) {
            (Some(Some(field)), _) => field.paste(&text),
            (None, pane) if pane.is_keyboard() => _ = self.session.type_bytes(text.as_bytes()),
            (None, Pane::Command) => self.command.paste(&text),
            (None, Pane::Editor) => self.change(|document| document.edit(false, |area| _ = area.insert_str(text))),
            _ => {}
        }
    }

    pub fn find(&mut self) {
        self.prompt("Find", &self.search.clone(), |app, text| {
            app.search = text.into();
            app.find_again();
        });
    }

    pub fn find_again(&mut self) {
        let wanted = self.search.clone();
        if wanted.is_empty() {
            return self.find();
        }
        self.focus = Pane::Editor;
        if !self.document_mut().find(&wanted) {
            self.attempt::<()>(Err(format!("`{wanted}` is not in this file")));
        }
    }

    pub fn go_to_line(&mut self) {
        self.prompt("Go to line", "", |app, text| {
            let line = text.trim().parse::<usize>().map_err(|_| format!("`{text}` is not a line number"));
            if let Some(line) = app.attempt(line) {
                app.document_mut().jump((line.saturating_sub(1), 0), false);
                app.focus = Pane::Editor;
            }
        });
    }

    /// The name that the cursor is in or just after.
    pub(super) fn word_at_cursor(&self) -> String {
        let (row, column) = self.document().cursor();
        let chars: Vec<char> = self.document().lines()[row].chars().collect();
        let is_part = |c: &&char| c.is_ascii_alphanumeric() || **c == '_';
        let start = column - chars[..column].iter().rev().take_while(is_part).count();
        chars[start..].iter().take_while(is_part).collect()
    }
}
