//! The page that shows a run, its server, and the other exports.
