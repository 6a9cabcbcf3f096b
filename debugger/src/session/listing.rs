//! Disassembly, interleaved with the source.

use std::collections::{BTreeMap, BTreeSet};

use compiler::FileId;
use compiler::debug::Role;

use super::Session;

/// The longest instruction of any machine, but for those with text in them.
const LONGEST_INSTRUCTION: usize = 4;

/// One row of a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Listed {
    /// The number and the text of the line whose code follows.
    Source(u32, String),
    /// An address, and its bytes and text.
    Code(u16, String),
    /// In an image, the name of a place that something jumps to.
    Label(String),
}

impl Session {
    /// An address about `before` instructions ahead of `address`, from which decoding meets it.
    pub fn listing_start(&self, address: u16, before: usize) -> u16 {
        let is_known = |at: u16| !self.debug().starting_at(at).is_empty() || self.debug().covering(address).is_none();
        let farthest = address.saturating_sub((before * LONGEST_INSTRUCTION) as u16 + 64);
        for start in (farthest..address).filter(|&at| is_known(at) && self.program.image.get(at).is_some()) {
            let next = |&at: &u16| at.checked_add(self.extent(at)).filter(|&next| next <= address);
            let path: Vec<u16> = std::iter::successors(Some(start), next).collect();
            if path.last() == Some(&address) {
                return path[path.len().saturating_sub(before + 1)];
            }
        }
        address
    }

    /// Whether the byte at `address` is a table or a constant of the program's own.
    fn is_data(&self, address: u16) -> bool {
        let debug = self.debug();
        debug.end.is_some()
            && debug.covering(address).is_none()
            && address != self.state.machine.pc()
            && !debug.is_runtime(address)
    }

    fn extent(&self, address: u16) -> u16 {
        if self.is_data(address) { 1 } else { self.state.machine.disassemble(address).bytes.len() as u16 }
    }

    /// For each line of the main file that has code: its bytes and, if they are known, the cycles
    /// of running each of its instructions once.
    pub fn costs(&self) -> BTreeMap<u32, (usize, Option<u64>)> {
        let mut costs = BTreeMap::new();
        for statement in self.debug().statements.iter().filter(|own| own.file == FileId::MAIN && !own.code.is_empty()) {
            let addresses = std::iter::successors(Some(statement.code.start), |&at| at.checked_add(self.extent(at)));
            let cycles = addresses
                .take_while(|at| statement.code.contains(at))
                .map(|at| self.machine().disassemble(at).cycles.map(u64::from));
            let cost = costs.entry(statement.line).or_insert((0, Some(0)));
            *cost = (cost.0 + statement.code.len(), cycles.chain([cost.1]).sum());
        }
        costs
    }

    /// The targets of all that looks like a jump or a call, in a program without a source.
    fn labels(&self) -> &BTreeSet<u16> {
        self.labels.get_or_init(|| {
            let (mut labels, mut next) = (BTreeSet::new(), 0);
            for (address, _) in self.program.image.bytes().filter(|_| self.debug().statements.is_empty()) {
                if usize::from(address) >= next {
                    let instruction = self.machine().disassemble(address);
                    next = usize::from(address) + instruction.bytes.len();
                    labels.extend(instruction.target);
                }
            }
            labels
        })
    }

    /// The rows from `start` to the end of memory.
    pub fn listing(&self, start: u16) -> impl Iterator<Item = Listed> {
        let size = self.description().memory(self.description().code).map_or(0, |memory| memory.size);
        let addresses = std::iter::successors(Some(start), |&at| at.checked_add(self.extent(at)));
        let mut shown = None;
        addresses.take_while(move |&at| usize::from(at) < size).flat_map(move |at| {
            let debug = self.debug();
            let mut rows =
                Vec::from_iter(self.labels().contains(&at).then(|| Listed::Label(format!("L{}:", self.address(at)))));
            for index in debug.starting_at(at).chain(debug.covering(at)) {
                let statement = &debug.statements[index];
                let is_new = shown.replace((statement.file, statement.line)) != Some((statement.file, statement.line));
                if is_new && (statement.role != Role::Rest || !statement.code.is_empty()) {
                    let text = debug.sources[statement.file].line(statement.line).unwrap_or_default();
                    rows.push(Listed::Source(statement.line, text.trim().to_owned()));
                }
            }
            rows.push(Listed::Code(at, self.instruction_text(at)));
            rows
        })
    }

    fn instruction_text(&self, address: u16) -> String {
        let instruction = self.state.machine.disassemble(address);
        let width = 3 * self.description().address_digits().saturating_sub(2).max(1) * 2;
        if self.is_data(address) {
            return format!("{:width$}data", format!("{:02X}", instruction.bytes[0]));
        }
        let bytes: String =
            instruction.bytes.iter().take(LONGEST_INSTRUCTION).map(|byte| format!("{byte:02X} ")).collect();
        let routine = |at: u16| self.debug().covering(at).map(|index| self.debug().statements[index].routine);
        let callee = instruction.target.and_then(routine).filter(|&callee| Some(callee) != routine(address));
        let note = callee.map(|callee| format!("  ; {}", self.debug().routine_name(callee))).unwrap_or_default();
        let label = instruction
            .target
            .filter(|target| self.labels().contains(target))
            .map(|target| format!(" ; L{}", self.address(target)));
        format!("{bytes:width$}{}{}", instruction.text, label.unwrap_or(note))
    }
}
