//! Brokers and workers as real processes on loopback.

#![cfg(unix)]

mod admission;
mod children;
mod equivalence;
mod harness;
mod losses;
mod relay;
mod tampering;
