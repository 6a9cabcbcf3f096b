//! Stimulus files, which drive the machine from outside. `docs/formats.md` describes them.

use emulator::{Description, Input};
use isa::{Cell, Cycles};

use crate::{Pin, Time};

const VERSION: u32 = 1;
const VERSION_LINE: &str = "# retroide stimulus ";

/// The text of a stimulus file. What it means depends on the machine.
#[derive(Clone, Debug, Default)]
pub struct Stimulus {
    name: String,
    text: String,
}

/// A stimulus for one machine.
#[derive(Clone, Debug, Default)]
pub(crate) struct Schedule {
    /// In the order of time.
    inputs: Vec<(Cycles, Input)>,
    clocks: Vec<Clock>,
    pub stop: Option<Cycles>,
}

/// A square wave that starts low, and lasts until something else is done to its pin.
#[derive(Clone, Debug)]
struct Clock {
    pin: Pin,
    start: Cycles,
    end: Cycles,
    half_period: f64,
}

impl Clock {
    /// Those after `time`.
    fn edges(&self, time: Cycles) -> impl Iterator<Item = (Cycles, Input)> {
        let edge = |n: u64| {
            let level = if n.is_multiple_of(2) { 0 } else { self.pin.mask };
            (
                self.start + Cycles((n as f64 * self.half_period).round() as u64),
                Input::Drive { port: self.pin.port, mask: self.pin.mask, level },
            )
        };
        let near = ((time - self.start).0 as f64 / self.half_period) as u64;
        (near.max(1)..).map(edge).skip_while(move |edge| edge.0 <= time).take_while(|edge| edge.0 < self.end)
    }
}

impl Stimulus {
    /// `name` is for messages.
    pub fn new(name: &str, text: &str) -> Stimulus {
        Stimulus { name: name.into(), text: text.into() }
    }

    pub(crate) fn schedule(&self, machine: &Description) -> Result<Schedule, String> {
        let mut schedule = Schedule::default();
        for (number, line) in (1..).zip(self.text.lines()) {
            schedule.add(line, machine).map_err(|reason| format!("{}:{number}: {reason}", self.name))?;
        }
        schedule.inputs.sort_by_key(|input| input.0);
        for clock in &mut schedule.clocks {
            let ends_it = |(at, input): &&(Cycles, Input)| {
                *at > clock.start
                    && matches!(*input, Input::Drive { port, mask, .. } if port == clock.pin.port && mask & clock.pin.mask != 0)
            };
            clock.end = schedule.inputs.iter().find(ends_it).map_or(Cycles::NEVER, |input| input.0);
        }
        Ok(schedule)
    }

    /// A file that does all that this does, and `inputs` too, until `stop`.
    pub(crate) fn with(&self, inputs: &[(Cycles, Input)], stop: Cycles, machine: &Description) -> String {
        let hex = |bytes: &[u8]| bytes.iter().map(|byte| format!(" 0x{byte:02X}")).collect::<String>();
        let action = |input: &Input| match *input {
            Input::Drive { port, mask, level } => {
                Some(format!("{} {}", Pin { port, mask }.name(machine), Pin { port, mask }.read(level)))
            }
            Input::Type(ref codes) => Some(format!("keys{}", hex(codes))),
            Input::Poke { cell, ref bytes } => {
                Some(format!("poke {} 0x{:X}{}", cell.space.name(), cell.address, hex(bytes)))
            }
            Input::SetRegister { index, value } => Some(format!("set {} 0x{value:X}", machine.registers[index].name)),
            Input::SetLatch { port, value } => Some(format!("latch {} 0x{value:02X}", machine.ports[port].name)),
            _ => None,
        };
        let own = self.text.lines().filter(|line| !line.starts_with(VERSION_LINE)).map(|line| format!("{line}\n"));
        let added = inputs.iter().filter_map(|(at, input)| Some(format!("{at} {}\n", action(input)?)));
        format!("{VERSION_LINE}{VERSION}\n{}{stop} stop\n", own.chain(added).collect::<String>())
    }
}

impl Schedule {
    /// When the first input after `time` is.
    pub fn next(&self, time: Cycles) -> Cycles {
        let listed = self.inputs.get(self.inputs.partition_point(|input| input.0 <= time)).map(|input| input.0);
        self.clocks
            .iter()
            .filter_map(|clock| clock.edges(time).next())
            .map(|edge| edge.0)
            .chain(listed)
            .min()
            .unwrap_or(Cycles::NEVER)
    }

    /// The inputs after `after`, or from the very start, up to `until`.
    pub fn between(&self, after: Option<Cycles>, until: Cycles) -> Vec<(Cycles, Input)> {
        let place = |time: Option<Cycles>| self.inputs.partition_point(|input| Some(input.0) <= time);
        let edges = self
            .clocks
            .iter()
            .flat_map(|clock| clock.edges(after.unwrap_or_default()).take_while(|edge| edge.0 <= until));
        let mut due: Vec<_> = self.inputs[place(after)..place(Some(until))].iter().cloned().chain(edges).collect();
        due.sort_by_key(|input| input.0);
        due
    }

    pub(crate) fn types_after(&self, time: Cycles) -> bool {
        self.inputs.iter().rev().take_while(|input| input.0 > time).any(|input| matches!(input.1, Input::Type(_)))
    }

    fn add(&mut self, line: &str, machine: &Description) -> Result<(), String> {
        if let Some(version) =
            line.strip_prefix(VERSION_LINE).and_then(|v| v.trim().parse::<u32>().ok()).filter(|&v| v > VERSION)
        {
            return Err(format!("this is version {version} of the format, and needs a newer retroide"));
        }
        let lower = line.split('#').next().unwrap_or_default().to_ascii_lowercase();
        let words: Vec<&str> = lower.split_whitespace().collect();
        let [time, action @ ..] = &words[..] else { return Ok(()) };
        let (at, spelt) = (time.parse::<Time>()?.cycles(machine), line.split_whitespace().nth(1).unwrap_or_default());
        let within = |text: &str, most: i64| {
            number(text)
                .and_then(|n| if (0..=most).contains(&n) { Ok(n) } else { Err(format!("{n} is outside 0 to {most}")) })
        };
        let bytes = |words: &[&str]| {
            words.iter().map(|word| within(word, 0xFF).map(|byte| byte as u8)).collect::<Result<Vec<u8>, String>>()
        };
        let input = match *action {
            ["stop"] => {
                self.stop = Some(self.stop.map_or(at, |earlier| earlier.min(at)));
                return Ok(());
            }
            ["keys", ref codes @ ..] if machine.console.is_some() => Input::Type(bytes(codes)?),
            ["poke", space, address, ref values @ ..] => {
                let memory = machine.memories.iter().find(|memory| memory.space.name().eq_ignore_ascii_case(space));
                let space = memory.ok_or(format!("this machine has no {space}"))?.space;
                Input::Poke { cell: Cell { space, address: within(address, 0xFFFF)? as u16 }, bytes: bytes(values)? }
            }
            ["set", name, value] => {
                let index = machine.register(name).ok_or(format!("there is no register `{name}`"))?;
                Input::SetRegister { index, value: within(value, (1 << machine.registers[index].bits) - 1)? as u16 }
            }
            ["latch", name, value] => {
                let port = machine
                    .port(name)
                    .filter(|&port| machine.ports[port].output)
                    .ok_or(format!("`{name}` is no output port"))?;
                Input::SetLatch { port, value: within(value, 0xFF)? as u8 }
            }
            [_, "pulse", width] => {
                let pin = Pin::find(spelt, machine)?;
                self.inputs.push((
                    at + width.parse::<Time>()?.cycles(machine).max(Cycles(1)),
                    pin.drive(pin.read(0xFF).into())?,
                ));
                pin.drive(0)?
            }
            [_, "clock", rate] => {
                let pin = Pin::find(spelt, machine)?;
                self.clocks.push(Clock {
                    pin,
                    start: at,
                    end: Cycles::NEVER,
                    half_period: period(rate, machine)? / 2.0,
                });
                pin.drive(0)?
            }
            [_, value] => Pin::find(spelt, machine)?.drive(number(value)?)?,
            _ => {
                return Err(
                    "a line is `TIME PIN VALUE`, `TIME PIN pulse WIDTH`, `TIME PIN clock RATE` or `TIME stop`".into()
                );
            }
        };
        self.inputs.push((at, input));
        Ok(())
    }
}

/// A period or a frequency, in cycles.
fn period(text: &str, machine: &Description) -> Result<f64, String> {
    let hertz = [("mhz", 1e6), ("khz", 1e3), ("hz", 1.0)]
        .into_iter()
        .find_map(|(unit, scale)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * scale));
    let cycles = match hertz.map_or_else(|| text.parse(), |hertz| Ok(Time::Seconds(1.0 / hertz)))? {
        Time::Cycles(cycles) => cycles as f64,
        Time::Seconds(seconds) => seconds * machine.cycles_per_second,
    };
    if (2.0..1e18).contains(&cycles) {
        Ok(cycles)
    } else {
        Err(format!("a clock's period is at least two cycles, and {text} is not"))
    }
}

/// A number in decimal, or in hex or binary as any of these machines' users write them.
pub(crate) fn number(text: &str) -> Result<i64, String> {
    let lower = text.to_ascii_lowercase();
    let hex = ["0x", "$", "16_"].iter().find_map(|prefix| lower.strip_prefix(prefix));
    let hex = hex.or(lower.strip_suffix('h').filter(|digits| digits.starts_with(|c: char| c.is_ascii_digit())));
    let binary = ["0b", "2_"].iter().find_map(|prefix| lower.strip_prefix(prefix));
    let (digits, radix) = hex.map(|hex| (hex, 16)).or(binary.map(|binary| (binary, 2))).unwrap_or((&lower, 10));
    i64::from_str_radix(digits, radix).map_err(|_| format!("`{text}` is not a number; write 206, 0xCE or 0b11001110"))
}
