//! Runs the machine on a thread of its own.
//!
//! The session is lent to that thread while the interface waits, and taken back for each event.
//! So the rest of the interface needs no locks, and always sees the machine between instructions.

use std::ops::{Deref, DerefMut};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use debugger::{Cycles, Session};

use super::Event;

const FRAME_TIME: Duration = Duration::from_millis(50);
const NAP: Duration = Duration::from_millis(5);
/// A slice of running is made about this long, which is how long a key may wait.
const SLICE_TIME: Duration = Duration::from_millis(2);
/// A machine that falls this far behind real time does not try to catch up.
const LONGEST_LAG: f64 = 0.25;

/// The session, which is away only while the event loop waits.
pub struct Loan(Option<Box<Session>>);

impl Loan {
    pub fn new(session: Session) -> Loan {
        Loan(Some(Box::new(session)))
    }
}

impl Deref for Loan {
    type Target = Session;
    fn deref(&self) -> &Session {
        self.0.as_ref().expect("the session is back")
    }
}

impl DerefMut for Loan {
    fn deref_mut(&mut self) -> &mut Session {
        self.0.as_mut().expect("the session is back")
    }
}

enum Order {
    /// With whether to run at full speed.
    Run(Box<Session>, bool),
    GiveBack,
}

pub struct Runner {
    orders: Sender<Order>,
    returns: Receiver<Box<Session>>,
}

impl Runner {
    pub fn spawn(events: Sender<Event>) -> Runner {
        let (orders, inbox) = mpsc::channel();
        let (give_back, returns) = mpsc::channel();
        thread::spawn(move || {
            let mut pace = Pace { since: Instant::now(), owed: 0.0, reached: Cycles::NEVER, slice: 1000 };
            while let Ok(Order::Run(mut session, at_full_speed)) = inbox.recv() {
                pace.run(&mut session, at_full_speed, &inbox, &events);
                _ = give_back.send(session);
            }
        });
        Runner { orders, returns }
    }

    pub fn lend(&mut self, loan: &mut Loan, at_full_speed: bool) {
        if let Some(session) = loan.0.take_if(|session| session.is_moving()) {
            _ = self.orders.send(Order::Run(session, at_full_speed));
        }
    }

    pub fn reclaim(&mut self, loan: &mut Loan) {
        if loan.0.is_none() {
            _ = self.orders.send(Order::GiveBack);
            loan.0 = self.returns.recv().ok();
        }
    }
}

/// Keeps the machine's time in step with the wall's.
struct Pace {
    since: Instant,
    /// The cycles that real time is ahead by.
    owed: f64,
    /// Where the machine was left. If it is elsewhere now, this is another move.
    reached: Cycles,
    slice: u64,
}

impl Pace {
    /// Runs until it is asked to give the session back. It asks for one frame only, so frames are
    /// dropped rather than queued.
    fn run(&mut self, session: &mut Session, at_full_speed: bool, inbox: &Receiver<Order>, events: &Sender<Event>) {
        if session.machine().cycles() != self.reached {
            (self.since, self.owed) = (Instant::now(), 0.0);
        }
        let mut frame_due = Some(Instant::now() + FRAME_TIME);
        while session.is_moving() {
            let rest = self.slice(session, at_full_speed);
            if frame_due.take_if(|due| *due <= Instant::now()).is_some() {
                _ = events.send(Event::Machine);
            }
            if session.is_moving() && !matches!(inbox.recv_timeout(rest), Err(RecvTimeoutError::Timeout)) {
                return;
            }
        }
        self.reached = Cycles::NEVER;
        _ = events.send(Event::Machine);
        _ = inbox.recv();
    }

    /// Runs one slice, and tells how long to rest after it.
    fn slice(&mut self, session: &mut Session, at_full_speed: bool) -> Duration {
        if session.is_going_back() {
            session.resume(Cycles(0));
            return Duration::ZERO;
        }
        let (start, before, rate) =
            (Instant::now(), session.machine().cycles(), session.description().cycles_per_second);
        self.owed = (self.owed + (start - self.since).as_secs_f64() * rate).min(LONGEST_LAG * rate);
        self.since = start;
        let budget = if at_full_speed { self.slice } else { self.slice.min(self.owed as u64) };
        session.resume(Cycles(budget));
        self.reached = session.machine().cycles();
        self.owed = (self.owed - (self.reached - before).0 as f64).max(-rate * NAP.as_secs_f64());
        if budget < self.slice || session.is_waiting() {
            return NAP;
        }
        self.slice =
            if start.elapsed() < SLICE_TIME { (self.slice * 2).min(1 << 24) } else { (self.slice / 2).max(100) };
        Duration::ZERO
    }
}
