//! Running a job: without the GIL, on threads that survive a fork, and with its diagnostics as warnings.

use std::sync::{Mutex, OnceLock, PoisonError};

use psets::Diagnostics;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon_core::{ThreadPool, ThreadPoolBuilder};

use crate::error::{self, Result};

/// That of a main thread, on which the command line runs the same jobs.
const STACK_SIZE: usize = 8 << 20;

/// Whether this process is a fork of the one that first asked, which the module does when it is imported.
pub(crate) fn is_forked() -> bool {
    static FIRST: OnceLock<u32> = OnceLock::new();
    let process = std::process::id();
    *FIRST.get_or_init(|| process) != process
}

/// This process's threads. A forked child has none of its parent's, so it would wait for ever on rayon's global pool.
///
/// The lock is taken only with the GIL, which a fork takes too, so no child finds it locked.
fn pool(_attached: Python<'_>) -> PyResult<&'static ThreadPool> {
    static POOL: Mutex<Option<(u32, &'static ThreadPool)>> = Mutex::new(None);
    let (mut known, process) = (POOL.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
    if let Some((_, pool)) = known.filter(|(owner, _)| *owner == process) {
        return Ok(pool);
    }
    let pool = ThreadPoolBuilder::new().stack_size(STACK_SIZE).build();
    let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start threads: {error}")))?;
    Ok(known.insert((process, Box::leak(Box::new(pool)))).1)
}

pub(crate) fn run<T: Send>(py: Python<'_>, job: impl FnOnce(&mut Diagnostics) -> Result<T> + Send) -> Result<T> {
    run_locked(py, &Mutex::new(()), |(), diagnostics| job(diagnostics))
}

/// Runs a job on state that Python's threads share. The caller's thread waits for the lock, since one of the pool's
/// could be the very thread that holds it.
pub(crate) fn run_locked<S: Send, T: Send>(
    py: Python<'_>,
    state: &Mutex<S>,
    job: impl FnOnce(&mut S, &mut Diagnostics) -> Result<T> + Send,
) -> Result<T> {
    let (pool, mut diagnostics) = (pool(py)?, Diagnostics::new());
    let result = py.detach(|| {
        let state = &mut *state.lock().unwrap_or_else(PoisonError::into_inner);
        pool.install(|| job(state, &mut diagnostics))
    });
    error::warn(py, &mut diagnostics)?;
    result
}

/// Runs a job on one element, which takes less time than a change of threads would.
///
/// Such a job may build an index on rayon's global pool, which is sound in any process but a fork.
pub(crate) fn run_brief<T: Send>(py: Python<'_>, job: impl FnOnce(&mut Diagnostics) -> Result<T> + Send) -> Result<T> {
    if is_forked() {
        return run(py, job);
    }
    let mut diagnostics = Diagnostics::new();
    let result = job(&mut diagnostics);
    error::warn(py, &mut diagnostics)?;
    result
}
