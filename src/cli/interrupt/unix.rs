//! What a Unix terminal sends: SIGINT for Ctrl-C, and SIGHUP when it is closed.

use std::io::{self, IsTerminal};
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, Mutex, OnceLock};

use signal_hook::consts::{SIGHUP, SIGINT};
use signal_hook::flag;
use signal_hook::iterator::SignalsInfo;
use signal_hook::iterator::exfiltrator::WithRawSiginfo;

/// The `si_code` of a signal that no process sent, on Linux.
const SI_KERNEL: i32 = 0x80;

struct Sigints {
    unread: SignalsInfo<WithRawSiginfo>,
    was_typed: bool,
}

static SIGINTS: OnceLock<Mutex<Sigints>> = OnceLock::new();

pub(super) fn listen_to_terminal(is_raised: Arc<AtomicBool>) -> io::Result<()> {
    let unread = SignalsInfo::new([SIGINT])?;
    SIGINTS.get_or_init(|| Mutex::new(Sigints { unread, was_typed: false }));
    if !is_hangup_ignored() {
        flag::register(SIGHUP, is_raised)?;
    }
    Ok(())
}

/// Whether a SIGINT has come from the keyboard, and not from a program.
pub(super) fn was_typed() -> bool {
    let Some(Ok(mut sigints)) = SIGINTS.get().map(Mutex::lock) else { return false };
    // macOS does not tell the two apart, but a program that sends signals seldom leaves a terminal.
    let is_typed =
        |code| if cfg!(target_os = "linux") { code == SI_KERNEL } else { has_terminal() };
    sigints.was_typed |= sigints.unread.pending().any(|signal| is_typed(signal.si_code));
    sigints.was_typed
}

/// As under `nohup`. Asking `sigaction` would be unsafe code, so without Linux's `/proc` this goes
/// by the other thing that `nohup` does, which is to take the outputs off the terminal.
fn is_hangup_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    match mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok()) {
        Some(ignored) => ignored & (1 << (SIGHUP - 1)) != 0,
        None => !has_terminal(),
    }
}

fn has_terminal() -> bool {
    io::stdout().is_terminal() || io::stderr().is_terminal()
}
