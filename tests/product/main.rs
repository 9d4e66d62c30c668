//! The product from outside: through the library's public items and the binary.

mod algorithms;
mod check;
mod crash_proof;
mod export;
mod faults;
mod flow;
mod formats;
mod guarantee;
mod input;
mod library;
mod logs;
mod outputs;
mod recovery;
mod released;
mod replay;
mod run;
mod scenarios;
mod series;
mod serve;
mod shapes;
mod support;
mod sweep;
