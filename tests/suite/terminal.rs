//! The IDE at the far end of a real pseudo-terminal.

use std::io::{Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize};

use crate::support::{BINARY, Folder};

/// Only a test that fails ever waits this long.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Terminal {
    pub parser: vt100::Parser,
    /// All that has been read.
    pub raw: Vec<u8>,
    /// Whether it answers a status query, as real terminals do.
    pub answers: bool,
    output: Receiver<Vec<u8>>,
    input: Box<dyn Write + Send>,
    child: Box<dyn Child + Send + Sync>,
    master: Box<dyn MasterPty + Send>,
}

fn size(cols: u16, rows: u16) -> PtySize {
    PtySize { rows, cols, ..PtySize::default() }
}

impl Terminal {
    pub fn open(folder: &Folder, arguments: &str, columns: u16, rows: u16) -> Terminal {
        let mut terminal = Terminal::open_in(&[], folder, arguments, columns, rows);
        terminal.see("F10 Menu");
        terminal
    }

    /// With these environment variables, and without waiting for it.
    pub fn open_in(variables: &[(&str, &str)], folder: &Folder, arguments: &str, columns: u16, rows: u16) -> Terminal {
        let pair = portable_pty::native_pty_system().openpty(size(columns, rows)).unwrap();
        let mut command = CommandBuilder::new(BINARY);
        command.args(arguments.split_whitespace());
        command.cwd(folder.path());
        command.env_clear();
        command.env("TERM", "xterm-256color");
        command.env("LANG", "C.UTF-8");
        command.env("HOME", folder.path());
        variables.iter().for_each(|(name, value)| command.env(name, value));
        let child = pair.slave.spawn_command(command).unwrap();
        let (sender, output) = mpsc::channel();
        let mut reader = pair.master.try_clone_reader().unwrap();
        std::thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut buffer) {
                _ = sender.send(buffer[..count].to_vec());
            }
        });
        let (parser, input) = (
            vt100::Parser::new(rows.try_into().unwrap(), columns.try_into().unwrap(), 0),
            pair.master.take_writer().unwrap(),
        );
        Terminal { parser, raw: Vec::new(), answers: true, output, input, child, master: pair.master }
    }

    /// Presses keys: `F5`, `^G`, `Enter`, `Up` and so on, and any other word as its letters.
    pub fn press(&mut self, keys: &str) -> &mut Terminal {
        for key in keys.split(' ') {
            let function = key.strip_prefix('F').and_then(|number| number.parse::<usize>().ok());
            let bytes = match (key, function) {
                (_, Some(n)) => format!("\x1B[{}~", [11, 12, 13, 14, 15, 17, 18, 19, 20, 21, 23, 24][n - 1]),
                ("Enter", _) => "\r".into(),
                ("Tab", _) => "\t".into(),
                _ if key.starts_with("Alt-") => key.replace("Alt-", "\x1B"),
                ("Space", _) => " ".into(),
                ("Backspace", _) => "\x7F".into(),
                // The bare byte would be taken for Alt if the next key came with it.
                ("Esc", _) => "\x1B[27u".into(),
                ("Home", _) => "\x1B[H".into(),
                ("End", _) => "\x1B[F".into(),
                ("Up", _) => "\x1B[A".into(),
                ("Down", _) => "\x1B[B".into(),
                ("Right", _) => "\x1B[C".into(),
                ("Left", _) => "\x1B[D".into(),
                _ if key.len() == 2 && key.starts_with('^') => char::from(key.as_bytes()[1] & 0x1F).into(),
                _ => key.into(),
            };
            self.send(&bytes);
        }
        self
    }

    pub fn send(&mut self, bytes: &str) -> &mut Terminal {
        self.input.write_all(bytes.as_bytes()).unwrap();
        self
    }

    /// Runs a command of the palette.
    pub fn choose(&mut self, name: &str) -> &mut Terminal {
        self.press("^P").send(name).press("Enter")
    }

    /// Clicks `offset` columns into the first place where `text` shows.
    #[track_caller]
    pub fn click(&mut self, text: &str, offset: usize) -> &mut Terminal {
        let screen = self.see(text).screen();
        let (row, line) = screen.lines().enumerate().find(|(_, line)| line.contains(text)).unwrap();
        let (x, y) = (line[..line.find(text).unwrap()].chars().count() + offset + 1, row + 1);
        self.send(&format!("\x1B[<0;{x};{y}M\x1B[<0;{x};{y}m"))
    }

    pub fn resize(&mut self, columns: u16, rows: u16) -> &mut Terminal {
        self.master.resize(size(columns, rows)).unwrap();
        self.parser.screen_mut().set_size(rows.try_into().unwrap(), columns.try_into().unwrap());
        self
    }

    pub fn screen(&self) -> String {
        self.parser.screen().rows(0, u16::MAX).collect::<Vec<_>>().join("\n")
    }

    fn take(&mut self, bytes: &[u8]) {
        self.parser.process(bytes);
        self.raw.extend(bytes);
        for _ in bytes.windows(4).filter(|window| window == b"\x1B[5n").take(if self.answers { usize::MAX } else { 0 })
        {
            _ = self.input.write_all(b"\x1B[0n");
        }
    }

    /// The bytes that it takes from pressing `keys` until `text` shows.
    #[track_caller]
    pub fn cost(&mut self, keys: &str, text: &str) -> usize {
        let before = self.raw.len();
        self.press(keys).see(text).raw.len() - before
    }

    /// Waits until the raw output holds `text`.
    #[track_caller]
    pub fn hear(&mut self, text: &str) -> &mut Terminal {
        while !String::from_utf8_lossy(&self.raw).contains(text) {
            let bytes = self.output.recv_timeout(PATIENCE).unwrap();
            self.take(&bytes);
        }
        self
    }

    /// Reads until nothing has come for a second.
    pub fn settle(&mut self) -> &mut Terminal {
        while let Ok(bytes) = self.output.recv_timeout(Duration::from_secs(1)) {
            self.take(&bytes);
        }
        self
    }

    pub fn wait(&mut self) {
        self.child.wait().unwrap();
    }

    /// Waits until `text` is on the screen.
    #[track_caller]
    pub fn see(&mut self, text: &str) -> &mut Terminal {
        let deadline = Instant::now() + PATIENCE;
        while !self.screen().contains(text) {
            match self.output.recv_timeout(deadline.saturating_duration_since(Instant::now())) {
                Ok(bytes) if Instant::now() < deadline => self.take(&bytes),
                _ => panic!("{text:?} is not on the screen:\n{}", self.screen()),
            }
        }
        self
    }

    pub fn signal(&mut self, name: &str) -> &mut Terminal {
        let command = format!("kill -{name} {}", self.child.process_id().unwrap());
        assert!(std::process::Command::new("sh").args(["-c", &command]).status().unwrap().success());
        self
    }

    /// The IDE must end well, and leave the terminal as it found it.
    #[track_caller]
    pub fn ends(&mut self) {
        while let Ok(bytes) = self.output.recv_timeout(PATIENCE) {
            self.parser.process(&bytes);
        }
        let screen = self.parser.screen();
        assert!(!screen.alternate_screen() && !screen.hide_cursor() && !screen.bracketed_paste(), "{}", self.screen());
        assert_eq!(screen.mouse_protocol_mode(), vt100::MouseProtocolMode::None);
        assert!(self.child.wait().unwrap().success(), "{}", self.screen());
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        _ = self.child.kill();
    }
}
