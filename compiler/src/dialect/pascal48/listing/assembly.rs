//! The image as instructions: for the listing, and as a source for Intel's ASM48 and its like.

use std::collections::BTreeSet;

use isa::mcs48::Instr;

use crate::Program;

pub struct Row {
    address: u16,
    bytes: Vec<u8>,
    /// With its label.
    text: String,
    line: Option<u32>,
    /// What stands before it: an ORG, or a procedure's name.
    headings: Vec<String>,
}

pub fn rows(program: &Program) -> Vec<Row> {
    let (image, debug) = (&program.image, &program.debug);
    let mut units: Vec<(u16, Option<Instr>)> = Vec::new();
    let size = |instr: Option<Instr>| instr.map_or(1, |instr| instr.op.size());
    for (address, _) in image.bytes() {
        if units.last().is_none_or(|&(last, instr)| address >= last + size(instr)) {
            let instr = Instr::decode(address, |at| image.get(at).unwrap_or(0));
            let is_code = debug.covering(address).is_some() || [0, 3, 7].contains(&address);
            units
                .push((address, Some(instr).filter(|_| is_code && image.get(address + instr.op.size() - 1).is_some())));
        }
    }
    let starts: BTreeSet<u16> = units.iter().map(|unit| unit.0).collect();
    let labels: BTreeSet<u16> =
        units.iter().filter_map(|unit| unit.1?.target()).filter(|target| starts.contains(target)).collect();
    let (mut next, mut routine) = (None, None);
    let row = |(address, instr): (u16, Option<Instr>)| {
        let bytes: Vec<u8> = (address..address + size(instr)).filter_map(|at| image.get(at)).collect();
        let mut text = instr.map_or(format!("DB 0{:02X}H", bytes[0]), |instr| instr.to_string());
        if let Some(target) = instr.and_then(Instr::target).filter(|target| labels.contains(target)) {
            text = format!("{}L{target:03X}", &text[..text.rfind([' ', ',']).map_or(0, |end| end + 1)]);
        }
        let label = if labels.contains(&address) { format!("L{address:03X}:") } else { String::new() };
        let statement = debug.covering(address).map(|index| &debug.statements[index]).filter(|_| address >= 9);
        let origin =
            (next.replace(address + size(instr)) != Some(address)).then(|| format!("{:8}ORG 0{address:03X}H", ""));
        let name = statement
            .filter(|own| routine.replace(own.routine) != Some(own.routine))
            .map(|own| format!("; PROCEDURE {}", debug.routine_name(own.routine)));
        Row {
            address,
            bytes,
            text: format!("{label:8}{text}"),
            line: statement.map(|own| own.line),
            headings: origin.into_iter().chain(name).collect(),
        }
    };
    units.into_iter().map(row).collect()
}

impl Row {
    fn statement(&self) -> String {
        self.line.map_or(self.text.clone(), |line| format!("{:28}; LINE {line}", self.text))
    }
}

pub fn listing(rows: &[Row]) -> Vec<String> {
    let lines = |row: &Row| {
        let code: String = row.bytes.iter().map(|byte| format!("{byte:02X} ")).collect();
        let headings = row.headings.iter().map(|heading| format!("{:14}{heading}", ""));
        headings.chain([format!("{:03X}  {code:9}{}", row.address, row.statement())]).collect::<Vec<_>>()
    };
    ["LOC  OBJ CODE SOURCE STATEMENT".to_owned()].into_iter().chain(rows.iter().flat_map(lines)).collect()
}

pub fn source(rows: &[Row]) -> String {
    let lines = rows.iter().flat_map(|row| row.headings.iter().cloned().chain([row.statement()]));
    lines.map(|line| line + "\n").collect::<String>() + "        END\n"
}
