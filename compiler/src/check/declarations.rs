//! Blocks, declarations and types.

use super::Checker;
use super::types::LARGEST_VARIABLE;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, RoutineId, Storage, Variable, VariableId};
use crate::syntax::tree::{self, Block, Declaration, Group, TypeExpr};
use crate::typed;
use crate::types::Type;

impl Checker<'_> {
    /// Checks the block of the routine that is open.
    pub(super) fn block(&mut self, block: &Block) {
        let routine = self.routine.expect("a block belongs to a routine");
        let pending = self.pending.len();
        self.symbols.to_mut()[routine].end = block.end;
        for declaration in &block.declarations {
            match declaration {
                Declaration::Label(name) => self.declare_label(name),
                Declaration::Types(definitions) => self.type_part(definitions),
                Declaration::Const(name, written) => {
                    let value = self.constant(written);
                    let is_worked_out = matches!(written.kind, tree::ExprKind::Binary(..));
                    if is_worked_out
                        && (value.ty == Type::Real || value.ty.is_long())
                        && self.follows(|own| own.exact_types)
                    {
                        self.report.error(
                            Code::NotAConstant,
                            written.span,
                            "a real or a long constant can only be negated",
                        );
                    }
                    let known = value.constant().filter(|_| value.ty != Type::Error);
                    self.declare(
                        name,
                        known.map_or(Meaning::Error, |v| Meaning::Constant(v.clone(), value.ty.clone())),
                    );
                }
                Declaration::Var(group) => {
                    let variables = self.group(group, false);
                    self.symbols.to_mut()[routine].locals.extend(variables);
                }
                Declaration::Mem(names, ty, is_narrow) => self.mem_declaration(names, ty, *is_narrow),
                Declaration::Value(name, values) => self.rom_contents(name, values),
                Declaration::Routine(declared) => self.routine(declared),
            }
        }
        let is_whole = !self.report.is_cut_short;
        for id in self.pending.split_off(pending).into_iter().filter(|_| is_whole) {
            let message = format!("{} is declared FORWARD but never defined", self.symbols[id].name);
            self.report.error(Code::UndefinedForward, self.symbols[id].span, message);
        }

        self.line = None;
        let statements = self.statements(&block.body);
        let code = typed::Code::Statements(statements, self.point(block.end));
        self.bodies.push(typed::Body { routine, begin: block.begin, code });
        self.close_labels(block);
    }

    fn group(&mut self, group: &Group, are_parameters: bool) -> Vec<VariableId> {
        let (ty, bit) = self.type_expr(&group.ty);
        let (linkage, address) = (
            self.variable_linkage(group.linkage, group.names[0].0.span),
            group.address.as_ref().map(|at| self.wide_constant(at)),
        );
        if are_parameters && !group.by_reference && ty.has_files() {
            self.report.error(Code::UnknownType, group.names[0].0.span, "a file can only be a VAR parameter");
        }
        let declare = |(name, placement): &(tree::Name, Option<tree::Placement>)| {
            let copies = self.dialect.rules.copied_parameters;
            let storage = match group.by_reference {
                true if copies => Storage::Copied,
                true => Storage::Reference,
                false => {
                    address.map_or(Storage::Automatic, |address| Storage::Placed(isa::Space::Ram, address.or(Some(0))))
                }
            };
            let (read_only, unchecked) = (copies && are_parameters && !group.by_reference, group.unchecked);
            let mut variable = Variable {
                owner: self.routine,
                linkage,
                bit,
                read_only,
                unchecked,
                ..Variable::new(&name.text, name.span, ty.clone(), storage)
            };
            if self.dialect.grammar.placements && !name.text.is_empty() {
                self.place(&mut variable, placement.as_ref());
            }
            let id = self.symbols.to_mut().add_variable(variable);
            self.declare(name, Meaning::Variable(id));
            self.with_capacity(id)
        };
        group.names.iter().flat_map(declare).collect()
    }

    /// The type, and the bit if it is that of a bit Boolean.
    pub(super) fn type_expr(&mut self, ty: &TypeExpr) -> (Type, Option<u8>) {
        match ty {
            TypeExpr::Named(name, parameter) if !self.is_standard() => self.named_type(name, parameter.as_ref()),
            TypeExpr::Array { bounds, element, span } => {
                let bounds: Vec<_> = bounds.iter().map(|(low, high)| self.bounds(low, high)).collect();
                let (element, bit) = self.type_expr(element);
                let nest = |inner: Type, bounds: &Option<(i64, i64)>| match bounds {
                    Some((low, high)) if inner != Type::Error => Type::array(*low, *high, inner),
                    _ => Type::Error,
                };
                let ty = bounds.iter().rev().fold(element, nest);
                let nested = ty.as_array().is_some_and(|array| array.element.as_array().is_some());
                let (code, message) = if bit.is_some() {
                    (Code::BadBit, "an array cannot be made of bit Booleans")
                } else if nested && (self.accumulator_only() || self.dialect.rules.array_values) {
                    (Code::ArrayTooLarge, "an array has only one dimension in this dialect")
                } else if self.dialect.size(&ty) > LARGEST_VARIABLE {
                    (Code::ArrayTooLarge, "this array is larger than the whole of memory")
                } else {
                    return (ty, None);
                };
                (self.fail(code, *span, message).ty, None)
            }
            _ => (self.standard_type(ty), None),
        }
    }

    fn bounds(&mut self, low: &tree::Expr, high: &tree::Expr) -> Option<(i64, i64)> {
        let (first, last) = (self.integer_constant(low), self.integer_constant(high));
        let (first, last) = (first?, last?);
        if first > last {
            let message = format!("the lower bound, {first}, is above the upper bound, {last}");
            self.report.error(Code::BoundsReversed, low.span.to(high.span), message);
        }
        (first <= last).then_some((first, last))
    }

    fn named_type(&mut self, name: &tree::Name, parameter: Option<&tree::Expr>) -> (Type, Option<u8>) {
        let types = self.dialect.types;
        let found = types.iter().find(|named| named.0.eq_ignore_ascii_case(&name.text)).map(|named| &named.1);
        let ty = match (found, parameter) {
            (None, _) if name.text.is_empty() => Type::Error,
            (None, _) => {
                let names: Vec<_> = types.iter().map(|named| named.0).collect();
                let error = self.report.error(Code::UnknownType, name.span, format!("{} is not a type", name.text));
                error.help(format!("the types are {}", names.join(", ")));
                Type::Error
            }
            (Some(Type::String(_)), None) => {
                let code = Code::ExpectedSymbol(crate::syntax::Tok::LeftBracket, crate::diagnostic::Within::Anything);
                self.fail(code, name.span, "a string needs its greatest length, as in STRING[32]").ty
            }
            (Some(Type::String(_)), Some(size)) => {
                match self.ranged_constant(size, 0..=255, Code::OutOfRange, "a string's length") {
                    Some(0) => self.fail(Code::StringSize, size.span, "a string's length cannot be zero").ty,
                    longest => longest.map_or(Type::Error, |longest| Type::String(longest as u8)),
                }
            }
            (Some(Type::Boolean), Some(bit)) if self.dialect.grammar.placements => {
                let bit = self.ranged_constant(bit, 0..=7, Code::BadBit, "a bit's number");
                return (Type::Boolean, bit.map(|bit| bit as u8));
            }
            (Some(_), Some(extra)) => {
                self.fail(Code::UnknownType, extra.span, format!("{} takes nothing in brackets", name.text)).ty
            }
            (Some(ty), None) => ty.clone(),
        };
        (ty, None)
    }

    fn routine(&mut self, declared: &tree::Routine) {
        let (outer_scope, outer) = (self.scope, self.routine);
        let id = match self.forward_declaration(declared) {
            Some(id) => {
                self.mention(&declared.name, self.scope);
                id
            }
            None => self.heading(declared),
        };
        (self.scope, self.routine) = (self.symbols[id].scope, Some(id));
        self.mark_routine(id, declared);
        let begin = declared.name.span;
        match &declared.body {
            tree::Body::Block(block) => self.block(block),
            tree::Body::Imported => {}
            tree::Body::Forward => self.pending.push(id),
            tree::Body::External(constant) => {
                let number = self.wide_constant(constant).unwrap_or(0);
                self.bodies.push(typed::Body { routine: id, begin, code: typed::Code::External(number) });
            }
            tree::Body::Code(bytes) => {
                let bytes = bytes.iter().filter_map(|byte| self.byte_constant(byte)).collect();
                self.bodies.push(typed::Body { routine: id, begin, code: typed::Code::Bytes(bytes) });
            }
        }
        (self.scope, self.routine) = (outer_scope, outer);
    }

    /// The routine of this block that was declared FORWARD, if `declared` now gives its body.
    fn forward_declaration(&mut self, declared: &tree::Routine) -> Option<RoutineId> {
        let meaning = self.symbols[self.scope].names.get(&self.key(&declared.name.text));
        let (Some(&Meaning::Routine(id)), false) = (meaning, matches!(declared.body, tree::Body::Forward)) else {
            return None;
        };
        let place = self.pending.iter().position(|&pending| pending == id)?;
        Some(self.pending.remove(place))
    }

    fn heading(&mut self, declared: &tree::Routine) -> RoutineId {
        let next = RoutineId(self.symbols.routines.len());
        self.declare(&declared.name, Meaning::Routine(next));
        let id = self.open_routine(&declared.name);
        let parameters = declared.parameters.iter().flat_map(|group| self.group(group, true)).collect();
        let result = declared.result.as_ref().map(|ty| {
            let tree::Name { text, span } = &declared.name;
            let ty = match self.type_expr(ty).0 {
                Type::Error if matches!(ty, TypeExpr::Named(name, _) if name.span == *span && self.is_standard()) => {
                    self.fail(Code::UnknownType, *span, "a function needs the type of its result").ty
                }
                result if result.has_files() => self.fail(Code::UnknownType, *span, "a function cannot give a file").ty,
                Type::Array(_) if !self.dialect.rules.array_values && !self.is_standard() => {
                    self.fail(Code::UnknownType, *span, "a function cannot give an array").ty
                }
                simple => simple,
            };
            let variable = Variable { owner: Some(id), ..Variable::new(text, *span, ty, Storage::Automatic) };
            self.symbols.to_mut().add_variable(variable)
        });
        let routine = &mut self.symbols.to_mut()[id];
        (routine.parameters, routine.result) = (parameters, result);
        id
    }
}
