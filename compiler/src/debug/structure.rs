//! Values that have parts, and what the runtime of standard Pascal keeps of files and of the heap.

use isa::Cell;
use isa::atari::map::LIVE;

use super::evaluate::Evaluator;
use super::{DebugInfo, Inspect, Location, Query, Radix, show};
use crate::symbols::Meaning;
use crate::typed::{Expr, ExprKind};
use crate::types::Type;
use crate::value::Value;

/// The first byte of a block that has been given back, and where it then has the name of that line.
const DISPOSED: u8 = 0xD1;
const SITE: u16 = 6;
/// Where a file has these.
const IS_AT_END: u16 = 1;
const CURRENT: u16 = 12;
const TITLE: u16 = 16;
const MOST_ELEMENTS: usize = 256;

impl Evaluator<'_> {
    fn string(&self, cell: Cell) -> String {
        (1..=self.machine.peek(cell).into()).map(|n| char::from(self.machine.peek(cell.offset(n)))).collect()
    }

    /// The variable that a pointer leads to.
    pub fn follow(&self, address: u16) -> Result<Cell, String> {
        let (block, tag) = (Cell::ram(address), self.debug.dialect.heap_tag());
        match self.machine.peek(block) {
            _ if address == 0 => Err("the pointer is NIL".into()),
            first if tag == 0 || first == LIVE => Ok(block.offset(tag)),
            DISPOSED => {
                Err(format!("the pointer was disposed at {}", self.string(Cell::ram(self.word(block.offset(SITE))))))
            }
            _ => Err("the pointer has no value".into()),
        }
    }

    pub(crate) fn file_state(&self, file: Cell) -> String {
        let title = Some(self.string(file.offset(TITLE))).filter(|title| (1..=16).contains(&title.len()));
        let state = match (self.machine.peek(file), self.machine.peek(file.offset(IS_AT_END))) {
            (1, 0) => "reading",
            (1, _) => "at its end",
            (2, _) => "writing",
            _ => return "FILE, closed".into(),
        };
        let record = Some(self.word(file.offset(CURRENT)))
            .filter(|&record| record > 0)
            .map(|record| format!(", record {record}"));
        format!("FILE {}, {state}{}", title.unwrap_or("on the console".into()), record.unwrap_or_default())
    }
}

impl DebugInfo {
    /// What the runtime has left to be put in the text of its error.
    pub fn detail(&self, machine: &dyn Inspect) -> Option<String> {
        let &Meaning::Variable(id) = self.symbols[self.library?].names.get("DETAIL")? else { return None };
        let (Location::Fixed(cell), evaluator) = (self.location_of(id), Evaluator { debug: self, machine }) else {
            return None;
        };
        Some(evaluator.string(Cell::ram(evaluator.word(cell))))
    }

    pub fn is_big_endian(&self) -> bool {
        self.dialect.is_big_endian()
    }
}

impl Query {
    fn part(&self, suffix: &str, kind: impl FnOnce(Box<Expr>) -> ExprKind, ty: &Type) -> Query {
        Query {
            text: format!("{}{suffix}", self.text),
            expr: Expr::new(kind(Box::new(self.expr.clone())), ty.clone(), self.expr.span),
        }
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.expr.ty, Type::PointerTo(..))
    }

    /// What it points to, if it is a pointer that can be followed.
    pub fn target(&self, debug: &DebugInfo, machine: &dyn Inspect) -> Option<Query> {
        let Type::PointerTo(target, _) = self.expr.ty else { return None };
        Some(self.part("^", ExprKind::Target, &debug.symbols[target]))
            .filter(|target| target.extent(debug, machine).is_some())
    }

    /// The fields that are in use, the elements, the buffer, or what it points to. For a pointer
    /// to a record those are the record's fields, so that a list takes one step for each link.
    pub fn parts(&self, debug: &DebugInfo, machine: &dyn Inspect) -> Vec<Query> {
        match (&self.expr.ty, self.target(debug, machine)) {
            (_, Some(target)) if matches!(target.expr.ty, Type::Record(_)) => target.parts(debug, machine),
            (_, Some(target)) => vec![target],
            (Type::Record(record), _) => {
                let field = |n: usize| {
                    self.part(
                        &format!(".{}", record.fields[n].name),
                        |whole| ExprKind::Field(whole, record.fields[n].offset),
                        &record.fields[n].ty,
                    )
                };
                (0..record.fields.len())
                    .filter(|&n| record.fields[n].is_present(|tag| field(tag).number(debug, machine).ok()))
                    .map(field)
                    .collect()
            }
            (Type::Array(array), _) if array.element != Type::Char => {
                let ty = array.index.as_ref().map_or(&Type::Wide, Type::base);
                let element = |n: i64| {
                    let index = Box::new(Expr::ordinal(n, ty.clone(), self.expr.span));
                    self.part(
                        &format!("[{}]", show::value(debug.dialect, &Value::Ordinal(n), ty, Radix::Natural)),
                        |whole| ExprKind::Index(whole, index),
                        &array.element,
                    )
                };
                (array.low..=array.high).take(MOST_ELEMENTS).map(element).collect()
            }
            (ty, _) => ty.buffer().map(|buffer| self.part("^", ExprKind::Buffer, buffer)).into_iter().collect(),
        }
    }
}
