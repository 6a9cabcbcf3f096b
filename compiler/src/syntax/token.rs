//! The tokens of all dialects. Each dialect's table says which keywords it has.

use crate::Span;

macro_rules! tokens {
    ($($tok:ident $text:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Tok { $($tok,)* }

        impl Tok {
            pub fn text(self) -> &'static str {
                const TEXTS: &[&str] = &[$($text,)*];
                TEXTS[self as usize]
            }
        }
    };
}

tokens! {
    Name "a name"  Literal "a constant"  Register "a register"  Eof "the end of the text"

    Plus "+"  Minus "-"  Star "*"  Slash "/"  PlusPlus "++"  MinusMinus "--"
    Equal "="  NotEqual "<>"  Less "<"  LessEqual "<="  Greater ">"  GreaterEqual ">="
    Assign ":="  Colon ":"  Semicolon ";"  Comma ","  Dot "."  DotDot ".."
    LeftParen "("  RightParen ")"  LeftBracket "["  RightBracket "]"

    Percent "%" At "@" Ampersand "&" Caret "^" StarStar "**"
    Type "TYPE" Record "RECORD" Set "SET" File "FILE" Packed "PACKED" With "WITH" In "IN" Eor "EOR"
    Module "MODULE" Modend "MODEND" Global "GLOBAL" Public "PUBLIC" Private "PRIVATE" Append "APPEND" Lock "LOCK"
    Located "AT" Entry "ENTRY" Interrupt "INTERRUPT" Firq "FIRQ" Proc "PROC" Func "FUNC" Library "LIBRARY" Uses "USES" Mem "MEM"
    Program "PROGRAM"  Label "LABEL"  Const "CONST"  Var "VAR"  Value "VALUE"
    Procedure "PROCEDURE"  Function "FUNCTION"  Forward "FORWARD"  External "EXTERNAL"
    Code "CODE"  Array "ARRAY"  Of "OF"

    Begin "BEGIN"  End "END"  If "IF"  Then "THEN"  Else "ELSE"  While "WHILE"  Do "DO"
    Repeat "REPEAT"  Until "UNTIL"  For "FOR"  To "TO"  Downto "DOWNTO"  Case "CASE"
    Others "OTHERS"  Goto "GOTO"  Init "INIT"

    And "AND"  Or "OR"  Xor "XOR"  Exor "EXOR"  Not "NOT"  Div "DIV"  Mod "MOD"
    Shl "SHL"  Shr "SHR"  Shift "SHIFT"  Rotl "ROTL"  Rotr "ROTR"  Rotlc "ROTLC"  Rotrc "ROTRC"
    Bit "BIT"  Ord "ORD"  Chr "CHR"  DecAdj "DEC_ADJ"  AddrPage "ADDR_PAGE"  AddrWord "ADDR_WORD"
}

/// A list of them, by their names.
macro_rules! keywords {
    ($($word:ident)*) => { &[$(Tok::$word),*] };
}
pub(crate) use keywords;

impl Tok {
    /// How a message names it.
    pub fn quoted(self) -> String {
        match self {
            Tok::Name | Tok::Literal | Tok::Register | Tok::Eof => self.text().to_owned(),
            _ => format!("`{}`", self.text()),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Literal {
    Integer(i64),
    /// The bits of a hex constant, which may read as a negative integer.
    Bits(i64),
    /// A whole number whose spelling gives its type.
    Typed(i64, crate::types::Type),
    /// Its digits: what they are worth depends on the dialect's arithmetic.
    Real(String),
    Text(Vec<u8>),
    /// One that was reported as faulty.
    Error,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub tok: Tok,
    pub span: Span,
    /// A keyword that is not reserved can also be a name.
    pub nameable: bool,
    pub literal: Option<Literal>,
}
