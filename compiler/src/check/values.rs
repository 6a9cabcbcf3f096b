//! Whole arrays as values, pointers to characters, and variables at fixed addresses.

use isa::Space;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, Storage, Variable};
use crate::syntax::tree::{self, Name, TypeExpr};
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic};
use crate::types::Type;
use crate::value::Value;

fn characters(text: &[u8], span: Span) -> Expr {
    let values = text.iter().map(|&code| Value::Ordinal(code.into())).collect();
    Expr::new(ExprKind::Constant(Value::Array(values)), Type::array(0, text.len() as i64 - 1, Type::Char), span)
}

impl Expr {
    /// Its characters, if it is a constant that is made of them.
    pub fn text(&self) -> Option<Vec<u8>> {
        match (self.constant()?, self.ty.components().0) {
            (&Value::Ordinal(code), Type::Char) => Some(vec![code as u8]),
            (&Value::Ordinal(pair), Type::Packed) => Some((pair as u16).to_be_bytes().into()),
            (Value::Array(codes), Type::Char) => codes.iter().map(|code| Some(code.ordinal()? as u8)).collect(),
            _ => None,
        }
    }
}

impl Checker<'_> {
    /// One character is a CHAR, two are a PACKED CHAR, and more an array.
    pub(super) fn text_value(&self, text: &[u8], span: Span) -> Expr {
        match *text {
            [code] => Expr::ordinal(code.into(), Type::Char, span),
            [high, low] => Expr::ordinal(i16::from_be_bytes([high, low]).into(), Type::Packed, span),
            _ => characters(text, span),
        }
    }

    /// A constant text as the pointer or the array that is wanted.
    pub(super) fn adapt_text(&self, value: Expr, ty: &Type) -> Expr {
        match (value.text().filter(|_| self.dialect.rules.array_values), ty) {
            (Some(text), Type::Pointer) => {
                Expr::intrinsic(Intrinsic::Text, vec![characters(&text, value.span)], Type::Pointer, value.span)
            }
            (Some(text), Type::Array(_)) => characters(&text, value.span),
            _ => value,
        }
    }

    /// `a & b`, of arrays or their components.
    pub(super) fn join(&mut self, left: Expr, right: Expr, span: Span) -> Expr {
        let has_characters = [&left, &right].iter().any(|part| *part.ty.components().0 == Type::Char);
        let parts = [left, right].map(|part| {
            part.text().filter(|_| has_characters).map_or(part.clone(), |text| characters(&text, part.span))
        });
        let [(first, few), (second, more)] = [parts[0].ty.components(), parts[1].ty.components()];
        if *first == Type::Error || *second == Type::Error {
            return Expr::error(span);
        }
        if !self.fits(first, second) {
            let message =
                format!("{} cannot be joined to {}", self.dialect.type_name(second), self.dialect.type_name(first));
            return self.fail(Code::TypeMismatch, parts[1].span, message);
        }
        let ty = Type::array(0, (few + more) as i64 - 1, first.clone());
        Expr::intrinsic(Intrinsic::Concatenate, parts.into(), ty, span)
    }

    pub(super) fn mem_declaration(&mut self, names: &[(Name, tree::Expr)], ty: &TypeExpr, is_narrow: bool) {
        let ty = self.type_expr(ty).0;
        for (name, address) in names {
            let address = self.wide_constant(address).unwrap_or(0);
            let meaning = if is_narrow {
                Meaning::Bytes(address, ty.clone())
            } else {
                let variable =
                    Variable::new(&name.text, name.span, ty.clone(), Storage::Placed(Space::Ram, Some(address)));
                Meaning::Variable(self.symbols.to_mut().add_variable(Variable { owner: self.routine, ..variable }))
            };
            self.declare(name, meaning);
        }
    }

    /// A variable of one byte, or an element of an array of such.
    pub(super) fn byte_at(&mut self, address: u16, ty: &Type, indexes: &[tree::Expr], span: Span) -> Expr {
        let first = Expr::ordinal((address as i16).into(), Type::Integer, span);
        let (address, ty) = match (ty.as_array(), indexes) {
            (None, []) => (first, ty),
            (Some(array), [index]) => {
                let index = self.integer(index);
                (self.operate(BinaryOp::Add, index, first, span), &array.element)
            }
            (None, _) => return self.fail(Code::NotAnArray, span, "this is not an array"),
            _ => return self.fail(Code::IndexExpected, span, "an array of bytes is used one element at a time"),
        };
        if !ty.is_ordinal() {
            return self.fail(Code::TypeMismatch, span, format!("a byte cannot hold {}", self.dialect.type_name(ty)));
        }
        Expr::new(ExprKind::Memory(Box::new(address)), ty.clone(), span)
    }
}
