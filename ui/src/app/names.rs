//! What the compiler knows of the text, put to the editor's use.

use std::ops::Range;
use std::rc::Rc;

use compiler::debug::Location;
use compiler::{Entity, FileId, Index, Severity, Source, Span};

use super::App;
use crate::document::{Cursor, substituted};
use crate::overlay::{Item, Overlay};
use crate::panes::Pane;
use crate::sheet::{Action, Viewport};

/// What shows while the cursor rests.
#[derive(Default)]
pub struct Insight {
    /// The type and the address of the name that it is on.
    pub about: Option<String>,
    /// The BEGIN and the END that it is on one of.
    pub pair: Vec<Range<Cursor>>,
}

/// How often each name is used, which a rename must not change.
fn census(index: &Index) -> Vec<usize> {
    let mut counts: Vec<usize> = index.entities().iter().map(|entity| entity.mentions.len()).collect();
    counts.sort();
    counts
}

impl App {
    /// The cursor, as the compiler would say it.
    fn place(&self) -> Option<(FileId, usize)> {
        let file = self.build.sources.iter().find(|(_, source)| source.path() == self.document().key())?.0;
        Some((file, self.document().offset(self.document().cursor())))
    }

    fn entity(&self) -> Option<&Entity> {
        self.place().filter(|_| self.build.is_fresh()).and_then(|(file, offset)| self.build.index.at(file, offset))
    }

    /// Complains if the cursor is on no name.
    fn named(&mut self) -> Option<Entity> {
        self.compile_now();
        self.attempt(self.entity().cloned().ok_or("the cursor is not on a name that is declared".into()))
    }

    fn about(&self, entity: &Entity) -> String {
        let location =
            entity.variable.zip(self.build.program.as_ref()).map(|(id, program)| program.debug.location_of(id));
        let place = match location {
            Some(Location::Fixed(cell)) => format!(", at {} {:02X}H", cell.space.name(), cell.address),
            Some(Location::Frame(offset)) => format!(", at {offset:+} in the frame"),
            Some(Location::Banked(register)) => format!(", in R{register} of the selected bank"),
            _ => String::new(),
        };
        match self.dialect().explain(&entity.name).filter(|_| entity.declaration.is_none()) {
            Some(entry) => format!("{} (F1)", entry.form),
            None => entity.about.clone() + &place,
        }
    }

    fn partners(&self) -> Option<[Span; 2]> {
        compiler::partners(&self.document().text(), self.dialect(), self.document().offset(self.document().cursor()))
    }

    pub(super) fn rest(&mut self) {
        if self.rests_at.take().is_some() && self.focus == Pane::Editor && !self.session.is_moving() {
            let cursors =
                |span: Span| self.document().cursor_at(span.range().start)..self.document().cursor_at(span.range().end);
            let pair = self.partners().into_iter().flatten().map(cursors).collect();
            self.insight = Insight { about: self.entity().map(|entity| self.about(entity)), pair };
        }
    }

    pub fn describe_name(&mut self) {
        if let Some(entity) = self.named() {
            self.tell(self.about(&entity));
        }
    }

    pub fn go_to_partner(&mut self) {
        if let Some([_, other]) = self
            .attempt(self.partners().ok_or("the cursor is not on a BEGIN, an END or a bracket that is paired".into()))
        {
            let (cursor, selecting) = (self.document().cursor_at(other.range().start), self.is_marking);
            self.document_mut().jump(cursor, selecting);
        }
    }

    /// The reference's entry for the built-in name at the cursor, or else the help.
    pub fn help(&mut self) {
        self.compile_now();
        let is_users = self
            .entity()
            .and_then(|entity| entity.declaration)
            .is_some_and(|span| !self.build.sources[span.file].is_built_in());
        let entry = self.dialect().explain(&self.word_at_cursor()).filter(|_| !is_users && self.focus == Pane::Editor);
        self.overlay = Some(entry.map_or(Overlay::Help(Viewport::default()), Overlay::Entry));
    }

    fn leap(&mut self, source: &Source, offset: usize) {
        self.trail.push((self.document().path.clone(), self.document().cursor()));
        if self.show_source(source) {
            let cursor = self.document().cursor_at(offset);
            self.document_mut().jump(cursor, false);
            self.focus = Pane::Editor;
        }
    }

    pub fn leap_back(&mut self) {
        match self.trail.pop() {
            Some((path, cursor)) if self.open(&path) => self.document_mut().jump(cursor, false),
            _ => self.tell("there is no earlier place"),
        }
    }

    pub fn go_to_definition(&mut self) {
        match self.named().map(|entity| entity.declaration) {
            Some(Some(span)) => self.leap(&self.build.sources[span.file].clone(), span.range().start),
            Some(None) => self.help(),
            None => {}
        }
    }

    /// A row of a list that leads to `span`.
    fn way_to(&self, span: Span, text: Option<String>) -> Item {
        let (source, line) = (self.build.sources[span.file].clone(), self.build.sources.position(span).line);
        let text = text.unwrap_or_else(|| source.line(line).unwrap_or_default().trim().into());
        let place = format!("{}:{line}", source.name());
        (text.chars().take(50).collect(), place, Rc::new(move |app: &mut App| app.leap(&source, span.range().start)))
    }

    pub fn references(&mut self) {
        if let Some(entity) = self.named() {
            let items = entity.mentions.iter().map(|&span| self.way_to(span, None)).collect();
            self.overlay = Some(Overlay::picker(
                &format!("References to {}: {}", entity.name, entity.mentions.len()),
                items,
                None,
            ));
        }
    }

    pub fn outline(&mut self) {
        self.compile_now();
        let routine = |entity: &Entity| {
            let span = entity.declaration.filter(|span| !self.build.sources[span.file].is_built_in())?;
            Some((span, "  ".repeat(entity.nesting?.saturating_sub(1)) + &entity.about))
        };
        let mut routines: Vec<_> = self.build.index.entities().iter().filter_map(routine).collect();
        routines.sort();
        let items = routines.into_iter().map(|(span, text)| self.way_to(span, Some(text))).collect();
        self.overlay = Some(Overlay::picker("Outline", items, None));
    }

    /// Finishes the name before the cursor, or offers those that would. Tells whether there are any.
    pub fn complete(&mut self) -> bool {
        self.compile_now();
        let ((name, length), Some((file, offset))) = (self.name_at_cursor(), self.place()) else { return false };
        let (start, index) = (name[..length].to_lowercase(), &self.build.index);
        let item = |entity: &Entity| {
            // A built-in name has no spelling of its own, so it takes the case of what was typed.
            let takes_case = entity.declaration.is_none() && name[..length] == start && length > 0;
            let name = if takes_case { entity.name.to_lowercase() } else { entity.name.clone() };
            let insert = name.clone();
            let action: Action = Rc::new(move |app| {
                app.document_mut().select(offset - length..offset);
                app.paste(&insert);
            });
            (name, self.about(entity), action)
        };
        let text = self.document().text();
        let whole = text.get(..offset - length).and_then(|before| before.strip_suffix('.')).map(variable_ending);
        let fields = whole.and_then(|whole| index.fields(whole, file, offset));
        let names = fields
            .unwrap_or_else(|| index.visible(file, offset))
            .into_iter()
            .filter(|entity| entity.name.to_lowercase().starts_with(&start));
        let items: Vec<Item> = names.map(item).collect();
        match &items[..] {
            [] => return false,
            [only] => only.2(self),
            _ => self.overlay = Some(Overlay::picker("Complete", items, None)),
        }
        true
    }

    pub fn rename(&mut self) {
        let Some(entity) = self.named() else { return };
        if entity.declaration.is_none_or(|span| self.build.sources[span.file].is_built_in()) {
            return self.complain(format!("{} is built in", entity.name));
        }
        self.prompt(&format!("Rename {} to", entity.name), &entity.name.clone(), move |app, new| {
            let renamed = app.rename_entity(&entity, new.trim());
            app.attempt(renamed);
        });
    }

    /// It is tried out first, since the new name may be taken, or hide another.
    fn rename_entity(&mut self, entity: &Entity, new: &str) -> Result<(), String> {
        let target = self.build.choice.as_ref().filter(|_| self.build.is_fresh()).ok_or("the text has changed")?.target;
        let ranges =
            |file: FileId| entity.mentions.iter().filter(|span| span.file == file).map(|span| span.range()).collect();
        let files: Vec<(Source, Vec<_>)> =
            self.build.sources.iter().map(|(file, source)| (source.clone(), ranges(file))).collect();
        let mut trial = self.project.clone();
        trial.edited =
            files.iter().map(|(old, ranges)| Source::new(old.path(), &substituted(old.text(), ranges, new))).collect();
        let tried = trial.compile(trial.edited[0].clone(), target);
        if tried.errors() > self.build.count(Severity::Error) || census(&tried.index) != census(&self.build.index) {
            return Err(format!("`{new}` is not a name, or would be confused with another"));
        }
        let shown = self.current;
        for (source, ranges) in files.iter().filter(|file| !file.1.is_empty()) {
            self.show_source(source);
            self.change(|document| document.substitute(ranges, new));
        }
        self.current = shown;
        self.tell(format!("renamed in {} places", entity.mentions.len()));
        Ok(())
    }
}

/// The variable, with its selectors, that `text` ends in.
fn variable_ending(text: &str) -> &str {
    let mut depth = 0;
    let is_outside = |c: char| {
        let was_inside = depth > 0;
        depth += i32::from(c == ']') - i32::from(c == '[');
        !(was_inside || c.is_ascii_alphanumeric() || "_.^@]".contains(c))
    };
    text.rsplit(is_outside).next().unwrap_or(text)
}
