//! Text to tokens.

use std::borrow::Cow;

use super::token::{Literal, Tok, Token};
use crate::diagnostic::{Code, Report};
use crate::{FileId, Span};

/// A dialect's spelling rules.
pub struct Lexis {
    pub reserved: &'static [Tok],
    /// Keywords that a program may also use as names.
    pub unreserved: &'static [Tok],
    /// Symbols beyond those of every Pascal, with their spellings.
    pub symbols: &'static [(&'static str, Tok)],
    /// What counts as a letter besides A to Z.
    pub letters: &'static [u8],
    /// What else may stand inside a name.
    pub joiners: &'static [u8],
    /// How many characters of a name count.
    pub significant: usize,
    /// Whether names that differ in case, or by a leading `_`, are different where both are declared.
    pub exact_first: bool,
    /// Whether a string's first character may be a quote, and no later one can be.
    pub raw_strings: bool,
    pub comments: Comments,
    /// Reads the number at the start of the text, if there is one. The span is where that is.
    pub number: fn(&str, Span, &mut Report) -> Option<Scanned>,
    /// Blanks out what the original would not have read.
    pub visible: for<'t> fn(&'t str, FileId, &mut Report) -> Cow<'t, str>,
}

impl Lexis {
    /// The form in which names are compared.
    pub fn key(&self, name: &str) -> String {
        let name = name.strip_prefix('_').filter(|_| self.exact_first).unwrap_or(name);
        name[..name.len().min(self.significant)].to_ascii_uppercase()
    }

    /// The form that is tried first, if there is one. It is no `key`.
    pub fn exact_key(&self, name: &str) -> Option<String> {
        self.exact_first.then(|| format!("={}", &name[..name.len().min(self.significant)]))
    }
}

/// Each opener with the closers that end it.
pub type Comments = &'static [(&'static str, &'static [&'static str])];

/// A literal and the length of its text.
pub type Scanned = (Literal, usize);

/// Longer ones come first.
const SYMBOLS: &[Tok] = &[
    Tok::Assign,
    Tok::NotEqual,
    Tok::LessEqual,
    Tok::GreaterEqual,
    Tok::DotDot,
    Tok::Semicolon,
    Tok::Comma,
    Tok::LeftParen,
    Tok::RightParen,
    Tok::LeftBracket,
    Tok::RightBracket,
    Tok::Plus,
    Tok::Minus,
    Tok::Equal,
    Tok::Less,
    Tok::Greater,
    Tok::Colon,
    Tok::Dot,
    Tok::Star,
    Tok::Slash,
];

#[derive(Default)]
pub struct Lexed {
    /// The last is always `Eof`.
    pub tokens: Vec<Token>,
    /// What follows the `$` in each comment that starts with one.
    pub directives: Vec<Span>,
    /// Whatever follows the closing `END.`, unless it is only comments.
    pub trailer: Option<Span>,
    /// Whether a comment swallowed the rest of the text.
    pub cut_short: bool,
}

pub fn lex(text: &str, file: FileId, lexis: &Lexis, report: &mut Report) -> Lexed {
    let text = (lexis.visible)(text, file, report);
    Lexer { text: &text, at: 0, file, lexis, query: false, report, lexed: Lexed::default() }.run()
}

/// A debugger's expression may also hold `%register` and `0x` numbers.
pub fn lex_query(text: &str, lexis: &Lexis, report: &mut Report) -> Lexed {
    Lexer { text, at: 0, file: FileId::MAIN, lexis, query: true, report, lexed: Lexed::default() }.run()
}

/// `decimal = digits [ "." { digit } ] [ "E" [ sign ] digits ]`, where a dot must have a digit or
/// the exponent after it.
pub fn decimal(text: &str) -> Option<Scanned> {
    let bytes = text.as_bytes();
    let digits = |from: usize| {
        Some(from + bytes.iter().skip(from).take_while(|b| b.is_ascii_digit()).count()).filter(|&end| end > from)
    };
    let has = |at: usize, set: &[u8]| bytes.get(at).is_some_and(|byte| set.contains(byte));
    let exponent = |at: usize| has(at, b"Ee").then(|| digits(at + 1 + usize::from(has(at + 1, b"+-"))))?;
    let whole = digits(0)?;
    let fraction = has(whole, b".").then(|| digits(whole + 1).or(exponent(whole + 1).map(|_| whole + 1))).flatten();
    Some(match exponent(fraction.unwrap_or(whole)).or(fraction) {
        Some(end) => (Literal::Real(text[..end].into()), end),
        None => (Literal::Integer(text[..whole].parse().unwrap_or(i64::MAX)), whole),
    })
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    file: FileId,
    lexis: &'a Lexis,
    query: bool,
    report: &'a mut Report,
    lexed: Lexed,
}

impl<'a> Lexer<'a> {
    fn run(mut self) -> Lexed {
        loop {
            self.blanks_and_comments();
            if self.rest().is_empty() {
                break;
            }
            if self.program_is_over() {
                self.lexed.trailer = Some(self.ahead(self.rest().lines().next().map_or(0, str::len)));
                break;
            }
            self.token();
        }
        self.at = self.lexed.tokens.last().map_or(0, |token| token.span.range().end);
        self.push(Tok::Eof, 0);
        self.lexed
    }

    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn ahead(&self, length: usize) -> Span {
        Span::new(self.file, self.at..self.at + length)
    }

    fn push(&mut self, tok: Tok, length: usize) -> &mut Token {
        let span = self.ahead(length);
        self.at += length;
        self.lexed.tokens.push_mut(Token { tok, span, nameable: tok == Tok::Name, literal: None })
    }

    fn program_is_over(&self) -> bool {
        matches!(&self.lexed.tokens[..], [.., end, dot] if matches!(end.tok, Tok::End | Tok::Modend) && dot.tok == Tok::Dot)
    }

    fn blanks_and_comments(&mut self) {
        loop {
            self.at = self.text.len() - self.rest().trim_start().len();
            let rest = self.rest();
            let Some((opener, closers)) = self.lexis.comments.iter().find(|c| starts(rest.as_bytes(), c.0)) else {
                return;
            };
            let inside = &rest.as_bytes()[opener.len()..];
            let closes = |at: usize| closers.iter().find(|c| starts(&inside[at..], c));
            let Some((length, closer)) = (0..inside.len()).find_map(|at| Some((at, closes(at)?))) else {
                let message = format!("this comment is never closed by `{}`", closers[0]);
                self.report.error(Code::RunawayComment, self.ahead(opener.len()), message);
                self.lexed.cut_short = true;
                self.at = self.text.len();
                return;
            };
            self.at += opener.len();
            if inside.starts_with(b"$") {
                self.lexed.directives.push(Span::new(self.file, self.at + 1..self.at + length));
            }
            self.at += length + closer.len();
        }
    }

    fn token(&mut self) {
        let rest = self.rest();
        let first = rest.as_bytes()[0];
        if self.is_letter(first) {
            return self.word();
        }
        if self.query && first == b'%' && rest[1..].starts_with(|c: char| c.is_ascii_alphabetic()) {
            let length = rest[1..].bytes().take_while(|b| b.is_ascii_alphanumeric() || b"._'".contains(b));
            self.push(Tok::Register, 1 + length.count());
        } else if let Some((literal, length)) = self.literal() {
            self.push(Tok::Literal, length).literal = Some(literal);
        } else if let Some((text, tok)) = self.symbol() {
            self.push(tok, text.len());
        } else {
            self.illegal();
        }
    }

    fn is_letter(&self, byte: u8) -> bool {
        byte.is_ascii_alphabetic() || self.lexis.letters.contains(&byte)
    }

    fn word(&mut self) {
        let bytes = self.rest().as_bytes();
        let solid = |at: usize| bytes.get(at).is_some_and(|&b| self.is_letter(b) || b.is_ascii_digit());
        let mut length = 1;
        // A dot that may join a name does not in `END.`, `lo..hi` or `(.n.)`.
        while solid(length)
            || bytes.get(length).is_some_and(|b| self.lexis.joiners.contains(b))
                && (bytes[length] != b'.' || solid(length + 1) && !bytes[..length].eq_ignore_ascii_case(b"END"))
        {
            length += 1;
        }
        let word = &self.rest()[..length];
        let initial = bytes[0].to_ascii_uppercase();
        let is_it =
            |keyword: &Tok| keyword.text().as_bytes()[0] == initial && keyword.text().eq_ignore_ascii_case(word);
        let among = |keywords: &[Tok]| keywords.iter().copied().find(is_it);
        match among(self.lexis.reserved) {
            Some(keyword) => _ = self.push(keyword, length),
            None => self.push(among(self.lexis.unreserved).unwrap_or(Tok::Name), length).nameable = true,
        }
    }

    fn literal(&mut self) -> Option<Scanned> {
        let rest = self.rest();
        if rest.starts_with('\'') {
            return Some(self.string());
        }
        if self.query
            && let Some(hex) = rest.strip_prefix("0x").or(rest.strip_prefix("0X"))
        {
            let digits = hex.bytes().take_while(u8::is_ascii_hexdigit).count();
            return Some((Literal::Bits(i64::from_str_radix(&hex[..digits], 16).ok()?), 2 + digits));
        }
        (self.lexis.number)(rest, self.ahead(0), self.report)
    }

    /// `string = "'" { character | "''" } "'"`
    fn string(&mut self) -> Scanned {
        let mut text = Vec::new();
        let mut wide = None;
        let mut chars = self.rest().char_indices().skip(1).peekable();
        let end = loop {
            match chars.next() {
                Some((1, '\'')) if self.lexis.raw_strings => text.push(b'\''),
                Some((at, '\'')) if self.lexis.raw_strings || chars.next_if(|next| next.1 == '\'').is_none() => {
                    break Ok(at + 1);
                }
                Some((at, '\n')) => break Err(at),
                None => break Err(self.rest().len()),
                Some((_, '\u{A0}')) => text.push(b' '),
                Some((_, c)) => u8::try_from(c).map_or_else(|_| wide = Some(c), |byte| text.push(byte)),
            }
        };
        let (message, length) = match (end, wide) {
            (Ok(length), None) => return (Literal::Text(text), length),
            (Ok(length), Some(c)) => (format!("the machine has no character {}", describe(c)), length),
            (Err(length), _) => ("this string is not closed on its line".to_owned(), length),
        };
        self.report.error(Code::BadString, self.ahead(length), message);
        (Literal::Error, length)
    }

    fn symbol(&self) -> Option<(&'static str, Tok)> {
        let common = SYMBOLS.iter().map(|&tok| (tok.text(), tok));
        self.lexis.symbols.iter().copied().chain(common).find(|(text, _)| starts(self.rest().as_bytes(), text))
    }

    /// What is reported here becomes a faulty literal, which the parser passes over in silence.
    fn illegal(&mut self) {
        let rest = self.rest();
        let c = rest.chars().next().unwrap_or_default();
        let (closers, help) = match c {
            '‘' | '’' | '“' | '”' | '"' | '`' | '´' => {
                ("’‘”\"`´'", Some("quote with the plain apostrophe: 'A'"))
            }
            '{' => ("}", Some("a comment is written (* like this *)")),
            _ => ("", None),
        };
        let line = rest[c.len_utf8()..].lines().next().unwrap_or_default();
        let closed = line.char_indices().find(|(_, end)| closers.contains(*end));
        let length = c.len_utf8() + closed.map_or(0, |(at, end)| at + end.len_utf8());
        let after_another = self
            .lexed
            .tokens
            .last()
            .is_some_and(|last| last.literal == Some(Literal::Error) && last.span.range().end == self.at);
        if !after_another {
            let message = format!("{} is not a character of this language", describe(c));
            self.report.error(Code::IllegalCharacter, self.ahead(c.len_utf8()), message).help = help.map(String::from);
        }
        self.push(Tok::Literal, length).literal = Some(Literal::Error);
    }
}

/// Most symbols differ in their first byte, and that is much quicker to try.
fn starts(text: &[u8], symbol: &str) -> bool {
    text.first() == symbol.as_bytes().first() && text.starts_with(symbol.as_bytes())
}

fn describe(c: char) -> String {
    match c {
        '‘' | '’' | '“' | '”' => format!("the curly quote `{c}`"),
        '!'..='~' => format!("`{c}`"),
        _ => format!("`{}` (U+{:04X})", crate::text::visible(c), u32::from(c)),
    }
}
