//! Syntax colours, worked out only as far down as has been shown.

use std::sync::LazyLock;

use ratatui::style::Style;
use syntect::highlighting::{HighlightState, Highlighter, RangedHighlightIterator};
use syntect::parsing::{ParseState, ScopeStack, SyntaxSet};

use crate::palette::Palette;

static PASCAL: LazyLock<SyntaxSet> = LazyLock::new(themes::pascal);

/// A longer line would take too long, and is left plain.
const LONGEST_LINE: usize = 2000;

/// Compiles the patterns, which is best done while the program is being compiled too.
pub fn warm_up() {
    _ = ParseState::new(&PASCAL.syntaxes()[0]).parse_line("begin x := 1 { } end\n", &PASCAL);
}

#[derive(Default)]
pub struct Colours {
    lines: Vec<Line>,
}

struct Line {
    /// Each run's end, in bytes, and its style.
    runs: Vec<(usize, Style)>,
    after: (ParseState, HighlightState),
}

impl Colours {
    pub fn forget_from(&mut self, line: usize) {
        self.lines.truncate(line);
    }

    /// Colours all of `lines` that are not coloured yet.
    pub fn extend(&mut self, lines: &[String], palette: &Palette) {
        let highlighter = Highlighter::new(&palette.theme);
        for text in lines.iter().skip(self.lines.len()) {
            let first =
                || (ParseState::new(&PASCAL.syntaxes()[0]), HighlightState::new(&highlighter, ScopeStack::new()));
            let (mut parse, mut state) = self.lines.last().map_or_else(first, |line| line.after.clone());
            let text = format!("{}\n", if text.len() > LONGEST_LINE { "" } else { text });
            let changes = parse.parse_line(&text, &PASCAL).unwrap_or_default();
            let runs = RangedHighlightIterator::new(&mut state, &changes, &text, &highlighter);
            let runs = runs.map(|(style, _, range)| (range.end, palette.token(style))).collect();
            self.lines.push(Line { runs, after: (parse, state) });
        }
    }

    pub fn at(&self, line: usize, byte: usize) -> Style {
        let run = self.lines.get(line).and_then(|line| line.runs.iter().find(|run| byte < run.0));
        run.map(|run| run.1).unwrap_or_default()
    }
}
