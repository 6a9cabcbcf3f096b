//! The types of standard Pascal.

use std::sync::Arc;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::{Formal, Meaning, Scope, Signature, TargetId};
use crate::syntax::tree::{self, Fields, Name, TypeExpr};
use crate::types::{Array, Enumeration, Field, Record, Type};

/// No machine here has more room for a variable.
pub(super) const LARGEST_VARIABLE: usize = 0xFFFF;

impl Checker<'_> {
    pub(super) fn type_part(&mut self, definitions: &[(Name, TypeExpr)]) {
        self.pointers = Some(Vec::new());
        for (name, definition) in definitions {
            let mut ty = self.standard_type(definition);
            if let Type::Record(record) = &mut ty
                && let Some(record) = Arc::get_mut(record)
            {
                record.name.clone_from(&name.text);
            }
            self.declare(name, Meaning::Type(ty));
        }
        self.pointers.take().into_iter().flatten().for_each(|(target, name)| self.aim(target, &name));
    }

    fn aim(&mut self, target: TargetId, name: &Name) {
        self.symbols.to_mut()[target] = self.type_named(name, None);
    }

    pub(super) fn standard_type(&mut self, ty: &TypeExpr) -> Type {
        match ty {
            TypeExpr::Named(name, size) => self.type_named(name, size.as_ref()),
            TypeExpr::Subrange(low, high) => self.subrange(low, high),
            TypeExpr::Enumeration(previous, names) => self.enumeration(previous.as_ref(), names),
            TypeExpr::Indexed(indexes, element, span) => {
                let (indexes, element): (Vec<Type>, _) =
                    (indexes.iter().map(|index| self.standard_type(index)).collect(), self.standard_type(element));
                indexes.into_iter().rev().fold(element, |element, index| self.array(index, element, *span))
            }
            TypeExpr::Record(fields, span) => self.record(fields, *span),
            TypeExpr::Set(member, span) => match self.standard_type(member) {
                Type::Error => Type::Error,
                member if member.bounds().is_some_and(|(low, high)| low >= 0 && high <= 255) => {
                    Type::Set(Arc::new(member.base().clone()))
                }
                _ => self.fail(Code::OutOfRange, *span, "the members of a set are ordinal values from 0 to 255").ty,
            },
            TypeExpr::File(component, span) => {
                match component.as_ref().map_or(Type::Byte, |component| self.standard_type(component)) {
                    Type::Char => Type::Text,
                    component if component.has_files() => {
                        self.fail(Code::UnknownType, *span, "a file cannot hold files").ty
                    }
                    component => Type::FileOf(Arc::new(component)),
                }
            }
            TypeExpr::Pointer(name) => {
                let target = self.symbols.to_mut().add_target(Type::Error);
                match &mut self.pointers {
                    Some(pointers) => pointers.push((target, name.clone())),
                    None => self.aim(target, name),
                }
                Type::PointerTo(target, name.text.as_str().into())
            }
            TypeExpr::Routine(parameters, result) => self.signature(parameters.as_deref(), result.as_deref()),
            TypeExpr::Array { .. } => unreachable!("standard Pascal's arrays have index types"),
        }
    }

    /// The type that `expr` is the name of, if it is one.
    pub fn type_called(&mut self, expr: &tree::Expr) -> Option<Type> {
        if let Meaning::Type(ty) = self.resolve(expr.as_name()?, Code::Undeclared) { Some(ty) } else { None }
    }

    fn type_named(&mut self, name: &Name, size: Option<&tree::Expr>) -> Type {
        match (self.resolve(name, Code::Undeclared), size, &self.dialect.standard) {
            (Meaning::Type(Type::String(_)), Some(size), Some(standard)) => {
                let longest = self.ranged_constant(
                    size,
                    1..=standard.longest_string.into(),
                    Code::StringSize,
                    "a string's length",
                );
                longest.map_or(Type::Error, |longest| Type::String(longest as u8))
            }
            (Meaning::Type(ty), None, _) => ty,
            (Meaning::Error, ..) => Type::Error,
            (Meaning::Type(_), Some(extra), _) => {
                self.fail(Code::UnknownType, extra.span, format!("{} takes nothing in brackets", name.text)).ty
            }
            _ => self.fail(Code::UnknownType, name.span, format!("{} is not a type", name.text)).ty,
        }
    }

    fn subrange(&mut self, low: &tree::Expr, high: &tree::Expr) -> Type {
        let (span, first, last) = (low.span.to(high.span), self.constant(low), self.constant(high));
        let widens = first.ty == Type::Integer
            && last.ty == Type::Word
            && first.as_ordinal() >= Some(0)
            && !self.follows(|own| own.exact_types);
        match first
            .as_ordinal()
            .zip(last.as_ordinal())
            .filter(|_| last.ty.bounds().is_some() && (first.ty == last.ty || widens))
        {
            _ if first.ty == Type::Error || last.ty == Type::Error => Type::Error,
            None => self.fail(Code::TypeMismatch, span, "the bounds of a subrange are of one ordinal type").ty,
            Some((low, high)) if low > high => {
                self.fail(
                    Code::BoundsReversed,
                    span,
                    format!("the lower bound, {low}, is above the upper bound, {high}"),
                )
                .ty
            }
            Some((low, high)) => Type::Subrange(Arc::new((last.ty, low, high))),
        }
    }

    fn enumeration(&mut self, previous: Option<&tree::Expr>, names: &[Name]) -> Type {
        let previous = previous.map(|previous| self.constant(previous));
        let first = previous.as_ref().and_then(|previous| previous.as_ordinal()).map_or(0, |previous| previous + 1);
        let is_byte = |ty: &Type| matches!(ty, Type::Char | Type::Enumeration(_) | Type::Error);
        if let Some(previous) = previous.filter(|previous| !is_byte(&previous.ty) || first + names.len() as i64 > 256) {
            self.fail(
                Code::OutOfRange,
                previous.span,
                "this must be a byte or an enumerated constant, which leaves the last value within 255",
            );
        }
        let own =
            Enumeration { span: names[0].span, first, names: names.iter().map(|name| name.text.clone()).collect() };
        let ty = Type::Enumeration(Arc::new(own));
        (first..).zip(names).for_each(|(number, name)| {
            self.declare(name, Meaning::Constant(crate::value::Value::Ordinal(number), ty.clone()))
        });
        ty
    }

    fn array(&mut self, index: Type, element: Type, span: Span) -> Type {
        match index.bounds() {
            _ if index == Type::Error || element == Type::Error => Type::Error,
            None => {
                self.fail(
                    Code::UnknownType,
                    span,
                    format!("{} cannot be the type of an index", self.dialect.type_name(&index)),
                )
                .ty
            }
            Some((low, high)) => self.within_memory(
                Type::Array(Arc::new(Array { low, high, index: Some(index.base().clone()), element })),
                span,
            ),
        }
    }

    fn within_memory(&mut self, ty: Type, span: Span) -> Type {
        match self.dialect.size(&ty).max(ty.components().1) {
            ..=LARGEST_VARIABLE => ty,
            _ => self.fail(Code::ArrayTooLarge, span, "this is larger than the whole of memory").ty,
        }
    }

    fn record(&mut self, fields: &Fields, span: Span) -> Type {
        let own = Scope { hidden: self.symbols[self.scope].hidden, ..Scope::default() };
        let mut record =
            Record { scope: self.symbols.to_mut().add_scope(own), name: "RECORD".into(), fields: Vec::new(), size: 0 };
        self.fields(fields, 0, &[], &mut record);
        self.within_memory(Type::Record(Arc::new(record)), span)
    }

    /// Lays them out from `offset`. All the variants start at the same one.
    fn fields(&mut self, fields: &Fields, mut offset: usize, variant: &[(usize, Vec<i64>)], record: &mut Record) {
        let mut named = Vec::new();
        for group in &fields.fixed {
            let ty = self.standard_type(&group.ty);
            named.extend(group.names.iter().map(|(name, _)| (name, ty.clone())));
        }
        let tag = fields.tag.as_ref().map(|(name, ty)| (name, self.standard_type(ty)));
        named.extend(tag.iter().filter_map(|(name, ty)| Some((name.as_ref()?, ty.clone()))));
        for (name, ty) in named {
            let field =
                record.fields.push_mut(Field { name: name.text.clone(), ty, offset, variant: variant.into() }).clone();
            offset += self.dialect.size(&field.ty);
            let outer = std::mem::replace(&mut self.scope, record.scope);
            self.declare(name, Meaning::Field(field));
            self.scope = outer;
        }
        record.size = record.size.max(offset);
        let (Some((name, ty)), place) = (tag, record.fields.len().saturating_sub(1)) else { return };
        for (labels, inner) in &fields.variants {
            let values =
                labels.iter().flat_map(|label| self.label_values(label, ty.base())).filter_map(|value| value.ordinal());
            let condition = Some((place, values.collect())).filter(|_| name.is_some());
            self.fields(inner, offset, &variant.iter().cloned().chain(condition).collect::<Vec<_>>(), record);
        }
    }

    fn signature(&mut self, parameters: Option<&[tree::Group]>, result: Option<&TypeExpr>) -> Type {
        let mut formals_of = |group: &tree::Group| {
            let (ty, by_reference) = (self.standard_type(&group.ty), group.by_reference);
            group
                .names
                .iter()
                .map(|(name, _)| Formal { name: name.text.clone(), ty: ty.clone(), by_reference })
                .collect::<Vec<_>>()
        };
        let formals = parameters.map(|groups| groups.iter().flat_map(&mut formals_of).collect());
        let result = result.map_or(Type::Void, |result| self.standard_type(result));
        Type::Routine(self.symbols.to_mut().add_signature(Signature { formals, result }))
    }
}
