//! The algorithms that the `amoebot` binary ships. They use the model's public words alone.

pub(crate) mod line_recovery;
mod shapes;

pub use line_recovery::LineRecovery;
pub use shapes::{Hexagon, LineFormation};
