//! Text to tokens to a tree. There is always a tree; the errors go in a report beside it.

mod lexer;
mod pairs;
mod parser;
mod token;
pub mod tree;

pub use lexer::{Lexed, Lexis, Scanned, decimal, lex, lex_query};
pub use pairs::partners;
pub use parser::{Grammar, parse, parse_query};
pub(crate) use token::keywords;
pub use token::{Literal, Tok, Token};
