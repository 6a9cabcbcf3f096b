//! Statements.

use rustc_hash::FxHashSet;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::VariableId;
use crate::syntax::tree;
use crate::typed::{Case, Expr, ExprKind, For, Point, Stmt, StmtKind};
use crate::types::Type;

/// A FOR loop that is open, on a machine that keeps no copy of its limit.
pub(super) struct Loop {
    variable: Option<VariableId>,
    limit: Option<VariableId>,
}

impl Checker<'_> {
    pub(super) fn statements(&mut self, statements: &[tree::Stmt]) -> Vec<Stmt> {
        let mut checked = Vec::new();
        statements.iter().for_each(|statement| self.statement(statement, &mut checked));
        checked
    }

    /// The stopping point for the statement at `span`.
    pub(super) fn point(&mut self, span: Span) -> Point {
        let line = Some((span.file, self.sources.line(span)));
        Point { span, opens_line: std::mem::replace(&mut self.line, line) != line }
    }

    /// A statement inside another. Control comes to it from the outer one's line.
    fn branch(&mut self, statement: Option<&tree::Stmt>) -> Vec<Stmt> {
        let line = self.line;
        let checked = self.statements(statement.map_or(&[], std::slice::from_ref));
        self.line = line;
        checked
    }

    fn statement(&mut self, statement: &tree::Stmt, out: &mut Vec<Stmt>) {
        use tree::StmtKind as Syntax;
        match &statement.kind {
            Syntax::Empty => {}
            Syntax::Compound(inner) => inner.iter().for_each(|statement| self.statement(statement, out)),
            Syntax::With(records, body, reach) => self.with(records, (body, *reach), statement.span, out),
            Syntax::Labelled(name, inner) => {
                let point = Point { span: name.span, opens_line: false };
                out.extend(self.define_label(name).map(|label| Stmt { kind: StmtKind::Label(label), point }));
                self.line = None;
                self.statement(inner, out);
            }
            Syntax::Repeat(body, until, test) => {
                self.loop_depth += 1;
                let body = self.statements(body);
                self.loop_depth -= 1;
                let point = self.point(*until);
                out.push(Stmt { kind: StmtKind::Repeat(body, self.condition(test)), point });
            }
            _ => {
                let point = self.point(statement.span);
                out.extend(self.action(&statement.kind).map(|kind| Stmt { kind, point }));
            }
        }
    }

    /// A statement that does its own work before that of any statement inside it.
    fn action(&mut self, statement: &tree::StmtKind) -> Option<StmtKind> {
        use tree::StmtKind as Syntax;
        Some(match statement {
            Syntax::Assign(target, value) => {
                let (target, value) = (self.target(target, Code::UndeclaredStatement), self.expression(value));
                let value = self.convert(value, &target.ty);
                match self.capacity(&target) {
                    capacity if capacity.constant().is_some() => StmtKind::Assign(target, value),
                    capacity => {
                        let span = target.span;
                        StmtKind::Do(Expr::runtime(
                            "string_left",
                            vec![value, capacity, target.into_place()],
                            Type::Void,
                            span,
                        ))
                    }
                }
            }
            Syntax::Call(call) => StmtKind::Do(self.procedure_call(call)),
            Syntax::Goto(label) => StmtKind::Goto(self.mention_label(label, true)?),
            Syntax::Init(target, values) => self.init(target, values),
            Syntax::If(test, then, otherwise) => {
                StmtKind::If(self.condition(test), self.branch(Some(then)), self.branch(otherwise.as_deref()))
            }
            Syntax::While(test, body) => StmtKind::While(self.condition(test), self.repeated(body)),
            Syntax::For { variable, first, down, last, body } => {
                let variable = self.control_variable(variable);
                let (first, last) = (self.bound(first, &variable), self.bound(last, &variable));
                let mut body = self.loop_body(&variable, &last, body);
                // The bounds need only be in range if the body runs.
                let confined = [&first, &last].into_iter().any(|bound| {
                    bound.constant().is_none() || self.confine(bound.clone(), &variable.ty).constant().is_none()
                });
                if let (Type::Subrange(_), true) = (&variable.ty, confined) {
                    let point = Point { span: variable.span, opens_line: false };
                    body.insert(0, Stmt { kind: StmtKind::Do(self.confine(variable.clone(), &variable.ty)), point });
                }
                StmtKind::For(Box::new(For { variable, first, down: *down, last, body }))
            }
            Syntax::Case { selector, arms, otherwise } => {
                let selector = self.selector(selector);
                let arms = self.arms(&selector.ty, arms);
                StmtKind::Case(Case { selector, arms, otherwise: self.branch(otherwise.as_deref()) })
            }
            Syntax::Empty | Syntax::Compound(_) | Syntax::With(..) | Syntax::Labelled(..) | Syntax::Repeat(..) => {
                return None;
            }
        })
    }

    fn repeated(&mut self, body: &tree::Stmt) -> Vec<Stmt> {
        self.loop_depth += 1;
        let body = self.branch(Some(body));
        self.loop_depth -= 1;
        body
    }

    fn condition(&mut self, test: &tree::Expr) -> Expr {
        let test = self.expression(test);
        let test = if test.ty == Type::Byte && self.is_standard() { self.require(test, &Type::Boolean) } else { test };
        if self.fits(&test.ty, &Type::Boolean) {
            return test;
        }
        let message = format!("a condition must be BOOLEAN, but this is {}", self.dialect.type_name(&test.ty));
        let code = if self.dialect.rules.boolean_is_integer { Code::IntegerExpected } else { Code::TypeMismatch };
        self.fail(code, test.span, message)
    }

    /// Something that is about to be written. An unknown name is reported under `unknown`.
    pub fn target(&mut self, target: &tree::Expr, unknown: Code) -> Expr {
        let place = self.place_of(target, unknown);
        let place = self.component(place);
        if self.is_standard()
            && !place.is_place()
            && !matches!(place.kind, ExprKind::Memory(_))
            && place.ty != Type::Error
        {
            return self.fail(Code::NotAVariable, place.span, "this is not a variable");
        }
        let is_pointed_at = matches!(&place.kind, ExprKind::Index(string, _) if string.ty == Type::Pointer);
        let Some(id) = place.root().filter(|_| !is_pointed_at) else { return place };
        let name = self.symbols[id].name.clone();
        if self.symbols[id].read_only {
            return self.fail(Code::ReadOnly, place.span, format!("{name} can only be read"));
        }
        if self.loops.iter().any(|open| open.variable == Some(id)) {
            let message = format!("{name} controls a FOR loop, and cannot be changed inside it");
            self.report.error(Code::ControlVariableChanged, place.span, message);
        } else if self.loops.iter().any(|open| open.limit == Some(id)) {
            self.limit_changed(id, place.span);
        }
        place
    }

    fn limit_changed(&mut self, id: VariableId, span: Span) {
        let message = format!("{} is the limit of a FOR loop, and changes inside it", self.symbols[id].name);
        let warning = self.report.warning(Code::LimitChanged, span, message);
        warning.help("the chip keeps no copy of the limit, so the loop may never meet it");
    }

    fn control_variable(&mut self, variable: &tree::Expr) -> Expr {
        let place = self.target(variable, Code::NotAVariable);
        let is_plain = matches!(place.kind, ExprKind::Variable(id) if self.symbols[id].owner.is_some());
        let is_terse = self.dialect.grammar.terse;
        let allowed = if self.accumulator_only() || is_terse { is_plain } else { place.root().is_some() };
        match place.ty {
            Type::Error => place,
            _ if self.is_standard() && is_plain && place.ty.bounds().is_some() && place.ty.is_ordinal() => place,
            _ if self.is_standard() => self.fail(
                Code::BadControlVariable,
                place.span,
                "a FOR loop counts in a simple variable of an ordinal type",
            ),
            _ if allowed && (self.is_integer(&place.ty) || is_terse && place.ty.is_ordinal()) => place,
            _ if place.root().is_none() => self.fail(Code::NotAVariable, place.span, "a FOR loop counts in a variable"),
            _ => self.fail(Code::BadControlVariable, place.span, "a FOR loop counts in a simple INTEGER variable"),
        }
    }

    fn bound(&mut self, bound: &tree::Expr, variable: &Expr) -> Expr {
        let bound = self.expression(bound);
        let bound = if variable.ty == Type::Error { bound } else { self.require(bound, &variable.ty) };
        if self.accumulator_only() && bound.constant().is_none() && bound.root().is_none() {
            return self.fail(Code::TooComplicated, bound.span, "a bound of a FOR loop is a constant or a variable");
        }
        bound
    }

    fn loop_body(&mut self, variable: &Expr, last: &Expr, body: &tree::Stmt) -> Vec<Stmt> {
        if !self.accumulator_only() {
            return self.repeated(body);
        }
        if let Some(id) = last.root().filter(|&id| variable.root() == Some(id)) {
            self.limit_changed(id, last.span);
        }
        self.loops.push(Loop { variable: variable.root(), limit: last.root() });
        let body = self.branch(Some(body));
        self.loops.pop();
        body
    }

    fn selector(&mut self, selector: &tree::Expr) -> Expr {
        let selector = self.expression(selector);
        if selector.ty.is_ordinal() && !selector.ty.is_pointer() || selector.ty.is_string() || selector.ty.is_long() {
            return selector;
        }
        let message = format!("CASE cannot select by a value of type {}", self.dialect.type_name(&selector.ty));
        self.fail(Code::BadSelector, selector.span, message)
    }

    /// Where a label may be given twice, only its first arm keeps it.
    fn arms(
        &mut self,
        ty: &Type,
        arms: &[(Vec<tree::Expr>, tree::Stmt)],
    ) -> Vec<(Vec<crate::value::Value>, Vec<Stmt>)> {
        let mut seen = FxHashSet::default();
        let mut checked = Vec::new();
        for (labels, statement) in arms {
            let mut values = Vec::new();
            for label in labels {
                let (new, old): (Vec<_>, Vec<_>) =
                    self.label_values(label, ty).into_iter().partition(|value| seen.insert(value.clone()));
                values.extend(new);
                if !old.is_empty() {
                    let message = format!("{} is a label of this CASE already", self.sources.text(label.span));
                    self.duplicate(Code::CaseLabelTwice, label.span, message);
                }
            }
            checked.push((values, self.branch(Some(statement))));
        }
        checked
    }

    /// `INIT array TO constants`, or `INIT mem[address] TO bytes`.
    fn init(&mut self, target: &tree::Expr, values: &[tree::Expr]) -> StmtKind {
        let place = self.place_of(target, Code::NotAnArray);
        if let ExprKind::Memory(_) = place.kind {
            let byte =
                |value: &tree::Expr| Some(Expr::ordinal(self.byte_constant(value)?.into(), Type::Byte, value.span));
            return StmtKind::Init(place, values.iter().filter_map(byte).collect());
        }
        let place = self.whole_array(place);
        let (component, room) = place.ty.components();
        if let Some(extra) = values.get(room).filter(|_| place.ty != Type::Error) {
            let message = format!("the array holds {room}, but the number of values is {}", values.len());
            self.report.error(Code::TooManyValues, extra.span, message);
        }
        let check = |value: &tree::Expr| {
            let constant = self.constant(value);
            match (&constant.ty, component) {
                (Type::String(length), Type::String(longest)) if length > longest => {
                    self.fail(Code::StringTooLong, value.span, format!("this string is longer than {longest}"))
                }
                _ => self.require_constant(constant, component),
            }
        };
        let values = values.iter().map(check).collect();
        StmtKind::Init(place, values)
    }
}
