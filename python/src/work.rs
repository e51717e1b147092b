//! Long work, without the GIL and open to Ctrl-C.

use crate::convert::{Raise, exception};
use pyo3::prelude::*;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use waxfit::Interrupt;

const POLL: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// Runs `work` on a thread of its own. After Ctrl-C that thread is told to stop, and its result is dropped.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Interrupt) -> waxfit::Result<T> + Send + 'static,
) -> PyResult<T> {
    let interrupt = Interrupt::default();
    let (sender, mut receiver) = channel();
    let own = interrupt.clone();
    std::thread::Builder::new()
        .stack_size(STACK)
        .spawn(move || drop(sender.send(work(own))))?;
    loop {
        let waited;
        (waited, receiver) = py.detach(move || (receiver.recv_timeout(POLL), receiver));
        match waited {
            Ok(result) => return result.or_raise(),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| interrupt.trigger())?
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(exception(
                    "WaxfitError",
                    "waxfit panicked\n  fix: please report this fault, with the input".into(),
                ));
            }
        }
    }
}
