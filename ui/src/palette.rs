//! A theme's colours, as this terminal can show them.

use ratatui::style::{Color, Modifier, Style};
use syntect::highlighting::{self as syntax, Highlighter, Theme, ThemeSet};
use syntect::parsing::Scope;

use crate::link::variable;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Depth {
    fn of_terminal() -> Depth {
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

const RED: syntax::Color = syntax::Color { r: 0xE0, g: 0x40, b: 0x40, a: 0xFF };

/// A colour that may be translucent, as it looks on `page`.
fn over(page: syntax::Color, syntax::Color { r, g, b, a }: syntax::Color) -> syntax::Color {
    let mix = |own: u8, under: u8| ((u32::from(own) * u32::from(a) + u32::from(under) * u32::from(!a)) / 255) as u8;
    syntax::Color { r: mix(r, page.r), g: mix(g, page.g), b: mix(b, page.b), a: 0xFF }
}

/// `name` is a path, or that of a file among the user's settings.
fn read_theme(name: &str) -> Result<Theme, String> {
    let own = crate::preferences::folder();
    let places = [name.into(), own.join(name), own.join("themes").join(format!("{name}.tmTheme"))];
    let Some(path) = places.into_iter().find(|path| path.is_file()) else {
        let known = themes::names().collect::<Vec<_>>().join(", ");
        return Err(format!("there is no theme `{name}`; give {known}, or a .tmTheme file"));
    };
    ThemeSet::get_theme(&path).map_err(|error| format!("{name} is not a theme: {error}"))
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
        let theme = themes::theme(name).map_or_else(|| read_theme(name), Ok)?;
        let (depth, settings) = (Depth::of_terminal(), &theme.settings);
        let page = settings.background.unwrap_or(syntax::Color::BLACK);
        let colour =
            |colour: Option<syntax::Color>| colour.map_or(Color::Reset, |colour| depth.reduce(over(page, colour)));
        let scope = |name: &str| {
            let style = Highlighter::new(&theme).style_mod_for_stack(&[Scope::new(name).ok()?]);
            // Many themes show an error by its background.
            style.background.filter(|_| name == "invalid").or(style.foreground)
        };
        let text = Style::new().fg(colour(settings.foreground)).bg(colour(settings.background));
        // With too few colours to tell a background from the page, reverse video does the job.
        let ground = |ground: Option<syntax::Color>| match colour(ground) {
            ground if Some(ground) == text.bg || ground == Color::Reset => {
                Style::new().add_modifier(Modifier::REVERSED)
            }
            ground => Style::new().bg(ground),
        };
        Ok(Palette {
            text,
            dim: Style::new().fg(colour(settings.gutter_foreground.or(scope("comment")).or(settings.foreground))),
            accent: Style::new()
                .fg(colour(settings.accent.or(scope("keyword")).or(settings.foreground)))
                .add_modifier(Modifier::BOLD),
            bar: text.patch(ground(settings.selection)),
            selection: Style::new().add_modifier(Modifier::REVERSED),
            current: ground(settings.line_highlight),
            error: Style::new().fg(colour(scope("invalid").or(Some(RED)))).add_modifier(Modifier::BOLD),
            changed: Style::new()
                .fg(colour(scope("markup.changed").or(scope("string")).or(settings.foreground)))
                .add_modifier(Modifier::BOLD),
            theme,
            depth,
        })
    }

    pub fn token(&self, style: syntax::Style) -> Style {
        let is_plain = self.theme.settings.foreground.is_none() && style.foreground == syntax::Color::BLACK;
        if is_plain { Style::new() } else { Style::new().fg(self.depth.reduce(style.foreground)) }
    }

    pub fn ink(&self, ink: debugger::Ink) -> Style {
        let [front, back] =
            [ink.front, ink.back].map(|[r, g, b]| self.depth.reduce(syntax::Color { r, g, b, a: 0xFF }));
        // With few colours, two may come to the same.
        Style::new()
            .fg(if front == back && ink.front != ink.back && front != Color::Reset {
                Color::Indexed(15)
            } else {
                front
            })
            .bg(back)
    }

    /// The style of a value, which stands out if it has changed.
    pub fn value(&self, has_changed: bool) -> Style {
        if has_changed { self.changed } else { Style::new() }
    }
}
