//! The shadow stack: the calls and interrupts that have not yet returned.

/// One call or interrupt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Call {
    /// The instruction that called, or that was about to run when the interrupt came.
    pub site: u16,
    /// Where on the real stack the return address went.
    pub slot: u16,
    /// The source, by its place in the description, if this is an interrupt.
    pub interrupt: Option<u8>,
    /// What the board needs to find the frame's variables again.
    pub(crate) context: u16,
}

/// Calls are matched to returns by their slots, never by their return addresses, so that a
/// program may rewrite those, discard them, or return through one that it pushed itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct CallStack {
    calls: Vec<Call>,
}

impl CallStack {
    /// Oldest first.
    pub fn as_slice(&self) -> &[Call] {
        &self.calls
    }

    pub fn depth(&self) -> usize {
        self.calls.len()
    }

    /// The newest call whose return address is in `slot`.
    #[inline]
    pub(crate) fn find(&self, slot: u16) -> Option<usize> {
        self.calls.iter().rposition(|call| call.slot == slot)
    }

    #[inline]
    pub(crate) fn push(&mut self, call: Call) {
        self.calls.push(call);
    }

    #[inline]
    pub(crate) fn truncate(&mut self, depth: usize) {
        self.calls.truncate(depth);
    }

    /// Forgets one call, whose return address has been overwritten.
    pub(crate) fn lose(&mut self, index: usize) {
        self.calls.remove(index);
    }
}

/// A stale frame is looked for no farther than this below a new one. Beyond, it is another stack.
const NEARBY: u16 = 0x200;

/// For a stack in memory that grows downwards.
impl CallStack {
    /// Adds `call`, and drops those that it shows to have been abandoned.
    #[inline(always)]
    pub(crate) fn descend(&mut self, call: Call) {
        while self.calls.pop_if(|last| call.slot.wrapping_sub(last.slot) < NEARBY).is_some() {}
        self.calls.push(call);
    }

    /// The word at `slot` has been taken off. Gives the call that this ended.
    #[inline(always)]
    pub(crate) fn ascend(&mut self, slot: u16, returns: bool) -> Option<Call> {
        let depth = match self.calls.last() {
            Some(last) if last.slot == slot => Some(self.calls.len() - 1),
            Some(last) if returns && last.slot < slot => self.find(slot),
            _ => None,
        };
        let call = self.calls[depth?];
        self.calls.truncate(depth?);
        Some(call)
    }
}

/// A return is matched to no call that is farther down than this.
const NEWEST: usize = 16;
/// A program that calls and never returns cannot make the stack deeper than this.
const DEEPEST: usize = 1 << 16;

/// For a machine whose return addresses are moved about. A call's `slot` is that address itself.
impl CallStack {
    #[inline]
    pub(crate) fn expect(&mut self, call: Call) {
        if self.calls.len() == DEEPEST {
            self.calls.drain(..DEEPEST / 2);
        }
        self.calls.push(call);
    }

    /// Gives the call that a return to `address` ends.
    #[inline]
    pub(crate) fn fulfil(&mut self, address: u16) -> Option<Call> {
        let newer = self.calls.iter().rev().take(NEWEST).position(|call| call.slot == address)?;
        let depth = self.calls.len() - 1 - newer;
        let call = self.calls[depth];
        self.calls.truncate(depth);
        Some(call)
    }
}
