//! Calls in standard Pascal, and routines as arguments.
//!
//! What is passed is a thunk: a hidden routine that has the parameter's signature, and calls the
//! argument. So the usual rules convert between the two, and a built-in function can be passed too.

use super::Checker;
use crate::diagnostic::Code;
use crate::symbols::{Formal, Meaning, Signature, SignatureId, Storage};
use crate::syntax::tree::{self, Call, Name};
use crate::typed::{self, Expr, ExprKind, Intrinsic, Point, Stmt, StmtKind};
use crate::types::Type;

impl Checker<'_> {
    /// A VAR string is followed by its greatest length.
    pub(super) fn actuals(&mut self, call: &Call, formals: &[Formal]) -> Option<Vec<Expr>> {
        self.count_arguments(call, formals.len()..=formals.len()).then_some(())?;
        let mut actuals = Vec::new();
        for (argument, Formal { name, ty, by_reference }) in call.arguments.iter().zip(formals) {
            if let Type::Routine(signature) = ty {
                actuals.push(self.routine_argument(argument, *signature));
            } else if *by_reference {
                let place = self.variable_argument(argument);
                if !self.is_alike(&place.ty, ty) {
                    let [wanted, found] = [ty, &place.ty].map(|ty| self.dialect.type_name(ty));
                    self.fail(
                        Code::AssignmentMismatch,
                        place.span,
                        format!("{name} takes a variable of type {wanted}, but this is {found}"),
                    );
                }
                let capacity = ty.is_string().then(|| self.capacity(&place));
                actuals.extend([place.into_place()].into_iter().chain(capacity));
            } else {
                let value = self.expression(argument);
                actuals.push(self.convert(value, ty));
            }
        }
        Some(actuals)
    }

    /// A call of a routine that is a parameter.
    pub(super) fn invoke(&mut self, closure: Expr, id: SignatureId, call: &Call) -> Expr {
        if self.symbols[id].formals.is_none() && !self.query {
            // A real function that is first given 0 may be given x later.
            let takes_reals = self.symbols[id].result == Type::Real;
            let formal = |argument: &tree::Expr| match self.expression(argument).ty {
                Type::Integer if takes_reals => Type::Real,
                Type::String(_) => Type::String(255),
                other => other,
            };
            let formals =
                call.arguments.iter().map(formal).map(|ty| Formal { name: String::new(), ty, by_reference: false });
            self.symbols.to_mut()[id].formals = Some(formals.collect());
        }
        let Signature { formals, result } = self.symbols[id].clone();
        match self.actuals(call, &formals.unwrap_or_default()) {
            Some(actuals) => Expr::intrinsic(Intrinsic::Invoke, [actuals, vec![closure]].concat(), result, call.span()),
            None => Expr::error(call.span()),
        }
    }

    fn routine_argument(&mut self, argument: &tree::Expr, wanted: SignatureId) -> Expr {
        let Some(name) = argument.as_name().filter(|_| !self.query) else {
            return self.fail(Code::BadArgument, argument.span, "this must be the name of a routine");
        };
        let own = match self.resolve(name, Code::Undeclared) {
            Meaning::Error => return Expr::error(name.span),
            Meaning::Routine(id) => Some(self.symbols.formals(id)),
            Meaning::Variable(id) if let Type::Routine(own) = self.symbols[id].ty => {
                let formals = self.symbols[own].formals.clone().or(self.symbols[wanted].formals.clone());
                let shape = |formals: &Option<Vec<Formal>>| {
                    Some(formals.as_ref()?.iter().map(|own| (own.ty.clone(), own.by_reference)).collect::<Vec<_>>())
                };
                self.symbols.to_mut()[own].formals.clone_from(&formals);
                let agree =
                    self.symbols[wanted].formals.is_none() || shape(&formals) == shape(&self.symbols[wanted].formals);
                if agree && self.symbols[own].result == self.symbols[wanted].result {
                    self.symbols.to_mut()[wanted].formals = formals;
                    return Expr::new(ExprKind::Variable(id), Type::Routine(wanted), name.span);
                }
                formals
            }
            _ => None,
        };
        let formals =
            self.symbols.to_mut()[wanted].formals.get_or_insert_with(|| own.clone().unwrap_or_default()).clone();
        let outer = (self.scope, self.routine, std::mem::take(&mut self.records));
        let thunk = self.thunk(name, &formals, &own.unwrap_or_default(), self.symbols[wanted].result.clone());
        (self.scope, self.routine, self.records) = outer;
        Expr::intrinsic(Intrinsic::Closure(thunk), Vec::new(), Type::Routine(wanted), name.span)
    }

    /// `own` are the parameters of the routine called `name`.
    fn thunk(&mut self, name: &Name, formals: &[Formal], own: &[Formal], result: Type) -> crate::symbols::RoutineId {
        let (id, span) = (self.open_routine(name), name.span);
        self.symbols.to_mut()[self.scope].hidden = true;
        let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
        for (n, Formal { ty, by_reference, .. }) in formals.iter().enumerate() {
            let mut named = |text: String, meaning: Meaning| (self.predeclare(&text, meaning), Name { text, span }).1;
            let truncate = named("#".into(), Meaning::Builtin(&crate::dialect::standard::TRUNCATE));
            let variable = self.hidden_variable(
                ty.clone(),
                if *by_reference { Storage::Reference } else { Storage::Automatic },
                span,
            );
            parameters.extend(self.with_capacity(variable));
            self.predeclare(&format!("#{n}"), Meaning::Variable(variable));
            let argument = tree::Expr { kind: tree::ExprKind::Name(Name { text: format!("#{n}"), span }), span };
            arguments.push(
                match *ty == Type::Real
                    && formals[n].name.is_empty()
                    && own.get(n).is_some_and(|own| own.ty.is_ordinal())
                {
                    true => tree::Expr {
                        kind: tree::ExprKind::Call(Call { name: truncate, arguments: vec![argument], close: span }),
                        span,
                    },
                    false => argument,
                },
            );
        }
        parameters.push(self.hidden_variable(Type::Word, Storage::Automatic, span));
        let call = Call { name: name.clone(), arguments, close: span };
        let variable = (result != Type::Void).then(|| self.hidden_variable(result.clone(), Storage::Automatic, span));
        let kind = match variable {
            Some(variable) => {
                let value = self.function_call(&call);
                StmtKind::Assign(
                    Expr::new(ExprKind::Variable(variable), result.clone(), span),
                    self.convert(value, &result),
                )
            }
            None => StmtKind::Do(self.procedure_call(&call)),
        };
        let (routine, point) = (&mut self.symbols.to_mut()[id], Point { span, opens_line: false });
        (routine.hidden, routine.is_thunk, routine.parameters, routine.result) = (true, true, parameters, variable);
        self.bodies.push(typed::Body {
            routine: id,
            begin: span,
            code: typed::Code::Statements(vec![Stmt { kind, point }], point),
        });
        id
    }

    /// The parameter and, if it is a VAR string, the hidden one that goes with it.
    pub(super) fn with_capacity(&mut self, parameter: crate::symbols::VariableId) -> Vec<crate::symbols::VariableId> {
        let variable = &self.symbols[parameter];
        let (needs_one, span) =
            (self.is_standard() && variable.storage == Storage::Reference && variable.ty.is_string(), variable.span);
        let capacity = needs_one.then(|| self.hidden_variable(Type::Integer, Storage::Automatic, span));
        let variable = &mut self.symbols.to_mut()[parameter];
        (variable.capacity, variable.ty) = (capacity, if needs_one { Type::String(255) } else { variable.ty.clone() });
        [parameter].into_iter().chain(capacity).collect()
    }
}
