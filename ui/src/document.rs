//! One open file: its text, its history of edits, and how its lines match the running build's.

use std::ops::Range;
use std::path::PathBuf;

use compiler::Source;
use compiler::text::Style;
use ratatui_textarea::{CursorMove, TextArea};

use crate::highlight::Colours;

/// A row and a column of characters, both counted from 0.
pub type Cursor = (usize, usize);

/// Some whole lines replaced by others. It is a value, and can be inverted.
#[derive(Clone)]
pub struct Edit {
    row: usize,
    removed: Vec<String>,
    inserted: Vec<String>,
    cursor: (Cursor, Cursor),
}

impl Edit {
    fn between(old: &[String], new: &[String], cursor: (Cursor, Cursor)) -> Option<Edit> {
        // Counting from the end first, a line that is split at its start moves down with its marks.
        let tail = old.iter().rev().zip(new.iter().rev()).take_while(|(a, b)| a == b).count();
        let (old, new) = (&old[..old.len() - tail], &new[..new.len() - tail]);
        let row = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        (row < old.len().max(new.len())).then(|| Edit {
            row,
            removed: old[row..].to_vec(),
            inserted: new[row..].to_vec(),
            cursor,
        })
    }

    fn inverted(self) -> Edit {
        Edit { row: self.row, removed: self.inserted, inserted: self.removed, cursor: (self.cursor.1, self.cursor.0) }
    }

    /// Where the line that was numbered `line` has gone.
    pub fn moved(&self, line: u32) -> u32 {
        let row = match (line as usize).saturating_sub(1) {
            row if row < self.row => row,
            row if row < self.row + self.removed.len() => {
                // A reload changes many places at once, so the line is looked for by its text.
                let text = self.removed[row - self.row].trim();
                let alike = (self.row..).zip(&self.inserted).filter(|(_, new)| new.trim() == text).map(|(at, _)| at);
                alike
                    .min_by_key(|at| at.abs_diff(row))
                    .unwrap_or(row.min(self.row + self.inserted.len().saturating_sub(1)))
            }
            row => row + self.inserted.len() - self.removed.len(),
        };
        row as u32 + 1
    }
}

pub struct Document {
    pub path: PathBuf,
    pub style: Style,
    /// What the file held when it was last read or written; `None` if there was no file.
    pub on_disk: Option<String>,
    /// An image has no text to edit.
    pub is_image: bool,
    /// The first row and column that are shown.
    pub scroll: (usize, usize),
    pub colours: Colours,
    /// Counts its edits.
    pub revision: u64,
    area: TextArea<'static>,
    /// The lines as of the last edit, against which the next is found.
    lines: Vec<String>,
    /// The text that counts as saved.
    clean: Vec<String>,
    undo: Vec<Edit>,
    redo: Vec<Edit>,
    /// Whether the last edit was a letter of a word that may go on.
    in_word: bool,
    /// For each line, its number in the running build.
    built: Vec<Option<u32>>,
}

fn split(text: &str) -> Vec<String> {
    text.split('\n').map(String::from).collect()
}

pub fn substituted(text: &str, ranges: &[Range<usize>], new: &str) -> String {
    let starts = [0].into_iter().chain(ranges.iter().map(|range| range.end));
    let ends = ranges.iter().map(|range| range.start).chain([text.len()]);
    starts.zip(ends).map(|(start, end)| &text[start..end]).collect::<Vec<_>>().join(new)
}

fn text_area(lines: Vec<String>) -> TextArea<'static> {
    let mut area = TextArea::new(lines);
    area.set_max_histories(0);
    area
}

impl Document {
    pub fn new(path: PathBuf, text: &str, style: Style, exists: bool) -> Document {
        let lines = split(text);
        Document {
            path,
            style,
            on_disk: exists.then(|| text.to_owned()),
            is_image: false,
            scroll: (0, 0),
            colours: Colours::default(),
            revision: 0,
            area: text_area(lines.clone()),
            built: (1..=lines.len() as u32).map(Some).collect(),
            clean: lines.clone(),
            lines,
            undo: Vec::new(),
            redo: Vec::new(),
            in_word: false,
        }
    }

    /// The path as the compiler and the debugger know it.
    pub fn key(&self) -> String {
        self.path.to_string_lossy().into_owned()
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn lines(&self) -> &[String] {
        self.area.lines()
    }

    pub fn text(&self) -> String {
        self.lines().join("\n")
    }

    pub fn source(&self) -> Source {
        Source::new(&self.key(), &self.text())
    }

    pub fn colour_up_to(&mut self, row: usize, palette: &crate::palette::Palette) {
        self.colours.extend(&self.lines[..row], palette);
    }

    /// An image, or one of the compiler's own libraries.
    pub fn is_read_only(&self) -> bool {
        self.is_image || self.key().starts_with('<')
    }

    /// The byte of the text that `cursor` is at.
    pub fn offset(&self, (row, column): Cursor) -> usize {
        let within: usize = self.lines[row].chars().take(column).map(char::len_utf8).sum();
        self.lines[..row].iter().map(|line| line.len() + 1).sum::<usize>() + within
    }

    pub fn cursor_at(&self, mut offset: usize) -> Cursor {
        let row =
            self.lines.iter().position(|line| offset.checked_sub(line.len() + 1).map(|rest| offset = rest).is_none());
        let column = |row: usize| self.lines[row].char_indices().take_while(|&(at, _)| at < offset).count();
        row.map_or((self.lines.len() - 1, usize::MAX), |row| (row, column(row)))
    }

    /// Those that the selection touches, or the cursor's.
    pub fn selected_rows(&self) -> Range<usize> {
        let row = self.cursor().0;
        self.selection().map_or(row..row + 1, |(from, to)| from.0..to.0 + usize::from(to.1 > 0))
    }

    /// Changes each of the selected rows, which stay selected.
    pub fn change_rows(&mut self, change: impl Fn(&str) -> String) -> Option<Edit> {
        let (rows, had_selection, mut lines) = (self.selected_rows(), self.selection().is_some(), self.lines.clone());
        lines[rows.clone()].iter_mut().filter(|line| !line.trim().is_empty()).for_each(|line| *line = change(line));
        let edit = self.replace(&lines.join("\n"));
        if had_selection {
            self.jump((rows.start, 0), false);
            self.jump((rows.end - 1, usize::MAX), true);
        }
        edit
    }

    pub fn is_modified(&self) -> bool {
        self.lines != self.clean
    }

    pub fn mark_saved(&mut self) {
        self.on_disk = Some(self.text());
        self.clean.clone_from(&self.lines);
    }

    pub fn cursor(&self) -> Cursor {
        let cursor = self.area.cursor();
        (cursor.0, cursor.1)
    }

    pub fn selection(&self) -> Option<(Cursor, Cursor)> {
        self.area.selection_range().filter(|(from, to)| from != to)
    }

    /// Moves the cursor, and with `selecting` drags the selection after it.
    pub fn step(&mut self, movement: CursorMove, selecting: bool) {
        match (selecting, self.area.is_selecting()) {
            (true, false) => self.area.start_selection(),
            (false, true) => self.area.cancel_selection(),
            _ => {}
        }
        self.area.move_cursor(movement);
        self.in_word = false;
    }

    pub fn jump(&mut self, (row, column): Cursor, selecting: bool) {
        let narrow = |n: usize| u16::try_from(n).unwrap_or(u16::MAX);
        self.step(CursorMove::Jump(narrow(row), narrow(column)), selecting);
    }

    /// Lets `change` work on the text. The letters of a word are undone together.
    pub fn edit(&mut self, is_letter: bool, change: impl FnOnce(&mut TextArea<'static>)) -> Option<Edit> {
        let before = self.cursor();
        change(&mut self.area);
        let edit = Edit::between(&self.lines, self.area.lines(), (before, self.cursor()))?;
        self.follow(&edit);
        self.redo.clear();
        let goes_on = std::mem::replace(&mut self.in_word, is_letter) && is_letter;
        match self.undo.last_mut().filter(|last| goes_on && last.row == edit.row && last.inserted == edit.removed) {
            Some(last) => (last.inserted, last.cursor.1) = (edit.inserted.clone(), edit.cursor.1),
            None => self.undo.push(edit.clone()),
        }
        Some(edit)
    }

    /// Replaces the whole text, as one edit that can be undone.
    pub fn replace(&mut self, text: &str) -> Option<Edit> {
        let cursor = self.cursor();
        let edit = self.edit(false, |area| *area = text_area(split(text)));
        self.jump(cursor, false);
        edit
    }

    pub fn undo(&mut self) -> Option<Edit> {
        let edit = self.undo.pop()?;
        self.redo.push(edit.clone());
        Some(self.apply(edit.inverted()))
    }

    pub fn redo(&mut self) -> Option<Edit> {
        let edit = self.redo.pop()?;
        self.undo.push(edit.clone());
        Some(self.apply(edit))
    }

    fn apply(&mut self, edit: Edit) -> Edit {
        self.follow(&edit);
        self.area = text_area(self.lines.clone());
        self.jump(edit.cursor.1, false);
        edit
    }

    /// Brings all that goes by line up to date.
    fn follow(&mut self, edit: &Edit) {
        let rows = edit.row..edit.row + edit.removed.len();
        self.lines.splice(rows.clone(), edit.inserted.iter().cloned());
        // Of the lines that changed, only one that was edited in place is still the same line.
        let is_in_place = |n: usize| {
            edit.removed.len() == edit.inserted.len()
                && (rows.len() == 1 || edit.removed[n].trim() == edit.inserted[n].trim())
        };
        let kept: Vec<_> =
            (0..edit.inserted.len()).map(|n| is_in_place(n).then(|| self.built[edit.row + n]).flatten()).collect();
        self.built.splice(rows, kept);
        self.revision += 1;
        self.colours.forget_from(edit.row);
    }

    /// Says that the text is now that of the running build.
    pub fn mark_built(&mut self) {
        self.built = (1..=self.lines.len() as u32).map(Some).collect();
    }

    pub fn built_line(&self, row: usize) -> Option<u32> {
        self.built.get(row).copied().flatten()
    }

    pub fn row_of_built_line(&self, line: u32) -> Option<usize> {
        self.built.iter().position(|&built| built == Some(line))
    }

    pub fn select(&mut self, bytes: Range<usize>) {
        self.jump(self.cursor_at(bytes.start), false);
        self.jump(self.cursor_at(bytes.end), true);
    }

    /// Puts `new` in the place of each of these ranges of bytes, which are in order, as one edit.
    pub fn substitute(&mut self, ranges: &[Range<usize>], new: &str) -> Option<Edit> {
        self.replace(&substituted(&self.text(), ranges, new))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn document(text: &str) -> Document {
        Document::new("a.pas".into(), text, Style::default(), true)
    }

    #[test]
    fn a_word_is_undone_whole_and_leaves_the_file_unmodified() {
        let mut document = document("x");
        "ab cd".chars().for_each(|c| _ = document.edit(c != ' ', |area| area.insert_char(c)));
        document.undo();
        assert_eq!(document.text(), "ab x");
        while document.undo().is_some() {}
        assert!(!document.is_modified());
        document.redo();
        assert_eq!(document.text(), "abx");
    }

    #[test]
    fn replacing_a_selection_is_one_edit() {
        let mut document = document("one\ntwo");
        document.jump((1, 2), true);
        document.edit(true, |area| area.insert_char('x'));
        assert_eq!(document.text(), "xo");
        document.undo();
        assert_eq!(document.text(), "one\ntwo");
    }

    #[test]
    fn lines_keep_their_identity_when_others_are_inserted() {
        let mut document = document("one\ntwo");
        document.jump((1, 0), false);
        let edit = document.edit(false, TextArea::insert_newline).unwrap();
        assert_eq!((edit.moved(1), edit.moved(2)), (1, 3));
        assert_eq!((document.built_line(1), document.row_of_built_line(2)), (None, Some(2)));
    }
}
