//! Ending on a signal without leaving a temporary file. If a handler cannot be set, the worst outcome is such a file.

use crate::output::clean_up_and_exit;

const INTERRUPTED: i32 = 130;

#[cfg(windows)]
pub fn clean_up_on_signals() {
    let _ = ctrlc::set_handler(|| clean_up_and_exit(INTERRUPTED));
}

#[cfg(unix)]
pub fn clean_up_on_signals() {
    use std::io::IsTerminal;

    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ};

    // What our parent has us ignore stays ignored. Only Linux tells that safely, and elsewhere `nohup` shows in that
    // it takes the terminal away.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    let is_ignored = |signal: i32| match mask {
        Some(mask) => mask >> (signal - 1) & 1 == 1,
        None => signal == SIGHUP && !std::io::stderr().is_terminal(),
    };
    let handled = [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal));
    if let Ok(mut signals) = signal_hook::iterator::Signals::new(handled) {
        let wait = move || signals.forever().next().map(|_| clean_up_and_exit(INTERRUPTED));
        let _ = std::thread::Builder::new().spawn(wait);
    }
    // With a handler, a write past the file size limit fails and does not kill the process.
    let _ = signal_hook::flag::register(SIGXFSZ, std::sync::Arc::default());
}
