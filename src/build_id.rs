//! Tells one build from another, so that results of different rules are not mixed by accident.

use std::fs::File;
use std::io::{self, BufRead, BufReader};
use std::sync::LazyLock;

use xxhash_rust::xxh3::Xxh3;

/// This crate's version and a hash of the running program, such as `0.1.0+5f0c…`.
///
/// Rules are code, so nothing less than the program's bytes tells whether they are the same. A
/// program that may not read itself gives the version alone.
pub(crate) fn build_id() -> &'static str {
    static ID: LazyLock<String> = LazyLock::new(|| {
        let version = env!("CARGO_PKG_VERSION");
        hash_of_program()
            .map_or_else(|_| version.to_owned(), |hash| format!("{version}+{hash:016x}"))
    });
    &ID
}

fn hash_of_program() -> io::Result<u64> {
    // On Linux this is the running program even if a rebuild has since replaced its file.
    let file = File::open("/proc/self/exe").or_else(|_| File::open(std::env::current_exe()?))?;
    let (mut program, mut hasher) = (BufReader::with_capacity(1 << 16, file), Xxh3::new());
    loop {
        let chunk = program.fill_buf()?;
        if chunk.is_empty() {
            return Ok(hasher.digest());
        }
        hasher.update(chunk);
        let read = chunk.len();
        program.consume(read);
    }
}
