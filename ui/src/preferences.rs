//! The user's settings file.

use std::collections::BTreeMap;
use std::path::PathBuf;

use crossterm::event::{KeyCode, KeyEvent, KeyModifiers};
use debugger::Files;
use etcetera::BaseStrategy;
use serde::Deserialize;

use crate::commands::{COMMANDS, Command};

const VERSION: u32 = 1;
const NAMED_KEYS: [&str; 11] =
    ["Space", "Up", "Down", "Left", "Right", "Home", "End", "PageUp", "PageDown", "Delete", "BackTab"];

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Preferences {
    version: u32,
    pub theme: String,
    /// The columns from one tab stop to the next.
    pub tab_width: usize,
    /// The blanks that the Tab key gives.
    pub indent: usize,
    pub mouse: bool,
    /// The name of a command for each key; an empty one frees the key.
    keys: BTreeMap<String, String>,
}

impl Default for Preferences {
    fn default() -> Preferences {
        Preferences {
            version: VERSION,
            theme: "dark".into(),
            tab_width: 8,
            indent: 2,
            mouse: true,
            keys: BTreeMap::new(),
        }
    }
}

pub fn folder() -> PathBuf {
    etcetera::choose_base_strategy().map(|base| base.config_dir().join("retroide")).unwrap_or_default()
}

fn command(name: &str) -> Option<&'static Command> {
    COMMANDS.iter().find(|command| command.name.eq_ignore_ascii_case(name))
}

/// A letter needs Ctrl or Alt, so that it can still be typed.
fn is_key(name: &str) -> bool {
    let name = name.to_lowercase();
    let base = ["ctrl-", "alt-"].iter().fold(name.as_str(), |rest, prefix| rest.strip_prefix(prefix).unwrap_or(rest));
    let is_function =
        base.strip_prefix('f').and_then(|number| number.parse().ok()).is_some_and(|n: u8| (1..=12).contains(&n));
    is_function
        || base.chars().count() == 1 && base != name
        || NAMED_KEYS.iter().any(|known| known.eq_ignore_ascii_case(base))
}

impl Preferences {
    pub fn load(files: &dyn Files) -> Result<Preferences, String> {
        let path = folder().join("config.toml");
        if !path.exists() {
            return Ok(Preferences::default());
        }
        Preferences::parse(&files.read_text(&path)?.0).map_err(|reason| format!("config.toml is not used: {reason}"))
    }

    fn parse(text: &str) -> Result<Preferences, String> {
        let line =
            |error: &toml::de::Error| text[..error.span().map_or(0, |span| span.start)].matches('\n').count() + 1;
        let own: Preferences =
            toml::from_str(text).map_err(|error| format!("line {}: {}", line(&error), error.message()))?;
        if own.version > VERSION {
            Err("it is for a later retroide".into())
        } else if ![own.tab_width, own.indent].iter().all(|width| (1..=16).contains(width)) {
            Err("tab_width and indent are 1 to 16".into())
        } else if let Some(key) = own.keys.keys().find(|key| !is_key(key)) {
            Err(format!("`{key}` is not a key, as F5, Ctrl-B and Alt-Up are"))
        } else if let Some(name) = own.keys.values().find(|name| !name.is_empty() && command(name).is_none()) {
            Err(format!("there is no command `{name}`; Ctrl-P lists them"))
        } else {
            Ok(own)
        }
    }

    fn binding(&self, key: &str) -> Option<&'static Command> {
        match self.keys.iter().find(|(own, _)| own.eq_ignore_ascii_case(key)) {
            Some((_, name)) => command(name),
            None => COMMANDS.iter().find(|command| command.keys.contains(&key)),
        }
    }

    pub fn command_for(&self, key: KeyEvent) -> Option<&'static Command> {
        let modifier =
            |modifier: KeyModifiers, name: &'static str| if key.modifiers.contains(modifier) { name } else { "" };
        let base = match key.code {
            KeyCode::F(n) => format!("F{n}"),
            KeyCode::Char(' ') => "Space".into(),
            KeyCode::Char(c) => c.to_ascii_uppercase().to_string(),
            other => format!("{other:?}"),
        };
        self.binding(&format!(
            "{}{}{base}",
            modifier(KeyModifiers::CONTROL, "Ctrl-"),
            modifier(KeyModifiers::ALT, "Alt-")
        ))
    }

    /// The one to show, or nothing.
    pub fn key_of(&self, command: &Command) -> &str {
        let mut keys = self.keys.keys().map(String::as_str).chain(command.keys.iter().copied());
        keys.find(|key| self.binding(key).is_some_and(|own| own.name == command.name)).unwrap_or_default()
    }
}
