//! Values, and what the operators do to them. Constant folding and the debugger share this.

use std::cmp::Ordering;

use crate::Dialect;
use crate::typed::{BinaryOp, UnaryOp};
use crate::types::Type;

/// What it means depends on the type that goes with it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Ordinal(i64),
    Real(Real),
    Text(Vec<u8>),
    /// Also the fields of a record.
    Array(Vec<Value>),
    /// Member n is bit n MOD 8 of byte n DIV 8.
    Set(Vec<u8>),
}

impl Value {
    pub fn ordinal(&self) -> Option<i64> {
        if let Value::Ordinal(number) = self { Some(*number) } else { None }
    }
}

/// A real as the machine stores it, with the first byte lowest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Real(pub u64);

/// A dialect's reals, exact to the bit. `None` is an overflow or a division by zero.
pub trait Reals: Sync {
    fn size(&self) -> usize;
    fn parse(&self, digits: &str) -> Option<Real>;
    /// Rounded, however the dialect's own constants are made.
    fn nearest(&self, x: f64) -> Option<Real>;
    fn float(&self, number: i64) -> Real;
    fn negate(&self, x: Real) -> Real;
    fn apply(&self, op: BinaryOp, x: Real, y: Real) -> Option<Real>;
    fn to_f64(&self, x: Real) -> f64;
    /// How many decimal digits are worth showing.
    fn digits(&self) -> usize;
}

impl Dialect {
    /// `number` as a variable of type `ty` would hold it.
    pub(crate) fn wrap(&self, number: i64, ty: &Type) -> i64 {
        match ty.base() {
            Type::Wide => number,
            Type::Long => (number as i32).into(),
            Type::LongWord => number & 0xFFFF_FFFF,
            _ if ty.is_unsigned_word() => number & 0xFFFF,
            _ if self.size(ty) == 1 => number & 0xFF,
            _ => (number as i16).into(),
        }
    }

    pub(crate) fn boolean(&self, truth: bool) -> i64 {
        if truth { self.truth.value } else { 0 }
    }

    pub(crate) fn is_true(&self, number: i64) -> bool {
        number & self.truth.mask != 0
    }

    /// The result, of type `ty`, unless it is an error or only the machine can know it.
    pub(crate) fn unary(&self, op: UnaryOp, operand: &Value, ty: &Type) -> Option<Value> {
        Some(match (op, operand) {
            (UnaryOp::Negate, &Value::Real(x)) => Value::Real(self.reals?.negate(x)),
            (UnaryOp::Float, &Value::Ordinal(n)) => Value::Real(self.reals?.float(n)),
            (_, &Value::Ordinal(n)) => Value::Ordinal(self.wrap(op.on_ordinal(n)?, ty)),
            _ => return None,
        })
    }

    /// Whether the original gives a wrong result in silence, of which the running program is to warn.
    pub(crate) fn goes_wrong(&self, op: BinaryOp, a: i64, b: i64) -> bool {
        let right = op.on_ordinals(a, b).or(op.holds(a.cmp(&b)).map(|holds| self.boolean(holds)));
        match op {
            BinaryOp::Div | BinaryOp::Mod => b == 0,
            _ => {
                (op == BinaryOp::Multiply || op.is_relation())
                    && (self.arithmetic)(op, a, b).is_some_and(|own| Some(own) != right)
            }
        }
    }

    /// The result of an operator on operands of type `ty`, unless it is an error.
    pub(crate) fn binary(&self, op: BinaryOp, left: &Value, right: &Value, ty: &Type) -> Option<Value> {
        let relation = |order: Ordering| Some(Value::Ordinal(self.boolean(op.holds(order)?)));
        match (left, right) {
            (&Value::Ordinal(a), &Value::Ordinal(b)) => {
                let own = if *ty == Type::Wide { None } else { (self.arithmetic)(op, a, b) };
                // Zeros come in at the top of the type.
                let a = if op == BinaryOp::ShiftRight && *ty != Type::Wide {
                    a & ((1 << (8 * self.size(ty))) - 1)
                } else {
                    a
                };
                match own.or_else(|| op.on_ordinals(a, b)) {
                    Some(result) => Some(Value::Ordinal(self.wrap(result, ty))),
                    None => relation(a.cmp(&b)),
                }
            }
            (&Value::Real(x), &Value::Real(y)) => {
                let reals = self.reals?;
                let order = reals.to_f64(x).total_cmp(&reals.to_f64(y));
                relation(order).or_else(|| reals.apply(op, x, y).map(Value::Real))
            }
            (Value::Text(a), Value::Text(b)) => relation(a.cmp(b)),
            (Value::Array(a), Value::Array(b)) => {
                relation(a.iter().map(Value::ordinal).cmp(b.iter().map(Value::ordinal)))
            }
            (&Value::Ordinal(n), Value::Set(set)) => {
                let byte = usize::try_from(n).ok().and_then(|n| set.get(n / 8));
                Some(Value::Ordinal(byte.map_or(0, |byte| i64::from(byte >> (n & 7) & 1))))
            }
            (Value::Set(a), Value::Set(b)) => {
                let each = |join: fn(u8, u8) -> u8| a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect::<Vec<u8>>();
                Some(match op {
                    BinaryOp::Add => Value::Set(each(|a, b| a | b)),
                    BinaryOp::Subtract => Value::Set(each(|a, b| a & !b)),
                    BinaryOp::Multiply => Value::Set(each(|a, b| a & b)),
                    BinaryOp::LessEqual => Value::Ordinal((each(|a, b| a | b) == *b).into()),
                    BinaryOp::GreaterEqual => Value::Ordinal((each(|a, b| a | b) == *a).into()),
                    _ => return relation(a.cmp(b)),
                })
            }
            _ => None,
        }
    }
}

impl UnaryOp {
    fn on_ordinal(self, n: i64) -> Option<i64> {
        match self {
            UnaryOp::Negate => Some(n.wrapping_neg()),
            UnaryOp::Not => Some(!n),
            UnaryOp::Retype => Some(n),
            UnaryOp::LowBit => Some(n & 1),
            UnaryOp::Float | UnaryOp::DecimalAdjust => None,
        }
    }
}

impl BinaryOp {
    /// What the operator does in any dialect that does not say otherwise.
    fn on_ordinals(self, a: i64, b: i64) -> Option<i64> {
        let count = if (0..63).contains(&b) { b as u32 } else { 63 };
        Some(match self {
            BinaryOp::Add => a.wrapping_add(b),
            BinaryOp::Subtract => a.wrapping_sub(b),
            BinaryOp::Multiply => a.wrapping_mul(b),
            BinaryOp::Div => a.checked_div(b)?,
            BinaryOp::Mod => a.checked_rem(b)?,
            BinaryOp::And => a & b,
            BinaryOp::Or => a | b,
            BinaryOp::Xor => a ^ b,
            BinaryOp::ShiftLeft => a << count,
            BinaryOp::ShiftRight => a >> count,
            BinaryOp::RotateLeft => (a as u8).rotate_left(b as u32).into(),
            BinaryOp::RotateRight => (a as u8).rotate_right(b as u32).into(),
            BinaryOp::Bit => a >> count & 1,
            _ => return None,
        })
    }

    /// Whether the relation holds between operands in this order; `None` if it is no relation.
    pub fn holds(self, order: Ordering) -> Option<bool> {
        Some(match self {
            BinaryOp::Equal => order.is_eq(),
            BinaryOp::NotEqual => order.is_ne(),
            BinaryOp::Less => order.is_lt(),
            BinaryOp::LessEqual => order.is_le(),
            BinaryOp::Greater => order.is_gt(),
            BinaryOp::GreaterEqual => order.is_ge(),
            _ => return None,
        })
    }

    pub fn is_relation(self) -> bool {
        self.holds(Ordering::Equal).is_some()
    }

    /// The relation that holds exactly when this one does not.
    pub fn negated(self) -> BinaryOp {
        use BinaryOp::{Equal, Greater, GreaterEqual, Less, LessEqual, NotEqual};
        let pairs = [(Equal, NotEqual), (Less, GreaterEqual), (Greater, LessEqual)];
        pairs.into_iter().find_map(|(a, b)| (self == a).then_some(b).or((self == b).then_some(a))).unwrap_or(self)
    }

    /// The relation that says the same with its operands exchanged.
    pub fn mirrored(self) -> BinaryOp {
        match self {
            BinaryOp::Less => BinaryOp::Greater,
            BinaryOp::LessEqual => BinaryOp::GreaterEqual,
            BinaryOp::Greater => BinaryOp::Less,
            BinaryOp::GreaterEqual => BinaryOp::LessEqual,
            other => other,
        }
    }
}

impl Dialect {
    /// The bytes that hold `value` in a variable of type `ty`. A string is its length and then its
    /// characters, which outside standard Pascal come last first.
    pub(crate) fn encode(&self, value: &Value, ty: &Type) -> Vec<u8> {
        match value {
            Value::Ordinal(number) if self.is_big_endian() => number.to_be_bytes()[8 - self.size(ty)..].to_vec(),
            Value::Ordinal(number) => number.to_le_bytes()[..self.size(ty)].to_vec(),
            Value::Set(bytes) => bytes.clone(),
            Value::Real(Real(bits)) => bits.to_le_bytes()[..self.size(ty)].to_vec(),
            Value::Text(text) => {
                let kept = text[..text.len().min(self.size(ty) - 1)].to_vec();
                [vec![kept.len() as u8], self.in_stored_order(kept)].concat()
            }
            Value::Array(values) => {
                let element = ty.as_array().map_or(ty, |array| &array.element);
                values.iter().flat_map(|value| self.encode_padded(value, element)).collect()
            }
        }
    }

    pub(crate) fn in_stored_order(&self, mut characters: Vec<u8>) -> Vec<u8> {
        if self.standard.is_none() {
            characters.reverse();
        }
        characters
    }

    /// Like `encode`, but filling the whole variable.
    pub(crate) fn encode_padded(&self, value: &Value, ty: &Type) -> Vec<u8> {
        let mut bytes = self.encode(value, ty);
        bytes.resize(self.size(ty), 0);
        bytes
    }
}
