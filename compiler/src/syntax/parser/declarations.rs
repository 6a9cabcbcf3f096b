//! Programs, blocks and declarations.

use super::Parser;
use crate::diagnostic::{Code, Within};
use crate::syntax::tree::{
    Block, Body, Declaration, Expr, ExprKind, Group, Name, Placement, Repeated, Routine, TypeExpr, Unit,
};
use crate::syntax::{Literal, Tok};

/// What may follow a declaration.
const SECTIONS: &[Tok] = &[
    Tok::Label,
    Tok::Const,
    Tok::Var,
    Tok::Value,
    Tok::Procedure,
    Tok::Function,
    Tok::Proc,
    Tok::Func,
    Tok::Mem,
    Tok::Begin,
    Tok::Eof,
];

impl Parser<'_> {
    /// `unit = ( "PROGRAM" | "LIBRARY" ) name ";" [ "USES" name { "," name } ";" ] block "."`
    pub(super) fn unit(&mut self) -> Unit {
        let (mut name, mut uses, is_library) = (None, Vec::new(), self.eat(Tok::Library));
        if !self.grammar.loose_heading {
            if !is_library {
                self.expect(Tok::Program);
            }
            name = Some(self.name());
            self.end_of_declaration();
        } else if self.eat(Tok::Program) {
            name = self.at_name().then(|| self.name());
            while !self.at(Tok::Eof) && self.take().tok != Tok::Semicolon {}
        }
        if self.eat(Tok::Uses) {
            uses = self.separated(Tok::Comma, Self::name);
            self.end_of_declaration();
        }
        let block = self.block();
        self.expect(Tok::Dot);
        Unit { name, is_library, uses, block }
    }

    /// `block = { label-part | constant-part | mem-part | variable-part | value-part | routine } compound`
    fn block(&mut self) -> Block {
        let mut declarations = Vec::new();
        loop {
            match self.tok() {
                Tok::Label => self.label_part(&mut declarations),
                Tok::Const => self.part(&mut declarations, Self::constant_definition),
                Tok::Var => self.part(&mut declarations, |p| Declaration::Var(p.group(false))),
                Tok::Value => self.part(&mut declarations, Self::value_definition),
                Tok::Mem => self.part(&mut declarations, Self::mem_declaration),
                Tok::Procedure | Tok::Function | Tok::Proc | Tok::Func => declarations.push(self.nested(Self::routine)),
                Tok::Semicolon => {
                    self.missed(Code::ExpectedSymbol(Tok::Begin, Within::Anything), "a declaration or `BEGIN`");
                    self.skip();
                }
                _ => break,
            }
        }
        let begin = self.span();
        self.expect(Tok::Begin);
        let body = self.statements(Tok::End, self.grammar.terse);
        Block { declarations, begin, body, end: self.last(), after: self.span() }
    }

    /// `label-part = "LABEL" label { "," label } ";"`
    fn label_part(&mut self, declarations: &mut Vec<Declaration>) {
        self.take();
        declarations.extend(self.separated(Tok::Comma, |p| Declaration::Label(p.label())));
        self.end_of_declaration();
    }

    /// `part = keyword declaration ";" { declaration ";" }`
    fn part(&mut self, declarations: &mut Vec<Declaration>, declaration: fn(&mut Self) -> Declaration) {
        self.take();
        loop {
            declarations.push(declaration(self));
            self.end_of_declaration();
            if !self.at_declared_name() {
                return;
            }
        }
    }

    /// A name that opens another declaration, rather than a statement or a misspelt BEGIN.
    fn at_declared_name(&self) -> bool {
        self.at_name()
            && !self.at(Tok::Mem)
            && self.peek(1).tok != Tok::Assign
            && !(self.is_mistaken_for(Tok::Begin) && self.peek(1).nameable)
    }

    /// The `;` after a declaration. What stands before it on the line is passed over.
    fn end_of_declaration(&mut self) {
        if self.eat(Tok::Semicolon) {
            return;
        }
        let at = self.at;
        self.expect(Tok::Semicolon);
        if self.at == at && !self.at_declared_name() {
            while !SECTIONS.contains(&self.tok()) && !self.at_line_start() && self.skip().tok != Tok::Semicolon {}
        }
    }

    /// `constant-definition = name "=" constant`
    fn constant_definition(&mut self) -> Declaration {
        let name = self.name();
        self.expect(Tok::Equal);
        Declaration::Const(name, self.constant())
    }

    /// `mem-declaration = name "=" constant { "," name "=" constant } ":" type [ "&" ]`
    fn mem_declaration(&mut self) -> Declaration {
        let names = self.separated(Tok::Comma, |p| {
            let name = p.name();
            p.expect(Tok::Equal);
            (name, p.constant())
        });
        self.expect(Tok::Colon);
        Declaration::Mem(names, self.type_expr(), self.eat(Tok::Ampersand))
    }

    /// `value-definition = name "=" ( constant | "(" repeated { "," repeated } ")" )`
    fn value_definition(&mut self) -> Declaration {
        let name = self.name();
        self.expect(Tok::Equal);
        if !self.eat(Tok::LeftParen) {
            return Declaration::Value(name, vec![self.repeated()]);
        }
        let values = self.separated(Tok::Comma, Self::repeated);
        self.expect(Tok::RightParen);
        Declaration::Value(name, values)
    }

    /// `repeated = [ constant "OF" ] constant`
    fn repeated(&mut self) -> Repeated {
        let first = self.constant();
        match self.eat(Tok::Of) {
            true => Repeated { count: Some(first), value: self.constant() },
            false => Repeated { count: None, value: first },
        }
    }

    /// `group = name [ placement ] { "," name [ placement ] } type-clause`
    fn group(&mut self, by_reference: bool) -> Group {
        let names = self.separated(Tok::Comma, |p| {
            (p.name(), (p.grammar.placements && p.at(Tok::LeftBracket)).then(|| p.bracketed(Self::placement)))
        });
        let unchecked = self.peek(1).tok == Tok::Percent;
        Group { names, ty: self.type_clause(), by_reference, unchecked }
    }

    /// `type-clause = ":" [ "%" ] type`
    fn type_clause(&mut self) -> TypeExpr {
        if self.grammar.terse && matches!(self.tok(), Tok::Semicolon | Tok::RightParen) {
            return TypeExpr::Named(Name { text: "INTEGER".into(), span: self.last() }, None);
        }
        self.expect(Tok::Colon);
        self.eat(Tok::Percent);
        self.type_expr()
    }

    /// `placement = [ constant ] [ "," name ]`
    fn placement(&mut self) -> Placement {
        let address = (!self.at(Tok::Comma) && !self.at(Tok::RightBracket)).then(|| self.constant());
        Placement { address, memory: self.eat(Tok::Comma).then(|| self.name()) }
    }

    /// `type = name [ "[" constant "]" ] | "ARRAY" "[" bounds { "," bounds } "]" "OF" type`
    fn type_expr(&mut self) -> TypeExpr {
        let start = self.span();
        if !self.eat(Tok::Array) {
            let mut name = self.name();
            if name.text.eq_ignore_ascii_case("PACKED") && self.grammar.terse {
                name.text += &format!(" {}", self.name().text);
            }
            return TypeExpr::Named(name, self.at(Tok::LeftBracket).then(|| self.bracketed(Self::constant)));
        }
        let room = self.room;
        let bounds = self.bracketed(|p| {
            p.separated(Tok::Comma, |p| {
                p.descend();
                let low = p.constant();
                if p.grammar.terse {
                    return (Expr { kind: ExprKind::Literal(Literal::Integer(0)), span: low.span }, low);
                }
                p.expect(Tok::DotDot);
                (low, p.constant())
            })
        });
        let span = start.to(self.last());
        self.expect_within(Tok::Of, Within::Array);
        let element = Box::new(self.type_expr());
        self.room = room;
        TypeExpr::Array { bounds, element, span }
    }

    /// `routine = ( "PROCEDURE" name [ parameters ] | "FUNCTION" name [ parameters ] ":" type )
    ///            ";" body ";"`
    fn routine(&mut self) -> Declaration {
        let is_function = matches!(self.take().tok, Tok::Function | Tok::Func);
        let name = self.name();
        let parameters = if self.at(Tok::LeftParen) { self.parameters() } else { Vec::new() };
        let result = is_function.then(|| self.type_clause());
        self.end_of_declaration();
        let body = self.body();
        self.end_of_declaration();
        Declaration::Routine(Routine { name, parameters, result, body })
    }

    /// `parameters = "(" [ "VAR" ] group { ";" [ "VAR" ] group } ")"`
    fn parameters(&mut self) -> Vec<Group> {
        if !self.grammar.parameters {
            let help = "pass values in variables that both procedures can see".to_owned();
            self.fail(Code::TooManyArguments, "a procedure takes no parameters in this dialect".into(), Some(help));
        }
        self.take();
        let groups = self.separated(Tok::Semicolon, |p| {
            let by_reference = !(p.grammar.terse && p.eat(Tok::Const)) && p.eat(Tok::Var);
            p.group(by_reference)
        });
        self.expect(Tok::RightParen);
        groups
    }

    /// `body = block | "FORWARD" | "EXTERNAL" ( constant | "[" constant "]" )
    ///       | "CODE" constant { "," constant }`
    fn body(&mut self) -> Body {
        if self.eat(Tok::Forward) {
            Body::Forward
        } else if self.eat(Tok::External) {
            Body::External(if self.grammar.placements { self.bracketed(Self::constant) } else { self.constant() })
        } else if self.eat(Tok::Code) {
            Body::Code(self.separated(Tok::Comma, Self::constant))
        } else {
            Body::Block(self.block())
        }
    }
}
