//! Which END belongs to which BEGIN, for an editor. The text need not parse.

use super::{Tok, lex};
use crate::diagnostic::Report;
use crate::{Dialect, FileId, Span};

/// The opener or closer that touches byte `offset`, and then the one that goes with it.
pub fn partners(text: &str, dialect: &'static Dialect, offset: usize) -> Option<[Span; 2]> {
    let mut open: Vec<(Tok, Span)> = Vec::new();
    let touches = |span: Span| (span.range().start..=span.range().end).contains(&offset);
    for token in lex(text, FileId::MAIN, &dialect.lexis, &mut Report::new(dialect)).tokens {
        let openers: &[Tok] = match token.tok {
            Tok::End => &[Tok::Begin, Tok::Case, Tok::Record],
            // The variants of a record share its END.
            Tok::Case if open.iter().any(|opener| opener.0 == Tok::Record) => continue,
            Tok::Until => &[Tok::Repeat],
            Tok::RightParen => &[Tok::LeftParen],
            Tok::RightBracket => &[Tok::LeftBracket],
            Tok::Begin | Tok::Case | Tok::Record | Tok::Repeat | Tok::LeftParen | Tok::LeftBracket => {
                open.push((token.tok, token.span));
                continue;
            }
            _ => continue,
        };
        let Some(depth) = open.iter().rposition(|opener| openers.contains(&opener.0)) else { continue };
        match open.split_off(depth)[0].1 {
            opener if touches(opener) => return Some([opener, token.span]),
            opener if touches(token.span) => return Some([token.span, opener]),
            _ => {}
        }
    }
    None
}
