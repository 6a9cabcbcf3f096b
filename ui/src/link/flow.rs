//! Keeps the frames of a running program from queuing on a slow link.
//!
//! A write returns long before its bytes have arrived. So each such frame ends with a question, and
//! the next waits for the terminal's answer. One that never answers is taken to be at 9600 baud.

use std::time::{Duration, Instant};

/// Device Status Report.
const QUESTION: &str = "\x1B[5n";
const SMALLEST_FRAME: usize = 300;
const SLOWEST_BYTES_PER_SECOND: f64 = 700.0;
/// Frames grow while their answers come within this time.
const PROMPT: Duration = Duration::from_millis(250);
const LONGEST_GUESS: Duration = Duration::from_millis(700);
/// After this an answer is taken to be lost.
const LONGEST_WAIT: Duration = Duration::from_secs(10);

#[derive(Default)]
pub struct Flow {
    unanswered: usize,
    has_answered: bool,
    /// When the last frame went, and its bytes.
    last: Option<(Instant, usize)>,
    budget: usize,
}

impl Flow {
    /// Gives the question to send after the frame.
    pub fn sent(&mut self, bytes: usize) -> &'static str {
        self.unanswered += 1;
        self.last = Some((Instant::now(), bytes));
        QUESTION
    }

    pub fn answered(&mut self) {
        (self.unanswered, self.has_answered) = (self.unanswered.saturating_sub(1), true);
        if let Some((time, bytes)) = self.last.filter(|_| self.unanswered == 0) {
            self.budget = if time.elapsed() < PROMPT { self.budget.max(2 * bytes) } else { self.budget / 2 };
        }
    }

    /// The bytes that a frame may take now, or `None` if it must be dropped.
    pub fn allowance(&mut self) -> Option<usize> {
        if let Some((time, bytes)) = self.last.filter(|_| self.unanswered > 0) {
            let guess = Duration::from_secs_f64(bytes as f64 / SLOWEST_BYTES_PER_SECOND).min(LONGEST_GUESS);
            if time.elapsed() < if self.has_answered { LONGEST_WAIT } else { guess } {
                return None;
            }
            self.unanswered *= usize::from(!self.has_answered);
        }
        Some(self.budget.max(SMALLEST_FRAME))
    }

    /// Gives an answer that is on its way time to come, so that the shell does not get it.
    pub fn drain(&self) {
        if self.has_answered && self.unanswered > 0 {
            std::thread::sleep(PROMPT);
        }
    }
}
