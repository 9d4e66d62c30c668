//! Gzip: written where a file's name asks for it, and read wherever the first bytes show it.

use std::io::{self, Cursor, ErrorKind, Read, Write};
use std::path::Path;

use flate2::Compression;
use flate2::read::MultiGzDecoder;
use flate2::write::GzEncoder;

pub(crate) const GZIP_MAGIC: [u8; 2] = [0x1f, 0x8b];

pub(crate) fn names_gzip(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default();
    ending.eq_ignore_ascii_case("gz") || ending.eq_ignore_ascii_case("svgz")
}

/// What `source` holds, unpacked if it is gzip. Gzip that was cut off just ends, as plain text does.
pub(crate) fn gunzipped<'a>(
    mut source: impl Read + Send + 'a,
) -> io::Result<Box<dyn Read + Send + 'a>> {
    let mut opening = Vec::new();
    source.by_ref().take(GZIP_MAGIC.len() as u64).read_to_end(&mut opening)?;
    let is_gzip = opening == GZIP_MAGIC;
    let whole = Cursor::new(opening).chain(source);
    Ok(if is_gzip { Box::new(UpToTheCut(MultiGzDecoder::new(whole))) } else { Box::new(whole) })
}

struct UpToTheCut<R>(R);

impl<R: Read> Read for UpToTheCut<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.0.read(buffer) {
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => Ok(0),
            result => result,
        }
    }
}

/// All that was written before a flush can be read back, even if the process is then killed.
#[derive(Debug)]
pub(crate) enum MaybeGzip<W: Write> {
    Plain(W),
    Gzip(Box<GzEncoder<W>>),
}

impl<W: Write> MaybeGzip<W> {
    pub(crate) fn as_named(path: &Path, sink: W) -> Self {
        match names_gzip(path) {
            true => Self::Gzip(Box::new(GzEncoder::new(sink, Compression::default()))),
            false => Self::Plain(sink),
        }
    }

    /// Dropping it does the same, but hides a failure.
    pub(crate) fn finish(self) -> io::Result<()> {
        match self {
            Self::Plain(mut sink) => sink.flush(),
            Self::Gzip(encoder) => encoder.finish()?.flush(),
        }
    }
}

impl<W: Write> Write for MaybeGzip<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(sink) => sink.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(sink) => sink.flush(),
            Self::Gzip(encoder) => encoder.flush(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn unpack(bytes: &[u8]) -> Vec<u8> {
        let mut text = Vec::new();
        gunzipped(bytes).unwrap().read_to_end(&mut text).unwrap();
        text
    }

    #[test]
    fn all_that_was_flushed_survives_a_cut() {
        let text: String = (0..30_000).map(|line| format!("{}\n", line % 977)).collect();
        let mut sink = MaybeGzip::as_named(Path::new("a.GZ"), Vec::new());
        sink.write_all(text.as_bytes()).and_then(|()| sink.flush()).unwrap();
        let MaybeGzip::Gzip(encoder) = &sink else { panic!("it is not packed") };
        let packed = encoder.get_ref();
        assert_eq!(unpack(packed), text.as_bytes());
        for cut in [2, 9, 11, packed.len() / 2] {
            assert!(text.as_bytes().starts_with(&unpack(&packed[..cut])), "{cut}");
        }
    }

    #[test]
    fn plain_bytes_pass_through() {
        for bytes in [&b""[..], b"\x1f", b"{}\n"] {
            assert_eq!(unpack(bytes), bytes);
        }
    }
}
