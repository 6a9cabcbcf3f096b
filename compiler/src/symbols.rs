//! What the names of a program mean. The debugger resolves its expressions in these same scopes.

use std::ops::{Index, IndexMut};

use isa::Space;
use rustc_hash::FxHashMap;

use crate::dialect::Builtin;
use crate::mcs48::Device;
use crate::typed::Expr;
use crate::types::{Field, Type};
use crate::value::Value;
use crate::{FileId, Span};

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    pub variables: Vec<Variable>,
    pub routines: Vec<Routine>,
    pub labels: Vec<Label>,
    pub scopes: Vec<Scope>,
    /// What pointers point to. A type cannot hold these itself, since it may be its own target.
    pub targets: Vec<Type>,
    pub signatures: Vec<Signature>,
    /// Each name in the text, with the scope that declares it. Its declaration comes first.
    pub mentions: Vec<(Span, ScopeId, String)>,
    /// The body of each WITH, and the record that is open in it. The outer ones come first.
    pub withs: Vec<(Span, Expr)>,
}

macro_rules! ids {
    ($($id:ident: $item:ident in $list:ident, $add:ident;)*) => {$(
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $id(pub(crate) usize);

        impl Symbols {
            pub fn $add(&mut self, item: $item) -> $id {
                self.$list.push(item);
                $id(self.$list.len() - 1)
            }
        }

        impl Index<$id> for Symbols {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$list[id.0]
            }
        }

        impl IndexMut<$id> for Symbols {
            fn index_mut(&mut self, id: $id) -> &mut $item {
                &mut self.$list[id.0]
            }
        }
    )*};
}

ids! {
    VariableId: Variable in variables, add_variable;
    RoutineId: Routine in routines, add_routine;
    LabelId: Label in labels, add_label;
    ScopeId: Scope in scopes, add_scope;
    TargetId: Type in targets, add_target;
    SignatureId: Signature in signatures, add_signature;
}

impl ScopeId {
    /// The scope of the dialect's own names, round all others.
    pub(crate) const PREDECLARED: ScopeId = ScopeId(0);
}

impl Symbols {
    pub fn variable_ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.variables.len()).map(VariableId)
    }

    pub fn routine_ids(&self) -> impl Iterator<Item = RoutineId> + use<> {
        (0..self.routines.len()).map(RoutineId)
    }

    /// `scope` and those round it, innermost first.
    pub fn enclosing(&self, scope: ScopeId) -> impl Iterator<Item = &Scope> {
        std::iter::successors(Some(&self[scope]), |scope| scope.parent.map(|parent| &self[parent]))
    }

    /// The routine that a call of `routine` goes to.
    pub fn definition(&self, routine: RoutineId) -> RoutineId {
        if let Linkage::Linked(other) = self[routine].linkage { other } else { routine }
    }

    /// The variable whose memory `variable` names.
    pub fn storage_of(&self, variable: VariableId) -> VariableId {
        if let Linkage::Linked(other) = self[variable].linkage { other } else { variable }
    }

    /// `routine` and those round it, out to its program or module.
    pub fn ancestors(&self, routine: RoutineId) -> impl Iterator<Item = RoutineId> {
        std::iter::successors(Some(routine), |&routine| self[routine].parent)
    }

    /// Those that a call gives arguments for.
    pub fn formals(&self, routine: RoutineId) -> Vec<Formal> {
        let formal = |own: &Variable| Formal {
            name: own.name.clone(),
            ty: own.ty.clone(),
            by_reference: own.storage == Storage::Reference,
        };
        self[routine].parameters.iter().map(|&id| &self[id]).filter(|own| !own.hidden).map(formal).collect()
    }

    /// The records of the WITH statements round this byte, outermost first.
    pub fn open_records(&self, file: FileId, offset: usize) -> Vec<Expr> {
        self.withs.iter().filter(|(body, _)| body.touches(file, offset)).map(|(_, record)| record.clone()).collect()
    }

    /// The nearest scope that declares `key`.
    pub fn declarer(&self, scope: ScopeId, key: &str) -> Option<ScopeId> {
        std::iter::successors(Some(scope), |&scope| self[scope].parent)
            .find(|&scope| self[scope].names.contains_key(key))
    }

    pub fn look_up(&self, scope: ScopeId, key: &str) -> Option<&Meaning> {
        self[self.declarer(scope, key)?].names.get(key)
    }
}

#[derive(Clone, Default)]
pub(crate) struct Scope {
    pub parent: Option<ScopeId>,
    /// Whether its names are none of the user's business.
    pub hidden: bool,
    pub names: FxHashMap<String, Meaning>,
    pub labels: FxHashMap<String, LabelId>,
}

/// How a routine or a variable stands to other modules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Linkage<Id> {
    Private,
    Public,
    /// Another has it, and is not known.
    External,
    Linked(Id),
}

#[derive(Clone, PartialEq)]
pub(crate) struct Formal {
    pub name: String,
    pub ty: Type,
    pub by_reference: bool,
}

/// Of a routine that is a parameter.
#[derive(Clone)]
pub(crate) struct Signature {
    /// Jensen and Wirth leave them out, and then the first call tells.
    pub formals: Option<Vec<Formal>>,
    pub result: Type,
}

#[derive(Clone)]
pub(crate) enum Meaning {
    Constant(Value, Type),
    Variable(VariableId),
    Routine(RoutineId),
    Builtin(&'static Builtin),
    Type(Type),
    Field(Field),
    /// All of memory, as an array of bytes.
    Memory,
    /// Something of this type at this address, which takes one byte for each value.
    Bytes(u16, Type),
    /// A name that has been reported already.
    Error,
}

#[derive(Clone)]
pub(crate) struct Variable {
    pub name: String,
    pub span: Span,
    pub ty: Type,
    /// None for a predeclared one.
    pub owner: Option<RoutineId>,
    pub storage: Storage,
    /// For a Boolean that is one bit of its byte.
    pub bit: Option<u8>,
    pub read_only: bool,
    /// For a parameter that takes an argument of any type.
    pub unchecked: bool,
    /// What the ROM holds for it.
    pub contents: Option<Vec<u8>>,
    pub linkage: Linkage<VariableId>,
    /// Whether the compiler made it up.
    pub hidden: bool,
    /// For a VAR string, the parameter that has its argument's greatest length.
    pub capacity: Option<VariableId>,
}

impl Variable {
    pub fn new(name: &str, span: Span, ty: Type, storage: Storage) -> Variable {
        Variable {
            name: name.into(),
            span,
            ty,
            owner: None,
            storage,
            bit: None,
            read_only: false,
            unchecked: false,
            contents: None,
            linkage: Linkage::Private,
            hidden: false,
            capacity: None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Storage {
    /// Wherever the back end puts it.
    Automatic,
    /// A VAR parameter: the back end keeps its address.
    Reference,
    /// A VAR parameter whose last value is copied back to its argument.
    Copied,
    /// Where the programmer put it. Only in ROM may the address be left to the compiler.
    Placed(Space, Option<u16>),
    Device(Device),
}

#[derive(Clone)]
pub(crate) struct Routine {
    pub name: String,
    pub span: Span,
    /// None for the main program.
    pub parent: Option<RoutineId>,
    pub scope: ScopeId,
    /// The END of its block.
    pub end: Span,
    pub parameters: Vec<VariableId>,
    pub result: Option<VariableId>,
    /// Its other variables, in the order of their declaration.
    pub locals: Vec<VariableId>,
    /// Whether it is part of the runtime library, which a debugger does not show.
    pub hidden: bool,
    pub linkage: Linkage<RoutineId>,
    /// The interrupt that it handles, by the name of its vector.
    pub vector: Option<&'static str>,
    /// Whether it stands in for a routine that is passed. Its last parameter is then the closure.
    pub is_thunk: bool,
}

impl Routine {
    /// Its parameters, its result and its own variables.
    pub fn variables(&self) -> impl Iterator<Item = VariableId> {
        self.parameters.iter().chain(&self.result).chain(&self.locals).copied()
    }
}

#[derive(Clone)]
pub(crate) struct Label {
    pub name: String,
    pub span: Span,
    /// The routine in which it marks a statement.
    pub home: Option<RoutineId>,
    /// Whether its address is taken, so that control may reach it from anywhere.
    pub escapes: bool,
}
