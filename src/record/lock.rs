//! Opens a file for one writer at a time, without changing what it holds.

use std::fs::{File, TryLockError};
use std::io::{self, ErrorKind, Seek, SeekFrom};
use std::path::Path;

use same_file::Handle;

/// Fails with `WouldBlock` if it has a writer already. Pipes and devices are not locked.
pub(crate) fn open_alone(path: &Path) -> io::Result<File> {
    // A writer that gives up removes the empty file that it made, perhaps after this one opened it.
    let mut attempts = 0..3;
    loop {
        let file = open(path)?;
        if !is_regular(&file) {
            return Ok(file);
        }
        // Any other error means a file system without locks, as on many clusters.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            let cause = "it is locked, as another process is writing it";
            return Err(io::Error::new(ErrorKind::WouldBlock, cause));
        }
        if is_same(&file, Handle::from_path(path)) || attempts.next().is_none() {
            return Ok(file);
        }
    }
}

/// Not to append, since Windows cannot then set the length.
fn open(path: &Path) -> io::Result<File> {
    let open =
        |read| File::options().read(read).write(true).create(true).truncate(false).open(path);
    // Whoever also reads a named pipe neither waits for its reader nor sees that one leave.
    let is_special = path.metadata().is_ok_and(|found| !found.is_file());
    match open(!is_special) {
        Err(error) if error.kind() == ErrorKind::PermissionDenied => open(false),
        opened => opened,
    }
}

/// Cuts it to `bytes`, and moves there. A pipe or a device has no length to set.
pub(crate) fn keep_first(mut file: &File, bytes: u64) -> io::Result<()> {
    if is_regular(file) {
        file.set_len(bytes)?;
        file.seek(SeekFrom::Start(bytes))?;
    }
    Ok(())
}

pub(crate) fn is_regular(file: &File) -> bool {
    file.metadata().is_ok_and(|found| found.is_file())
}

pub(crate) fn is_same(file: &File, other: io::Result<Handle>) -> bool {
    other
        .is_ok_and(|other| file.try_clone().and_then(Handle::from_file).is_ok_and(|it| it == other))
}
