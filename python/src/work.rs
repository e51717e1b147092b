//! Long work, without the GIL and open to Ctrl-C.

use crate::convert::{Raise, exception};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::OnceLock;
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::time::Duration;
use waxfit::Interrupt;

const POLL: Duration = Duration::from_millis(50);
/// As much as a program's main thread has.
const STACK: usize = 8 << 20;

/// The threads of rayon's global pool exist only in the process that started them. A process that was forked from that
/// one gets a pool for each call, which leaves nothing behind for a further fork to wait on.
///
/// The token shows that no other Python thread is forking meanwhile.
fn pool_after_fork(_: Python) -> PyResult<Option<ThreadPool>> {
    static OWNER_OF_GLOBAL_POOL: OnceLock<u32> = OnceLock::new();
    if *OWNER_OF_GLOBAL_POOL.get_or_init(std::process::id) == std::process::id() {
        return Ok(None);
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK).build();
    pool.map(Some).map_err(|error| {
        exception(
            "WaxfitError",
            format!("no threads can be started: {error}\n  fix: set RAYON_NUM_THREADS=1"),
        )
    })
}

/// Runs `work` on a thread of its own. After Ctrl-C that thread is told to stop, and its result is dropped.
///
/// All work that uses several threads must come through here, or it hangs in a forked process.
pub fn interruptible<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Interrupt) -> waxfit::Result<T> + Send + 'static,
) -> PyResult<T> {
    let interrupt = Interrupt::default();
    let (sender, mut receiver) = channel();
    let own = interrupt.clone();
    let pool = pool_after_fork(py)?;
    let job = move || {
        let result = match pool {
            Some(pool) => pool.install(|| work(own)),
            None => work(own),
        };
        drop(sender.send(result));
    };
    std::thread::Builder::new().stack_size(STACK).spawn(job)?;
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
