//! The operators of standard Pascal.

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::syntax::{Literal, Tok, tree};
use crate::typed::BinaryOp::{self, *};
use crate::typed::{Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type::{self, Boolean, Byte, Char, Integer, Long, LongWord, Real, Word};
use crate::value::Value;

impl Checker<'_> {
    /// In the first of the dialect's types that holds it.
    pub(super) fn whole_number(&mut self, number: i64, span: Span) -> Expr {
        let types = if self.follows(|own| own.exact_types) { [Integer, Long] } else { [Integer, Word] };
        match types.into_iter().find(|ty| self.dialect.wrap(number, ty) == number) {
            Some(ty) => Expr::ordinal(number, ty, span),
            None if self.query => Expr::ordinal(number, Type::Wide, span),
            None => self.fail(
                Code::BadNumber,
                span,
                format!("{} is beyond the range of whole numbers", self.sources.text(span)),
            ),
        }
    }

    fn is_number(&self, ty: &Type) -> bool {
        matches!(ty, Integer | Word | Byte | Long | LongWord | Type::Wide)
            || *ty == Char && self.follows(|own| own.exact_types)
    }

    pub(super) fn strict_unary(&mut self, operator: Tok, operand: &tree::Expr, span: Span) -> Expr {
        match (operator, &operand.kind) {
            (Tok::Minus, &tree::ExprKind::Literal(Literal::Integer(number))) => {
                return self.whole_number(-number, span);
            }
            (Tok::Minus, &tree::ExprKind::Literal(Literal::Typed(0x8000_0000, Long))) => {
                return Expr::ordinal(-0x8000_0000, Long, span);
            }
            _ => {}
        }
        let operand = self.expression(operand);
        let ty = if operand.ty == Byte { Integer } else { operand.ty.clone() };
        match operator {
            Tok::Not if self.is_number(&ty) && self.follows(|own| own.low_level) => {
                self.operate(Xor, operand, Expr::ordinal(self.dialect.wrap(-1, &ty), ty, span), span)
            }
            Tok::Not => {
                let operand = self.require(operand, &Boolean);
                self.operate(Xor, operand, Expr::ordinal(1, Boolean, span), span)
            }
            Tok::Minus if ty == Real => self.apply_unary(UnaryOp::Negate, operand, Real, span),
            Tok::Minus if self.is_number(&ty) => self.operate(Subtract, Expr::ordinal(0, ty, span), operand, span),
            _ if ty == Real || self.is_number(&ty) => operand,
            _ => self.require(operand, &Integer),
        }
    }

    /// The type that two numbers come to. A constant gives way to a variable, and the narrow to the wide.
    fn common_number(&self, left: &Expr, right: &Expr) -> Type {
        let rank = |operand: &Expr| {
            let ty = if operand.ty.is_pointer() { Word } else { operand.ty.clone() };
            let gives_way =
                self.follows(|own| own.exact_types) && operand.constant().is_some() && matches!(ty, Integer | Word);
            (
                !gives_way,
                [Byte, Integer, Word, Long, LongWord, Char, Type::Wide, Real].iter().position(|own| *own == ty),
                ty,
            )
        };
        let (.., ty) = std::cmp::max_by_key(rank(left), rank(right), |rank| (rank.2 == Real, rank.0, rank.1));
        if ty == Byte { Integer } else { ty }
    }

    /// The type that both operands must have, if the operator takes them at all.
    fn strict_operand_type(&self, op: BinaryOp, left: &Expr, right: &Expr) -> Option<Type> {
        let (types, is_low_level) = ([&left.ty, &right.ty], self.follows(|own| own.low_level));
        let (either, both) = (
            |test: &dyn Fn(&Type) -> bool| types.into_iter().find(|ty| test(ty)),
            |test: &dyn Fn(&Type) -> bool| types.into_iter().all(test),
        );
        let (is_logic, is_equality) = (matches!(op, And | Or | Xor), matches!(op, Equal | NotEqual));
        let is_numeric = both(&|ty| self.is_number(ty) || *ty == Real || ty.is_pointer() && is_low_level);
        Some(match op {
            _ if let Type::Set(member) = &left.ty => {
                let takes_sets = matches!(op, Add | Subtract | Multiply | LessEqual | GreaterEqual) || is_equality;
                takes_sets.then(|| if **member == Type::Error { &right.ty } else { &left.ty })?.clone()
            }
            _ if is_logic && (either(&|ty| *ty == Boolean).is_some() || !is_low_level) => Boolean,
            Divide if is_numeric => Real,
            _ if is_numeric => Some(self.common_number(left, right))
                .filter(|ty| *ty != Real || !(is_logic || matches!(op, Div | Mod)))?,
            _ if !op.is_relation() => return None,
            _ if let Some(array) = either(&|ty| ty.characters().is_some())
                && either(&|ty| ty.is_string()).is_none() =>
            {
                array.clone()
            }
            _ if either(&|ty| ty.is_string()).is_some() => {
                // A constant as long as the array is compared as one.
                let length = [left, right]
                    .into_iter()
                    .find(|own| own.constant().is_some())
                    .map(|own| usize::from(own.ty.longest()));
                either(&|ty| length.is_some() && ty.characters() == length).cloned().unwrap_or(Type::String(255))
            }
            _ => either(&|ty| !matches!(ty, Byte | Type::Nil))
                .or(types.first().copied())
                .filter(|ty| ty.bounds().is_some() || ty.is_pointer() && is_equality)?
                .clone(),
        })
    }

    pub(super) fn strict_operate(&mut self, op: BinaryOp, left: Expr, right: Expr, span: Span) -> Expr {
        let is_text = |operand: &Expr| {
            operand.ty.is_string() || operand.ty == Char && !self.is_number(&Char) || operand.ty.characters().is_some()
        };
        let (left, right) = match (op, &right.ty) {
            (Add, _) if is_text(&left) && is_text(&right) => return self.concatenate(vec![left, right], span),
            (In, Type::Set(member)) if left.ty.is_ordinal() => {
                (self.require(left, if **member == Byte { &Integer } else { member }), right)
            }
            (ShiftLeft | ShiftRight, count) if self.is_number(count) && self.is_number(&left.ty) => {
                let ty = if left.ty == Byte { Integer } else { left.ty.clone() };
                (self.retype(left, &ty), self.retype(right, &Integer))
            }
            _ => {
                match self.strict_operand_type(op, &left, &right).filter(|_| !matches!(op, In | ShiftLeft | ShiftRight))
                {
                    Some(ty) => (self.require(left, &ty), self.require(right, &ty)),
                    None => {
                        let [left, right] = [left, right].map(|operand| self.dialect.type_name(&operand.ty));
                        return self.fail(
                            Code::TypeMismatch,
                            span,
                            format!("this operator does not take {left} and {right}"),
                        );
                    }
                }
            }
        };
        if left.ty == Type::Error || right.ty == Type::Error {
            return Expr::error(span);
        }
        let is_empty_set = matches!(&left.ty, Type::Set(member) if **member == Type::Error);
        let ty = if op.is_relation() || op == In {
            Boolean
        } else if is_empty_set {
            right.ty.clone()
        } else {
            left.ty.clone()
        };
        let folded = left.constant().zip(right.constant()).and_then(|(a, b)| self.dialect.binary(op, a, b, &left.ty));
        Expr::new(
            folded.map_or_else(|| ExprKind::Binary(op, Box::new(left), Box::new(right)), ExprKind::Constant),
            ty,
            span,
        )
    }

    pub fn concatenate(&mut self, parts: Vec<Expr>, span: Span) -> Expr {
        let parts: Vec<Expr> = parts.into_iter().map(|part| self.require(part, &Type::String(255))).collect();
        let ty = Type::String(parts.iter().fold(0, |sum: u8, part| sum.saturating_add(part.ty.longest())));
        let text = |part: &Expr| if let Some(Value::Text(text)) = part.constant() { Some(text.clone()) } else { None };
        match parts.iter().map(text).collect::<Option<Vec<_>>>() {
            Some(texts) => {
                Expr::new(ExprKind::Constant(Value::Text(texts.concat().into_iter().take(255).collect())), ty, span)
            }
            None => Expr::intrinsic(Intrinsic::Concatenate, parts, ty, span),
        }
    }

    /// The most characters that a string can have. That of a VAR parameter is its argument's.
    pub fn capacity(&self, string: &Expr) -> Expr {
        match string.kind {
            ExprKind::Variable(id) if let Some(capacity) = self.symbols[id].capacity => {
                Expr::new(ExprKind::Variable(capacity), Integer, string.span)
            }
            _ => Expr::ordinal(string.ty.longest().into(), Integer, string.span),
        }
    }

    /// `a ** n`.
    pub(super) fn power(&mut self, base: Expr, exponent: Expr, span: Span) -> Expr {
        let (name, ty, exponent_type) = match (&base.ty, &exponent.ty) {
            (_, Real) => ("real_power", Real, Real),
            (Real, _) => ("real_whole_power", Real, Integer),
            (ty, _) if ty.is_long() => ("long_power", ty.clone(), Integer),
            (ty, _) => ("power", if self.is_number(ty) { ty.clone() } else { Integer }, Integer),
        };
        let exponent = if self.is_number(&exponent.ty) { self.retype(exponent, &Integer) } else { exponent };
        let operands = vec![self.require(base, &ty), self.require(exponent, &exponent_type)];
        self.retype(Expr::runtime(name, operands, if ty == Char { Integer } else { ty.clone() }, span), &ty)
    }
}
