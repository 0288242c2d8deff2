//! Reads what is left of a damaged database, page by page.
//!
//! SQLite finds a row from the file's header and its table's root, so one bad page can hide them all. Here
//! every leaf is read on its own, as "Database File Format" in SQLite's manual describes it. Each record has
//! a checksum, so a misreading cannot pass for a job. Nor can an old record: the database keeps no free pages.

use crate::scheduler::JobKey;

/// SQLite's default, with which every head has made its database.
const PAGE: usize = 4096;
/// The first byte of a table's leaf, and the length of its header.
const LEAF: u8 = 13;
const LEAF_HEADER: usize = 8;
/// The most and the least of a row that its leaf holds. The rest lies in a chain of overflow pages.
const MOST_LOCAL: usize = PAGE - 35;
const LEAST_LOCAL: usize = (PAGE - 12) * 32 / 255 - 23;

/// A row of the table `jobs`, which may be cut short or garbled.
#[derive(Debug, PartialEq)]
pub(super) struct Row {
    pub key: JobKey,
    pub id: String,
    pub record: Vec<u8>,
}

/// Every row that can be made out in the bytes of a database.
pub(super) fn rows(database: &[u8]) -> impl Iterator<Item = Row> {
    let leaves = database.as_chunks::<PAGE>().0.iter().filter(|page| page[0] == LEAF);
    leaves.flat_map(move |page| {
        let cells = u16::from_be_bytes([page[3], page[4]]);
        let offsets = page[LEAF_HEADER..].as_chunks().0.iter().take(cells.into());
        offsets.filter_map(move |&offset| row(page.get(u16::from_be_bytes(offset).into()..)?, database))
    })
}

fn row(mut cell: &[u8], database: &[u8]) -> Option<Row> {
    let (length, key) = (usize::try_from(varint(&mut cell)?).ok()?, JobKey(varint(&mut cell)?));
    let payload = payload(cell, length.min(database.len()), database)?;
    // The header has its own length, and then the types of the key, the id and the record. The type of a text
    // gives its length. The key takes no room, since it is the row's.
    let mut header = &payload[..];
    let [start, _, id] = [(); 3].map(|()| usize::try_from(varint(&mut header)?).ok());
    let (id, record) = payload.get(start?..)?.split_at_checked(id?.checked_sub(13)? / 2)?;
    Some(Row { key, id: String::from_utf8_lossy(id).into(), record: record.into() })
}

/// As much of a row's `length` bytes as its chain leads to.
fn payload(cell: &[u8], length: usize, database: &[u8]) -> Option<Vec<u8>> {
    let fitting = LEAST_LOCAL + length.saturating_sub(LEAST_LOCAL) % (PAGE - 4);
    let local = [length, fitting].into_iter().find(|&local| local <= MOST_LOCAL).unwrap_or(LEAST_LOCAL);
    let (local, mut link) = cell.split_at_checked(local)?;
    let mut payload = local.to_vec();
    while payload.len() < length
        && let Some(index) = link.first_chunk().and_then(|&number| u32::from_be_bytes(number).checked_sub(1))
        && let Some(page) = database.as_chunks::<PAGE>().0.get(index as usize)
    {
        payload.extend(page[4..].iter().take(length - payload.len()));
        link = page;
    }
    Some(payload)
}

/// Big-endian, with seven bits a byte, and eight in the ninth.
fn varint(bytes: &mut &[u8]) -> Option<u64> {
    let mut value = 0;
    for _ in 0..8 {
        let byte = *bytes.split_off_first()?;
        value = value << 7 | u64::from(byte & 0x7f);
        if byte < 0x80 {
            return Some(value);
        }
    }
    Some(value << 8 | u64::from(*bytes.split_off_first()?))
}

#[cfg(test)]
mod tests {
    use rand::Rng;
    use wildsets_common::testing::seeded;

    use super::*;
    use crate::store::database;

    /// Rows of every length around the steps of the overflow rule, each of which has replaced another.
    fn sample() -> (Vec<u8>, Vec<Row>) {
        let (folder, mut rng) = (tempfile::tempdir().unwrap(), seeded(1));
        let path = folder.path().join("head.db");
        let lengths = (0..40).chain(4030..4070).chain(8120..8170).chain([30_000]);
        let mut row = |length| Row {
            key: JobKey(rng.random::<u64>() >> (length % 64)),
            id: format!("job-{length}"),
            record: (0..length).map(|_| rng.random()).collect(),
        };
        let mut expected = Vec::from_iter(lengths.map(&mut row));
        expected.sort_by_key(|row| row.key);
        expected.dedup_by_key(|row| row.key);
        let mut connection = database::open(&path).unwrap();
        database::create(&connection).unwrap();
        database::save(&mut connection, expected.iter().map(|row| (row.key, "old", [7; 5000]))).unwrap();
        database::save(&mut connection, expected.iter().map(|row| (row.key, &*row.id, &row.record))).unwrap();
        drop(connection);
        (std::fs::read(path).unwrap(), expected)
    }

    #[test]
    fn a_whole_database_gives_its_rows_and_no_older_ones() {
        let (database, expected) = sample();
        let mut found = Vec::from_iter(rows(&database));
        found.sort_by_key(|row| row.key);
        assert!(found == expected);
    }

    #[test]
    fn a_garbled_leaf_costs_only_its_own_rows() {
        let ((database, expected), mut rng) = (sample(), seeded(2));
        for start in (0..database.len()).step_by(PAGE).filter(|&start| database[start] == LEAF) {
            let (mut garbled, cells) = (database.clone(), usize::from(database[start + 4]));
            rng.fill(&mut garbled[start + 1..start + PAGE]);
            garbled[start + LEAF_HEADER..][..200].iter_mut().step_by(2).for_each(|high| *high %= 16);
            assert_eq!(rows(&garbled).filter(|row| expected.contains(row)).count(), expected.len() - cells);
        }
    }
}
