//! Assembler text, cut into routines so that only those in use need be linked.
//!
//! `line = [ label ":" ] [ mnemonic operands ] [ ";" comment ] | name "EQU" number`. A label that
//! starts with a dot belongs to the routine that the last other label began. The directives are
//! `DB`, `DW`, `DS`, `ORG`, and `NOTE`, whose text is for the user of the library.

use std::collections::HashMap;

use super::{Instruction, Item, Label, Reference};

pub struct Library<I> {
    routines: Vec<Vec<Item<I, String>>>,
    labels: HashMap<String, Label>,
    /// By label, the routine that defines it.
    homes: Vec<Option<usize>>,
    constants: HashMap<String, u16>,
    /// The name of the routine that is being read.
    scope: String,
}

impl<I: Instruction> Library<I> {
    /// A label that the text uses and does not define is for the program to supply.
    pub fn read(text: &str) -> Result<Library<I>, String> {
        let (labels, constants) = Default::default();
        let mut library =
            Library { routines: vec![Vec::new()], labels, homes: Vec::new(), constants, scope: String::new() };
        for line in text.lines() {
            library.line(split(line, ';')[0]).ok_or_else(|| format!("cannot assemble `{line}`"))?;
        }
        Ok(library)
    }

    pub fn label(&self, name: &str) -> Option<Label> {
        self.labels.get(name).copied()
    }

    /// The first label that is not the library's.
    pub fn first_free(&self) -> Label {
        Label(self.homes.len())
    }

    /// The names that are used and not defined.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        self.labels.iter().filter(|(_, label)| self.homes[label.0].is_none()).map(|(name, _)| name.as_str())
    }

    /// Each label that a program can use or supply.
    pub fn names(&self) -> impl Iterator<Item = (&str, Label)> {
        self.labels.iter().filter(|(name, _)| !name.contains('.')).map(|(name, label)| (name.as_str(), *label))
    }

    pub fn all(&self) -> Vec<Item<I, String>> {
        self.routines.concat()
    }

    /// The routines that `wanted` lead to, in the order of the text.
    pub fn link(&self, wanted: impl Iterator<Item = Label>) -> impl Iterator<Item = &[Item<I, String>]> {
        let home = |label: Label| self.homes.get(label.0).copied().flatten();
        let mut pending: Vec<usize> = wanted.filter_map(home).collect();
        let mut is_used = vec![false; self.routines.len()];
        while let Some(index) = pending.pop() {
            if !std::mem::replace(&mut is_used[index], true) {
                let routine = &self.routines[index];
                pending.extend(routine.iter().filter_map(Item::reference).filter_map(|used| home(used.label)));
                pending.extend(runs_on(routine).then_some(index + 1));
            }
        }
        self.routines.iter().zip(is_used).filter(|(_, is_used)| *is_used).map(|(routine, _)| &routine[..])
    }

    fn line(&mut self, line: &str) -> Option<()> {
        let (word, rest) = line.split_once(char::is_whitespace).map_or((line, ""), |(word, rest)| (word, rest.trim()));
        if let Some(name) = word.strip_suffix(':') {
            self.define(name)?;
            return self.line(rest);
        }
        if let Some(value) = rest.strip_prefix("EQU ") {
            let value = self.constant(value)?;
            return self.constants.insert(word.into(), value).is_none().then_some(());
        }
        let items = match word {
            "" => Vec::new(),
            "DB" => split(rest, ',').into_iter().map(|text| self.bytes(text)).collect::<Option<_>>()?,
            "DW" => split(rest, ',').into_iter().map(|text| self.word(text)).collect::<Option<_>>()?,
            "DS" => vec![Item::Reserve(self.constant(rest)?.into())],
            "ORG" => vec![Item::Origin(self.constant(rest)?)],
            "NOTE" => vec![Item::Note(rest.into())],
            _ => vec![self.instruction(word, rest)?],
        };
        self.routines.last_mut().map(|routine| routine.extend(items))
    }

    fn define(&mut self, name: &str) -> Option<()> {
        if !name.starts_with('.') {
            self.scope = name.into();
            self.routines.push(Vec::new());
        }
        let label = self.mention(name);
        self.routines.last_mut()?.push(Item::Label(label));
        self.homes[label.0].replace(self.routines.len() - 1).is_none().then_some(())
    }

    fn mention(&mut self, name: &str) -> Label {
        let name = if name.starts_with('.') { format!("{}{name}", self.scope) } else { name.into() };
        *self.labels.entry(name).or_insert_with(|| {
            self.homes.push(None);
            Label(self.homes.len() - 1)
        })
    }

    fn instruction(&mut self, mnemonic: &str, operands: &str) -> Option<Item<I, String>> {
        let (op, number) = I::parse(mnemonic, operands)?;
        let (label, value) = number.map_or(Some((None, 0)), |text| self.sum(text))?;
        let op = op.with_number(value);
        op.size().map(|_| Item::Op(op, label.map(|label| label.plus(value))))
    }

    fn bytes(&mut self, text: &str) -> Option<Item<I, String>> {
        Some(Item::Bytes(match text.strip_prefix('"') {
            Some(quoted) => quoted.strip_suffix('"')?.into(),
            None => vec![self.constant(text)? as u8],
        }))
    }

    fn word(&mut self, text: &str) -> Option<Item<I, String>> {
        Some(match self.sum(text)? {
            (Some(label), offset) => Item::Word(Reference { label, offset, negated: false }),
            (None, value) => Item::Bytes(super::word_bytes::<I>(value).into()),
        })
    }

    fn constant(&mut self, text: &str) -> Option<u16> {
        self.sum(text).filter(|(label, _)| label.is_none()).map(|(_, value)| value)
    }

    /// `sum = '"' character '"' | [ "-" ] term { ( "+" | "-" ) term }`, with at most one label.
    fn sum(&mut self, text: &str) -> Option<(Option<Label>, u16)> {
        if let [b'"', character, b'"'] = *text.as_bytes() {
            return Some((None, character.into()));
        }
        let (mut label, mut total) = (None, 0_u16);
        for term in text.replace('-', "+-").split('+').filter(|term| !term.is_empty()) {
            let (sign, term) = term.strip_prefix('-').map_or((1, term), |term| (u16::MAX, term));
            let value = match term.strip_suffix('H') {
                _ if !term.starts_with(|c: char| c.is_ascii_digit()) => self.constants.get(term).copied(),
                Some(digits) => Some(u16::from_str_radix(digits, 16).ok()?),
                None => Some(term.parse().ok()?),
            };
            match value {
                Some(value) => total = total.wrapping_add(value.wrapping_mul(sign)),
                None if sign == 1 && label.is_none() => label = Some(self.mention(term)),
                None => return None,
            }
        }
        Some((label, total))
    }
}

fn runs_on<I: Instruction>(routine: &[Item<I, String>]) -> bool {
    let last = routine.iter().rfind(|item| !matches!(item, Item::Note(_)));
    match last {
        Some(Item::Op(op, _)) => op.falls_through(),
        other => matches!(other, Some(Item::Label(_))),
    }
}

/// The trimmed pieces between the `separator`s that are outside quotes.
pub(crate) fn split(text: &str, separator: char) -> Vec<&str> {
    let mut quoted = false;
    let is_end = |c: char| {
        quoted ^= c == '"';
        c == separator && !quoted
    };
    text.split(is_end).map(str::trim).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::asm::Layout;
    use crate::z80::Instr;

    fn assemble(text: &str) -> Vec<u8> {
        let library = Library::<Instr>::read(text).unwrap();
        let mut items = library.link(library.label("a").into_iter()).collect::<Vec<_>>().concat();
        Layout::new(&mut items, 0x100).image(&items).bytes().map(|(_, byte)| byte).collect()
    }

    #[test]
    fn only_what_is_reached_is_linked() {
        assert_eq!(assemble("a: LD A,\";\"\nb: JP d+1 ; on\nc: NOP\nd: RET"), [0x3E, b';', 0xC3, 6, 1, 0xC9]);
    }

    #[test]
    fn a_jump_is_short_only_where_it_reaches() {
        assert_eq!(assemble("a: JR Z,.x\nDS 127\n.x: RET"), [0x28, 127, 0xC9]);
        assert_eq!(assemble("a: JR Z,.x\nDS 128\n.x: RET"), [0xCA, 0x83, 1, 0xC9]);
    }

    #[test]
    fn a_mistake_is_refused_with_its_line() {
        assert_eq!(Library::<Instr>::read("LD (BC),B").err().unwrap(), "cannot assemble `LD (BC),B`");
    }
}
