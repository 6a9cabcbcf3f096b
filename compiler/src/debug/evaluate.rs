//! Works out a checked expression from a machine's memory and registers.

use isa::Cell;

use super::{DebugInfo, Inspect, Location, RoutineId, VariableId, functions};
use crate::symbols::Storage;
use crate::typed::{BinaryOp, Expr, ExprKind, Intrinsic, UnaryOp};
use crate::types::{FILE_HEADER, SET_BYTES, Type};
use crate::value::{Real, Value};

/// `mem[a]` is an integer in an expression, but a byte in memory.
pub(super) fn stored_type(place: &Expr) -> &Type {
    match &place.kind {
        ExprKind::Memory(_) => &Type::Byte,
        ExprKind::Index(string, _) if string.ty == Type::Pointer => &Type::Byte,
        _ => &place.ty,
    }
}

pub(super) enum Place {
    /// With the bit, for a bit Boolean.
    Memory(Cell, Option<u8>),
    Register(String),
}

pub(super) struct Evaluator<'a> {
    pub debug: &'a DebugInfo,
    pub machine: &'a dyn Inspect,
}

impl Evaluator<'_> {
    pub fn place(&self, expr: &Expr) -> Result<Place, String> {
        match &expr.kind {
            ExprKind::Variable(id) => self.variable(*id),
            ExprKind::Register(name) => Ok(Place::Register(name.clone())),
            ExprKind::Memory(address) => Ok(Place::Memory(Cell::ram(self.ordinal(address)? as u16), None)),
            ExprKind::Index(string, index) if string.ty == Type::Pointer => {
                Ok(Place::Memory(Cell::ram(self.ordinal(string)?.wrapping_add(self.ordinal(index)?) as u16), None))
            }
            ExprKind::Index(string, index) if string.ty.is_string() => match self.ordinal(index)? {
                index if (0..=string.ty.longest().into()).contains(&index) => self.within(string, index as usize),
                index => Err(format!("index {index} is outside 0..{}", string.ty.longest())),
            },
            ExprKind::Field(record, offset) => self.within(record, *offset),
            ExprKind::Buffer(file) => self.within(file, FILE_HEADER),
            ExprKind::Target(pointer) => {
                self.follow(self.ordinal(pointer)? as u16).map(|cell| Place::Memory(cell, None))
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

    fn within(&self, whole: &Expr, offset: usize) -> Result<Place, String> {
        match self.place(whole)? {
            Place::Memory(first, _) => Ok(Place::Memory(first.offset(offset as u16), None)),
            Place::Register(name) => Err(format!("{name} has no parts")),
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
            Storage::Reference => Place::Memory(Cell::ram(self.word(cell)), None),
            _ => Place::Memory(cell, variable.bit),
        })
    }

    /// The first `count` bytes of a variable.
    pub fn bytes(&self, variable: &Expr, count: usize) -> Result<Vec<u8>, String> {
        match self.place(variable)? {
            Place::Memory(first, _) => Ok((0..count).map(|n| self.machine.peek(first.offset(n as u16))).collect()),
            Place::Register(name) => Err(format!("{name} has no parts")),
        }
    }

    fn read(&self, cell: Cell, bytes: usize) -> u64 {
        (0..bytes as u16).rev().fold(0, |high, n| high << 8 | u64::from(self.machine.peek(cell.offset(n))))
    }

    fn number(&self, cell: Cell, bytes: usize) -> u64 {
        let stored = self.read(cell, bytes);
        if self.debug.dialect.is_big_endian() {
            stored.swap_bytes().unbounded_shr(64 - 8 * bytes as u32)
        } else {
            stored
        }
    }

    pub fn word(&self, cell: Cell) -> u16 {
        self.number(cell, 2) as u16
    }

    pub fn load(&self, cell: Cell, ty: &Type) -> Value {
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
                Value::Text(dialect.in_stored_order((1..=length).map(|n| self.machine.peek(cell.offset(n))).collect()))
            }
            Type::Record(record) => Value::Array(
                record.fields.iter().map(|field| self.load(cell.offset(field.offset as u16), &field.ty)).collect(),
            ),
            Type::Set(_) => Value::Set((0..SET_BYTES as u16).map(|n| self.machine.peek(cell.offset(n))).collect()),
            Type::Text | Type::FileOf(_) => Value::Text(self.file_state(cell).into()),
            Type::Real => Value::Real(Real(self.read(cell, dialect.size(ty)))),
            _ => Value::Ordinal(dialect.wrap(self.number(cell, dialect.size(ty)) as i64, ty)),
        }
    }

    pub fn ordinal(&self, expr: &Expr) -> Result<i64, String> {
        self.value(expr)?.ordinal().ok_or_else(|| "that is not a whole number".into())
    }

    fn intrinsic(&self, intrinsic: Intrinsic, operands: &[Expr], ty: &Type) -> Result<Value, String> {
        match (intrinsic, operands) {
            (Intrinsic::Length, [text]) if let Value::Text(text) = self.value(text)? => {
                Ok(Value::Ordinal(text.len() as i64))
            }
            (Intrinsic::Address, [place]) if let Place::Memory(cell, _) = self.place(place)? => {
                Ok(Value::Ordinal(self.debug.dialect.wrap(cell.address.into(), ty)))
            }
            (Intrinsic::Confine(low, high), [value]) => match self.ordinal(value)? {
                number if (low..=high).contains(&number) => Ok(Value::Ordinal(number)),
                number => Err(format!("{number} is outside {low}..{high}")),
            },
            (Intrinsic::Runtime(name), _) => {
                let operands = operands.iter().map(|operand| self.value(operand)).collect::<Result<Vec<_>, _>>()?;
                functions::apply(self.debug.dialect, name, &operands, ty).map_err(String::from)
            }
            _ => Err(RUNS_NO_CODE.into()),
        }
    }

    pub fn value(&self, expr: &Expr) -> Result<Value, String> {
        let dialect = self.debug.dialect;
        match &expr.kind {
            ExprKind::Constant(value) => Ok(value.clone()),
            _ if expr.is_place()
                || matches!(expr.kind, ExprKind::Register(_) | ExprKind::Memory(_) | ExprKind::Index(..)) =>
            {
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
            ExprKind::Intrinsic(intrinsic, operands) => self.intrinsic(*intrinsic, operands, &expr.ty),
            _ => Err(RUNS_NO_CODE.into()),
        }
    }
}

pub(crate) const RUNS_NO_CODE: &str = "the debugger cannot work that out, because it runs none of the program's code";
const NEEDS_CARRY: &str = "the debugger cannot work out an operator that depends on the carry";
pub(super) const OUT_OF_RANGE: &str = "that overflows or divides by zero";
