//! The readers of checkpoints, and of a head's records and logs. The last byte chooses among them.
//!
//! The input gets the right checksums, so that what lies behind them is reached.

#![no_main]

use std::io::Cursor;

use wildsets_common::checkpoint::{Checkpoint, MAGIC};
use wildsets_common::codec::seal;
use wildsets_common::search::{Batch, Keep};
use wildsets_fuzz::{PLANS, search};
use wildsets_head::store::Record;
use wildsets_head::store::log::{Position, Reader};

fn checkpoint(bytes: &[u8], choice: usize) -> Option<()> {
    let plan = &PLANS[choice % PLANS.len()];
    let (version, keep) = [(b"1\n", Keep::Tally), (b"2\n", Keep::Orbits)][choice / PLANS.len() % 2];
    let checkpoint = Checkpoint::from_bytes(&seal([MAGIC, version, bytes].concat())).ok()?;
    let (Batch { tally, .. }, rows) = checkpoint.stage?.restore(plan, &[plan.root()], keep).ok()?;
    assert_eq!(tally.sets(plan.window()), tally.by_size(plan.window()).iter().sum());
    search(plan, rows, Keep::Rows);
    Some(())
}

fn record(bytes: &[u8], row: u64) -> Option<()> {
    let record = Record::unseal(&seal(bytes.to_vec())).ok()?;
    assert!(record.extent.before(row).row <= row);
    Record::unseal(&record.seal()).expect("a record that was read can be stored again");
    Some(())
}

/// Each frame is given as its first row, its rows and its length, in a byte each, and then its payload.
fn log(mut bytes: &[u8], from: u64) -> Option<()> {
    let mut log = Vec::new();
    while let Some((&[first, rows, length], rest)) = bytes.split_first_chunk() {
        let (payload, rest) = rest.split_at(rest.len().min(length.into()));
        let fields = [first.into(), 0, rows.into(), length.into(), crc32fast::hash(payload)];
        log.extend(seal(fields.map(u32::to_le_bytes).concat()));
        log.extend(payload);
        bytes = rest;
    }
    Reader::spec(Cursor::new(&log)).ok()?;
    let (mut reader, mut next) = (Reader::new(Cursor::new(&log), Position::default()), from);
    loop {
        let rows = reader.rows(from, Position { offset: log.len() as u64, row: 0 }).ok()??;
        assert_eq!(rows.first_row, next, "rows are served without a gap or a repeat");
        next += rows.batch?.rows();
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_last() else { return };
    match choice % 3 {
        0 => checkpoint(bytes, usize::from(choice / 3)),
        1 => record(bytes, u64::from(choice / 3)),
        _ => log(bytes, u64::from(choice / 3)),
    };
});
