//! Operands: literals, constants, variables and their elements.

use std::ops::RangeInclusive;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, RoutineId, VariableId};
use crate::syntax::{Literal, Tok, tree};
use crate::typed::{Expr, ExprKind};
use crate::types::Type;
use crate::value::Value;

impl Checker<'_> {
    /// An expression whose value the machine can hold: no whole array.
    pub fn expression(&mut self, expr: &tree::Expr) -> Expr {
        let checked = self.whole(expr);
        self.component(Expr { ty: checked.ty.base().clone(), ..checked })
    }

    /// An expression, or a whole array.
    pub(super) fn whole(&mut self, expr: &tree::Expr) -> Expr {
        use tree::ExprKind as Syntax;
        let span = expr.span;
        match &expr.kind {
            Syntax::Literal(literal) => self.literal(literal, span),
            Syntax::Register(name) => Expr::new(ExprKind::Register(name.clone()), Type::Wide, span),
            Syntax::Name(name) if let Some(field) = self.open_field(name) => field,
            Syntax::Name(name) => match self.resolve(name, Code::Undeclared) {
                Meaning::Variable(id) if matches!(self.symbols[id].ty, Type::Routine(_)) && !self.query => {
                    self.bare_call(name)
                }
                Meaning::Variable(id) => self.variable(id, span),
                Meaning::Constant(value, ty) => Expr::new(ExprKind::Constant(value), ty, span),
                Meaning::Routine(id) if !self.query || self.result_of(id).is_none() => self.bare_call(name),
                Meaning::Builtin(_) => self.bare_call(name),
                _ => self.place_of(expr, Code::Undeclared),
            },
            Syntax::Index(..) | Syntax::Field(..) | Syntax::Dereference(_) => self.place_of(expr, Code::Undeclared),
            Syntax::Set(members) => self.set(members, span),
            Syntax::Range(..) => self.fail(Code::NotAValue, span, "a range is not allowed here"),
            Syntax::Unary(operator, operand) if self.is_standard() => self.strict_unary(*operator, operand, span),
            Syntax::Call(call) => self.function_call(call),
            Syntax::Unary(Tok::Minus, operand) if matches!(operand.kind, Syntax::Literal(Literal::Integer(0x8000))) => {
                self.literal(&Literal::Bits(0x8000), span)
            }
            Syntax::Unary(operator, operand) => self.unary(*operator, operand, span),
            Syntax::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Syntax::Formatted(_, widths) => {
                self.fail(Code::TooManyArguments, widths[0].span, "a field width is not allowed here")
            }
        }
    }

    pub fn component(&mut self, expr: Expr) -> Expr {
        match (&expr.ty, expr.root()) {
            (Type::Array(_), Some(id)) if !self.dialect.rules.array_values && !self.is_standard() => {
                let message = format!("{} is an array, and needs an index here", self.symbols[id].name);
                self.fail(Code::IndexExpected, expr.span, message)
            }
            _ => expr,
        }
    }

    pub fn whole_array(&mut self, place: Expr) -> Expr {
        match (&place.kind, &place.ty) {
            (_, Type::Error) | (ExprKind::Variable(_), Type::Array(_)) => place,
            _ => self.fail(Code::NotAnArray, place.span, "this must be the name of an array"),
        }
    }

    fn literal(&mut self, literal: &Literal, span: Span) -> Expr {
        let integer = self.dialect.integer();
        let constant = |value: Value, ty: Type| Expr::new(ExprKind::Constant(value), ty, span);
        match literal {
            Literal::Error => Expr::error(span),
            Literal::Typed(number, ty) if self.dialect.wrap(*number, ty) == *number => {
                Expr::ordinal(*number, ty.clone(), span)
            }
            Literal::Typed(..) => self.whole_number(i64::MAX, span),
            &Literal::Integer(number) if self.is_standard() => self.whole_number(number, span),
            Literal::Text(text) if self.is_standard() && text.len() == 1 => {
                Expr::ordinal(text[0].into(), Type::Char, span)
            }
            &Literal::Bits(bits @ 0..=0xFFFF) if integer == Type::Integer => {
                Expr::ordinal((bits as i16).into(), integer, span)
            }
            &Literal::Integer(number) | &Literal::Bits(number) => {
                if self.dialect.wrap(number, &integer) == number {
                    Expr::ordinal(number, integer, span)
                } else if self.query || integer == Type::Byte {
                    // Addresses, sizes and counts may be larger. Anything else is refused by `require`.
                    Expr::ordinal(number, Type::Wide, span)
                } else {
                    self.fail(
                        Code::BadNumber,
                        span,
                        format!("{} is more than the largest integer, 32767", self.sources.text(span)),
                    )
                }
            }
            Literal::Real(digits) => match self.real(digits, span) {
                Some(real) => constant(Value::Real(real), Type::Real),
                None => self.fail(Code::BadNumber, span, "this number is beyond the range of REAL"),
            },
            Literal::Text(text) => {
                let has_strings = self.dialect.types.iter().any(|named| named.1.is_string());
                match (&text[..], u8::try_from(text.len())) {
                    (_, Ok(length)) if has_strings => constant(Value::Text(text.clone()), Type::String(length)),

                    ([_, ..], Ok(_)) if self.dialect.rules.array_values => self.text_value(text, span),
                    (_, Err(_)) => self.fail(Code::StringTooLong, span, "a string holds at most 255 characters"),
                    (&[c], _) => Expr::ordinal(c.into(), Type::Char, span),
                    ([], _) => self.fail(Code::BadString, span, "a string needs at least one character"),
                    _ => self.fail(
                        Code::StringNotAllowed,
                        span,
                        "a string can only fill an array of CHAR in a VALUE part",
                    ),
                }
            }
        }
    }

    /// The runtime library gets the nearest there is.
    fn real(&self, digits: &str, span: Span) -> Option<crate::value::Real> {
        let reals = self.dialect.reals?;
        if self.sources[span.file].is_built_in() { reals.nearest(digits.parse().ok()?) } else { reals.parse(digits) }
    }

    /// A variable, an element of one, or the result of a function that is being defined.
    pub fn place_of(&mut self, expr: &tree::Expr, unknown: Code) -> Expr {
        if let Some(part) = self.is_standard().then(|| self.part(expr)).flatten() {
            return part;
        }
        let (name, indexes) = match &expr.kind {
            tree::ExprKind::Name(name) => (Some(name), &[][..]),
            tree::ExprKind::Index(array, indexes) => (array.as_name(), &indexes[..]),
            tree::ExprKind::Literal(Literal::Error) => return Expr::error(expr.span),
            _ => (None, &[][..]),
        };
        let Some(name) = name else { return self.fail(Code::NotAVariable, expr.span, "this must be a variable") };
        // Pascal/48 and its like have one name for all of these; the numbers tell them apart.
        let unknown = if (self.dialect.error_number)(unknown).is_some() { unknown } else { Code::Undeclared };
        let place = match self.resolve(name, unknown) {
            Meaning::Variable(id) => self.variable(id, name.span),
            Meaning::Routine(id) if let Some(result) = self.result_of(id) => self.variable(result, name.span),
            Meaning::Bytes(address, ty) => return self.byte_at(address, &ty, indexes, expr.span),
            Meaning::Memory if let [address] = indexes => return self.memory(address, expr.span),
            Meaning::Memory => self.fail(Code::IndexExpected, expr.span, format!("{} takes one index", name.text)),
            Meaning::Error => Expr::error(name.span),
            _ => self.fail(Code::NotAVariable, name.span, format!("{} is not a variable", name.text)),
        };
        indexes.iter().fold(place, |array, index| self.element(array, index, expr.span))
    }

    /// A field, an element or a target. In standard Pascal, each can be of any other.
    fn part(&mut self, expr: &tree::Expr) -> Option<Expr> {
        Some(match &expr.kind {
            tree::ExprKind::Name(name) => self.open_field(name)?,
            tree::ExprKind::Field(record, name) => {
                let record = self.selected(record);
                self.field(record, name, expr.span)
            }
            tree::ExprKind::Dereference(pointer) => {
                let pointer = self.selected(pointer);
                self.dereference(pointer, expr.span)
            }
            tree::ExprKind::Index(array, indexes) => {
                let meaning = array.as_name().and_then(|name| self.symbols.look_up(self.scope, &self.key(&name.text)));
                if let Some(Meaning::Memory) = meaning {
                    return None;
                }
                let array = self.selected(array);
                indexes.iter().fold(array, |array, index| self.standard_element(array, index, expr.span))
            }
            _ => return None,
        })
    }

    /// What stands before a selector: a variable, or a constant string.
    fn selected(&mut self, whole: &tree::Expr) -> Expr {
        match whole.as_name().and_then(|name| self.symbols.look_up(self.scope, &self.key(&name.text))) {
            Some(Meaning::Constant(..)) => self.whole(whole),
            _ => self.place_of(whole, Code::Undeclared),
        }
    }

    pub fn memory(&mut self, address: &tree::Expr, span: Span) -> Expr {
        Expr::new(ExprKind::Memory(Box::new(self.integer(address))), self.dialect.integer(), span)
    }

    fn variable(&self, id: VariableId, span: Span) -> Expr {
        Expr::new(ExprKind::Variable(id), self.symbols[id].ty.clone(), span)
    }

    /// The variable that holds a function's result, if this place is inside that function.
    fn result_of(&self, function: RoutineId) -> Option<VariableId> {
        let own = &self.symbols[self.symbols[function].scope];
        let inside = self.symbols.enclosing(self.scope).any(|scope| std::ptr::eq(scope, own));
        self.symbols[function].result.filter(|_| inside)
    }

    fn element(&mut self, array: Expr, index: &tree::Expr, span: Span) -> Expr {
        let index = self.integer(index);
        let name = array.root().map(|id| self.symbols[id].name.clone()).unwrap_or_default();
        if array.ty == Type::Pointer {
            return Expr::new(ExprKind::Index(Box::new(array), Box::new(index)), Type::Char, span);
        }
        let Some(shape) = array.ty.as_array() else {
            return match array.kind {
                _ if array.ty == Type::Error => array,
                ExprKind::Index(..) => self.fail(Code::NotAnArray, index.span, format!("{name} has too many indexes")),
                _ => self.fail(Code::NotAnArray, array.span, format!("{name} is not an array")),
            };
        };
        if self.accumulator_only() && index.ty != Type::Error {
            let (low, high) = (shape.low, shape.high);
            match index.as_ordinal() {
                Some(number) if !(low..=high).contains(&number) => {
                    let message = format!("index {number} is outside {name}[{low}..{high}]");
                    self.report.error(Code::IndexOutOfRange, index.span, message);
                }
                None if !matches!(index.kind, ExprKind::Variable(_)) => {
                    let error = self.report.error(
                        Code::TooComplicated,
                        index.span,
                        "an index is a constant or a simple variable",
                    );
                    error.help("work it out in a variable first");
                }
                _ => {}
            }
        }
        let ty = shape.element.clone();
        Expr::new(ExprKind::Index(Box::new(array), Box::new(index)), ty, span)
    }

    pub fn integer(&mut self, expr: &tree::Expr) -> Expr {
        let expr = self.expression(expr);
        self.require(expr, &self.dialect.integer())
    }

    /// An expression whose value is known now.
    pub(super) fn constant(&mut self, expr: &tree::Expr) -> Expr {
        if let Some(name) = expr.as_name().filter(|_| (self.dialect.error_number)(Code::UndeclaredConstant).is_some()) {
            self.resolve(name, Code::UndeclaredConstant);
        }
        let checked = self.whole(expr);
        if checked.constant().is_some() || checked.ty == Type::Error {
            return checked;
        }
        self.fail(Code::NotAConstant, expr.span, format!("{} is not a constant", self.sources.text(expr.span)))
    }

    pub(super) fn integer_constant(&mut self, expr: &tree::Expr) -> Option<i64> {
        let constant = self.constant(expr);
        let constant = self.require_constant(constant, &self.dialect.integer());
        constant.as_ordinal().filter(|_| constant.ty != Type::Error)
    }

    /// A constant that must lie in `range`, which need not be that of the dialect's integers.
    pub(super) fn ranged_constant(
        &mut self,
        expr: &tree::Expr,
        range: RangeInclusive<i64>,
        code: Code,
        what: &str,
    ) -> Option<i64> {
        let constant = self.constant(expr);
        let constant = if matches!(constant.ty, Type::Wide | Type::Word) {
            constant
        } else {
            self.require_constant(constant, &self.dialect.integer())
        };
        let number = constant.as_ordinal().filter(|_| constant.ty != Type::Error)?;
        if !range.contains(&number) {
            let code = if number < 0 { Code::IntegerConstantExpected } else { code };
            self.report.error(code, expr.span, format!("{what} is {} to {}, not {number}", range.start(), range.end()));
            return None;
        }
        Some(number)
    }

    pub fn byte_constant(&mut self, expr: &tree::Expr) -> Option<u8> {
        self.ranged_constant(expr, 0..=255, Code::OutOfRange, "a byte").map(|byte| byte as u8)
    }

    /// An address or a count of 16 bits.
    pub(super) fn wide_constant(&mut self, expr: &tree::Expr) -> Option<u16> {
        self.ranged_constant(expr, -0x8000..=0xFFFF, Code::OutOfRange, "this number").map(|number| number as u16)
    }
}
