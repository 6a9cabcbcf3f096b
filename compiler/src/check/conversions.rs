//! Which types fit together in standard Pascal, and what turns into what.

use super::Checker;
use crate::diagnostic::Code;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type::{self, Boolean, Byte, Char, Integer, Long, LongWord, Real, Word};
use crate::value::Value;

impl Checker<'_> {
    /// Whether the bits of the one are good for the other. Arrays agree by their shapes.
    pub fn is_alike(&self, found: &Type, wanted: &Type) -> bool {
        match (found.base(), wanted.base()) {
            (Type::Error, _) | (_, Type::Error) | (Type::String(_), Type::String(_)) => true,
            (Type::Nil, other) | (other, Type::Nil) if other.is_pointer() => true,
            (Type::PointerTo(a, _), Type::PointerTo(b, _)) if self.symbols[*a] == self.symbols[*b] => true,
            (Word, other) | (other, Word) if other.is_pointer() => self.follows(|own| own.low_level),
            (Integer, Word) | (Word, Integer) => !self.follows(|own| own.exact_types),
            (Type::Set(a), Type::Set(b)) => {
                self.is_alike(a, b) || [a, b].iter().all(|member| matches!(***member, Integer | Word | Byte))
            }
            (Type::Array(a), Type::Array(b)) => {
                a.len() == b.len()
                    && self.is_alike(&a.element, &b.element)
                    && self.dialect.size(found) == self.dialect.size(wanted)
            }
            (a, b) => a == b,
        }
    }

    pub fn retype(&self, value: Expr, ty: &Type) -> Expr {
        let span = value.span;
        if value.ty == *ty { value } else { self.apply_unary(UnaryOp::Retype, value, ty.clone(), span) }
    }

    /// `value` in the type `ty`, or itself again if there is no way.
    pub(super) fn adapt(&mut self, value: Expr, ty: &Type) -> Result<Expr, Expr> {
        let (span, is_exact) = (value.span, self.follows(|own| own.exact_types));
        let constant = |value: Value| Expr::new(ExprKind::Constant(value), ty.clone(), span);
        Ok(match (&value.ty, ty, value.constant()) {
            (found, ..) if self.is_alike(found, ty) && found.is_ordinal() && *ty != Type::Error => {
                self.retype(value, ty)
            }
            (found, ..) if self.is_alike(found, ty) => value,
            (Type::Wide, other, _) | (other, Type::Wide, _) if other.is_ordinal() || other.is_long() => {
                self.retype(value, ty)
            }
            (Char | Byte, Type::String(_), Some(&Value::Ordinal(code))) => {
                Expr { ty: Type::String(1), ..constant(Value::Text(vec![code as u8])) }
            }
            (Char | Byte, Type::String(_), _) => Expr::runtime("string_of", vec![value], Type::String(1), span),
            (Type::String(_), _, Some(Value::Text(text))) if ty.characters() == Some(text.len()) => {
                constant(Value::Array(text.iter().map(|&code| Value::Ordinal(code.into())).collect()))
            }
            (Char, _, Some(code)) if ty.characters() == Some(1) => constant(Value::Array(vec![code.clone()])),
            (found, Type::String(_), _) if let Some(count @ ..256) = found.characters() => Expr::runtime(
                "string_from",
                vec![value, Expr::ordinal(count as i64, Integer, span)],
                Type::String(count as u8),
                span,
            ),
            (Integer | Word | Byte | Long | LongWord | Type::Wide, Real, _) => {
                self.apply_unary(UnaryOp::Float, value, Real, span)
            }
            (Byte, Boolean, _) => self.operate(BinaryOp::NotEqual, value, Expr::ordinal(0, Integer, span), span),
            (Byte, Integer | Word | Char, _) | (Integer | Word | Char | Boolean, Byte, _) => self.retype(value, ty),
            (Integer, Long, None) | (Word, LongWord, None) | (Type::Nil, Integer | LongWord, _) if is_exact => {
                self.retype(value, ty)
            }
            (found @ (Integer | Word | Long | LongWord), _, Some(&Value::Ordinal(number)))
                if is_exact && takes_constant(ty, found, number) =>
            {
                if self.switches.is_on('W', span, false) {
                    let [from, to] = [found, ty].map(|ty| self.dialect.type_name(ty));
                    self.report.warning(Code::Conversion, span, format!("this {from} constant is taken as {to}"));
                }
                self.retype(value, ty)
            }
            _ => return Err(value),
        })
    }

    /// `value`, checked against the bounds of `ty` as the program runs.
    pub fn confine(&self, value: Expr, ty: &Type) -> Expr {
        let is_on = self
            .dialect
            .standard
            .as_ref()
            .is_some_and(|own| self.switches.is_on(own.subrange_switch.0, value.span, own.subrange_switch.1));
        let is_sure = |&(low, high): &(i64, i64)| {
            high - low >= 0xFFFF || value.as_ordinal().is_some_and(|n| (low..=high).contains(&n))
        };
        match ty
            .bounds()
            .filter(|bounds| is_on && !self.query && !ty.is_long() && value.ty != Type::Error && !is_sure(bounds))
        {
            Some((low, high)) => {
                Expr::intrinsic(Intrinsic::Confine(low, high), vec![value.clone()], value.ty, value.span)
            }
            None => value,
        }
    }

    /// A conversion that is written as the type's name.
    pub(super) fn cast(&mut self, value: Expr, ty: &Type) -> Expr {
        let (span, is_whole) = (value.span, |ty: &Type| ty.bounds().is_some() || ty.is_pointer());
        let parse = |name: &'static str, value: Expr, ty: Type| Expr::runtime(name, vec![value], ty, span);
        match (value.ty.clone(), ty.base()) {
            (Type::Error, _) => value,
            (from, Boolean) if is_whole(&from) => {
                let bit =
                    self.operate(BinaryOp::And, self.retype(value, &Integer), Expr::ordinal(1, Integer, span), span);
                self.retype(bit, &Boolean)
            }
            (from, to) if is_whole(&from) && is_whole(to) => self.retype(value, to),
            // The bits count as signed.
            (from, Real) if is_whole(&from) => {
                let mut number = self.retype(value, if from.is_long() { &Long } else { &Integer });
                for op in [BinaryOp::Xor, BinaryOp::Subtract].into_iter().filter(|_| self.dialect.size(&from) == 1) {
                    number = self.operate(op, number, Expr::ordinal(0x80, Integer, span), span);
                }
                self.require(number, &Real)
            }
            (Real, to) if to.is_long() => parse("real_to_long", value, to.clone()),
            (Real, to) if is_whole(to) => self.retype(parse("real_truncate", value, Integer), to),
            (Type::String(_), Real) => parse("string_to_real", value, Real),
            (Type::String(_), to) if is_whole(to) => self.retype(parse("string_to_long", value, Long), to),
            (Integer | Long, Type::String(_)) => parse("string_of_long", self.retype(value, &Long), Type::String(11)),
            (Word, Type::String(_)) => parse("string_of_hex", value, Type::String(4)),
            (LongWord, Type::String(_)) => parse("string_of_long_hex", value, Type::String(8)),
            (Boolean, Type::String(_)) => parse("string_of_boolean", value, Type::String(5)),
            (Real, Type::String(_)) => parse("string_of_real", value, Type::String(14)),
            _ => self.require(value, ty),
        }
    }
}

/// Whether a constant of one of the four types of whole number can pass for `ty`.
fn takes_constant(ty: &Type, found: &Type, number: i64) -> bool {
    match ty {
        Char => !found.is_long() && (0..=255).contains(&number),
        Long | LongWord => true,
        _ => {
            (*ty == Integer || ty.is_unsigned_word())
                && (-0x8000..=0xFFFF).contains(&number)
                && (!found.is_long() || *ty != Integer)
        }
    }
}
