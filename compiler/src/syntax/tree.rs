//! The tree that the parser makes: the shape of the text, with nothing resolved.

use super::{Literal, Tok};
use crate::Span;

/// A name, or the digits of a label.
#[derive(Clone, Debug)]
pub struct Name {
    /// Empty if it was missing, which has been reported.
    pub text: String,
    pub span: Span,
}

pub struct Unit {
    pub name: Option<Name>,
    pub is_library: bool,
    /// It has declarations only.
    pub is_module: bool,
    pub uses: Vec<Name>,
    pub block: Block,
}

pub struct Block {
    pub declarations: Vec<Declaration>,
    pub begin: Span,
    pub body: Vec<Stmt>,
    pub end: Span,
    /// The token after the END.
    pub after: Span,
}

pub enum Declaration {
    Label(Name),
    Const(Name, Expr),
    /// A whole TYPE part, since a pointer may name a later type of the same part.
    Types(Vec<(Name, TypeExpr)>),
    Var(Group),
    /// Variables with their addresses, and whether each takes only a byte.
    Mem(Vec<(Name, Expr)>, TypeExpr, bool),
    /// The contents of a variable in ROM.
    Value(Name, Vec<Repeated>),
    Routine(Routine),
}

/// Variables or parameters that share a type.
pub struct Group {
    pub names: Vec<(Name, Option<Placement>)>,
    pub ty: TypeExpr,
    pub by_reference: bool,
    /// Whether an argument of any type will do.
    pub unchecked: bool,
    /// GLOBAL, ENTRY or EXTERNAL.
    pub linkage: Option<Tok>,
    /// What follows AT.
    pub address: Option<Expr>,
}

/// Where the programmer puts a variable.
pub struct Placement {
    pub address: Option<Expr>,
    pub memory: Option<Name>,
}

pub enum TypeExpr {
    /// With the size of a string, or the bit of a Boolean.
    Named(Name, Option<Expr>),
    Array {
        bounds: Vec<(Expr, Expr)>,
        element: Box<TypeExpr>,
        span: Span,
    },
    /// With an index type for each dimension.
    Indexed(Vec<TypeExpr>, Box<TypeExpr>, Span),
    Subrange(Expr, Expr),
    /// With the value before the first, if that is given.
    Enumeration(Option<Expr>, Vec<Name>),
    Record(Fields, Span),
    Set(Box<TypeExpr>, Span),
    File(Option<Box<TypeExpr>>, Span),
    Pointer(Name),
    /// Of a parameter: its own parameters, if they are given, and its result.
    Routine(Option<Vec<Group>>, Option<Box<TypeExpr>>),
}

#[derive(Default)]
pub struct Fields {
    pub fixed: Vec<Group>,
    pub tag: Option<(Option<Name>, Box<TypeExpr>)>,
    pub variants: Vec<(Vec<Expr>, Fields)>,
}

pub struct Repeated {
    pub count: Option<Expr>,
    pub value: Expr,
}

pub struct Routine {
    pub name: Name,
    pub parameters: Vec<Group>,
    pub result: Option<TypeExpr>,
    pub body: Body,
    /// PUBLIC, PRIVATE or ENTRY.
    pub linkage: Option<Tok>,
    /// The interrupt that it handles.
    pub vector: Option<Name>,
}

pub enum Body {
    Block(Block),
    Forward,
    /// In another module.
    Imported,
    /// Made elsewhere. The constant is its address, or the room to leave for it.
    External(Expr),
    Code(Vec<Expr>),
}

pub struct Stmt {
    pub kind: StmtKind,
    /// Its first token.
    pub span: Span,
}

pub enum StmtKind {
    Empty,
    Labelled(Name, Box<Stmt>),
    Assign(Expr, Expr),
    Call(Call),
    Goto(Name),
    Init(Expr, Vec<Expr>),
    Compound(Vec<Stmt>),
    /// The span is that of the whole body.
    With(Vec<Expr>, Box<Stmt>, Span),
    If(Expr, Box<Stmt>, Option<Box<Stmt>>),
    While(Expr, Box<Stmt>),
    Repeat(Vec<Stmt>, Span, Expr),
    For {
        variable: Expr,
        first: Expr,
        down: bool,
        last: Expr,
        body: Box<Stmt>,
    },
    Case {
        selector: Expr,
        arms: Vec<(Vec<Expr>, Stmt)>,
        otherwise: Option<Box<Stmt>>,
    },
}

#[derive(Clone, Debug)]
pub struct Call {
    pub name: Name,
    pub arguments: Vec<Expr>,
    /// The closing parenthesis, or the name if there is none.
    pub close: Span,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Literal(Literal),
    Name(Name),
    /// `%a` or `%p2.7` in a debugger's expression, without the `%`.
    Register(String),
    Index(Box<Expr>, Vec<Expr>),
    Field(Box<Expr>, Name),
    Dereference(Box<Expr>),
    Set(Vec<Expr>),
    /// Among the members of a set, or the labels of a CASE.
    Range(Box<Expr>, Box<Expr>),
    Call(Call),
    Unary(Tok, Box<Expr>),
    Binary(Tok, Box<Expr>, Box<Expr>),
    /// An argument with its field widths, as in `x:8:2`.
    Formatted(Box<Expr>, Vec<Expr>),
}

impl Call {
    pub fn span(&self) -> Span {
        self.name.span.to(self.close)
    }
}

impl Expr {
    pub fn error(span: Span) -> Expr {
        Expr { kind: ExprKind::Literal(Literal::Error), span }
    }

    pub fn as_name(&self) -> Option<&Name> {
        if let ExprKind::Name(name) = &self.kind { Some(name) } else { None }
    }
}
