//! Runs that are written down as they go: recordings and time series.

pub(crate) mod lock;
mod recorder;
mod recording;
mod series;

pub use recorder::{Recordable, Recorder};
pub use recording::Recording;

pub(crate) use series::{Sampling, Series, SeriesError};
