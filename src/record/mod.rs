//! Runs that are written down as they go: recordings and time series.
