//! Standard output, whose reader may leave when it has all it wanted.

use std::io::{self, Write};

use crate::cli::{console, interrupt};

#[derive(Default)]
pub(super) struct Stdout {
    is_closed: bool,
}

impl Stdout {
    fn attempt(&mut self, write: impl FnOnce(io::Stdout) -> io::Result<()>) -> io::Result<()> {
        if self.is_closed {
            return Ok(());
        }
        match write(io::stdout()) {
            Err(error) if console::is_reader_gone(&error) => {
                self.is_closed = true;
                interrupt::raise_soon();
                Ok(())
            }
            result => result,
        }
    }
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|mut stdout| stdout.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|mut stdout| stdout.flush())
    }
}
