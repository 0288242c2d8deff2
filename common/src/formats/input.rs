//! The bytes of a file, unpacked and kept within the limits.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use super::error::{Fault, ReadError, Result, refuse};
use super::limits;
use super::unpack::Compression;

const BUFFER: usize = 64 << 10;

/// The first bytes of files that are not text, and what to do about them.
const FOREIGN: [(&[u8], &str); 8] = [
    (b"\x93NUMPY", "a binary array of NumPy: save it with savetxt, or give it to wildsets in Python"),
    (b"\x80\x04\x95", "a pickle: load it, and give the graph to wildsets in Python"),
    (b"\x80\x05\x95", "a pickle: load it, and give the graph to wildsets in Python"),
    (b"MATLAB 5.0 MAT-file", "a binary file of MATLAB: save the matrix with writematrix"),
    (b"X\n\0\0\0", "a binary file of R: save the table or matrix with write.csv"),
    (b"\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook: save it as .xlsx, or the sheet as CSV"),
    (b"%PDF-", "a PDF document"),
    (b"version https://git-lfs", "a Git LFS pointer: fetch the file itself with git lfs pull"),
];

/// A source whose start can be looked at before it is read.
pub(crate) struct Input<'a> {
    head: Vec<u8>,
    rest: Box<dyn Read + Send + 'a>,
    /// Whether `rest` has ended. A terminal would wait again if it were asked again.
    ended: bool,
    /// The size of a plain file.
    size: Option<u64>,
    pub(super) compression: Option<Compression>,
}

impl<'a> Input<'a> {
    /// The file at `path`, or standard input for `-`, and its name for messages.
    pub(crate) fn open(path: &Path) -> Result<(Self, String), ReadError> {
        let name = if path == "-" { "standard input".into() } else { path.display().to_string() };
        let file = || {
            let file = File::open(path)?;
            let size = file.metadata()?.len();
            Self::new(file, Some(size))
        };
        let input = if path == "-" { Self::new(io::stdin(), None) } else { file() };
        Ok((input.map_err(|fault| fault.in_file(&name))?, name))
    }

    pub(crate) fn new(source: impl Read + Send + 'a, size: Option<u64>) -> Result<Self> {
        let mut input =
            Self { head: Vec::new(), rest: Box::new(source), ended: false, size, compression: None };
        // A line end among the first bytes shows text, or gzip, which its first two bytes tell.
        while input.head.len() < 8 && !input.head.contains(&b'\n') && input.grow()? {}
        if let Some(compression) = Compression::of(&input.head) {
            let (rest, compression) = (Box::new(compression.unpack(input.into_reader())), Some(compression));
            input = Self { head: Vec::new(), rest, ended: false, size: None, compression };
        }
        if let Some((_, what)) =
            input.head().map(|head| FOREIGN.iter().find(|(magic, _)| head.starts_with(magic)))?
        {
            refuse!("the file is {what}");
        }
        Ok(input)
    }

    /// Reads a little more into the head, if there is more.
    fn grow(&mut self) -> Result<bool> {
        let mut chunk = [0; 4096];
        while !self.ended {
            match self.rest.read(&mut chunk) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
                Ok(0) => self.ended = true,
                Ok(count) => {
                    self.head.extend_from_slice(&chunk[..count]);
                    break;
                }
            }
        }
        Ok(!self.ended)
    }

    /// The start of the file: two lines, or some kilobytes, or all of it. A slow stream is not waited for further.
    pub(crate) fn head(&mut self) -> Result<&[u8]> {
        let lines = |head: &[u8]| head.trim_ascii_start().iter().filter(|&&byte| byte == b'\n').count();
        while self.head.len() < 4096 && lines(&self.head) < 2 && self.grow()? {}
        Ok(&self.head)
    }

    /// The whole file as a stream, of any length.
    pub(crate) fn into_reader(self) -> impl BufRead + Send + 'a {
        let rest: Box<dyn Read + Send> = if self.ended { Box::new(io::empty()) } else { self.rest };
        Cursor::new(self.head).chain(BufReader::with_capacity(BUFFER, rest))
    }

    /// Whether the file is a zip archive, as a workbook is.
    pub(super) fn is_zip(&self) -> bool {
        self.head.starts_with(b"PK\x03\x04")
    }

    /// The whole of a text file in memory.
    pub(crate) fn into_bytes(self) -> Result<Vec<u8>> {
        if self.is_zip() {
            refuse!("the file is a zip archive or a workbook: unpack it, or save the sheet as CSV");
        }
        if self.head.windows(8).any(|bytes| bytes == [0; 8]) {
            refuse!("the file is not text: it holds zero bytes");
        }
        self.into_binary()
    }

    /// The whole of any file in memory.
    pub(super) fn into_binary(mut self) -> Result<Vec<u8>> {
        if !self.ended {
            let size = self.size.unwrap_or(0);
            limits::bytes(size)?;
            self.head.try_reserve((size as usize).saturating_sub(self.head.len())).map_err(Fault::new)?;
            self.rest.take(limits::BYTES).read_to_end(&mut self.head)?;
            limits::bytes(self.head.len() as u64)?;
        }
        Ok(self.head)
    }
}

/// Replaces `line` by the next one, without its end, which is LF, CRLF or CR. False at the end of the file.
pub(crate) fn next_line(reader: &mut impl BufRead, line: &mut Vec<u8>) -> Result<bool> {
    line.clear();
    loop {
        let buffer = match reader.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            other => other?,
        };
        if buffer.is_empty() {
            return Ok(!line.is_empty());
        }
        let end = memchr::memchr3(b'\n', b'\r', 0, buffer);
        let (length, last) = (end.unwrap_or(buffer.len()), end.map(|end| buffer[end]));
        limits::bytes((line.len() + length) as u64)?;
        line.extend_from_slice(&buffer[..length]);
        reader.consume(length + usize::from(end.is_some()));
        match last {
            None => continue,
            Some(0) => refuse!("the file is not text: it holds zero bytes"),
            Some(b'\r') if reader.fill_buf()?.first() == Some(&b'\n') => reader.consume(1),
            Some(_) => {}
        }
        return Ok(true);
    }
}
