//! The parts that the source wires to the pins.

use compiler::{Position, Program};
use emulator::Machine;
use emulator::parts::{Face, Gesture, Parts};
use isa::Cycles;

use super::Session;

/// The parts of the `retroide:` comments, and a warning for each that cannot be understood.
pub(super) fn wire(program: &Program, machine: &dyn Machine) -> (Parts, Vec<String>) {
    let (mut parts, mut complaints) = (Parts::on(machine), Vec::new());
    for (_, source) in program.debug.sources.iter() {
        let text = source.text();
        for (at, mark) in text.match_indices("retroide:").filter(|(at, _)| text[..*at].trim_end().ends_with(['*', '{']))
        {
            let comment =
                text[at + mark.len()..].split("*)").next().and_then(|rest| rest.split('}').next()).unwrap_or_default();
            // What starts with a setting, such as the dialect, is for the compiler.
            let is_part = |text: &&str| {
                text.split_whitespace().next().is_some_and(|word| !word.contains('=') && word != "dialect")
            };
            for reason in
                comment.split(';').filter(is_part).filter_map(|text| parts.add(text, machine.description()).err())
            {
                let Position { line, column } = source.position(at);
                complaints.push(format!("{}:{line}:{column}: warning[bad-part]: {reason}", source.path()));
            }
        }
    }
    (parts, complaints)
}

impl Session {
    pub fn describe_voices(&self) -> Vec<String> {
        let line = |(n, voice): (usize, emulator::Voice)| match voice.volume {
            0 => format!("voice {n}  silent"),
            volume => format!(
                "voice {n}  {:>7.1} Hz  {:<6}  volume {volume:>2} {}",
                voice.hertz,
                voice.timbre,
                "#".repeat(volume.into())
            ),
        };
        self.machine().voices().into_iter().enumerate().map(line).collect()
    }

    pub fn has_parts(&self) -> bool {
        !self.state.parts.is_empty()
    }

    pub fn faces(&self) -> Vec<Face> {
        self.state.parts.faces(self.machine())
    }

    /// The parts as lines of text.
    pub fn describe_parts(&self) -> Vec<String> {
        let lines = |face: Face| [format!("{}: {}", face.name, face.reading)].into_iter().chain(face.picture);
        self.faces().into_iter().flat_map(lines).map(|line| line.trim_end().to_owned()).collect()
    }

    /// Presses the button, or throws the switch, that has this key or this name.
    pub fn press(&mut self, word: &str) -> Result<(), String> {
        let index =
            self.state.parts.find(word).ok_or(format!("no button or switch has the key or the name `{word}`"))?;
        self.press_part(index);
        Ok(())
    }

    /// By its place among the faces. Pressed again, a button stays down for longer.
    pub fn press_part(&mut self, index: usize) {
        let gesture = self.state.parts.press(index, self.machine());
        self.pending.retain(|(_, pending)| gesture.iter().all(|(_, input)| input != pending));
        self.perform(gesture, self.state.time());
    }

    pub(super) fn perform(&mut self, gesture: Gesture, mut start: Cycles) {
        if self.is_in_the_past() {
            self.forget_the_future();
            start = self.state.time();
        }
        self.pending.extend(gesture.into_iter().map(|(delay, input)| (start + delay, input)));
        self.pending.sort_by_key(|input| input.0);
        self.apply_pending();
    }

    pub(super) fn apply_pending(&mut self) {
        while self.pending.first().is_some_and(|input| input.0 <= self.state.time()) {
            let (_, input) = self.pending.remove(0);
            self.input(input);
        }
    }
}
