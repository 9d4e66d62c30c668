//! Ctrl-C and SIGTERM, which ask a command to finish cleanly.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::{Exit, Failure};

/// Supervisors such as `timeout` signal a process and then its group, which must count as once.
const SAME_SIGNAL_WITHIN: Duration = Duration::from_millis(500);

#[derive(Clone, Debug)]
pub(super) struct Interrupt(pub(super) Arc<AtomicBool>);

impl Interrupt {
    /// A later second signal ends the process at once, for rules that never return.
    pub(super) fn listen() -> Result<Self, Failure> {
        let (interrupt, armed) = (Self(Arc::default()), Arc::new(AtomicBool::new(false)));
        for signal in [SIGINT, SIGTERM] {
            flag::register_conditional_shutdown(signal, Exit::Interrupted as i32, armed.clone())
                .and_then(|_| flag::register(signal, interrupt.0.clone()))
                .map_err(|error| {
                    Failure::emulator(format_args!("cannot listen for Ctrl-C: {error}"))
                })?;
        }
        let watched = interrupt.clone();
        std::thread::spawn(move || {
            while !watched.is_raised() {
                std::thread::sleep(SAME_SIGNAL_WITHIN / 4);
            }
            std::thread::sleep(SAME_SIGNAL_WITHIN);
            armed.store(true, Ordering::Relaxed);
        });
        Ok(interrupt)
    }

    pub(super) fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
