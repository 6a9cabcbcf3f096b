//! The editor's keys and commands.

use compiler::Dialect;
use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use ratatui_textarea::CursorMove;

use super::App;
use crate::document::{Document, Edit};
use crate::link::Request;
use crate::panes::Pane;

impl App {
    /// Every change of the text goes through here, so that breakpoints and the build follow it.
    pub fn change(&mut self, change: impl FnOnce(&mut Document) -> Option<Edit>) {
        if self.document().is_read_only() {
            return self.tell("this is not a text of your own");
        }
        let Some(edit) = change(self.document_mut()) else { return };
        (self.shows_screen, self.is_marking) = (false, false);
        let key = self.document().key();
        self.session.move_breakpoints(&key, |line| edit.moved(line));
        if self.is_part_of_program() {
            self.rebuild();
        }
    }

    pub(super) fn editor_key(&mut self, key: KeyEvent) {
        let (shift, control) = (
            self.is_marking || key.modifiers.contains(KeyModifiers::SHIFT),
            key.modifiers.contains(KeyModifiers::CONTROL),
        );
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
            // To the text, and from there to the margin.
            KeyCode::Home => {
                let indent = self.document().lines()[row].chars().take_while(|c| c.is_whitespace()).count();
                return self.document_mut().jump((row, if column == indent { 0 } else { indent }), shift);
            }
            KeyCode::Tab => return self.tab(),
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
                KeyCode::Backspace if !is_bare => _ = area.delete_word(),
                KeyCode::Backspace => _ = area.delete_char(),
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
        self.requests.push(Request::Copy(text.clone()));
        (self.clipboard, self.is_marking) = (text, false);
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

    pub fn mark(&mut self) {
        self.is_marking = !self.is_marking;
        let cursor = self.document().cursor();
        self.document_mut().jump(cursor, false);
        self.tell(if self.is_marking { "the cursor now selects; Esc stops that" } else { "the selection is dropped" });
    }

    pub fn indent(&mut self) {
        let blanks = " ".repeat(self.preferences.indent);
        self.change(|document| document.change_rows(|line| format!("{blanks}{line}")));
    }

    pub fn unindent(&mut self) {
        let most = self.preferences.indent;
        let blanks = |line: &str| {
            line.bytes().take(most).take_while(|&byte| byte == b' ').count().max(line.starts_with('\t').into())
        };
        self.change(|document| document.change_rows(|line| line[blanks(line)..].into()));
    }

    /// Comments do not nest, so one that ends within a line is opened again.
    pub fn comment(&mut self) {
        let (opener, closers) = self.dialect().comment();
        let (start, end) = (format!("{opener} "), format!(" {}", closers[0]));
        let inside = |line: &str| Some(line.trim().strip_prefix(&start)?.strip_suffix(&end)?.to_owned());
        let rows = &self.document().lines()[self.document().selected_rows()];
        let are_comments = rows.iter().all(|line| line.trim().is_empty() || inside(line).is_some());
        let toggle = |line: &str| {
            let pairs = closers.iter().map(|closer| (closer.to_string(), format!("{closer}{opener} ")));
            let indent = &line[..line.len() - line.trim_start().len()];
            match inside(line).filter(|_| are_comments) {
                Some(text) => {
                    format!("{indent}{}", pairs.fold(text, |text, (plain, reopened)| text.replace(&reopened, &plain)))
                }
                None => {
                    let text = pairs
                        .fold(line.trim_start().to_owned(), |text, (plain, reopened)| text.replace(&plain, &reopened));
                    format!("{indent}{start}{text}{end}")
                }
            }
        };
        self.change(|document| document.change_rows(toggle));
    }

    /// It indents a selection, completes a name, or else gives blanks.
    fn tab(&mut self) {
        let (row, column) = self.document().cursor();
        let before = column.checked_sub(1).and_then(|column| self.document().lines()[row].chars().nth(column));
        if self.document().selection().is_some() {
            self.indent();
        } else if !(before.is_some_and(|c| c == '.' || self.dialect().is_in_names(c)) && self.complete()) {
            self.paste(&" ".repeat(self.preferences.indent - column % self.preferences.indent));
        }
    }

    pub fn dialect(&self) -> &'static Dialect {
        self.build.choice.as_ref().map_or(self.session.program().target, |choice| choice.target).dialect
    }

    /// The name that the cursor is in or just after, and how much of it is before the cursor.
    pub(super) fn name_at_cursor(&self) -> (String, usize) {
        let (row, column) = self.document().cursor();
        let chars: Vec<char> = self.document().lines()[row].chars().collect();
        let is_part = |c: &&char| self.dialect().is_in_names(**c);
        let before = chars[..column].iter().rev().take_while(is_part).count();
        (chars[column - before..].iter().take_while(is_part).collect(), before)
    }

    pub(super) fn word_at_cursor(&self) -> String {
        self.name_at_cursor().0.trim_matches('.').into()
    }
}
