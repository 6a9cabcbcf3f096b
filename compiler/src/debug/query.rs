//! A debugger's expressions: checked like the program's own, and evaluated against a machine.

use isa::Cell;

use super::{DebugInfo, Location, Radix, RoutineId, VariableId, show};
use crate::symbols::Storage;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::Type;
use crate::value::{Real, Value};
use crate::{Span, check};

/// A machine, as seen from one frame.
pub trait Inspect {
    fn peek(&self, cell: Cell) -> u8;

    /// A register, a port or a pin.
    fn register(&self, name: &str) -> Result<i64, String>;

    /// The base of the newest frame of `routine`, or with `None` that of the frame itself.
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
    text: String,
    expr: Expr,
}

impl DebugInfo {
    /// Checks `text` as if it stood in `routine`.
    pub fn query(&self, text: &str, routine: Option<RoutineId>) -> Result<Query, String> {
        let text = text.trim();
        let expr = check::query(self.dialect, &self.symbols, self.scope(routine), text, None)?;
        let mut spelt = text.to_owned();
        let mut names = Vec::new();
        expr.walk(&mut |expr| {
            names.extend(expr.root().filter(|_| !matches!(expr.kind, ExprKind::Index(..))).map(|id| (expr.span, id)))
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

    /// How to give it the value of the expression `text`, which stands in `routine`.
    pub fn assign(
        &self,
        text: &str,
        routine: Option<RoutineId>,
        debug: &DebugInfo,
        machine: &dyn Inspect,
    ) -> Result<Change, String> {
        let evaluator = Evaluator { debug, machine };
        let place = evaluator.place(&self.expr)?;
        let ty = stored_type(&self.expr);
        let source =
            check::query(debug.dialect, &debug.symbols, debug.scope(routine), text.trim(), Some(&self.expr.ty))?;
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

/// `mem[a]` is an integer in an expression, but a byte in memory.
fn stored_type(place: &Expr) -> &Type {
    match &place.kind {
        ExprKind::Memory(_) => &Type::Byte,
        ExprKind::Index(string, _) if string.ty == Type::Pointer => &Type::Byte,
        _ => &place.ty,
    }
}

enum Place {
    /// With the bit, for a bit Boolean.
    Memory(Cell, Option<u8>),
    Register(String),
}

struct Evaluator<'a> {
    debug: &'a DebugInfo,
    machine: &'a dyn Inspect,
}

impl Evaluator<'_> {
    fn place(&self, expr: &Expr) -> Result<Place, String> {
        match &expr.kind {
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Register(name) => Ok(Place::Register(name.clone())),
            ExprKind::Memory(address) => Ok(Place::Memory(Cell::ram(self.ordinal(address)? as u16), None)),
            ExprKind::Index(string, index) if string.ty == Type::Pointer => {
                Ok(Place::Memory(Cell::ram(self.ordinal(string)?.wrapping_add(self.ordinal(index)?) as u16), None))
            }
            ExprKind::Index(array, index) => {
                let (Place::Memory(first, _), Some(shape)) = (self.place(array)?, array.ty.as_array()) else {
                    return Err("only an array can be indexed".into());
                };
                let index = self.ordinal(index)?;
                if !(shape.low..=shape.high).contains(&index) {
                    return Err(format!("index {index} is outside {}..{}", shape.low, shape.high));
                }
                let offset = (index - shape.low) as usize * self.debug.dialect.size(&shape.element);
                Ok(Place::Memory(first.offset(offset as u16), None))
            }
            _ => Err("that is not a variable, a register or a pin".into()),
        }
    }

    fn variable(&self, id: VariableId) -> Result<Place, String> {
        let variable = &self.debug.symbols[id];
        let base = |routine: Option<RoutineId>| {
            self.machine.frame_base(routine).ok_or_else(|| format!("{} does not exist at the moment", variable.name))
        };
        let cell = match self.debug.locations[id.0] {
            Location::Nowhere => return Err(format!("{} is in a routine that is never called", variable.name)),
            Location::Device(name) => return Ok(Place::Register(name.into())),
            Location::Fixed(cell) => cell,
            Location::Frame(offset) => Cell::ram(base(variable.owner)?.wrapping_add_signed(offset)),
            Location::Banked(offset) => Cell::ram(base(None)? + u16::from(offset)),
        };
        Ok(match variable.storage {
            Storage::Reference => Place::Memory(Cell::ram(self.read(cell, 2) as u16), None),
            _ => Place::Memory(cell, variable.bit),
        })
    }

    fn read(&self, cell: Cell, bytes: usize) -> u64 {
        (0..bytes as u16).rev().fold(0, |high, n| high << 8 | u64::from(self.machine.peek(cell.offset(n))))
    }

    fn load(&self, cell: Cell, ty: &Type) -> Value {
        let dialect = self.debug.dialect;
        match ty {
            Type::Array(array) => {
                let stride = dialect.size(&array.element);
                Value::Array(
                    (0..array.len()).map(|n| self.load(cell.offset((n * stride) as u16), &array.element)).collect(),
                )
            }
            Type::String(longest) => {
                let length = self.machine.peek(cell).min(*longest).into();
                Value::Text((1..=length).rev().map(|n| self.machine.peek(cell.offset(n))).collect())
            }
            Type::Real => Value::Real(Real(self.read(cell, dialect.size(ty)))),
            _ => Value::Ordinal(dialect.wrap(self.read(cell, dialect.size(ty)) as i64, ty)),
        }
    }

    fn ordinal(&self, expr: &Expr) -> Result<i64, String> {
        self.value(expr)?.ordinal().ok_or_else(|| "that is not a whole number".into())
    }

    fn intrinsic(&self, intrinsic: Intrinsic, operands: &[Expr]) -> Result<Value, String> {
        match (intrinsic, operands) {
            (Intrinsic::Length, [text]) if let Value::Text(text) = self.value(text)? => {
                Ok(Value::Ordinal(text.len() as i64))
            }
            (Intrinsic::Address, [place]) if let Place::Memory(cell, _) = self.place(place)? => {
                Ok(Value::Ordinal((cell.address as i16).into()))
            }
            _ => Err(RUNS_NO_CODE.into()),
        }
    }

    fn value(&self, expr: &Expr) -> Result<Value, String> {
        let dialect = self.debug.dialect;
        match &expr.kind {
            ExprKind::Constant(value) => Ok(value.clone()),
            ExprKind::Variable(_) | ExprKind::Register(_) | ExprKind::Memory(_) | ExprKind::Index(..) => {
                Ok(match self.place(expr)? {
                    Place::Register(name) => Value::Ordinal(self.machine.register(&name)?),
                    Place::Memory(cell, Some(bit)) => Value::Ordinal((self.machine.peek(cell) >> bit & 1).into()),
                    Place::Memory(cell, None) => self.load(cell, stored_type(expr)),
                })
            }
            ExprKind::Unary(UnaryOp::DecimalAdjust, _) => Err(NEEDS_CARRY.into()),
            ExprKind::Unary(op, operand) => {
                dialect.unary(*op, &self.value(operand)?, &expr.ty).ok_or_else(|| OUT_OF_RANGE.into())
            }
            ExprKind::Binary(op, left, right) => {
                use BinaryOp::{AddWithCarry, RotateLeftWithCarry, RotateRightWithCarry, SubtractWithBorrow};
                if matches!(op, AddWithCarry | SubtractWithBorrow | RotateLeftWithCarry | RotateRightWithCarry) {
                    return Err(NEEDS_CARRY.into());
                }
                let ty = if right.ty == Type::Wide { &right.ty } else { &left.ty };
                let plain = |operand: &Expr| match self.value(operand)? {
                    Value::Ordinal(n)
                        if operand.ty == Type::Boolean
                            && dialect.truth.mask == 1
                            && !dialect.rules.boolean_is_integer =>
                    {
                        Ok(Value::Ordinal(n & 1))
                    }
                    value => Ok::<_, String>(value),
                };
                dialect.binary(*op, &plain(left)?, &plain(right)?, ty).ok_or_else(|| OUT_OF_RANGE.into())
            }
            ExprKind::Intrinsic(intrinsic, operands) => self.intrinsic(*intrinsic, operands),
            _ => Err(RUNS_NO_CODE.into()),
        }
    }
}

pub(crate) const RUNS_NO_CODE: &str = "the debugger cannot work that out, because it runs none of the program's code";
const NEEDS_CARRY: &str = "the debugger cannot work out an operator that depends on the carry";
const OUT_OF_RANGE: &str = "that overflows or divides by zero";
