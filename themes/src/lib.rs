//! The colour themes and the Pascal syntax, embedded. Knows nothing of terminals.

use std::io::Cursor;

use syntect::highlighting::{Theme, ThemeSet};
use syntect::parsing::{SyntaxDefinition, SyntaxSet, SyntaxSetBuilder};

const THEMES: [(&str, &str); 3] = [
    ("dark", include_str!("../dark.tmTheme")),
    ("light", include_str!("../light.tmTheme")),
    ("borland", include_str!("../borland.tmTheme")),
];

/// The first is the default.
pub fn names() -> impl Iterator<Item = &'static str> {
    THEMES.iter().map(|theme| theme.0)
}

pub fn theme(name: &str) -> Option<Theme> {
    let (_, text) = THEMES.iter().find(|theme| theme.0.eq_ignore_ascii_case(name))?;
    ThemeSet::load_from_reader(&mut Cursor::new(text)).ok()
}

/// A set whose only syntax is Pascal.
pub fn pascal() -> SyntaxSet {
    let syntax = SyntaxDefinition::load_from_str(include_str!("../pascal.sublime-syntax"), true, None);
    let mut builder = SyntaxSetBuilder::new();
    builder.add(syntax.expect("the embedded syntax is valid"));
    builder.build()
}

#[cfg(test)]
mod tests {
    #[test]
    fn everything_embedded_loads() {
        assert!(super::names().all(|name| super::theme(name).is_some_and(|t| t.settings.accent.is_some())));
        assert_eq!(super::pascal().syntaxes().len(), 1);
    }
}
