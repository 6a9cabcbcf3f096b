//! Conditional compilation: `{$ceq c}` and its like compare a constant with zero, `{$celse}` and `{$cend}` follow.

use super::files::Reader;
use crate::Span;
use crate::diagnostic::Code;
use crate::syntax::{Lexed, Literal, Tok, Token};
use crate::typed::BinaryOp::{self, Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};

const TESTS: [(&str, BinaryOp); 6] =
    [("ceq", Equal), ("cne", NotEqual), ("clt", Less), ("cle", LessEqual), ("cgt", Greater), ("cge", GreaterEqual)];

impl Reader<'_> {
    /// Drops the tokens and the options that are not to be compiled.
    pub(super) fn obey_conditions(&mut self, lexed: &mut Lexed) {
        let mut open: Vec<(Span, bool)> = Vec::new();
        let (mut tokens, mut kept) = (std::mem::take(&mut lexed.tokens).into_iter().peekable(), Vec::new());
        for span in std::mem::take(&mut lexed.directives) {
            let is_active = open.iter().all(|condition| condition.1);
            lexed.tokens.extend(
                std::iter::from_fn(|| tokens.next_if(|token| token.span < span && token.tok != Tok::Eof))
                    .filter(|_| is_active),
            );
            let text = self.sources.text(span).to_ascii_lowercase();
            let (word, operand) = text.split_once(' ').unwrap_or((&text, ""));
            match (word, TESTS.iter().find(|test| test.0 == word), open.last_mut()) {
                (_, Some((_, test)), _) => {
                    let value = self.value_of(operand.trim(), &lexed.tokens);
                    if value.is_none() && is_active {
                        self.report.error(
                            Code::NotAConstant,
                            span,
                            "this needs a number, or the name of an earlier constant that is one",
                        );
                    }
                    open.push((span, test.holds(value.unwrap_or(0).cmp(&0)) == Some(true)));
                }
                ("celse", _, Some(condition)) => condition.1 = !condition.1,
                ("cend", _, Some(_)) => _ = open.pop(),
                ("celse" | "cend", ..) => _ = self.report.error(Code::BadOption, span, "no condition is open here"),
                _ => kept.extend(is_active.then_some(span)),
            }
        }
        open.iter()
            .for_each(|(span, _)| _ = self.report.error(Code::BadOption, *span, "this condition has no {$cend}"));
        lexed.tokens.extend(tokens);
        lexed.directives = kept;
    }

    /// A name's is that of the last `name = [ "-" ] constant ";"` among `earlier`.
    fn value_of(&self, text: &str, earlier: &[Token]) -> Option<i64> {
        let says = |token: &Token, text: &str| self.sources.text(token.span).eq_ignore_ascii_case(text);
        let defines = |&at: &usize| says(&earlier[at], text) && earlier[at + 1].tok == Tok::Equal;
        let Some(at) = (0..earlier.len().saturating_sub(3)).rfind(defines) else {
            return text
                .parse()
                .ok()
                .or(["false", "true"].iter().position(|own| own.eq_ignore_ascii_case(text)).map(|n| n as i64));
        };
        let is_negative = earlier[at + 2].tok == Tok::Minus;
        let [value, Token { tok: Tok::Semicolon, .. }, ..] = &earlier[at + 2 + usize::from(is_negative)..] else {
            return None;
        };
        let number = match value.literal {
            Some(Literal::Integer(number) | Literal::Typed(number, _)) => number,
            _ => self.value_of(self.sources.text(value.span), &earlier[..at])?,
        };
        Some(if is_negative { -number } else { number })
    }
}
