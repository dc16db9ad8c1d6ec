//! Large allocations. A failed one would abort the process, so room is made sure of first.

use std::sync::{Mutex, MutexGuard, PoisonError};

#[derive(Debug, thiserror::Error)]
#[error("out of memory: {what} needs up to {} MiB", bytes >> 20)]
pub struct OutOfMemory {
    what: &'static str,
    bytes: u64,
}

/// In bytes, for the strips and small buffers of all threads.
const HEADROOM: u64 = 64 << 20;

/// Fails unless so many bytes can be had now. `what` names them for the error.
///
/// The guard keeps other threads from counting on the same room. Small needs get none, and take no turns.
pub fn ensure_room(bytes: u64, what: &'static str) -> Result<Option<MutexGuard<'static, ()>>, OutOfMemory> {
    static TURN: Mutex<()> = Mutex::new(());
    if bytes < HEADROOM {
        return Ok(None);
    }
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    let mut probe = Vec::<u8>::new();
    let length = usize::try_from(bytes.saturating_add(HEADROOM)).ok();
    length.and_then(|length| probe.try_reserve_exact(length).ok()).ok_or(OutOfMemory { what, bytes })?;
    // Or the compiler would leave out an allocation that nothing uses.
    std::hint::black_box(probe);
    Ok(Some(turn))
}
