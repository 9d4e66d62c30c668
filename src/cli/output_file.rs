//! Files that a command will write: checked and locked before anything runs, and emptied only once
//! it does. `-` is standard output, and a name that ends in `.gz` is packed.

mod content;
mod stdout;
#[cfg(test)]
mod tests;

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Seek, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;

use super::{Failure, console};
use crate::record::lock;
use crate::trace::{GZIP_MAGIC, MaybeGzip, gunzipped, names_gzip};
pub(super) use content::{Content, ending};

/// End it with [`finish`](MaybeGzip::finish).
pub(super) type Sink = MaybeGzip<Box<dyn Write + Send>>;

#[derive(Debug)]
pub(super) struct OutputFile {
    pub(super) path: PathBuf,
    /// `None` for standard output. Windows and SMB let no other handle read a locked file.
    file: Option<File>,
    /// The claim made it, and nothing has been written yet.
    is_placeholder: bool,
}

impl OutputFile {
    /// Refuses a path that cannot be written, whose ending names another format, that is the same
    /// file as one of `others`, or that another process is writing.
    pub(super) fn claim(
        path: &Path,
        content: Content,
        others: &[Option<&Path>],
    ) -> Result<Self, Failure> {
        let refuse = |cause: String| Failure::bad_input(cannot_write(path, cause));
        if let Some(objection) = content.objection_to(path) {
            return Err(refuse(objection));
        }
        let take_stdout = || match console::take_stdout() {
            true => Ok(()),
            false => Err(refuse("this command sends another of its outputs there".to_owned())),
        };
        if is_dash(path) {
            take_stdout()?;
            return Ok(Self { path: path.to_owned(), file: None, is_placeholder: false });
        }
        let refuse_clash = || match others.iter().flatten().find(|other| is_same_file(path, other))
        {
            Some(other) => Err(refuse(format!("this command also uses it as {}", other.display()))),
            None => Ok(()),
        };
        refuse_clash()?;
        let is_new = !path.exists();
        let file = lock::open_alone(path).map_err(|error| match error.kind() {
            ErrorKind::WouldBlock | ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
                Failure::emulator(cannot_write(path, error))
            }
            _ => refuse(error.to_string()),
        })?;
        // As in `--csv runs.csv > runs.csv`, where the summary would land on the first rows.
        if lock::is_regular(&file) && lock::is_same(&file, Handle::stdout()) {
            take_stdout()?;
        }
        let is_placeholder = is_new && file.metadata().is_ok_and(|found| found.len() == 0);
        let claimed = Self { path: path.to_owned(), file: Some(file), is_placeholder };
        // Two names of a new file can be compared only now that it exists.
        refuse_clash().map(|()| claimed)
    }

    pub(super) fn is_stdout(&self) -> bool {
        self.file.is_none()
    }

    /// Whether dropping it now would remove a file that the claim made.
    pub(super) fn is_placeholder(&self) -> bool {
        self.is_placeholder
    }

    /// What it holds, unpacked; `None` for a pipe or a device. Read it before writing begins.
    pub(super) fn read_back(&self) -> Result<Option<Box<dyn Read + Send>>, Failure> {
        let read = self.regular().map(|file| gunzipped(rewound(file)?));
        read.transpose().map_err(|error| {
            Failure::bad_input(format_args!("{}: cannot read it: {error}", self.path.display()))
        })
    }

    /// Copies it to the first free name of `NAME.1`, `NAME.2` and so on, and gives that name.
    pub(super) fn back_up(&self) -> Result<PathBuf, Failure> {
        let mut number = 0;
        loop {
            number += 1;
            let path = self.path.with_added_extension(number.to_string());
            let copied = match File::create_new(&path) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                Err(error) => Err(error),
                Ok(backup) => self.copy_to(backup).inspect_err(|_| drop(fs::remove_file(&path))),
            };
            copied.map_err(|error| Failure::emulator(cannot_write(&path, error)))?;
            return Ok(path);
        }
    }

    fn copy_to(&self, mut backup: File) -> io::Result<()> {
        if let Some(file) = self.regular() {
            io::copy(&mut rewound(file)?, &mut backup)?;
        }
        backup.sync_all()
    }

    /// Empties it, and gives it for writing.
    pub(super) fn stream(&mut self) -> Result<Sink, Failure> {
        self.stream_after(0)
    }

    /// Keeps the first `bytes` of what [`read_back`](Self::read_back) gives, and writes after them.
    pub(super) fn stream_after(&mut self, bytes: u64) -> Result<Sink, Failure> {
        self.is_placeholder = false;
        let sink = match &self.file {
            None => Ok(MaybeGzip::Plain(Box::new(stdout::Stdout::default()) as _)),
            Some(_) if bytes > 0 && (names_gzip(&self.path) || self.holds_gzip()) => {
                self.repack(bytes)
            }
            Some(file) => lock::keep_first(file, bytes)
                .and_then(|()| file.try_clone())
                .map(|file| MaybeGzip::as_named(&self.path, Box::new(file) as _)),
        };
        sink.map_err(|error| self.failed(&error))
    }

    fn holds_gzip(&self) -> bool {
        let mut opening = GZIP_MAGIC.map(|_| 0);
        let read = self.regular().map(|file| rewound(file)?.read_exact(&mut opening));
        read.is_some_and(|read| read.is_ok()) && opening == GZIP_MAGIC
    }

    /// Gzip cannot be cut, so a new file takes the old one's place once it has all that is kept.
    fn repack(&mut self, bytes: u64) -> io::Result<Sink> {
        let old = self.regular().ok_or(ErrorKind::NotSeekable)?;
        let path = self.path.canonicalize()?;
        let new = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(&path))?;
        let _ = new.as_file().try_lock();
        let _ = new.as_file().set_permissions(old.metadata()?.permissions());
        let mut sink: Sink = MaybeGzip::as_named(&self.path, Box::new(new.as_file().try_clone()?));
        io::copy(&mut gunzipped(rewound(old)?)?.take(bytes), &mut sink)?;
        sink.flush()?;
        new.as_file().sync_all()?;
        // On Windows, `persist` could not replace a file that is open.
        let (new, name) = new.keep()?;
        fs::rename(&name, path).inspect_err(|_| drop(fs::remove_file(&name)))?;
        self.file = Some(new);
        Ok(sink)
    }

    /// A file without a name, in which to prepare this one: on its disk, if that can be.
    pub(super) fn draft(&self) -> Result<File, Failure> {
        let path = self.regular().and_then(|_| self.path.canonicalize().ok());
        let beside = path.and_then(|path| tempfile::tempfile_in(path.parent()?).ok());
        beside.map_or_else(tempfile::tempfile, Ok).map_err(|error| self.failed(&error))
    }

    /// For content of which a part is useless: a failure leaves no file. Gives the size of the file.
    pub(super) fn write_whole(&mut self, mut content: impl Read) -> Result<u64, Failure> {
        let mut sink = self.stream()?;
        let copied = io::copy(&mut content, &mut sink);
        let size = |copied| self.regular().map_or(Ok(copied), |file| Ok(file.metadata()?.len()));
        copied.and_then(move |bytes| sink.finish().and_then(|()| size(bytes))).map_err(|error| {
            if self.regular().is_some_and(|file| file.set_len(0).is_ok()) && !self.path.is_symlink()
            {
                let _ = fs::remove_file(&self.path);
            }
            self.failed(&error)
        })
    }

    pub(super) fn failed(&self, error: &io::Error) -> Failure {
        Failure::emulator(cannot_write(&self.path, error))
    }

    fn regular(&self) -> Option<&File> {
        self.file.as_ref().filter(|file| lock::is_regular(file))
    }
}

impl Drop for OutputFile {
    fn drop(&mut self) {
        if self.is_placeholder {
            // If the path is a link, the claim made only its target.
            let _ = self.path.canonicalize().and_then(fs::remove_file);
        }
    }
}

fn is_dash(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Only regular files are compared, since opening a named pipe waits for its other end.
fn is_same_file(path: &Path, other: &Path) -> bool {
    let open = |path: &Path| match is_dash(path) {
        true => Handle::stdin().ok(),
        false => path.is_file().then(|| Handle::from_path(path).ok())?,
    };
    open(path).is_some_and(|file| Some(file) == open(other))
}

fn rewound(mut file: &File) -> io::Result<File> {
    file.rewind()?;
    file.try_clone()
}

fn cannot_write(path: &Path, cause: impl std::fmt::Display) -> String {
    match is_dash(path) {
        true => format!("cannot write to stdout: {cause}"),
        false => format!("cannot write {}: {cause}", path.display()),
    }
}
