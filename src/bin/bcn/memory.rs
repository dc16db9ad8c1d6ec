//! Staying within the memory that the process may have. A failed allocation would abort it, so room is made sure of first.

use std::num::NonZero;

use parking_lot::{Mutex, MutexGuard};

#[derive(Debug, thiserror::Error)]
#[error("out of memory: {what} needs up to {} MiB", bytes.div_ceil(1 << 20))]
pub struct OutOfMemory {
    what: &'static str,
    bytes: u64,
}

/// In bytes, for the strips and small buffers of one file.
const HEADROOM: u64 = 48 << 20;
/// In bytes of address space, for each file that is converted at once. It has two threads, for each of which glibc
/// reserves 64 MiB.
const LANE_BYTES: u64 = 288 << 20;

/// In bytes, as `ulimit -v` sets it.
pub fn address_limit() -> Option<u64> {
    #[cfg(target_os = "linux")]
    return rustix::process::getrlimit(rustix::process::Resource::As).current;
    #[cfg(not(target_os = "linux"))]
    None
}

/// Starts no more threads than the address space can feed. Call it before anything uses rayon.
pub fn limit_threads() {
    let Some(limit) = address_limit() else { return };
    let asked = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    let wanted = asked.or_else(|| std::thread::available_parallelism().ok()).map_or(1, NonZero::get);
    let count = usize::try_from(limit / LANE_BYTES).unwrap_or(usize::MAX).clamp(1, wanted);
    let pool = rayon::ThreadPoolBuilder::new().num_threads(count);
    // It fails only where a pool exists.
    let _ = if count == 1 { pool.use_current_thread() } else { pool }.build_global();
}

/// Fails unless so many bytes can be had now, and leave room for the work on every file. `what` names them for the error.
///
/// The guard keeps other threads from counting on the same room. Without a limit, small needs take no turns.
pub fn ensure_room(bytes: u64, what: &'static str) -> Result<Option<MutexGuard<'static, ()>>, OutOfMemory> {
    static TURN: Mutex<()> = Mutex::new(());
    let files = match address_limit() {
        Some(_) => rayon::current_num_threads() as u64,
        None if bytes < HEADROOM => return Ok(None),
        None => 1,
    };
    let turn = TURN.lock();
    let (mut probe, bytes) = (Vec::<u8>::new(), bytes.saturating_add(files * HEADROOM));
    let length = usize::try_from(bytes).ok();
    length.and_then(|length| probe.try_reserve_exact(length).ok()).ok_or(OutOfMemory { what, bytes })?;
    // Or the compiler would leave out an allocation that nothing uses.
    std::hint::black_box(probe);
    Ok(Some(turn))
}

/// Whether the error is a lack of memory, wherever that was noticed.
pub fn has_run_out(error: &anyhow::Error) -> bool {
    error.is::<OutOfMemory>()
        || matches!(error.downcast_ref(), Some(bcn_wgpu::Error::OutOfMemory { .. }))
        || error
            .downcast_ref()
            .is_some_and(|error: &std::io::Error| error.kind() == std::io::ErrorKind::OutOfMemory)
}
