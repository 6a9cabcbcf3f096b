//! The parts of variables in standard Pascal, WITH, and sets.

use std::sync::Arc;

use super::Checker;
use crate::Span;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, Storage, Variable, VariableId};
use crate::syntax::tree::{self, Name};
use crate::typed::{Expr, ExprKind, Intrinsic, Stmt, StmtKind};
use crate::types::{SET_BYTES, Type};
use crate::value::Value;

impl Checker<'_> {
    fn field_of(&mut self, record: &Expr, name: &Name, span: Span) -> Option<Expr> {
        let Type::Record(shape) = &record.ty else { return None };
        let Meaning::Field(field) = self.symbols[shape.scope].names.get(&self.key(&name.text))?.clone() else {
            return None;
        };
        self.mention(name, shape.scope);
        Some(Expr::new(ExprKind::Field(Box::new(record.clone()), field.offset), field.ty, span))
    }

    pub(super) fn field(&mut self, record: Expr, name: &Name, span: Span) -> Expr {
        match (self.field_of(&record, name, span), &record.ty) {
            (Some(field), _) => field,
            (_, ty) if *ty == Type::Error || name.text.is_empty() => Expr::error(span),
            (_, Type::Record(shape)) => {
                let near = shape.fields.iter().find(|field| crate::text::is_near(&name.text, &field.name));
                let error = self.report.error(
                    Code::NoSuchField,
                    name.span,
                    format!("{} has no field {}", shape.name, name.text),
                );
                error.help = near.map(|field| format!("did you mean {}?", field.name));
                Expr::error(span)
            }
            (_, Type::PointerTo(..)) => {
                self.fail(Code::NotARecord, record.span, "this is a pointer, so `^` must come before the field")
            }
            (_, other) => self.fail(
                Code::NotARecord,
                record.span,
                format!("this is {}, not a record", self.dialect.type_name(other)),
            ),
        }
    }

    /// The field that `name` stands for under a WITH.
    pub(super) fn open_field(&mut self, name: &Name) -> Option<Expr> {
        let records = std::mem::take(&mut self.records);
        let found = records.iter().rev().find_map(|record| self.field_of(record, name, name.span));
        let is_lost = records.iter().any(|record| record.ty == Type::Error);
        self.records = records;
        found.or((is_lost && self.symbols.declarer(self.scope, &self.key(&name.text)).is_none())
            .then(|| Expr::error(name.span)))
    }

    pub(super) fn dereference(&mut self, pointer: Expr, span: Span) -> Expr {
        match (pointer.ty.clone(), pointer.ty.buffer().cloned()) {
            (Type::Error, _) => pointer,
            (Type::PointerTo(target, _), _) => {
                Expr::new(ExprKind::Target(Box::new(pointer)), self.symbols[target].clone(), span)
            }
            (_, Some(component)) => Expr::new(ExprKind::Buffer(Box::new(pointer)), component, span),
            (other, _) => self.fail(
                Code::NotAPointer,
                pointer.span,
                format!("this is {}, not a pointer or a file", self.dialect.type_name(&other)),
            ),
        }
    }

    pub(super) fn standard_element(&mut self, whole: Expr, index: &tree::Expr, span: Span) -> Expr {
        let index = self.expression(index);
        let (wanted, ty) = match &whole.ty {
            Type::Error => return whole,
            Type::String(_) => (
                if index.ty == Type::Char && self.follows(|own| own.exact_types) { Type::Char } else { Type::Integer },
                Type::Char,
            ),
            Type::Array(array) => (array.index.clone().unwrap_or(Type::Integer), array.element.clone()),
            other => {
                return self.fail(
                    Code::NotAnArray,
                    whole.span,
                    format!("this is {}, not an array", self.dialect.type_name(other)),
                );
            }
        };
        Expr::new(ExprKind::Index(Box::new(whole), Box::new(self.require(index, &wanted))), ty, span)
    }

    /// A variable of the open routine that has no name in the text.
    pub(super) fn hidden_variable(&mut self, ty: Type, storage: Storage, span: Span) -> VariableId {
        let variable = Variable { owner: self.routine, hidden: true, ..Variable::new("", span, ty, storage) };
        self.symbols.to_mut().add_variable(variable)
    }

    /// A record that is reached by an index or a pointer is fixed on entry.
    pub(super) fn with(
        &mut self,
        records: &[tree::Expr],
        (body, reach): (&tree::Stmt, Span),
        span: Span,
        out: &mut Vec<Stmt>,
    ) {
        let outer = self.records.len();
        for record in records {
            let mut place = self.place_of(record, Code::Undeclared);
            if !matches!(place.ty, Type::Record(_) | Type::Error) {
                place = self.fail(Code::NotARecord, place.span, "WITH takes a record");
            }
            if let (true, Some(routine)) =
                (place.any(|part| matches!(part.kind, ExprKind::Index(..) | ExprKind::Target(_))), self.routine)
            {
                let id = self.hidden_variable(place.ty.clone(), Storage::Reference, span);
                self.symbols.to_mut()[routine].locals.push(id);
                let fixed = Expr::new(ExprKind::Variable(id), place.ty.clone(), span);
                let bind = Expr::intrinsic(
                    Intrinsic::Bind,
                    vec![fixed.clone(), std::mem::replace(&mut place, fixed)],
                    Type::Void,
                    span,
                );
                out.push(Stmt { kind: StmtKind::Do(bind), point: self.point(span) });
            }
            self.symbols.to_mut().withs.push((reach, place.clone()));
            self.records.push(place);
        }
        out.extend(self.statements(std::slice::from_ref(body)));
        self.records.truncate(outer);
    }

    /// The members that are constant make a constant, to which the others are added.
    pub(super) fn set(&mut self, members: &[tree::Expr], span: Span) -> Expr {
        let (mut ty, mut bits, mut others) = (Type::Error, vec![0; SET_BYTES], Vec::new());
        for member in members {
            let ends =
                if let tree::ExprKind::Range(low, high) = &member.kind { vec![&**low, high] } else { vec![member] };
            let mut ends: Vec<Expr> = ends.into_iter().map(|end| self.expression(end)).collect();
            if ty == Type::Error
                && !matches!(ends[0].ty, Type::Error)
                && (ends[0].ty.bounds().is_none() || ends[0].ty.is_long())
            {
                return self.fail(Code::TypeMismatch, member.span, "the members of a set are ordinal values");
            }
            ty = if ty == Type::Error { ends[0].ty.clone() } else { ty };
            ends = ends.into_iter().map(|end| self.require(end, &ty)).collect();
            match ends[0].as_ordinal().zip(ends[ends.len() - 1].as_ordinal()) {
                Some((low, high)) if low <= high && (low < 0 || high > 255) => {
                    return self.fail(Code::OutOfRange, member.span, "the members of a set are 0 to 255");
                }
                Some((low, high)) => (low..=high).for_each(|n| bits[n as usize / 8] |= 1 << (n % 8)),
                None => others.push(ends),
            }
        }
        let ty = Type::Set(Arc::new(ty));
        others.into_iter().fold(Expr::new(ExprKind::Constant(Value::Set(bits)), ty.clone(), span), |set, ends| {
            Expr::runtime(
                if ends.len() == 1 { "set_with" } else { "set_with_range" },
                [vec![set], ends].concat(),
                ty.clone(),
                span,
            )
        })
    }

    /// What a label of a CASE or of a variant stands for.
    pub(super) fn label_values(&mut self, label: &tree::Expr, ty: &Type) -> Vec<Value> {
        let mut value = |label: &tree::Expr| {
            let constant = self.constant(label);
            let constant = self.require_constant(constant, ty);
            constant.constant().filter(|_| constant.ty != Type::Error).cloned()
        };
        let tree::ExprKind::Range(low, high) = &label.kind else { return value(label).into_iter().collect() };
        match value(low).zip(value(high)) {
            Some((Value::Ordinal(low), Value::Ordinal(high))) if (0..0x1_0000).contains(&(high - low)) => {
                (low..=high).map(Value::Ordinal).collect()
            }
            found => {
                found.inspect(|_| {
                    _ = self.fail(
                        Code::BoundsReversed,
                        label.span,
                        "a range of labels goes upwards, by less than 65536",
                    )
                });
                Vec::new()
            }
        }
    }
}
