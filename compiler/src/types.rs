//! The types of all dialects. Each dialect's table says which it has, and what it calls them.

use std::sync::Arc;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// Of something that has been reported already. It fits everywhere.
    Error,
    /// Of a procedure call.
    Void,
    /// Any scalar: the bare bits of a machine register.
    Typeless,
    /// A debugger's number, such as `%cycles`, which no size limits.
    Wide,
    /// 0 to 255.
    Byte,
    /// 16 bits, signed.
    Integer,
    Boolean,
    Char,
    /// Two characters, the first in the high byte.
    Packed,
    /// The number of a device.
    File,
    /// The address of characters that end with a zero.
    Pointer,
    Real,
    /// With its greatest length.
    String(u8),
    Array(Arc<Array>),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Array {
    pub low: i64,
    pub high: i64,
    /// Another array, if there are more dimensions.
    pub element: Type,
}

impl Array {
    pub fn len(&self) -> usize {
        (self.high - self.low + 1) as usize
    }
}

impl Type {
    pub fn array(low: i64, high: i64, element: Type) -> Type {
        Type::Array(Arc::new(Array { low, high, element }))
    }

    pub fn as_array(&self) -> Option<&Array> {
        if let Type::Array(array) = self { Some(array) } else { None }
    }

    pub fn is_string(&self) -> bool {
        matches!(self, Type::String(_))
    }

    /// The most characters that it holds; none if it is no string.
    pub fn longest(&self) -> u8 {
        if let Type::String(longest) = self { *longest } else { 0 }
    }

    /// Whether its values are whole numbers underneath.
    pub fn is_ordinal(&self) -> bool {
        !matches!(self, Type::Void | Type::Real | Type::String(_) | Type::Array(_))
    }

    /// The type of its innermost components, and how many there are.
    pub fn components(&self) -> (&Type, usize) {
        self.as_array().map_or((self, 1), |array| {
            let (component, count) = array.element.components();
            (component, count.saturating_mul(array.len()))
        })
    }
}
