//! Operators, and which types fit together.

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::syntax::{Literal, Tok, tree};
use crate::typed::{BinaryOp, Expr, ExprKind, UnaryOp};
use crate::types::Type;

impl Checker<'_> {
    /// Whether a value of type `found` can stand for one of type `wanted` as it is.
    pub fn fits(&self, found: &Type, wanted: &Type) -> bool {
        if self.is_standard() {
            return self.is_alike(found, wanted);
        }
        match (found, wanted) {
            (Type::Error, _) | (_, Type::Error) | (Type::String(_), Type::String(_)) => true,
            (Type::Typeless, other) | (other, Type::Typeless) => other.is_ordinal(),
            (Type::Wide, other) | (other, Type::Wide) if self.query => other.is_ordinal(),
            (Type::Wide, other) | (other, Type::Wide) => matches!(other, Type::Wide | Type::Byte),
            (Type::Boolean, Type::Integer) | (Type::Integer, Type::Boolean) => self.dialect.rules.boolean_is_integer,
            (Type::Array(a), Type::Array(b)) => a.len() == b.len() && self.fits(&a.element, &b.element),
            _ => found == wanted,
        }
    }

    pub fn is_integer(&self, ty: &Type) -> bool {
        self.fits(ty, &self.dialect.integer())
    }

    /// `value` as an assignment or a value parameter of type `ty` takes it.
    pub fn convert(&mut self, value: Expr, ty: &Type) -> Expr {
        if ty.has_files() {
            return self.fail(Code::AssignmentMismatch, value.span, "a file cannot be copied");
        }
        let value = self.coerce(value, ty.base(), Code::AssignmentMismatch);
        if let Type::Subrange(_) = ty { self.confine(value, ty) } else { value }
    }

    /// `value` as an operand of type `ty`.
    pub fn require(&mut self, value: Expr, ty: &Type) -> Expr {
        let code = match ty {
            _ if self.accumulator_only() => Code::TypeMismatch,
            Type::String(_) => Code::StringExpected,
            Type::Real if value.ty.is_string() => Code::StringNotAllowed,
            _ if self.is_integer(ty) => Code::IntegerExpected,
            _ => Code::TypeMismatch,
        };
        self.coerce(value, ty, code)
    }

    pub(super) fn require_constant(&mut self, value: Expr, ty: &Type) -> Expr {
        let code = match ty {
            Type::String(_) => Code::StringConstantExpected,
            Type::Real => Code::RealConstantExpected,
            _ if self.is_integer(ty) => Code::IntegerConstantExpected,
            _ => Code::TypeMismatch,
        };
        self.coerce(value, ty, code)
    }

    fn coerce(&mut self, value: Expr, ty: &Type, code: Code) -> Expr {
        let value = match if self.is_standard() { self.adapt(value, ty.base()) } else { Err(value) } {
            Ok(adapted) => return adapted,
            Err(value) => self.adapt_text(value, ty),
        };
        if *ty == Type::Real
            && (self.dialect.rules.mixed_reals || self.query)
            && value.ty != Type::Error
            && self.is_integer(&value.ty)
        {
            let span = value.span;
            return self.apply_unary(UnaryOp::Float, value, Type::Real, span);
        }
        if !self.fits(&value.ty, ty) {
            let (wanted, found) = (self.dialect.type_name(ty), self.dialect.type_name(&value.ty));
            let wanted = if ty.is_string() { "a string".to_owned() } else { wanted };
            return self.fail(code, value.span, format!("this is {found}, where {wanted} is needed"));
        }
        match value.as_ordinal() {
            Some(number) if value.ty == Type::Wide && *ty != Type::Error && (!self.query || *ty != Type::Wide) => {
                let size = self.dialect.size(ty);
                if number >> (8 * size) == 0 {
                    return Expr::ordinal(self.dialect.wrap(number, ty), ty.clone(), value.span);
                }
                let room = if size == 1 { "a byte, which holds 0 to 255" } else { "16 bits" };
                self.fail(Code::OutOfRange, value.span, format!("{number} does not fit in {room}"))
            }
            _ => value,
        }
    }

    pub(super) fn unary(&mut self, operator: Tok, operand: &tree::Expr, span: Span) -> Expr {
        if let Tok::AddrPage | Tok::AddrWord = operator {
            return self.label_byte(operand, operator == Tok::AddrPage, span);
        }
        let operand = self.expression(operand);
        let (integer, ty) = (self.dialect.integer(), operand.ty.clone());
        let (op, wanted, result) = match (operator, &ty) {
            (_, Type::Error) => return operand,
            (_, Type::Wide) if self.query && matches!(operator, Tok::Minus | Tok::Not) => {
                (if operator == Tok::Not { UnaryOp::Not } else { UnaryOp::Negate }, ty.clone(), ty.clone())
            }
            (Tok::Plus, _) => return if ty == Type::Real { operand } else { self.require(operand, &integer) },
            (Tok::Minus, Type::Real) => (UnaryOp::Negate, ty.clone(), ty.clone()),
            (Tok::Minus, _) => (UnaryOp::Negate, integer.clone(), integer),
            (Tok::Not, Type::Boolean | Type::Typeless) => (UnaryOp::Not, ty.clone(), ty.clone()),
            (Tok::Not, _) => (UnaryOp::Not, integer.clone(), integer),
            (Tok::Ord, Type::Boolean) => (UnaryOp::LowBit, ty.clone(), integer),
            (Tok::Ord, _) => (UnaryOp::Retype, Type::Typeless, integer),
            (Tok::At, _) => (UnaryOp::Retype, integer, Type::File),
            (Tok::Chr, _) => (UnaryOp::Retype, integer, Type::Char),
            _ => (UnaryOp::DecimalAdjust, integer.clone(), integer),
        };
        let operand = self.require(operand, &wanted);
        self.apply_unary(op, operand, result, span)
    }

    fn label_byte(&mut self, operand: &tree::Expr, high: bool, span: Span) -> Expr {
        let tree::ExprKind::Literal(Literal::Integer(number)) = operand.kind else {
            return self.fail(Code::UndeclaredLabel, operand.span, "this must be the number of a label");
        };
        let label = self.mention_label(&tree::Name { text: number.to_string(), span: operand.span }, false);
        label.map_or(Expr::error(span), |label| Expr::new(ExprKind::LabelByte { label, high }, Type::Byte, span))
    }

    /// Builds the operation, or folds it if its operand is a constant.
    pub fn apply_unary(&self, op: UnaryOp, operand: Expr, ty: Type, span: Span) -> Expr {
        match operand.constant().and_then(|value| self.dialect.unary(op, value, &ty)) {
            _ if operand.ty == Type::Error => operand,
            Some(value) if ty == Type::Boolean && self.accumulator_only() => {
                Expr::ordinal(self.dialect.boolean(value.ordinal().is_some_and(|n| self.dialect.is_true(n))), ty, span)
            }
            Some(value) => Expr::new(ExprKind::Constant(value), ty, span),
            None => Expr::new(ExprKind::Unary(op, Box::new(operand)), ty, span),
        }
    }

    pub(super) fn binary(&mut self, operator: Tok, left: &tree::Expr, right: &tree::Expr, span: Span) -> Expr {
        if let Tok::Ampersand | Tok::StarStar = operator {
            let (left, right) = (self.expression(left), self.expression(right));
            return if operator == Tok::StarStar {
                self.power(left, right, span)
            } else {
                self.join(left, right, span)
            };
        }
        let op = meaning(operator);
        let left = self.expression(left);
        let right = match op {
            BinaryOp::Bit if !self.query => {
                let bit = self.ranged_constant(right, 0..=7, Code::BadBit, "a bit's number");
                bit.map_or(Expr::error(right.span), |bit| Expr::ordinal(bit, Type::Byte, right.span))
            }
            _ => self.expression(right),
        };
        self.operate(op, left, right, span)
    }

    /// Checks the operands of `op`, and builds the operation.
    pub fn operate(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        if left.ty == Type::Error || right.ty == Type::Error {
            return Expr::error(span);
        }
        if self.is_standard() {
            return self.strict_operate(op, left, right, span);
        }
        let ty = self.operand_type(op, &left.ty, &right.ty);
        let (left, right) = match (&left.ty, &right.ty) {
            (Type::String(_), other) if op.is_relation() && !other.is_string() => {
                return self.fail(Code::TypeMismatch, right.span, "a string can only be compared with a string");
            }
            (Type::String(_), _) | (_, Type::String(_)) if !ty.is_string() => {
                let at = if left.ty.is_string() { left.span } else { right.span };
                return self.fail(Code::StringNotAllowed, at, "a string is not allowed here");
            }
            _ => match self.require(left, &ty) {
                left if left.ty == Type::Error => return left,
                left => (left, self.require(right, &ty)),
            },
        };
        if right.ty == Type::Error {
            return right;
        }
        let result = if op.is_relation() || op == BinaryOp::Bit { Type::Boolean } else { ty.clone() };
        let draws_a_warning =
            left.as_ordinal().zip(right.as_ordinal()).is_some_and(|(a, b)| self.dialect.goes_wrong(op, a, b));
        let constants = left.constant().zip(right.constant()).filter(|_| !self.accumulator_only() && !draws_a_warning);
        let kind = match constants.and_then(|(a, b)| self.dialect.binary(op, a, b, &ty)) {
            Some(value) => ExprKind::Constant(value),
            None => ExprKind::Binary(op, Box::new(left), Box::new(right)),
        };
        Expr::new(kind, result, span)
    }

    /// The type that both operands of `op` must have.
    fn operand_type(&self, op: BinaryOp, left: &Type, right: &Type) -> Type {
        use BinaryOp::{Add, And, Divide, Multiply, Or, Subtract, Xor};
        let either = |ty: Type| *left == ty || *right == ty;
        let known = if *left == Type::Typeless { right } else { left };
        match op {
            Divide => Type::Real,
            _ if either(Type::Real) && (op.is_relation() || matches!(op, Add | Subtract | Multiply)) => Type::Real,
            _ if either(Type::Wide) && self.query => Type::Wide,
            And | Or | Xor if *known == Type::Boolean && (*right == Type::Boolean || !self.is_integer(known)) => {
                Type::Boolean
            }
            _ if op.is_relation()
                && matches!(known, Type::Char | Type::Packed | Type::File | Type::Pointer | Type::String(_)) =>
            {
                known.clone()
            }
            _ if op.is_relation() && self.query && *known == Type::Boolean => Type::Boolean,
            _ => self.dialect.integer(),
        }
    }
}

fn meaning(operator: Tok) -> BinaryOp {
    match operator {
        Tok::Plus => BinaryOp::Add,
        Tok::Minus => BinaryOp::Subtract,
        Tok::PlusPlus => BinaryOp::AddWithCarry,
        Tok::MinusMinus => BinaryOp::SubtractWithBorrow,
        Tok::Star => BinaryOp::Multiply,
        Tok::Slash => BinaryOp::Divide,
        Tok::Div => BinaryOp::Div,
        Tok::Mod => BinaryOp::Mod,
        Tok::And => BinaryOp::And,
        Tok::Or => BinaryOp::Or,
        Tok::Xor | Tok::Exor | Tok::Eor => BinaryOp::Xor,
        Tok::In => BinaryOp::In,
        Tok::Shl => BinaryOp::ShiftLeft,
        Tok::Shr => BinaryOp::ShiftRight,
        Tok::Shift => BinaryOp::Shift,
        Tok::Rotl => BinaryOp::RotateLeft,
        Tok::Rotr => BinaryOp::RotateRight,
        Tok::Rotlc => BinaryOp::RotateLeftWithCarry,
        Tok::Rotrc => BinaryOp::RotateRightWithCarry,
        Tok::Bit => BinaryOp::Bit,
        Tok::Equal => BinaryOp::Equal,
        Tok::NotEqual => BinaryOp::NotEqual,
        Tok::Less => BinaryOp::Less,
        Tok::LessEqual => BinaryOp::LessEqual,
        Tok::Greater => BinaryOp::Greater,
        Tok::GreaterEqual => BinaryOp::GreaterEqual,
        other => unreachable!("{other:?} is in a precedence table, but is no operator"),
    }
}
