//! A debugger's expressions: checked like the program's own, and evaluated against a machine.

use isa::Cell;

use super::evaluate::{Evaluator, Place, stored_type};
use super::{DebugInfo, Location, Radix, RoutineId, Site, VariableId, show};
use crate::typed::{Expr, ExprKind};
use crate::types::Type;
use crate::value::Value;
use crate::{Span, check};

/// A machine, as seen from one frame.
pub trait Inspect {
    fn peek(&self, cell: Cell) -> u8;

    /// A register, a port or a pin.
    fn register(&self, name: &str) -> Result<i64, String>;

    /// The base of the frame of `routine` that is in reach, or with `None` that of the frame itself.
    fn frame_base(&self, routine: Option<RoutineId>) -> Option<u16>;
}

/// What an assignment comes down to.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    Memory(Cell, Vec<u8>),
    Register(String, i64),
}

/// A checked expression. It belongs to the `DebugInfo` that made it.
#[derive(Clone, Debug)]
pub struct Query {
    /// As it was typed, but with names spelt as the source declares them.
    pub(super) text: String,
    pub(super) expr: Expr,
}

impl DebugInfo {
    /// Checks `text` as if it stood at `site`.
    pub fn query(&self, text: &str, site: Site) -> Result<Query, String> {
        let text = text.trim();
        let expr = check::query(self.dialect, &self.symbols, self.scope(site), text, None)?;
        let mut spelt = text.to_owned();
        let mut names = Vec::new();
        expr.walk(&mut |expr| {
            names.extend(if let ExprKind::Variable(id) = expr.kind { Some((expr.span, id)) } else { None })
        });
        names.retain(|(span, id)| {
            text.get(span.range()).is_some_and(|own| own.eq_ignore_ascii_case(&self.symbols[*id].name))
                || self.dialect.standard.is_none()
        });
        names.sort();
        for (span, id) in names.into_iter().rev() {
            spelt.replace_range(span.range(), &self.symbols[id].name);
        }
        Ok(Query { text: spelt, expr })
    }
}

impl Query {
    pub(super) fn of_variable(debug: &DebugInfo, id: VariableId) -> Query {
        let variable = &debug.symbols[id];
        Query {
            text: variable.name.clone(),
            expr: Expr::new(ExprKind::Variable(id), variable.ty.clone(), Span::default()),
        }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Itself, if it is something that can hold or not.
    pub fn into_condition(self) -> Result<Query, String> {
        if self.expr.ty.is_ordinal() { Ok(self) } else { Err(format!("{} is not a condition", self.text)) }
    }

    /// The variable that this is, or is an element of.
    pub fn variable(&self) -> Option<VariableId> {
        self.expr.root()
    }

    /// The machine's name for it, if it is a register or a pin.
    pub fn register<'q>(&'q self, debug: &DebugInfo) -> Option<&'q str> {
        match &self.expr.kind {
            ExprKind::Register(name) => Some(name),
            ExprKind::Variable(id) if let Location::Device(name) = debug.locations[id.0] => Some(name),
            _ => None,
        }
    }

    /// Where the variables in it live.
    pub fn locations(&self, debug: &DebugInfo) -> Vec<Location> {
        let mut found = Vec::new();
        self.expr.walk(&mut |expr| {
            if let ExprKind::Variable(id) = expr.kind {
                found.push(debug.locations[id.0]);
            }
        });
        found
    }

    pub fn show(&self, debug: &DebugInfo, machine: &dyn Inspect, radix: Radix) -> Result<String, String> {
        let value = Evaluator { debug, machine }.value(&self.expr)?;
        if let (Value::Ordinal(address @ (..=-1 | 1..)), Type::Pointer, Radix::Natural) = (&value, &self.expr.ty, radix)
        {
            let codes =
                (0..=255).map(|n| machine.peek(Cell::ram(*address as u16).offset(n))).take_while(|&code| code != 0);
            return Ok(show::value(debug.dialect, &Value::Text(codes.collect()), &self.expr.ty, radix));
        }
        Ok(show::value(debug.dialect, &value, &self.expr.ty, radix))
    }

    pub fn number(&self, debug: &DebugInfo, machine: &dyn Inspect) -> Result<i64, String> {
        let value = Evaluator { debug, machine }.value(&self.expr)?;
        value.ordinal().ok_or_else(|| format!("{} is not a whole number", self.text))
    }

    /// As a condition. A number holds if it is not zero.
    pub fn holds(&self, debug: &DebugInfo, machine: &dyn Inspect) -> Result<bool, String> {
        let number = self.number(debug, machine)?;
        Ok(if self.expr.ty == Type::Boolean { debug.dialect.is_true(number) } else { number != 0 })
    }

    /// The memory that it names, if it is a variable or an element: its first cell and its size.
    pub fn extent(&self, debug: &DebugInfo, machine: &dyn Inspect) -> Option<(Cell, usize)> {
        match (Evaluator { debug, machine }).place(&self.expr) {
            Ok(Place::Memory(cell, _)) => Some((cell, debug.dialect.size(stored_type(&self.expr)))),
            _ => None,
        }
    }

    /// How to give it the value of the expression `text`, which stands at `site`.
    pub fn assign(&self, text: &str, site: Site, debug: &DebugInfo, machine: &dyn Inspect) -> Result<Change, String> {
        let evaluator = Evaluator { debug, machine };
        let place = evaluator.place(&self.expr)?;
        let ty = stored_type(&self.expr);
        let source = check::query(debug.dialect, &debug.symbols, debug.scope(site), text.trim(), Some(&self.expr.ty))?;
        if ty.has_files() {
            return Err("a file cannot be set".into());
        }
        // Byte for byte, as the program would: the values of a record's variants overlap.
        if let (Type::Record(_) | Type::Array(_), Place::Memory(to, _)) = (ty, &place)
            && source.constant().is_none()
        {
            return Ok(Change::Memory(*to, evaluator.bytes(&source, debug.dialect.size(ty))?));
        }
        let value = evaluator.value(&source)?;
        let number = value.ordinal().unwrap_or(0);
        let truth = i64::from(debug.dialect.is_true(number));
        Ok(match place {
            Place::Register(name) => Change::Register(name, if *ty == Type::Boolean { truth } else { number }),
            Place::Memory(cell, Some(bit)) => {
                Change::Memory(cell, vec![machine.peek(cell) & !(1 << bit) | (truth as u8) << bit])
            }
            Place::Memory(cell, None) => Change::Memory(cell, debug.dialect.encode(&value, ty)),
        })
    }
}
