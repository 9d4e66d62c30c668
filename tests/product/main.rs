//! The product from outside: through the library's public items and the binary.

mod algorithms;
mod check;
mod faults;
mod formats;
mod input;
mod logs;
mod recovery;
mod replay;
mod run;
mod scenarios;
mod shapes;
mod support;
mod sweep;
