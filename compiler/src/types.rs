//! The types of all dialects. Each dialect's table says which it has, and what it calls them.

use std::sync::Arc;

use crate::Span;
use crate::symbols::{ScopeId, SignatureId, TargetId};

/// What the runtime keeps of a file, before its buffer.
pub const FILE_HEADER: usize = 34;
pub const SET_BYTES: usize = 32;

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
    /// 16 bits, unsigned.
    Word,
    /// 32 bits, signed and unsigned.
    Long,
    LongWord,
    Enumeration(Arc<Enumeration>),
    /// Only variables have these. A value has the type that is the first of the three.
    Subrange(Arc<(Type, i64, i64)>),
    /// Of `Error`, if it is the empty set.
    Set(Arc<Type>),
    Record(Arc<Record>),
    /// With the name of what it points to.
    PointerTo(TargetId, Arc<str>),
    Nil,
    Text,
    FileOf(Arc<Type>),
    /// Of a parameter.
    Routine(SignatureId),
}

#[derive(Debug, PartialEq, Eq)]
pub struct Enumeration {
    pub span: Span,
    pub first: i64,
    pub names: Vec<String>,
}

#[derive(Debug, PartialEq, Eq)]
pub struct Record {
    /// It has the names of the fields.
    pub scope: ScopeId,
    /// That of its type definition, if it has one.
    pub name: String,
    pub fields: Vec<Field>,
    pub size: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Field {
    pub name: String,
    pub ty: Type,
    pub offset: usize,
    /// The place of each tag that it depends on, with the values under which it exists.
    pub variant: Vec<(usize, Vec<i64>)>,
}

impl Field {
    /// Whether its variant is the one in use. `tag` gives the value of a field, by its place.
    pub fn is_present(&self, tag: impl Fn(usize) -> Option<i64>) -> bool {
        self.variant.iter().all(|(place, values)| tag(*place).is_some_and(|value| values.contains(&value)))
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Array {
    pub low: i64,
    pub high: i64,
    /// In standard Pascal, the type of the index.
    pub index: Option<Type>,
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
        Type::Array(Arc::new(Array { low, high, index: None, element }))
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

    /// Whether its values are whole numbers underneath, of no more than 16 bits.
    pub fn is_ordinal(&self) -> bool {
        use Type::*;
        !matches!(
            self.base(),
            Void | Real | String(_) | Array(_) | Long | LongWord | Set(_) | Record(_) | Text | FileOf(_)
        )
    }

    pub fn base(&self) -> &Type {
        if let Type::Subrange(range) = self { &range.0 } else { self }
    }

    /// Its first value and its last, if it is a type that can be counted through.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some(match self {
            Type::Boolean => (0, 1),
            Type::Byte | Type::Char => (0, 0xFF),
            Type::Integer => (-0x8000, 0x7FFF),
            Type::Word => (0, 0xFFFF),
            Type::Long => (-0x8000_0000, 0x7FFF_FFFF),
            Type::LongWord => (0, 0xFFFF_FFFF),
            Type::Enumeration(own) => (own.first, own.first + own.names.len() as i64 - 1),
            Type::Subrange(range) => (range.1, range.2),
            _ => return None,
        })
    }

    pub fn is_long(&self) -> bool {
        matches!(self.base(), Type::Long | Type::LongWord)
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self, Type::PointerTo(..) | Type::Nil)
    }

    /// Whether it takes a word, all of whose bits count upwards.
    pub fn is_unsigned_word(&self) -> bool {
        *self.base() == Type::Word || self.is_pointer()
    }

    /// How many, if it is an array of characters.
    pub fn characters(&self) -> Option<usize> {
        self.as_array().filter(|array| array.element == Type::Char).map(Array::len)
    }

    /// The type of its components, if it is a file.
    pub fn buffer(&self) -> Option<&Type> {
        match self {
            Type::Text => Some(&Type::Char),
            Type::FileOf(component) => Some(component),
            _ => None,
        }
    }

    pub fn has_files(&self) -> bool {
        match self.components().0 {
            Type::Record(record) => record.fields.iter().any(|field| field.ty.has_files()),
            other => other.buffer().is_some(),
        }
    }

    /// The type of its innermost components, and how many there are.
    pub fn components(&self) -> (&Type, usize) {
        self.as_array().map_or((self, 1), |array| {
            let (component, count) = array.element.components();
            (component, count.saturating_mul(array.len()))
        })
    }
}
