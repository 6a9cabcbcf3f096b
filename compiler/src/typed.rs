//! The tree that the checker makes and the back ends read: names resolved, conversions explicit.

use isa::mcs48;

use crate::Span;
use crate::symbols::{LabelId, RoutineId, ScopeId, Symbols, VariableId};
use crate::types::Type;
use crate::value::Value;

pub struct Program {
    pub symbols: Symbols,
    /// In the order in which their statements stand in the text, so the main program is last.
    pub bodies: Vec<Body>,
    pub main: RoutineId,
    /// The text of the comments that start with `$`.
    pub directives: Vec<Span>,
    pub switches: crate::check::Switches,
    /// That of the dialect's hidden library.
    pub library: Option<ScopeId>,
    /// What the user has asked for from outside the text.
    pub options: crate::Options,
}

pub struct Body {
    pub routine: RoutineId,
    pub begin: Span,
    pub code: Code,
}

pub enum Code {
    Statements(Vec<Stmt>, Point),
    /// Its address, or the room to leave for it.
    External(u16),
    Bytes(Vec<u8>),
}

/// A place in the source at which a debugger can stop.
#[derive(Clone, Copy, Debug)]
pub struct Point {
    pub span: Span,
    /// Whether control comes to it from another line, so that a breakpoint on its line belongs here.
    pub opens_line: bool,
}

pub struct Stmt {
    pub kind: StmtKind,
    pub point: Point,
}

pub enum StmtKind {
    Label(LabelId),
    Assign(Expr, Expr),
    /// A call of a procedure, the program's own or predeclared.
    Do(Expr),
    Goto(LabelId),
    /// Stores constants one after another, from this place on.
    Init(Expr, Vec<Expr>),
    If(Expr, Vec<Stmt>, Vec<Stmt>),
    While(Expr, Vec<Stmt>),
    /// Its point is the UNTIL.
    Repeat(Vec<Stmt>, Expr),
    For(Box<For>),
    Case(Case),
}

pub struct For {
    pub variable: Expr,
    pub first: Expr,
    pub down: bool,
    pub last: Expr,
    pub body: Vec<Stmt>,
}

pub struct Case {
    pub selector: Expr,
    pub arms: Vec<(Vec<Value>, Vec<Stmt>)>,
    pub otherwise: Vec<Stmt>,
}

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Constant(Value),
    Variable(VariableId),
    Index(Box<Expr>, Box<Expr>),
    /// The byte at an address.
    Memory(Box<Expr>),
    /// So many bytes into a record.
    Field(Box<Expr>, usize),
    /// What a pointer points to.
    Target(Box<Expr>),
    /// The buffer of a file.
    Buffer(Box<Expr>),
    /// A register or pin, in a debugger's expression.
    Register(String),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// The high or the low byte of a label's address.
    LabelByte {
        label: LabelId,
        high: bool,
    },
    Call(RoutineId, Vec<Expr>),
    Intrinsic(Intrinsic, Vec<Expr>),
    /// Several procedure calls that are written as one.
    Sequence(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Negate,
    /// Inverts every bit.
    Not,
    /// Keeps as many of the bits as the new type holds.
    Retype,
    LowBit,
    Float,
    DecimalAdjust,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Subtract,
    AddWithCarry,
    SubtractWithBorrow,
    Multiply,
    Divide,
    Div,
    Mod,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    /// Left for a positive count, right for a negative one.
    Shift,
    RotateLeft,
    RotateRight,
    RotateLeftWithCarry,
    RotateRightWithCarry,
    Bit,
    In,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

/// What a predeclared routine comes down to, where no operator will do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    Increment,
    Decrement,
    Complement,
    /// Waits for so many milliseconds.
    Delay,
    /// Its arguments are bytes of machine code.
    Inline,
    Mcs48(mcs48::Op),
    /// A routine of the target's runtime, by its label. What is not a word is passed by its
    /// address, and such a result goes to an address that is passed last.
    Runtime(&'static str),
    /// Of a variable.
    Address,
    /// Of a string.
    Length,
    Concatenate,
    /// A P-code, which takes the operands from the stack.
    R65(isa::r65::Op),
    /// Stores the second operand in the first.
    Assign,
    /// The address of a constant text.
    Text,
    /// Leaves the routine.
    Exit,
    /// Leaves the innermost loop.
    Break,
    /// The address of a variable, for the runtime to use and not to keep.
    Place,
    /// Makes its first operand, a reference, stand for its second.
    Bind,
    /// Its operand. It is a runtime error unless that lies between these two.
    Confine(i64, i64),
    /// A thunk, with the frames that it will need.
    Closure(RoutineId),
    /// Calls the closure that is its last operand.
    Invoke,
    /// Calls the code at its last operand.
    Jump,
    /// Where the debugger is to report the runtime error whose text is its operand.
    Complain,
}

impl Expr {
    pub fn new(kind: ExprKind, ty: Type, span: Span) -> Expr {
        Expr { kind, ty, span }
    }

    pub fn ordinal(number: i64, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Constant(Value::Ordinal(number)), ty, span)
    }

    pub fn intrinsic(intrinsic: Intrinsic, operands: Vec<Expr>, ty: Type, span: Span) -> Expr {
        Expr::new(ExprKind::Intrinsic(intrinsic, operands), ty, span)
    }

    pub fn error(span: Span) -> Expr {
        Expr::ordinal(0, Type::Error, span)
    }

    pub fn constant(&self) -> Option<&Value> {
        if let ExprKind::Constant(value) = &self.kind { Some(value) } else { None }
    }

    pub fn as_ordinal(&self) -> Option<i64> {
        self.constant()?.ordinal()
    }

    /// The variable that this is, or is a part of.
    pub fn root(&self) -> Option<VariableId> {
        match &self.kind {
            ExprKind::Variable(id) => Some(*id),
            ExprKind::Index(whole, _) | ExprKind::Field(whole, _) | ExprKind::Buffer(whole) => whole.root(),
            _ => None,
        }
    }

    /// Whether it is a variable of any kind, or a part of one.
    pub fn is_place(&self) -> bool {
        match &self.kind {
            ExprKind::Index(whole, _) | ExprKind::Field(whole, _) => whole.is_place(),
            other => matches!(other, ExprKind::Variable(_) | ExprKind::Target(_) | ExprKind::Buffer(_)),
        }
    }

    pub fn runtime(name: &'static str, operands: Vec<Expr>, ty: Type, span: Span) -> Expr {
        Expr::intrinsic(Intrinsic::Runtime(name), operands, ty, span)
    }

    /// Its address, as an operand for the runtime.
    pub fn into_place(self) -> Expr {
        let span = self.span;
        Expr::intrinsic(Intrinsic::Place, vec![self], Type::Word, span)
    }

    /// Calls `visit` on this and on everything in it, operands before their operator.
    pub fn walk<'e>(&'e self, visit: &mut dyn FnMut(&'e Expr)) {
        match &self.kind {
            ExprKind::Memory(operand)
            | ExprKind::Unary(_, operand)
            | ExprKind::Field(operand, _)
            | ExprKind::Target(operand)
            | ExprKind::Buffer(operand) => operand.walk(visit),
            ExprKind::Index(left, right) | ExprKind::Binary(_, left, right) => {
                left.walk(visit);
                right.walk(visit);
            }
            ExprKind::Call(_, list) | ExprKind::Intrinsic(_, list) | ExprKind::Sequence(list) => {
                list.iter().for_each(|expr| expr.walk(visit))
            }
            _ => {}
        }
        visit(self);
    }

    pub fn any(&self, test: impl Fn(&Expr) -> bool) -> bool {
        let mut found = false;
        self.walk(&mut |expr| found |= test(expr));
        found
    }
}

impl Stmt {
    /// Its own expressions, without those of the statements inside it.
    pub fn expressions(&self) -> Vec<&Expr> {
        match &self.kind {
            StmtKind::Label(_) | StmtKind::Goto(_) => vec![],
            StmtKind::Assign(target, value) => vec![target, value],
            StmtKind::Do(expr)
            | StmtKind::Init(expr, _)
            | StmtKind::If(expr, ..)
            | StmtKind::While(expr, _)
            | StmtKind::Repeat(_, expr) => vec![expr],
            StmtKind::For(header) => vec![&header.variable, &header.first, &header.last],
            StmtKind::Case(case) => vec![&case.selector],
        }
    }

    /// The lists of statements directly inside it.
    pub fn branches(&self) -> Vec<&[Stmt]> {
        match &self.kind {
            StmtKind::If(_, then, otherwise) => vec![then, otherwise],
            StmtKind::While(_, body) | StmtKind::Repeat(body, _) => vec![body],
            StmtKind::For(header) => vec![&header.body],
            StmtKind::Case(case) => case.arms.iter().map(|arm| &arm.1[..]).chain([&case.otherwise[..]]).collect(),
            _ => vec![],
        }
    }
}

/// Calls `visit` on each of `statements`, and on all that are inside them.
pub fn walk<'s>(statements: &'s [Stmt], visit: &mut dyn FnMut(&'s Stmt)) {
    for statement in statements {
        visit(statement);
        statement.branches().into_iter().for_each(|branch| walk(branch, visit));
    }
}

impl Program {
    pub fn in_library(&self, name: &str, dialect: &crate::Dialect) -> Option<&crate::symbols::Meaning> {
        self.symbols[self.library?].names.get(&dialect.lexis.key(name))
    }

    pub fn body(&self, routine: RoutineId) -> Option<&Body> {
        self.bodies.iter().find(|body| body.routine == routine)
    }
}

impl Body {
    /// Calls `visit` on every expression in it, and on their parts.
    pub fn walk<'b>(&'b self, visit: &mut dyn FnMut(&'b Expr)) {
        walk(self.statements(), &mut |statement| statement.expressions().into_iter().for_each(|expr| expr.walk(visit)));
    }

    pub fn calls(&self) -> Vec<(RoutineId, Span)> {
        let mut calls = Vec::new();
        self.walk(&mut |expr| {
            calls.extend(if let ExprKind::Call(callee, _) = expr.kind { Some((callee, expr.span)) } else { None })
        });
        calls
    }

    /// Where it first assigns, counts or updates `variable`.
    pub fn first_write(&self, variable: VariableId) -> Option<Span> {
        let mut places: Vec<&Expr> = Vec::new();
        walk(self.statements(), &mut |statement| match &statement.kind {
            StmtKind::Assign(place, _) => places.push(place),
            StmtKind::For(header) => places.push(&header.variable),
            _ => {}
        });
        self.walk(&mut |expr| {
            if let ExprKind::Intrinsic(Intrinsic::Increment | Intrinsic::Decrement | Intrinsic::Complement, operands) =
                &expr.kind
            {
                places.extend(operands);
            }
        });
        places.into_iter().filter(|place| place.root() == Some(variable)).map(|place| place.span).min()
    }

    pub fn statements(&self) -> &[Stmt] {
        if let Code::Statements(statements, _) = &self.code { statements } else { &[] }
    }
}
