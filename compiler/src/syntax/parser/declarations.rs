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
    Tok::Type,
    Tok::Global,
    Tok::Modend,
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
    /// `unit = ( "PROGRAM" | "LIBRARY" ) name [ "(" names ")" ] ";" [ "USES" name { "," name } ";" ] block "."
    /// | "MODULE" name ";" declarations "MODEND" "."`
    pub(super) fn unit(&mut self) -> Unit {
        let (mut name, mut uses, is_library) = (None, Vec::new(), self.eat(Tok::Library));
        let is_module = self.eat(Tok::Module);
        if !self.grammar.loose_heading {
            if !is_library && !is_module {
                self.expect(Tok::Program);
            }
            name = Some(self.name());
            if self.grammar.standard && self.eat(Tok::LeftParen) {
                self.separated(Tok::Comma, Self::name);
                self.expect(Tok::RightParen);
            }
            self.end_of_declaration();
        } else if self.eat(Tok::Program) {
            name = self.at_name().then(|| self.name());
            while !self.at(Tok::Eof) && self.take().tok != Tok::Semicolon {}
        }
        if self.eat(Tok::Uses) {
            uses = self.separated(Tok::Comma, Self::name);
            self.end_of_declaration();
        }
        let block = if is_module { self.module_block() } else { self.block() };
        self.expect(Tok::Dot);
        Unit { name, is_library, is_module, uses, block }
    }

    /// `block = declarations compound`
    fn block(&mut self) -> Block {
        let (declarations, begin) = (self.declarations(), self.span());
        self.expect(Tok::Begin);
        let body = self.statements(Tok::End, self.grammar.terse);
        Block { declarations, begin, body, end: self.last(), after: self.span() }
    }

    fn module_block(&mut self) -> Block {
        let (declarations, end) = (self.declarations(), self.span());
        self.expect(Tok::Modend);
        Block { declarations, begin: end, body: Vec::new(), end, after: self.span() }
    }

    /// `declarations = { label-part | constant-part | type-part | mem-part | variable-part | value-part | routine }`
    fn declarations(&mut self) -> Vec<Declaration> {
        let mut declarations = Vec::new();
        loop {
            match self.tok() {
                Tok::Label => self.label_part(&mut declarations),
                Tok::Const => self.part(&mut declarations, Self::constant_definition),
                Tok::Var => self.part(&mut declarations, |p| Declaration::Var(p.variables())),
                Tok::Global => self.part(&mut declarations, |p| {
                    Declaration::Var(Group { linkage: Some(Tok::Global), ..p.group(false) })
                }),
                Tok::Type => {
                    let mut definitions = Vec::new();
                    self.part(&mut definitions, Self::type_definition);
                    declarations.push(Declaration::Types(definitions));
                }
                Tok::Public | Tok::Private | Tok::External if self.grammar.standard => {
                    declarations.push(self.nested(Self::routine))
                }
                Tok::Value => self.part(&mut declarations, Self::value_definition),
                Tok::Mem => self.part(&mut declarations, Self::mem_declaration),
                Tok::Procedure | Tok::Function | Tok::Proc | Tok::Func => declarations.push(self.nested(Self::routine)),
                Tok::Semicolon => {
                    self.missed(Code::ExpectedSymbol(Tok::Begin, Within::Anything), "a declaration or `BEGIN`");
                    self.skip();
                }
                _ => return declarations,
            }
        }
    }

    /// `label-part = "LABEL" label { "," label } ";"`
    fn label_part(&mut self, declarations: &mut Vec<Declaration>) {
        self.take();
        declarations.extend(self.separated(Tok::Comma, |p| Declaration::Label(p.label())));
        self.end_of_declaration();
    }

    /// `part = keyword declaration ";" { declaration ";" }`
    fn part<T>(&mut self, declarations: &mut Vec<T>, declaration: fn(&mut Self) -> T) {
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
            && !matches!(self.peek(1).tok, Tok::Procedure | Tok::Function)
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
    pub(super) fn group(&mut self, by_reference: bool) -> Group {
        let names = self.separated(Tok::Comma, |p| {
            (p.name(), (p.grammar.placements && p.at(Tok::LeftBracket)).then(|| p.bracketed(Self::placement)))
        });
        let unchecked = self.peek(1).tok == Tok::Percent;
        Group { names, ty: self.type_clause(), by_reference, unchecked, linkage: None, address: None }
    }

    /// `variables = group [ "AT" constant | "ENTRY" | "EXTERNAL" ]`
    fn variables(&mut self) -> Group {
        let (group, address) = (self.group(false), self.eat(Tok::Located).then(|| self.constant()));
        let is_linked = self.grammar.standard && matches!(self.tok(), Tok::Entry | Tok::External);
        Group { address, linkage: is_linked.then(|| self.take().tok), ..group }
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
        if self.grammar.standard {
            return self.standard_type();
        }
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

    /// `routine = [ "PUBLIC" | "PRIVATE" ] heading ";" { mark ";" } body ";" | "EXTERNAL" heading ";"`,
    /// `heading = ( "PROCEDURE" | "FUNCTION" ) name [ parameters ] [ ":" type ]`,
    /// `mark = "ENTRY" | "FIRQ" | "INTERRUPT" [ name ]`
    fn routine(&mut self) -> Declaration {
        let mut linkage = matches!(self.tok(), Tok::Public | Tok::Private | Tok::External).then(|| self.take().tok);
        if linkage.is_some() && !matches!(self.tok(), Tok::Procedure | Tok::Function) {
            self.missed(Code::ExpectedSymbol(Tok::Procedure, Within::Anything), "`PROCEDURE` or `FUNCTION`");
        }
        let is_function = matches!(self.take().tok, Tok::Function | Tok::Func);
        let name = self.name();
        let parameters = if self.at(Tok::LeftParen) { self.parameters() } else { Vec::new() };
        // After FORWARD, the heading is not given again.
        let is_bare = self.grammar.standard && parameters.is_empty() && self.at(Tok::Semicolon);
        let result = is_function.then(|| {
            if is_bare {
                TypeExpr::Named(Name { text: String::new(), span: name.span }, None)
            } else {
                self.type_clause()
            }
        });
        self.end_of_declaration();
        if linkage == Some(Tok::External) {
            return Declaration::Routine(Routine {
                name,
                parameters,
                result,
                body: Body::Imported,
                linkage,
                vector: None,
            });
        }
        let mut vector = None;
        while let Tok::Entry | Tok::Interrupt | Tok::Firq = self.tok() {
            let mark = self.take();
            let usual = Name { text: if mark.tok == Tok::Firq { "firq" } else { "irq" }.into(), span: mark.span };
            match mark.tok {
                Tok::Entry => linkage = Some(Tok::Entry),
                _ => vector = Some(if self.at_name() { self.name() } else { usual }),
            }
            self.end_of_declaration();
        }
        let body = self.body();
        self.end_of_declaration();
        Declaration::Routine(Routine { name, parameters, result, body, linkage, vector })
    }

    /// `parameters = "(" [ "VAR" ] group { ";" [ "VAR" ] group } ")"`
    fn parameters(&mut self) -> Vec<Group> {
        if !self.grammar.parameters {
            let help = "pass values in variables that both procedures can see".to_owned();
            self.fail(Code::TooManyArguments, "a procedure takes no parameters in this dialect".into(), Some(help));
        }
        self.take();
        let groups = self.separated(Tok::Semicolon, |p| {
            if p.grammar.standard && matches!(p.tok(), Tok::Procedure | Tok::Function) {
                return p.nested(Self::routine_parameter);
            }
            let by_reference = !(p.grammar.terse && p.eat(Tok::Const)) && p.eat(Tok::Var);
            p.group(by_reference)
        });
        self.expect(Tok::RightParen);
        groups
    }

    /// `routine-parameter = ( "PROCEDURE" | "FUNCTION" ) name { "," name } [ parameters ] [ ":" type ]`
    fn routine_parameter(&mut self) -> Group {
        let is_function = self.take().tok == Tok::Function;
        let names = self.separated(Tok::Comma, |p| (p.name(), None));
        let parameters = self.at(Tok::LeftParen).then(|| self.parameters());
        let ty = TypeExpr::Routine(parameters, is_function.then(|| Box::new(self.type_clause())));
        Group { names, ty, by_reference: false, unchecked: false, linkage: None, address: None }
    }

    /// `body = block | "FORWARD" | "EXTERNAL" ( constant | "[" constant "]" )
    ///       | "CODE" constant { "," constant }`
    fn body(&mut self) -> Body {
        if self.eat(Tok::Forward) {
            Body::Forward
        } else if self.grammar.standard && self.peek(1).tok == Tok::Semicolon && self.eat(Tok::External) {
            Body::Imported
        } else if !self.grammar.standard && self.eat(Tok::External) {
            Body::External(if self.grammar.placements { self.bracketed(Self::constant) } else { self.constant() })
        } else if self.eat(Tok::Code) {
            Body::Code(self.separated(Tok::Comma, Self::constant))
        } else {
            Body::Block(self.block())
        }
    }
}
