//! Calls, and their arguments.

use std::ops::RangeInclusive;

use super::Checker;
use crate::diagnostic::Code;
use crate::symbols::{Meaning, RoutineId, Storage, Variable, VariableId};
use crate::syntax::tree::{self, Call, Name};
use crate::typed::{Expr, ExprKind};
use crate::types::Type;

impl Checker<'_> {
    pub(super) fn procedure_call(&mut self, call: &Call) -> Expr {
        let checked = self.call(call, Code::UndeclaredStatement);
        if matches!(checked.ty, Type::Void | Type::Error) {
            return checked;
        }
        let message = format!("{} is a function, and its result must be used", call.name.text);
        self.fail(Code::NotAProcedure, call.name.span, message)
    }

    pub(super) fn function_call(&mut self, call: &Call) -> Expr {
        let checked = self.call(call, Code::Undeclared);
        if checked.ty != Type::Void {
            return checked;
        }
        self.fail(Code::NotAValue, call.name.span, format!("{} is a procedure, and has no value", call.name.text))
    }

    pub(super) fn bare_call(&mut self, name: &Name) -> Expr {
        self.function_call(&Call { name: name.clone(), arguments: Vec::new(), close: name.span })
    }

    fn call(&mut self, call: &Call, unknown: Code) -> Expr {
        let unknown = if (self.dialect.error_number)(unknown).is_some() { unknown } else { Code::Undeclared };
        match self.resolve(&call.name, unknown) {
            Meaning::Routine(id) => self.call_routine(id, call),
            Meaning::Builtin(builtin) => (builtin.check)(self, call),
            Meaning::Variable(id) if let Type::Routine(signature) = self.symbols[id].ty => self.invoke(
                Expr::new(ExprKind::Variable(id), Type::Routine(signature), call.name.span),
                signature,
                call,
            ),
            Meaning::Type(ty)
                if self.follows(|own| own.exact_types)
                    && let [argument] = &call.arguments[..] =>
            {
                let value = self.expression(argument);
                self.cast(value, &ty)
            }
            Meaning::Memory
                if self.dialect.grammar.terse
                    && let [address] = &call.arguments[..] =>
            {
                self.memory(address, call.span())
            }
            Meaning::Error => Expr::error(call.name.span),
            Meaning::Variable(_) if call.arguments.is_empty() => {
                let code = Code::ExpectedSymbol(crate::syntax::Tok::Assign, crate::diagnostic::Within::Anything);
                self.fail(code, call.name.span, format!("{} is a variable, so `:=` must follow it", call.name.text))
            }
            _ => self.fail(Code::NotAProcedure, call.name.span, format!("{} cannot be called", call.name.text)),
        }
    }

    fn call_routine(&mut self, id: RoutineId, call: &Call) -> Expr {
        let span = call.span();
        if self.is_standard() {
            let arguments = self.actuals(call, &self.symbols.formals(id));
            return arguments.map_or(Expr::error(span), |arguments| {
                Expr::new(ExprKind::Call(id, arguments), self.result_type(id), span)
            });
        }
        let parameters = self.symbols[id].parameters.clone();
        if !self.count_arguments(call, parameters.len()..=parameters.len()) {
            return Expr::error(span);
        }
        let arguments = call.arguments.iter().zip(parameters).map(|(a, p)| self.argument(a, p)).collect();
        Expr::new(ExprKind::Call(id, arguments), self.result_type(id), span)
    }

    /// A call of a routine of the hidden library, whose arguments have been checked.
    pub fn call_library(&mut self, name: &str, arguments: Vec<Expr>, span: crate::Span) -> Expr {
        match self.symbols.look_up(self.library.unwrap_or(self.scope), &self.key(name)) {
            Some(&Meaning::Routine(id)) if !self.query => {
                Expr::new(ExprKind::Call(id, arguments), self.result_type(id), span)
            }
            _ => self.fail(Code::NotAValue, span, crate::debug::RUNS_NO_CODE),
        }
    }

    fn result_type(&self, id: RoutineId) -> Type {
        self.symbols[id].result.map_or(Type::Void, |result| self.symbols[result].ty.clone())
    }

    /// The arguments of a built-in, one for each of `types` whatever was written.
    pub fn operands(&mut self, call: &Call, types: &[Type]) -> Vec<Expr> {
        if !self.count_arguments(call, types.len()..=types.len()) {
            return vec![Expr::error(call.span()); types.len()];
        }
        let check = |(argument, ty): (&tree::Expr, &Type)| {
            let operand = self.expression(argument);
            self.require(operand, ty)
        };
        call.arguments.iter().zip(types).map(check).collect()
    }

    /// Tells whether `call` has an allowed number of arguments, and reports it if not.
    pub fn count_arguments(&mut self, call: &Call, allowed: RangeInclusive<usize>) -> bool {
        let (given, least, most) = (call.arguments.len(), *allowed.start(), *allowed.end());
        let wanted = match (least, most) {
            _ if allowed.contains(&given) => return true,
            (0, 0) => "no arguments".to_owned(),
            (1, 1) => "one argument".to_owned(),
            (1, usize::MAX) => "at least one argument".to_owned(),
            _ if least == most => format!("{least} arguments"),
            _ => format!("{least} to {most} arguments"),
        };
        let (code, span) = match call.arguments.get(most) {
            Some(extra) => (Code::TooManyArguments, extra.span),
            None if given == 0 => (Code::NoArguments, call.close),
            None => (Code::TooFewArguments, call.close),
        };
        self.report.error(code, span, format!("{} takes {wanted}, but is given {given}", call.name.text));
        false
    }

    fn argument(&mut self, argument: &tree::Expr, parameter: VariableId) -> Expr {
        let ty = self.symbols[parameter].ty.clone();
        if self.dialect.rules.copied_parameters {
            return self.copied_argument(argument, parameter);
        }
        if self.symbols[parameter].storage != Storage::Reference && ty.as_array().is_none() {
            let value = self.expression(argument);
            return self.convert(value, &ty);
        }
        let place = self.variable_argument(argument);
        let ((found, count), (wanted, wanted_count)) = (place.ty.components(), ty.components());
        let alike = found == wanted || !found.is_string() && self.fits(found, wanted);
        let same_shape = count == wanted_count && place.ty.as_array().is_some() == ty.as_array().is_some();
        if alike && same_shape || place.ty == Type::Error || ty == Type::Error {
            return place;
        }
        let (name, wanted, found) =
            (&self.symbols[parameter].name, self.dialect.type_name(&ty), self.dialect.type_name(&place.ty));
        let message = format!("{name} takes a variable of type {wanted}, but this is {found}");
        self.fail(Code::AssignmentMismatch, place.span, message)
    }

    fn copied_argument(&mut self, argument: &tree::Expr, parameter: VariableId) -> Expr {
        let Variable { ty, storage, unchecked, .. } = self.symbols[parameter].clone();
        let value = if storage == Storage::Copied {
            self.target(argument, Code::Undeclared)
        } else {
            self.expression(argument)
        };
        if storage == Storage::Copied && !matches!(value.kind, ExprKind::Variable(_)) && value.ty != Type::Error {
            return self.fail(Code::NotAVariable, value.span, "a VAR argument must be a plain variable");
        }
        if unchecked && self.dialect.size(&value.ty) == self.dialect.size(&ty) {
            value
        } else {
            self.convert(value, &ty)
        }
    }

    /// An argument that must be a variable, an element or an array, not a byte of memory.
    pub fn variable_argument(&mut self, argument: &tree::Expr) -> Expr {
        let place = self.place_of(argument, Code::NotAVariable);
        if place.is_place() || place.ty == Type::Error {
            return place;
        }
        self.fail(Code::NotAVariable, place.span, "this must be a variable")
    }
}
