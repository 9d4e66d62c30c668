//! Files that a command will write: checked before anything runs, and emptied only once it does.

use std::fs::{self, File, OpenOptions};
use std::io;
use std::path::{Path, PathBuf};

use super::Failure;

#[derive(Debug)]
pub(super) struct OutputFile {
    pub(super) path: PathBuf,
    file: File,
    /// The check made it, and nothing has been written yet.
    is_placeholder: bool,
}

impl OutputFile {
    /// Refuses a path that cannot be written, or that is the same file as one of `others`.
    pub(super) fn reserve(path: &Path, others: &[Option<&Path>]) -> Result<Self, Failure> {
        let is_placeholder = !path.exists();
        let opened = OpenOptions::new().create(true).append(true).open(path);
        let file = opened.map_err(|error| Failure::bad_input(cannot_write(path, &error)))?;
        let reserved = Self { path: path.to_owned(), file, is_placeholder };
        let is_same = |other: &&Path| same_file::is_same_file(path, other).unwrap_or(false);
        if let Some(other) =
            others.iter().flatten().copied().find(|other| path.is_file() && is_same(other))
        {
            return Err(Failure::bad_input(format_args!(
                "cannot write {}: this command also uses it as {}",
                path.display(),
                other.display()
            )));
        }
        Ok(reserved)
    }

    /// Empties it, and gives it for writing.
    pub(super) fn begin(&mut self) -> Result<File, Failure> {
        self.keep_first(0)
    }

    /// Cuts it to `bytes`, and gives it for appending.
    pub(super) fn keep_first(&mut self, bytes: u64) -> Result<File, Failure> {
        self.is_placeholder = false;
        // A pipe or a device has no length to set.
        let cut = if self.path.is_file() { self.file.set_len(bytes) } else { Ok(()) };
        cut.and_then(|()| self.file.try_clone()).map_err(|error| self.failed(&error))
    }

    pub(super) fn failed(&self, error: &io::Error) -> Failure {
        Failure::emulator(cannot_write(&self.path, error))
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if self.is_placeholder {
            let _ = fs::remove_file(&self.path);
        }
    }
}

fn cannot_write(path: &Path, error: &io::Error) -> String {
    format!("cannot write {}: {error}", path.display())
}
