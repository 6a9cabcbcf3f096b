//! Source texts, and places in them.

use std::ops::{Index, Range};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(u16);

impl FileId {
    /// The file that was asked to be compiled.
    pub const MAIN: FileId = FileId(0);
}

/// A range of bytes in one file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    start: u32,
    end: u32,
}

impl Span {
    pub(crate) fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether this byte is in it, or just after it.
    pub(crate) fn touches(self, file: FileId, offset: usize) -> bool {
        self.file == file && (self.range().start..=self.range().end).contains(&offset)
    }

    /// From the start of this to the end of `last`.
    pub(crate) fn to(self, last: Span) -> Span {
        if last.file == self.file { Span { end: last.end.max(self.end), ..self } } else { self }
    }
}

/// A line and a column of characters, both counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// One file's text, with `\n` between its lines. Cloning it is cheap.
#[derive(Clone, Debug)]
pub struct Source {
    path: Arc<str>,
    text: Arc<str>,
    line_starts: Arc<[u32]>,
}

impl Source {
    pub fn new(path: &str, text: &str) -> Source {
        let later = text.match_indices('\n').map(|(at, _)| at as u32 + 1);
        Source { path: path.into(), text: text.into(), line_starts: [0].into_iter().chain(later).collect() }
    }

    /// Where it was found, as the user or the loader put it.
    pub fn path(&self) -> &str {
        &self.path
    }

    /// The path without its folders.
    pub fn name(&self) -> &str {
        self.path.rsplit(['/', '\\']).next().unwrap_or_default()
    }

    /// Whether it is one of the compiler's own libraries, which are in no file.
    pub fn is_built_in(&self) -> bool {
        self.path.starts_with('<')
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn line(&self, number: u32) -> Option<&str> {
        let start = *self.line_starts.get(number.checked_sub(1)? as usize)?;
        self.text[start as usize..].lines().next()
    }

    /// Whether a comment `retroide: allow=CODE,...` stands on this line, or alone on the one before.
    pub fn allows(&self, line: u32, code: &str) -> bool {
        let before = self.line(line.saturating_sub(1)).filter(|text| text.trim_start().starts_with(['(', '{']));
        let lists = |text: &str| {
            let list = text.split_once("retroide:").and_then(|(_, rest)| rest.split_once("allow="));
            list.is_some_and(|(_, list)| {
                list.split(|c: char| !c.is_ascii_lowercase() && c != '-').any(|own| own == code)
            })
        };
        self.line(line).is_some_and(lists) || before.is_some_and(lists)
    }

    pub(crate) fn line_of(&self, offset: usize) -> u32 {
        self.line_starts.partition_point(|&start| start as usize <= offset) as u32
    }

    pub fn position(&self, offset: usize) -> Position {
        let line = self.line_of(offset);
        let before = &self.text[self.line_starts[line as usize - 1] as usize..offset];
        Position { line, column: before.chars().count() as u32 + 1 }
    }
}

/// Every file of one compilation.
#[derive(Clone, Debug, Default)]
pub struct Sources(Vec<Source>);

impl Sources {
    pub(crate) fn new(main: Source) -> Sources {
        Sources(vec![main])
    }

    pub(crate) fn add(&mut self, source: Source) -> FileId {
        self.0.push(source);
        FileId(self.0.len() as u16 - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (FileId, &Source)> {
        (0..).map(FileId).zip(&self.0)
    }

    pub fn position(&self, span: Span) -> Position {
        self[span.file].position(span.start as usize)
    }

    pub(crate) fn line(&self, span: Span) -> u32 {
        self[span.file].line_of(span.start as usize)
    }

    pub(crate) fn text(&self, span: Span) -> &str {
        &self[span.file].text[span.range()]
    }
}

impl Index<FileId> for Sources {
    type Output = Source;
    fn index(&self, file: FileId) -> &Source {
        &self.0[usize::from(file.0)]
    }
}

/// Finds the libraries and included files that a source names.
pub trait Loader: Sync {
    /// The file called `name` beside `from`; `Ok(None)` if there is none.
    fn load(&self, from: &Source, name: &str) -> Result<Option<Source>, String>;
}

/// The loader for a program that stands alone.
pub struct NoFiles;

impl Loader for NoFiles {
    fn load(&self, _: &Source, _: &str) -> Result<Option<Source>, String> {
        Ok(None)
    }
}
