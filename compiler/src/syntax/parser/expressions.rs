//! Expressions.

use super::Parser;
use crate::diagnostic::Code;
use crate::syntax::tree::{Call, Expr, ExprKind, Name};
use crate::syntax::{Literal, Tok};

impl Parser<'_> {
    /// An expression with an error in it is given up whole, since its type would be guesswork.
    pub(super) fn expression(&mut self) -> Expr {
        let faults = self.faults;
        let expr = self.nested(|p| p.operation(0, true));
        if self.faults == faults { expr } else { Expr::error(expr.span) }
    }

    /// `operation = operand { operator operand }`, where an operand is an operation of the next
    /// level or, after the last level, a factor. `opening` tells whether it opens an expression.
    fn operation(&mut self, level: usize, opening: bool) -> Expr {
        let Some(operators) = self.grammar.precedence.get(level) else { return self.factor(opening) };
        let room = self.room;
        let mut left = if self.grammar.terse && operators.contains(&Tok::Minus) && self.at(Tok::Minus) {
            let start = self.take().span;
            let term = self.nested(|p| p.operation(level + 1, false));
            Expr { span: start.to(term.span), kind: ExprKind::Unary(Tok::Minus, Box::new(term)) }
        } else {
            self.operation(level + 1, opening)
        };
        while operators.contains(&self.tok()) {
            let operator = self.take().tok;
            self.descend();
            let right = self.operation(level + 1, false);
            let span = left.span.to(right.span);
            left = Expr { kind: ExprKind::Binary(operator, Box::new(left), Box::new(right)), span };
        }
        self.room = room;
        left
    }

    /// `constant = factor`, or in standard Pascal all but a relation. The checker sees to it that its value is known.
    pub(super) fn constant(&mut self) -> Expr {
        if self.grammar.standard { self.nested(|p| p.operation(1, false)) } else { self.factor(false) }
    }

    /// `range = rule [ ".." rule ]`
    pub(super) fn range(&mut self, rule: fn(&mut Self) -> Expr) -> Expr {
        let low = rule(self);
        if !(self.grammar.standard && self.eat(Tok::DotDot)) {
            return low;
        }
        let high = rule(self);
        Expr { span: low.span.to(high.span), kind: ExprKind::Range(Box::new(low), Box::new(high)) }
    }

    /// `factor = prefix factor | "(" expression ")" | "[" [ range { "," range } ] "]" | literal | designator`
    fn factor(&mut self, opening: bool) -> Expr {
        let start = self.span();
        let kind = match self.tok() {
            _ if self.at_prefix() => {
                let operator = self.take().tok;
                let operand = match opening && self.at(Tok::LeftParen) {
                    true => self.parenthesised(),
                    false => self.nested(|p| p.factor(false)),
                };
                ExprKind::Unary(operator, Box::new(operand))
            }
            Tok::LeftParen => {
                if !self.grammar.parentheses {
                    let message = "parentheses may only follow a monadic operator that opens the expression";
                    let help = "evaluation is strictly left to right: reorder the operands, or use a variable";
                    self.fail(Code::Parentheses, message.into(), Some(help.into()));
                }
                self.parenthesised().kind
            }
            Tok::Literal => {
                let literal = self.take().literal.clone().unwrap_or(Literal::Error);
                if literal == Literal::Error {
                    self.quiet = super::TOKENS_TO_RECOVER;
                }
                ExprKind::Literal(literal)
            }
            Tok::LeftBracket if self.grammar.standard => {
                ExprKind::Set(self.bracketed(|p| match p.at(Tok::RightBracket) {
                    true => Vec::new(),
                    false => p.separated(Tok::Comma, |p| p.range(Self::expression)),
                }))
            }
            // These are reserved, but stand only as arguments.
            Tok::Append | Tok::Lock => ExprKind::Name(Name { text: self.take().tok.text().into(), span: start }),
            Tok::Register => {
                self.take();
                ExprKind::Register(self.sources.text(start)[1..].to_owned())
            }
            _ if self.at_name() => return self.designator(),
            _ => {
                self.missed(Code::ExpectedExpression, "a value");
                return Expr::error(start);
            }
        };
        Expr { kind, span: start.to(self.last()) }
    }

    /// An operator that is no reserved word is a name unless an operand follows it.
    fn at_prefix(&self) -> bool {
        let next = self.peek(1);
        let operand = next.nameable || matches!(next.tok, Tok::Literal | Tok::Register | Tok::LeftParen | Tok::Not);
        self.grammar.prefixes.contains(&self.tok()) && (operand || !self.at_name())
    }

    fn parenthesised(&mut self) -> Expr {
        self.take();
        let inner = self.expression();
        self.expect(Tok::RightParen);
        inner
    }

    /// `designator = name ( arguments | { "[" expression { "," expression } "]" | "." name | "^" } )`;
    /// only standard Pascal has more than one selector.
    pub(super) fn designator(&mut self) -> Expr {
        let (name, room) = (self.name(), self.room);
        if self.at(Tok::LeftParen) {
            let call = Call { name, arguments: self.arguments(), close: self.last() };
            return Expr { span: call.span(), kind: ExprKind::Call(call) };
        }
        let mut expr = Expr { span: name.span, kind: ExprKind::Name(name) };
        loop {
            let (start, selects) = (expr.span, self.grammar.standard || expr.as_name().is_some());
            let kind = match self.tok() {
                Tok::LeftBracket if selects => {
                    ExprKind::Index(Box::new(expr), self.bracketed(|p| p.separated(Tok::Comma, Self::expression)))
                }
                Tok::Dot if self.grammar.standard && self.peek(1).tok != Tok::Eof => {
                    ExprKind::Field(Box::new(expr), (self.take(), self.name()).1)
                }
                _ if self.eat(Tok::Caret) => ExprKind::Dereference(Box::new(expr)),
                _ => {
                    self.room = room;
                    return expr;
                }
            };
            self.descend();
            expr = Expr { kind, span: start.to(self.last()) };
        }
    }

    /// `arguments = "(" argument { "," argument } ")"`, `argument = expression { ":" expression }`
    fn arguments(&mut self) -> Vec<Expr> {
        self.take();
        let arguments = self.separated(Tok::Comma, |p| {
            let value = p.expression();
            if !p.eat(Tok::Colon) {
                return value;
            }
            let widths = p.separated(Tok::Colon, Self::expression);
            Expr { span: value.span.to(p.last()), kind: ExprKind::Formatted(Box::new(value), widths) }
        });
        self.expect(Tok::RightParen);
        arguments
    }
}
