//! Statements.

use super::Parser;
use crate::diagnostic::{Code, Within};
use crate::syntax::tree::{Call, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::{Literal, Tok};

const OPENERS: &[Tok] =
    &[Tok::Begin, Tok::If, Tok::While, Tok::Repeat, Tok::For, Tok::Case, Tok::Goto, Tok::Init, Tok::With];
/// What ends a list of statements, rightly or not.
const CLOSERS: &[Tok] =
    &[Tok::End, Tok::Until, Tok::Procedure, Tok::Function, Tok::Proc, Tok::Func, Tok::Modend, Tok::Dot, Tok::Eof];

impl Parser<'_> {
    /// `statements = statement { ";" statement } closer`; if `loose`, without the `;` too.
    pub(super) fn statements(&mut self, closer: Tok, loose: bool) -> Vec<Stmt> {
        let mut statements = vec![self.statement()];
        while loose && self.at_statement() || self.next_in_list(closer) {
            statements.push(self.statement());
        }
        self.expect(closer);
        statements
    }

    /// Passes the `;` after an item, or the rubbish in its place. Tells whether an item follows.
    fn next_in_list(&mut self, closer: Tok) -> bool {
        if self.eat(Tok::Semicolon) {
            return true;
        }
        if self.at_closer(closer) {
            return false;
        }
        let code = Code::ExpectedSymbol(Tok::Semicolon, Within::Anything);
        if self.at(Tok::Else) {
            let after_semicolon = self.tokens[self.at - 1].tok == Tok::Semicolon;
            let help = after_semicolon.then(|| "remove the `;` before it, which ends the IF".to_owned());
            self.fail(code, "this `ELSE` belongs to no IF".into(), help);
            self.skip();
        } else if self.at_statement() || self.is_mistaken_for(Tok::Semicolon) {
            let message = format!("expected `;`, but found {}", self.found());
            let repair = if self.at_statement() { "`;` were inserted" } else { "it were replaced by `;`" };
            self.fail(code, message, Some(format!("went on as if {repair}")));
            if !self.at_statement() {
                self.skip();
            }
        } else {
            self.missed(Code::ExpectedStatement, &format!("`;` or {}", closer.quoted()));
            while self.skip().tok != Tok::Semicolon && !self.at_closer(closer) && !OPENERS.contains(&self.tok()) {}
        }
        true
    }

    /// A stray UNTIL or dot is rubbish, but the others close every list that is open.
    fn at_closer(&self, closer: Tok) -> bool {
        match self.tok() {
            Tok::Until => closer == Tok::Until,
            Tok::Dot => self.peek(1).tok == Tok::Eof,
            tok => CLOSERS.contains(&tok),
        }
    }

    fn at_statement(&self) -> bool {
        OPENERS.contains(&self.tok()) || self.at_name() || self.at_label()
    }

    fn at_label(&self) -> bool {
        let number = matches!(self.peek(0).literal, Some(Literal::Integer(_)));
        self.peek(1).tok == Tok::Colon && (number || self.grammar.named_labels && self.at_name())
    }

    /// `statement = [ label ":" ] [ compound | if | while | repeat | for | case | with | goto | init
    ///                            | assignment | call ]`
    fn statement(&mut self) -> Stmt {
        let span = self.span();
        let kind = self.nested(|p| match p.tok() {
            _ if p.at_label() => {
                let label = p.label();
                p.take();
                StmtKind::Labelled(label, p.inner())
            }
            Tok::Begin => {
                p.take();
                StmtKind::Compound(p.statements(Tok::End, false))
            }
            Tok::If => p.if_statement(),
            Tok::While => p.while_statement(),
            Tok::Repeat => p.repeat_statement(),
            Tok::For => p.for_statement(),
            Tok::Case => p.case_statement(),
            Tok::With => p.with_statement(),
            Tok::Init => p.init_statement(),
            Tok::Goto => {
                p.take();
                StmtKind::Goto(p.label())
            }
            _ if p.at_name() => p.assignment_or_call(),
            _ => StmtKind::Empty,
        });
        Stmt { kind, span }
    }

    /// The R65's compiler passes over a `;` here, and so takes in the next statement.
    fn inner(&mut self) -> Box<Stmt> {
        let next = self.peek(1);
        if self.grammar.terse && self.at(Tok::Semicolon) && (next.nameable || OPENERS.contains(&next.tok)) {
            let span = self.take().span;
            let warning =
                self.report.warning(Code::IgnoredText, span, "this `;` is ignored, so the next statement belongs here");
            warning.help("for an empty statement, write BEGIN END");
        }
        Box::new(self.statement())
    }

    /// `assignment = variable ":=" expression`, `call = name [ arguments ]`
    fn assignment_or_call(&mut self) -> StmtKind {
        let faults = self.faults;
        let target = self.designator();
        let assigns = matches!(self.tok(), Tok::Assign | Tok::Equal | Tok::Colon);
        let kind = match target.kind {
            ExprKind::Call(call) if !assigns => StmtKind::Call(call),
            ExprKind::Name(name) if !assigns => StmtKind::Call(Call { close: name.span, name, arguments: Vec::new() }),
            _ => {
                self.expect(Tok::Assign);
                StmtKind::Assign(target, self.expression())
            }
        };
        // What was mended by guesswork would only draw more errors from the checker.
        if self.faults == faults { kind } else { StmtKind::Empty }
    }

    /// `if = "IF" expression "THEN" statement [ "ELSE" statement ]`
    fn if_statement(&mut self) -> StmtKind {
        self.take();
        let test = self.expression_before(Tok::Then, Within::Anything);
        StmtKind::If(test, self.inner(), self.eat(Tok::Else).then(|| self.inner()))
    }

    /// `while = "WHILE" expression "DO" statement`
    fn while_statement(&mut self) -> StmtKind {
        self.take();
        StmtKind::While(self.expression_before(Tok::Do, Within::Anything), self.inner())
    }

    /// `repeat = "REPEAT" statement { ";" statement } "UNTIL" expression`
    fn repeat_statement(&mut self) -> StmtKind {
        self.take();
        let body = self.statements(Tok::Until, false);
        StmtKind::Repeat(body, self.last(), self.expression())
    }

    /// `for = "FOR" variable ":=" expression ( "TO" | "DOWNTO" ) expression "DO" statement`
    fn for_statement(&mut self) -> StmtKind {
        self.take();
        let variable = self.designator();
        self.expect(Tok::Assign);
        let first = self.expression();
        let down = self.eat(Tok::Downto);
        if !down {
            self.expect_within(Tok::To, Within::For);
        }
        let last = self.expression_before(Tok::Do, Within::For);
        StmtKind::For { variable, first, down, last, body: self.inner() }
    }

    /// `case = "CASE" expression "OF" arm { ";" arm } [ ";" ] [ "OTHERS" ":" statement ] "END"`,
    /// `arm = constant { "," constant } ":" statement`
    fn case_statement(&mut self) -> StmtKind {
        self.take();
        let selector = self.expression_before(Tok::Of, Within::Case);
        let (mut arms, mut otherwise) = (Vec::new(), None);
        while !self.at_closer(Tok::End) {
            if self.grammar.standard && self.at(Tok::Else) {
                let span = self.take().span;
                let otherwise =
                    Some(Box::new(Stmt { kind: StmtKind::Compound(self.statements(Tok::End, false)), span }));
                return StmtKind::Case { selector, arms, otherwise };
            }
            if self.at(Tok::Others) || self.grammar.terse && self.at(Tok::Else) {
                if self.take().tok == Tok::Others {
                    self.expect(Tok::Colon);
                }
                otherwise = Some(self.inner());
                self.eat(Tok::Semicolon);
                break;
            }
            if self.eat(Tok::Semicolon) {
                continue;
            }
            if self.at(Tok::Else) {
                self.missed(Code::ExpectedSymbol(Tok::End, Within::Case), "a case label or `END`");
                self.skip();
                otherwise = Some(self.inner());
                continue;
            }
            let at = self.at;
            let labels = self.separated(Tok::Comma, |p| p.range(Self::constant));
            self.expect(Tok::Colon);
            arms.push((labels, self.statement()));
            if !self.eat(Tok::Semicolon) && !self.at_closer(Tok::End) && !self.at(Tok::Else) {
                self.missed(Code::ExpectedSymbol(Tok::End, Within::Case), "`;` or `END`");
            }
            if self.at == at {
                self.skip();
            }
        }
        self.expect_within(Tok::End, Within::Case);
        StmtKind::Case { selector, arms, otherwise }
    }

    /// `with = "WITH" variable { "," variable } "DO" statement`
    fn with_statement(&mut self) -> StmtKind {
        self.take();
        let records = self.separated(Tok::Comma, Self::designator);
        self.expect(Tok::Do);
        let body = self.inner();
        let reach = body.span.to(self.last());
        StmtKind::With(records, body, reach)
    }

    /// `init = "INIT" variable "TO" constant { "," constant }`
    fn init_statement(&mut self) -> StmtKind {
        self.take();
        let target = self.designator();
        self.expect_within(Tok::To, Within::Init);
        StmtKind::Init(target, self.separated(Tok::Comma, Self::constant))
    }

    /// `expression keyword`. If the keyword stands later on the line, the expression was at fault.
    fn expression_before(&mut self, keyword: Tok, within: Within) -> Expr {
        let expr = self.expression();
        let line = self.sources.line(self.span());
        let same_statement = self.tokens[self.at..].iter().take(40).take_while(|token| {
            self.sources.line(token.span) == line && token.tok != Tok::Semicolon && !OPENERS.contains(&token.tok)
        });
        match same_statement.map(|token| token.tok).position(|tok| tok == keyword) {
            Some(distance @ 2..) => {
                let help = self.at(Tok::Assign).then(|| "`=` compares, and `:=` assigns".to_owned());
                let message = format!("expected {}, but found {}", keyword.quoted(), self.found());
                self.fail(Code::ExpectedSymbol(keyword, within), message, help);
                self.at += distance + 1;
                Expr::error(expr.span)
            }
            _ => {
                self.expect_within(keyword, within);
                expr
            }
        }
    }
}
