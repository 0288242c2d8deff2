//! A job's append-only file: its spec, and then its final rows, in checksummed frames.
//!
//! A frame is a header and a payload. The header holds, little-endian, the number of the frame's first
//! row (8 bytes), its rows, the payload's length, the payload's CRC-32 and its own (4 bytes each). The
//! payload is an encoded `Spec` in the first frame, and a `RowBatch` in the others. Only the part that a
//! committed [`Extent`] covers counts, so a torn write beyond it does no harm.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use bytes::{Buf, BufMut, Bytes};
use prost::Message;
use tonic::Status;
use wildsets_common::codec;
use wildsets_proto::batch::RowBatch;
use wildsets_proto::{limits, v1};

use super::files;

const HEADER: usize = 24;
/// An extent has at most this many marks, and at first one for every so many bytes.
const MARKS: usize = 128;
const FIRST_STRIDE: u64 = 1 << 20;

/// The boundary before a frame.
#[derive(Clone, Copy, PartialEq, Eq, Message)]
pub struct Position {
    /// The bytes before it.
    #[prost(uint64, tag = "1")]
    pub offset: u64,
    /// The rows before it.
    #[prost(uint64, tag = "2")]
    pub row: u64,
}

/// How far a log reaches.
#[derive(Clone, PartialEq, Eq, Message)]
pub struct Extent {
    /// Its end.
    #[prost(message, required, tag = "1")]
    pub end: Position,
    /// Boundaries spread over it, from which a reader can walk to any row.
    #[prost(message, repeated, tag = "2")]
    marks: Vec<Position>,
}

impl Extent {
    /// The last known boundary at or before a row.
    pub fn before(&self, row: u64) -> Position {
        self.marks.iter().rev().find(|mark| mark.row <= row).copied().unwrap_or_default()
    }

    fn grow(&mut self, bytes: u64, rows: u64) {
        self.end = Position { offset: self.end.offset + bytes, row: self.end.row + rows };
        let stride = FIRST_STRIDE.max(self.end.offset / MARKS as u64);
        if self.end.offset.saturating_sub(self.marks.last().map_or(0, |mark| mark.offset)) >= stride {
            self.marks.push(self.end);
        }
        if self.marks.len() > MARKS {
            let gap = |&i: &usize| self.marks[i + 1].offset.saturating_sub(self.marks[i - 1].offset);
            self.marks.remove((1..MARKS).min_by_key(gap).unwrap_or(0));
        }
    }
}

/// A payload with its checksum, which is worked out before the frame reaches the head's one busy thread.
#[derive(Debug)]
pub struct Frame {
    payload: Bytes,
    rows: u32,
    checksum: u32,
}

impl Frame {
    /// The frame of an encoded spec.
    pub fn spec(payload: Bytes) -> Self {
        Self { checksum: crc32fast::hash(&payload), payload, rows: 0 }
    }

    /// The frame of some rows.
    pub fn rows(batch: &RowBatch) -> Self {
        Self { rows: batch.rows() as u32, ..Self::spec(batch.encode_to_vec().into()) }
    }
}

/// Appends to a log.
#[derive(Debug)]
pub struct Writer(File);

impl Writer {
    /// Opens a log at the end of `extent`, and cuts off whatever lies beyond.
    pub fn open(path: &Path, extent: &Extent) -> io::Result<Self> {
        let mut file = files::private().write(true).create_new(extent.end.offset == 0).open(path)?;
        match file.metadata()?.len() {
            length if length < extent.end.offset => {
                return Err(damaged("it is shorter than its record says"));
            }
            length if length > extent.end.offset => file.set_len(extent.end.offset)?,
            _ => {}
        }
        file.seek(SeekFrom::Start(extent.end.offset))?;
        Ok(Self(file))
    }

    /// Writes a frame, and moves `extent` past it.
    pub fn append(&mut self, frame: &Frame, extent: &mut Extent) -> io::Result<()> {
        let mut header = Vec::with_capacity(HEADER);
        header.put_u64_le(extent.end.row);
        [frame.rows, frame.payload.len() as u32, frame.checksum]
            .into_iter()
            .for_each(|n| header.put_u32_le(n));
        self.0.write_all(&codec::seal(header))?;
        self.0.write_all(&frame.payload)?;
        extent.grow((HEADER + frame.payload.len()) as u64, frame.rows.into());
        Ok(())
    }

    /// Waits until everything written is on the disk.
    pub fn sync(self) -> io::Result<()> {
        self.0.sync_data()
    }
}

struct Header {
    rows: u64,
    length: usize,
    checksum: u32,
}

/// Reads a log, and checks all that it returns. Damage is an error of the kind `InvalidData`.
#[derive(Debug)]
pub struct Reader<F = File> {
    file: F,
    position: Position,
}

impl<F: Read + Seek> Reader<F> {
    /// A reader that stands at a boundary.
    pub fn new(file: F, position: Position) -> Self {
        Self { file, position }
    }

    /// Where it stands.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The bytes that [`Reader::spec`] returns.
    pub fn spec_length(file: F) -> io::Result<usize> {
        Ok(Self::new(file, Position::default()).header()?.length)
    }

    /// The encoded spec, from the start of a log.
    pub fn spec(file: F) -> io::Result<Bytes> {
        let mut reader = Self::new(file, Position::default());
        let header = reader.header()?;
        reader.payload(&header)
    }

    /// The next rows numbered `from` or above, or `None` on reaching `end`.
    pub fn rows(&mut self, from: u64, end: Position) -> io::Result<Option<v1::Rows>> {
        while self.position.offset < end.offset {
            let (header, first) = (self.header()?, self.position.row);
            let next = Position {
                offset: self.position.offset.saturating_add((HEADER + header.length) as u64),
                row: first.saturating_add(header.rows),
            };
            if next.offset > end.offset {
                return Err(damaged("a frame runs past the end"));
            }
            if next.row <= from.max(first) {
                self.position = next;
                continue;
            }
            let mut batch = RowBatch::decode(self.payload(&header)?).map_err(damaged)?;
            if batch.rows() != header.rows {
                return Err(damaged("a frame has other rows than its header says"));
            }
            if from > first {
                batch = batch.skip((from - first) as usize).map_err(damaged)?;
            }
            self.position = next;
            return Ok(Some(v1::Rows { first_row: from.max(first), batch: Some(batch) }));
        }
        Ok(None)
    }

    fn header(&mut self) -> io::Result<Header> {
        let mut sealed = [0; HEADER];
        self.file.seek(SeekFrom::Start(self.position.offset))?;
        self.file.read_exact(&mut sealed).map_err(cut_short)?;
        let mut fields = codec::unseal(&sealed).map_err(damaged)?;
        let (first, rows, length) = (fields.get_u64_le(), fields.get_u32_le(), fields.get_u32_le() as usize);
        if first != self.position.row || length > limits::MESSAGE_BYTES {
            return Err(damaged("a frame is out of place"));
        }
        Ok(Header { rows: rows.into(), length, checksum: fields.get_u32_le() })
    }

    fn payload(&mut self, header: &Header) -> io::Result<Bytes> {
        let mut payload = vec![0; header.length];
        self.file.read_exact(&mut payload).map_err(cut_short)?;
        if crc32fast::hash(&payload) != header.checksum {
            return Err(damaged(codec::CodecError::Checksum));
        }
        Ok(payload.into())
    }
}

/// What a client is told of a log that cannot be read.
pub fn unreadable(error: io::Error) -> Status {
    tracing::error!(%error, "cannot read a job's log");
    match error.kind() {
        io::ErrorKind::InvalidData => Status::data_loss(error.to_string()),
        io::ErrorKind::NotFound => Status::data_loss("the job's log is missing"),
        _ => Status::unavailable(format!("cannot read the job's log: {error}")),
    }
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("the job's log is damaged: {cause}"))
}

fn cut_short(error: io::Error) -> io::Error {
    if error.kind() == io::ErrorKind::UnexpectedEof { damaged("it ends early") } else { error }
}

#[cfg(test)]
mod tests {
    use wildsets_common::rows::Rows;

    use super::*;

    fn batch(vertices: std::ops::Range<u32>) -> RowBatch {
        let mut rows = Rows::default();
        vertices.for_each(|v| rows.push([v], []));
        RowBatch::new(&rows)
    }

    /// A log of nine rows in three frames, with a torn write behind the second.
    fn sample() -> (Vec<u8>, Extent) {
        let folder = tempfile::tempdir().unwrap();
        let (path, mut extent) = (folder.path().join("log"), Extent::default());
        let mut writer = Writer::open(&path, &extent).unwrap();
        for frame in [Frame::spec("spec".into()), Frame::rows(&batch(0..3)), Frame::rows(&batch(3..6))] {
            writer.append(&frame, &mut extent).unwrap();
        }
        writer.0.write_all(&[7; 100]).unwrap();
        Writer::open(&path, &extent).unwrap().append(&Frame::rows(&batch(6..9)), &mut extent).unwrap();
        (std::fs::read(path).unwrap(), extent)
    }

    fn read(log: &[u8], extent: &Extent, from: u64) -> io::Result<Vec<v1::Rows>> {
        assert_eq!(Reader::spec(io::Cursor::new(log))?, "spec");
        let mut reader = Reader::new(io::Cursor::new(log), extent.before(from));
        std::iter::from_fn(|| reader.rows(from, extent.end).transpose()).collect()
    }

    #[test]
    fn reading_starts_at_any_row_and_a_torn_write_leaves_no_trace() {
        let (log, extent) = sample();
        assert_eq!(log.len() as u64, extent.end.offset);
        for from in 0..=10u32 {
            let parts = [0..3, 3..6, 6..9].map(|part| part.start.max(from)..part.end);
            let rows = |part: std::ops::Range<u32>| v1::Rows {
                first_row: part.start.into(),
                batch: Some(batch(part)),
            };
            let expected: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).map(rows).collect();
            assert_eq!(read(&log, &extent, from.into()).unwrap(), expected);
        }
    }

    #[test]
    fn every_flipped_byte_and_every_cut_is_reported() {
        let (log, extent) = sample();
        for at in 0..log.len() {
            let mut flipped = log.clone();
            flipped[at] ^= 0x10;
            for damaged in [&flipped[..], &log[..at]] {
                assert_eq!(read(damaged, &extent, 0).unwrap_err().kind(), io::ErrorKind::InvalidData);
            }
        }
    }

    #[test]
    fn a_frame_that_miscounts_its_rows_is_reported() {
        for rows in [2, 4] {
            let folder = tempfile::tempdir().unwrap();
            let (path, mut extent) = (folder.path().join("log"), Extent::default());
            let mut writer = Writer::open(&path, &extent).unwrap();
            for frame in [Frame::spec("spec".into()), Frame { rows, ..Frame::rows(&batch(0..3)) }] {
                writer.append(&frame, &mut extent).unwrap();
            }
            let error = read(&std::fs::read(path).unwrap(), &extent, 0).unwrap_err();
            assert!(error.to_string().ends_with("than its header says"));
        }
    }

    #[test]
    fn marks_stay_few_and_spread_out() {
        let mut extent = Extent::default();
        (0..100_000).for_each(|_| extent.grow(1 << 20, 1));
        assert_eq!(extent.marks.len(), MARKS);
        assert!((0..100_000).step_by(97).all(|row| row - extent.before(row).row < 2500));
    }
}
