//! A theme's colours, as this terminal can show them.

use ratatui::style::{Color, Modifier, Style};
use syntect::highlighting::{self as syntax, Highlighter, Theme};
use syntect::parsing::Scope;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Depth {
    fn of_terminal() -> Depth {
        let variable = |name: &str| std::env::var(name).unwrap_or_default();
        match (variable("COLORTERM").as_str(), variable("TERM")) {
            _ if !variable("NO_COLOR").is_empty() => Depth::None,
            ("truecolor" | "24bit", _) => Depth::True,
            (_, term) if term.contains("256") => Depth::Indexed,
            (_, term) if term.starts_with("vt") || term == "dumb" => Depth::None,
            _ => Depth::Sixteen,
        }
    }

    fn reduce(self, syntax::Color { r, g, b, .. }: syntax::Color) -> Color {
        let distance =
            |other: [u8; 3]| [r, g, b].iter().zip(other).map(|(&a, b)| u32::from(a.abs_diff(b)).pow(2)).sum::<u32>();
        let nearest =
            |indexes: std::ops::RangeInclusive<u8>| indexes.min_by_key(|&index| distance(xterm(index))).unwrap_or(0);
        match self {
            Depth::None => Color::Reset,
            Depth::Sixteen => Color::Indexed(nearest(0..=15)),
            Depth::Indexed => Color::Indexed(nearest(16..=255)),
            Depth::True => Color::Rgb(r, g, b),
        }
    }
}

/// What a colour number usually looks like.
fn xterm(index: u8) -> [u8; 3] {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    match index {
        0..16 => [1, 2, 4].map(|bit| if index & bit != 0 { 170 } else { 0 } + if index & 8 != 0 { 85 } else { 0 }),
        16..232 => [36, 6, 1].map(|weight| level((index - 16) / weight % 6)),
        _ => [8 + 10 * (index - 232); 3],
    }
}

pub struct Palette {
    pub theme: Theme,
    depth: Depth,
    pub text: Style,
    /// Borders, labels and line numbers.
    pub dim: Style,
    pub accent: Style,
    /// The menu bar, the status line and the dialogs.
    pub bar: Style,
    pub selection: Style,
    /// The line at which the program stands.
    pub current: Style,
    pub error: Style,
    /// What has changed since the last stop, and warnings.
    pub changed: Style,
}

impl Palette {
    pub fn named(name: &str) -> Result<Palette, String> {
        let known = || themes::names().collect::<Vec<_>>().join(", ");
        let theme =
            themes::theme(name).ok_or_else(|| format!("there is no theme `{name}`; the themes are {}", known()))?;
        let (depth, settings) = (Depth::of_terminal(), &theme.settings);
        let colour = |colour: Option<syntax::Color>| colour.map_or(Color::Reset, |colour| depth.reduce(colour));
        let scope = |name: &str| {
            Scope::new(name).ok().map(|scope| Highlighter::new(&theme).style_for_stack(&[scope]).foreground)
        };
        let text = Style::new().fg(colour(settings.foreground)).bg(colour(settings.background));
        // With too few colours to tell a background from the page, reverse video does the job.
        let ground = |ground: Option<syntax::Color>| match colour(ground) {
            ground if Some(ground) == text.bg => Style::new().add_modifier(Modifier::REVERSED),
            ground => Style::new().bg(ground),
        };
        Ok(Palette {
            text,
            dim: Style::new().fg(colour(settings.gutter_foreground)),
            accent: Style::new().fg(colour(settings.accent)).add_modifier(Modifier::BOLD),
            bar: text.patch(ground(settings.selection)),
            selection: Style::new().add_modifier(Modifier::REVERSED),
            current: ground(settings.line_highlight),
            error: Style::new().fg(colour(scope("invalid"))).add_modifier(Modifier::BOLD),
            changed: Style::new().fg(colour(scope("markup.changed"))).add_modifier(Modifier::BOLD),
            theme,
            depth,
        })
    }

    pub fn token(&self, style: syntax::Style) -> Style {
        Style::new().fg(self.depth.reduce(style.foreground))
    }

    /// The style of a value, which stands out if it has changed.
    pub fn value(&self, has_changed: bool) -> Style {
        if has_changed { self.changed } else { Style::new() }
    }
}
