//! The product from outside: through the library's public items and the binary.

mod algorithms;
mod check;
mod export;
mod faults;
mod flow;
mod formats;
mod input;
mod logs;
mod recovery;
mod replay;
mod run;
mod scenarios;
mod serve;
mod shapes;
mod support;
mod sweep;
