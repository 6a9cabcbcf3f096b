//! Which columns of a line are read: all, unless the file is a card deck or sets a `C` option.

use std::borrow::Cow;

use super::options::{self, Setting};
use crate::diagnostic::{Code, Report};
use crate::{FileId, Span};

const CARD_TEXT: usize = 72;
const CARD_WIDTH: usize = 80;

pub fn visible<'t>(text: &'t str, file: FileId, report: &mut Report) -> Cow<'t, str> {
    let deck = is_card_deck(text);
    if !deck && !text.contains("(*$") {
        return Cow::Borrowed(text);
    }
    let mut widths = vec![if deck { CARD_TEXT } else { usize::MAX }];
    let mut kept = String::with_capacity(text.len());
    for line in text.split('\n') {
        let width = widths[widths.len() - 1];
        let (read, dropped) = line.split_at(line.char_indices().nth(width).map_or(line.len(), |(at, _)| at));
        let start = kept.len() + read.len();
        let lost = if deck {
            &dropped[..dropped.len() - sequence_field(line).map_or(0, str::len).min(dropped.len())]
        } else {
            dropped
        };
        if !lost.trim().is_empty() {
            let span = Span::new(file, start..start + lost.trim_end().len());
            report.warning(Code::IgnoredText, span, format!("the text beyond column {width} is not read"));
        }
        kept.extend([read, &" ".repeat(dropped.len()), "\n"]);

        let comments = read.split("(*$").skip(1).filter_map(|rest| rest.split("*)").next());
        for setting in comments.flat_map(options::parse) {
            match setting {
                Ok(Setting::Columns(Some(width))) => widths.push(width),
                Ok(Setting::Columns(None)) if widths.len() > 1 => _ = widths.pop(),
                _ => {}
            }
        }
    }
    kept.pop();
    Cow::Owned(kept)
}

/// Most lines are numbered in columns 73 to 80, and no other line reaches that far.
fn is_card_deck(text: &str) -> bool {
    let (mut numbered, mut others) = (0, 0);
    for line in text.lines().map(str::trim_end).filter(|line| !line.is_empty()) {
        match sequence_field(line) {
            Some(_) => numbered += 1,
            None if line.chars().count() <= CARD_TEXT => others += 1,
            None => return false,
        }
    }
    numbered > others
}

/// Columns 73 to 80, if they hold a deck's name and a number.
fn sequence_field(line: &str) -> Option<&str> {
    let field = &line[line.char_indices().nth(CARD_TEXT)?.0..];
    let trimmed = field.trim_end();
    let is_plain = trimmed.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b' ');
    let is_numbered = trimmed.ends_with(|c: char| c.is_ascii_digit());
    (is_plain && is_numbered && trimmed.len() <= CARD_WIDTH - CARD_TEXT).then_some(field)
}
