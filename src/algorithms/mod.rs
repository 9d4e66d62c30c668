//! The algorithms that the `amoebot` binary ships. They use the model's public words alone.

mod crash_proof_line;
pub(crate) mod line_recovery;
mod shapes;

pub use crash_proof_line::CrashProofLine;
pub use line_recovery::LineRecovery;
pub use shapes::{Hexagon, LineFormation};
