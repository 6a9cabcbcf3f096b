//! The types of standard Pascal.

use super::Parser;
use crate::diagnostic::{Code, Within};
use crate::syntax::Tok;
use crate::syntax::tree::{Fields, Name, TypeExpr};

impl Parser<'_> {
    /// `type-definition = name "=" type`
    pub(super) fn type_definition(&mut self) -> (Name, TypeExpr) {
        let name = self.name();
        self.expect(Tok::Equal);
        (name, self.standard_type())
    }

    /// `type = [ "PACKED" ] ( array | record | set | file ) | "^" name | enumeration | subrange
    /// | name [ "[" constant "]" ]`
    pub(super) fn standard_type(&mut self) -> TypeExpr {
        self.eat(Tok::Packed);
        let start = self.span();
        self.nested(|p| match p.tok() {
            Tok::Array if p.opens_conformant_array() => {
                let help = "declare an array type with fixed bounds, and pass the length that is in use as well";
                p.give_up(Code::UnknownType, "this Pascal has no conformant array parameters", Some(help));
                TypeExpr::Named(p.name(), None)
            }
            Tok::Array => p.array_type(),
            Tok::LeftParen => p.enumeration(),
            _ if p.eat(Tok::Caret) => TypeExpr::Pointer(p.name()),
            _ if p.eat(Tok::File) => TypeExpr::File(p.eat(Tok::Of).then(|| Box::new(p.standard_type())), start),
            _ if p.eat(Tok::Set) => {
                p.expect(Tok::Of);
                TypeExpr::Set(Box::new(p.standard_type()), start)
            }
            _ if p.eat(Tok::Record) => {
                let fields = p.fields();
                p.expect(Tok::End);
                TypeExpr::Record(fields, start)
            }
            _ if p.at_name() && !p.opens_subrange() => {
                TypeExpr::Named(p.name(), p.at(Tok::LeftBracket).then(|| p.bracketed(Self::constant)))
            }
            _ => {
                let low = p.constant();
                p.expect(Tok::DotDot);
                TypeExpr::Subrange(low, p.constant())
            }
        })
    }

    /// Whether the name here goes on as a constant would.
    fn opens_subrange(&self) -> bool {
        let next = self.peek(1).tok;
        matches!(next, Tok::DotDot | Tok::LeftParen)
            || self.grammar.precedence[1..].iter().any(|level| level.contains(&next))
    }

    /// Whether this is ISO Pascal's `"ARRAY" "[" name ".." name ":" name`.
    fn opens_conformant_array(&self) -> bool {
        let [bracket, low, dots, high, colon, index] = [1, 2, 3, 4, 5, 6].map(|ahead| self.peek(ahead));
        [bracket.tok, dots.tok, colon.tok] == [Tok::LeftBracket, Tok::DotDot, Tok::Colon]
            && [low, high, index].iter().all(|token| token.nameable)
    }

    /// `array = "ARRAY" "[" type { "," type } "]" "OF" type`
    fn array_type(&mut self) -> TypeExpr {
        let (start, room) = (self.take().span, self.room);
        let indexes = self.bracketed(|p| {
            p.separated(Tok::Comma, |p| {
                p.descend();
                p.standard_type()
            })
        });
        let span = start.to(self.last());
        self.expect_within(Tok::Of, Within::Array);
        let element = Box::new(self.standard_type());
        self.room = room;
        TypeExpr::Indexed(indexes, element, span)
    }

    /// `enumeration = "(" [ ":" constant "," ] name { "," name } ")"`
    fn enumeration(&mut self) -> TypeExpr {
        self.take();
        let previous = self.eat(Tok::Colon).then(|| (self.constant(), self.expect(Tok::Comma)).0);
        let names = self.separated(Tok::Comma, Self::name);
        self.expect(Tok::RightParen);
        TypeExpr::Enumeration(previous, names)
    }

    /// `fields = { group ";" } [ "CASE" [ name ":" ] type "OF" variant { ";" variant } ]`,
    /// `variant = labels ":" "(" fields ")"`
    fn fields(&mut self) -> Fields {
        let mut fields = Fields::default();
        while self.at_name() || self.eat(Tok::Semicolon) {
            fields.fixed.extend(self.at_name().then(|| self.group(false)));
            if self.at_name() {
                self.expect(Tok::Semicolon);
            }
        }
        if self.eat(Tok::Case) {
            let name = (self.peek(1).tok == Tok::Colon).then(|| (self.name(), self.take()).0);
            fields.tag = Some((name, Box::new(self.standard_type())));
            self.expect(Tok::Of);
            while !matches!(self.tok(), Tok::End | Tok::RightParen) {
                let labels = self.separated(Tok::Comma, |p| p.range(Self::constant));
                self.expect(Tok::Colon);
                self.expect(Tok::LeftParen);
                fields.variants.push((labels, self.nested(Self::fields)));
                self.expect(Tok::RightParen);
                if !self.eat(Tok::Semicolon) {
                    break;
                }
            }
        }
        fields
    }
}
