//! The timer and event counter.

use isa::Cycles;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Mode {
    #[default]
    Stopped,
    /// Steps every 32 cycles.
    Timer,
    /// Steps on each falling edge of T1.
    Counter,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Timer {
    pub count: u8,
    pub mode: Mode,
    pub prescaler: u8,
    /// T1 as it was last sampled.
    pub t1_was_high: bool,
    /// TF, which only JTF clears.
    pub flag: bool,
    pub interrupt_enabled: bool,
    /// An overflow sets this only while the interrupt is enabled.
    pub request: bool,
    pub overflowed_at: Cycles,
}

impl Timer {
    #[inline]
    pub fn tick(&mut self, cycles: u8, t1_is_high: bool, now: Cycles) {
        match self.mode {
            Mode::Stopped => {}
            Mode::Timer => {
                self.prescaler += cycles;
                if self.prescaler >= 32 {
                    self.prescaler -= 32;
                    self.step(now);
                }
            }
            Mode::Counter => {
                if self.t1_was_high && !t1_is_high {
                    self.step(now);
                }
                self.t1_was_high = t1_is_high;
            }
        }
    }

    fn step(&mut self, now: Cycles) {
        self.count = self.count.wrapping_add(1);
        if self.count == 0 {
            self.flag = true;
            self.overflowed_at = if self.request { self.overflowed_at } else { now };
            self.request |= self.interrupt_enabled;
        }
    }

    pub fn start_timer(&mut self) {
        self.mode = Mode::Timer;
        self.prescaler = 0;
    }

    /// T1 being low already is no edge.
    pub fn start_counter(&mut self, t1_is_high: bool) {
        self.mode = Mode::Counter;
        self.t1_was_high = t1_is_high;
    }
}
