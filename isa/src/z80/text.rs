//! Instructions as Zilog writes them.

use std::fmt;

use super::{Arg, Instr, Op, Reg, encode};
use crate::asm::split;
use crate::suffixed_hex;

impl fmt::Display for Instr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |arg: &Arg| match *arg {
            Arg::None => None,
            Arg::Reg(register) => Some(register.text()),
            Arg::Indexed(index, displacement) => Some(format!("({}{displacement:+})", index.text())),
            Arg::Number(number) => Some(suffixed_hex(number, encode::digits(*self))),
            Arg::At(address) => Some(format!("({})", suffixed_hex(address, encode::digits(*self)))),
            Arg::Code(code) if self.op == Op::Rst => Some(suffixed_hex(code.into(), 2)),
            Arg::Code(code) => Some(code.to_string()),
        };
        let args: Vec<String> = self.args.iter().filter_map(text).collect();
        f.write_str(format!("{} {}", self.op.text(), args.join(",")).trim_end())
    }
}

pub fn parse<'t>(mnemonic: &str, operands: &'t str) -> Option<(Instr, Option<&'t str>)> {
    let (mut instr, mut number) = (Instr::new(Op::named(mnemonic)?, Arg::None, Arg::None), None);
    let takes_code = matches!(instr.op, Op::Bit | Op::Res | Op::Set | Op::Rst | Op::Im | Op::Out);
    for (n, text) in split(operands, ',').into_iter().filter(|text| !text.is_empty()).enumerate() {
        let inner = text.strip_prefix('(').and_then(|text| text.strip_suffix(')'));
        let indexed = inner.and_then(|inner| {
            let (index, displacement) = inner.split_at_checked(2)?;
            Some(Arg::Indexed(Reg::named(index)?, displacement.parse().ok()?))
        });
        // Registers are in capitals, so that a label may be called `a` or `c`.
        let register = Reg::named(text).filter(|register| register.text() == text).map(Arg::Reg);
        *instr.args.get_mut(n)? = match (register.or(indexed), inner) {
            (Some(arg), _) => arg,
            (None, None) if takes_code => Arg::Code(u8::from_str_radix(text.trim_end_matches('H'), 16).ok()?),
            (None, _) => {
                number = Some(inner.unwrap_or(text));
                if inner.is_some() { Arg::At(0) } else { Arg::Number(0) }
            }
        };
    }
    Some((instr, number))
}
