//! Tokens to a tree, by recursive descent: one function for each rule, with the rule above it.
//!
//! A missing symbol is mended by deleting, replacing or inserting one, and the message says which.
//! After an error the parser keeps quiet until it has matched a few tokens again, so that one
//! mistake gives one report.

mod declarations;
mod expressions;
mod statements;
mod types;

use super::Lexed;
use super::token::{Literal, Tok, Token};
use super::tree::{Expr, Name, Unit};
use crate::diagnostic::{Code, Report, Within};
use crate::{Sources, Span};

/// How deeply statements, routines and operators may nest.
const MAX_DEPTH: usize = 1000;
const MAX_QUERY_DEPTH: usize = 50;
/// How many tokens must match after an error before the next is believed.
const TOKENS_TO_RECOVER: usize = 3;

/// Where a dialect's grammar is its own. Whole rules come and go with their keywords.
pub struct Grammar {
    /// The dyadic operators, loosest first.
    pub precedence: &'static [&'static [Tok]],
    /// The operators that stand before a factor.
    pub prefixes: &'static [Tok],
    /// Whether parentheses group anywhere, rather than only after an opening monadic operator.
    pub parentheses: bool,
    /// Whether the heading may be left out, and is a comment up to its semicolon.
    pub loose_heading: bool,
    /// Whether each variable is followed by its address in brackets.
    pub placements: bool,
    /// Whether a label may be a name.
    pub named_labels: bool,
    pub parameters: bool,
    /// The R65's short ways: `ARRAY[n]`, INTEGER where no type is given, a sign that takes the whole
    /// first term, ELSE in a CASE, and no need for `;` between a block's own statements.
    pub terse: bool,
    /// Jensen and Wirth's types, selectors and heading, and constants that are expressions.
    pub standard: bool,
}

pub fn parse(lexed: &Lexed, grammar: &Grammar, sources: &Sources, report: &mut Report) -> Unit {
    let mut parser = Parser::new(lexed, grammar, sources, report);
    let unit = parser.unit();
    parser.report.is_cut_short |= parser.cut_short;
    unit
}

/// One expression, in which parentheses may group whatever the dialect says.
pub fn parse_query(lexed: &Lexed, grammar: &Grammar, sources: &Sources, report: &mut Report) -> Expr {
    let grammar = Grammar { parentheses: true, ..*grammar };
    let mut parser = Parser::new(lexed, &grammar, sources, report);
    parser.room = MAX_QUERY_DEPTH;
    let expr = parser.expression();
    if !parser.at(Tok::Eof) {
        parser.missed(Code::ExpectedExpression, "an operator");
    }
    expr
}

struct Parser<'a> {
    tokens: &'a [Token],
    at: usize,
    cut_short: bool,
    grammar: &'a Grammar,
    sources: &'a Sources,
    report: &'a mut Report,
    /// Tokens still to match before errors are reported again.
    quiet: usize,
    /// Every error met, reported or not.
    faults: usize,
    /// The levels of nesting still allowed.
    room: usize,
}

impl<'a> Parser<'a> {
    fn new(lexed: &'a Lexed, grammar: &'a Grammar, sources: &'a Sources, report: &'a mut Report) -> Self {
        let Lexed { tokens, cut_short, .. } = lexed;
        Parser { tokens, at: 0, cut_short: *cut_short, grammar, sources, report, quiet: 0, faults: 0, room: MAX_DEPTH }
    }

    fn peek(&self, ahead: usize) -> &'a Token {
        &self.tokens[(self.at + ahead).min(self.tokens.len() - 1)]
    }

    fn tok(&self) -> Tok {
        self.peek(0).tok
    }

    fn span(&self) -> Span {
        self.peek(0).span
    }

    /// The span of the token that was last taken.
    fn last(&self) -> Span {
        self.tokens[self.at.saturating_sub(1)].span
    }

    fn at(&self, tok: Tok) -> bool {
        self.tok() == tok
    }

    fn at_name(&self) -> bool {
        self.peek(0).nameable
    }

    fn at_line_start(&self) -> bool {
        self.sources.line(self.span()) != self.sources.line(self.last())
    }

    /// Passes a token that does not belong.
    fn skip(&mut self) -> &'a Token {
        let token = self.peek(0);
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        token
    }

    fn take(&mut self) -> &'a Token {
        self.quiet = self.quiet.saturating_sub(1);
        self.skip()
    }

    fn eat(&mut self, tok: Tok) -> bool {
        let found = self.at(tok);
        if found {
            self.take();
        }
        found
    }

    fn expect(&mut self, tok: Tok) {
        self.expect_within(tok, Within::Anything);
    }

    fn expect_within(&mut self, tok: Tok, within: Within) {
        if self.eat(tok) {
            return;
        }
        let (wanted, found) = (tok.quoted(), self.found());
        let (skipped, repair) = if self.peek(1).tok == tok && !self.at(Tok::End) && !self.at_line_start() {
            (2, format!("went on as if {found} were deleted"))
        } else if self.is_mistaken_for(tok) {
            (1, format!("went on as if {found} were replaced by {wanted}"))
        } else {
            (0, format!("went on as if {wanted} were inserted"))
        };
        self.fail(Code::ExpectedSymbol(tok, within), format!("expected {wanted}, but found {found}"), Some(repair));
        for _ in 0..skipped {
            self.skip();
        }
    }

    /// Whether the present token is a likely slip for `wanted`.
    fn is_mistaken_for(&self, wanted: Tok) -> bool {
        const CONFUSED: &[&[Tok]] = &[
            &[Tok::Assign, Tok::Equal, Tok::Colon],
            &[Tok::Semicolon, Tok::Comma, Tok::Colon],
            &[Tok::Dot, Tok::Semicolon],
            &[Tok::Dot, Tok::DotDot],
            &[Tok::Then, Tok::Do, Tok::Of],
            &[Tok::LeftParen, Tok::LeftBracket],
            &[Tok::RightParen, Tok::RightBracket],
        ];
        let misspelt = self.at(Tok::Name) && crate::text::is_near(self.sources.text(self.span()), wanted.text());
        misspelt || CONFUSED.iter().any(|set| set.contains(&wanted) && set.contains(&self.tok()))
    }

    fn found(&self) -> String {
        match self.tok() {
            Tok::Eof => Tok::Eof.quoted(),
            _ => format!("`{}`", self.sources.text(self.span()).chars().take(30).collect::<String>()),
        }
    }

    fn missed(&mut self, code: Code, wanted: &str) {
        self.fail(code, format!("expected {wanted}, but found {}", self.found()), None);
    }

    fn fail(&mut self, code: Code, message: String, help: Option<String>) {
        let at_end = self.at(Tok::Eof);
        let reported = self.peek(0).literal == Some(Literal::Error) || at_end && self.cut_short;
        if self.quiet == 0 && !reported {
            let code = if at_end { Code::UnexpectedEnd } else { code };
            self.report.error(code, self.span(), message).help = help;
        }
        self.cut_short |= at_end;
        self.quiet = TOKENS_TO_RECOVER;
        self.faults += 1;
    }

    /// Reports an error after which the rest of the text would give only false ones.
    fn give_up(&mut self, code: Code, message: &str, help: Option<&str>) {
        self.quiet = 0;
        self.fail(code, message.into(), help.map(String::from));
        self.at = self.tokens.len() - 1;
        self.cut_short = true;
    }

    /// Goes one level deeper.
    fn descend(&mut self) {
        if self.room == 0 {
            self.give_up(Code::TooComplicated, "this is nested too deeply to compile", None);
        }
        self.room = self.room.saturating_sub(1);
    }

    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        let room = self.room;
        self.descend();
        let tree = rule(self);
        self.room = room;
        tree
    }

    /// `item { separator item }`
    fn separated<T>(&mut self, separator: Tok, mut item: impl FnMut(&mut Self) -> T) -> Vec<T> {
        let mut items = vec![item(self)];
        while self.eat(separator) {
            items.push(item(self));
        }
        items
    }

    /// `"[" rule "]"`
    fn bracketed<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.expect(Tok::LeftBracket);
        let tree = rule(self);
        self.expect(Tok::RightBracket);
        tree
    }

    fn name(&mut self) -> Name {
        if !self.at_name() {
            self.missed(Code::ExpectedName, "a name");
            return Name { text: String::new(), span: self.span() };
        }
        let span = self.take().span;
        Name { text: self.sources.text(span).to_owned(), span }
    }

    /// `label = digits | name`
    fn label(&mut self) -> Name {
        match self.peek(0).literal {
            Some(Literal::Integer(number)) => {
                let span = self.take().span;
                let spelt = self.grammar.named_labels;
                Name { text: if spelt { self.sources.text(span).into() } else { number.to_string() }, span }
            }
            _ if self.grammar.named_labels => self.name(),
            _ => {
                self.missed(Code::ExpectedName, "the number of a label");
                Name { text: String::new(), span: if self.at_name() { self.skip().span } else { self.span() } }
            }
        }
    }
}
