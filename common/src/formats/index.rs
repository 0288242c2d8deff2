//! Finds vertices by name, for formats that name them in their edges.

use std::borrow::Cow;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;

use super::builder::{Builder, Draft};
use super::error::Result;
use super::limits;
use crate::Vertex;
use crate::graph::Names;

/// The bytes of a short name, or else the hash of a long one. So most look-ups touch one place in memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Key([u32; 3]);

impl Key {
    /// The longest name that a key holds, below a bit that marks its start.
    const SHORT: usize = 11;
}

/// Numbers the names that it is shown, in order of first appearance.
pub(crate) struct Index {
    names: Names,
    /// For a name that is a small number, its vertex plus one. This spares most large files all hashing.
    by_number: Vec<Vertex>,
    /// The other vertices.
    by_text: HashTable<(Key, Vertex)>,
    hasher: RandomState,
}

impl Index {
    /// An index for a file of so many bytes.
    pub(crate) fn new(bytes: usize) -> Self {
        Self {
            names: Names::default(),
            by_number: vec![0; bytes / 8],
            by_text: HashTable::new(),
            hasher: RandomState::default(),
        }
    }

    pub(crate) fn names(&self) -> &Names {
        &self.names
    }

    /// The place of `name` in `by_number`. `07` is another name than `7`, and has none.
    #[inline]
    fn slot(&self, name: &str) -> Option<usize> {
        if !matches!(name.as_bytes(), [b'0'] | [b'1'..=b'9', ..]) || name.len() > 9 {
            return None;
        }
        let number =
            name.bytes().try_fold(0, |sum, b| b.is_ascii_digit().then(|| sum * 10 + usize::from(b - b'0')));
        number.filter(|&number| number < self.by_number.len())
    }

    #[inline]
    fn key(&self, name: &str) -> Key {
        let bits = if name.len() <= Key::SHORT {
            name.bytes().fold(1, |bits, byte| bits << 8 | u128::from(byte))
        } else {
            1 << 95 | u128::from(self.hasher.hash_one(name))
        };
        Key([bits as u32, (bits >> 32) as u32, (bits >> 64) as u32])
    }

    #[inline]
    fn hash(hasher: &RandomState, Key([low, middle, high]): Key) -> u64 {
        hasher.hash_one((low, middle, high))
    }

    #[inline]
    pub(crate) fn get(&self, name: &str) -> Option<Vertex> {
        if let Some(slot) = self.slot(name) {
            return self.by_number[slot].checked_sub(1);
        }
        let key = self.key(name);
        let is_same = |&(other, v): &(Key, Vertex)| {
            other == key && (name.len() <= Key::SHORT || &self.names[v] == name)
        };
        self.by_text.find(Self::hash(&self.hasher, key), is_same).map(|&(_, v)| v)
    }

    /// The vertex of this name, which is added if it is new.
    #[inline]
    pub(crate) fn vertex(&mut self, name: &str) -> Result<Vertex> {
        self.get(name).map_or_else(|| self.add(name), Ok)
    }

    /// The same as [`Self::vertex`] for each name in turn.
    ///
    /// In a large graph each step of a look-up misses the cache. Here a step is made for all names in one short loop,
    /// so that the processor waits for many at once.
    pub(super) fn vertices(&mut self, names: &[Cow<'_, str>]) -> Result<Vec<Vertex>> {
        let slots: Option<Vec<_>> = names.iter().map(|name| self.slot(name)).collect();
        let known = match slots {
            Some(slots) => slots.into_iter().map(|slot| self.by_number[slot].checked_sub(1)).collect(),
            None => self.likely_known(names),
        };
        let mut vertices = Vec::with_capacity(names.len());
        for (vertex, name) in known.into_iter().zip(names) {
            vertices.push(vertex.map_or_else(|| self.vertex(name), Ok)?);
        }
        Ok(vertices)
    }

    /// The vertex of each name that is the first to be met under its hash, as nearly all known names are.
    fn likely_known(&self, names: &[Cow<'_, str>]) -> Vec<Option<Vertex>> {
        let keys: Vec<_> = names.iter().map(|name| self.key(name)).collect();
        let first = |&key: &Key| self.by_text.find(Self::hash(&self.hasher, key), |_| true);
        let places: Vec<_> = keys.iter().map(first).collect();
        let entries: Vec<_> = places.into_iter().map(Option::<&_>::copied).collect();
        let matching =
            |(entry, key): (Option<(Key, _)>, _)| entry.filter(|&(other, _)| other == key).map(|(_, v)| v);
        let mut known: Vec<_> = entries.into_iter().zip(keys).map(matching).collect();
        if names.iter().any(|name| name.len() > Key::SHORT) {
            let texts: Vec<_> = known.iter().map(|v| v.map(|v| &self.names[v])).collect();
            for ((vertex, text), name) in known.iter_mut().zip(texts).zip(names) {
                *vertex = vertex.filter(|_| text == Some(name));
            }
        }
        known
    }

    fn add(&mut self, name: &str) -> Result<Vertex> {
        limits::vertices(self.names.len() as u64 + 1)?;
        let vertex = self.names.push(name);
        match self.slot(name) {
            Some(slot) => self.by_number[slot] = vertex + 1,
            None => {
                let (entry, hash) = ((self.key(name), vertex), |&(key, _): &_| Self::hash(&self.hasher, key));
                self.by_text.insert_unique(hash(&entry), entry, hash);
            }
        }
        Ok(vertex)
    }

    /// Adds the missing ones of `count` numbers from 0 or 1, if every name is one of them.
    pub(super) fn fill_numbers(&mut self, count: usize) -> Result<bool> {
        let first = usize::from(self.get("0").is_none());
        let mut numbers = first..first + count;
        let is_among =
            |name: &str| name.parse().is_ok_and(|v: usize| numbers.contains(&v) && name == v.to_string());
        if !self.names.iter().all(is_among) {
            return Ok(false);
        }
        numbers.try_for_each(|v| self.vertex(&v.to_string()).map(drop)).map(|()| true)
    }

    /// Adds the isolated vertices of a file that states `count`, or else notes that they are missing.
    pub(super) fn fill_stated(&mut self, count: usize, builder: &mut Builder) -> Result<()> {
        if self.names.len() < count && !self.fill_numbers(count)? {
            builder.note(format!("the file states {count} vertices, but names {}", self.names.len()));
        }
        Ok(())
    }

    /// Adds `unnamed1`, `unnamed2` and so on, until there are `count` vertices.
    pub(super) fn fill_unnamed(&mut self, count: usize) -> Result<()> {
        let mut number = 0;
        while self.names.len() < count {
            number += 1;
            self.vertex(&format!("unnamed{number}"))?;
        }
        Ok(())
    }

    /// The graph, with its vertices in numeric order if all their names are integers.
    pub(super) fn sorted(self, mut builder: Builder) -> Draft {
        let numbered = self.names.iter().zip(0..).map(|(name, v)| name.parse().map(|number| (number, v)));
        let Ok(mut order) = numbered.collect::<Result<Vec<(i128, Vertex)>, _>>() else {
            return builder.named(self.names);
        };
        order.sort_unstable();
        let mut places = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&(_, v), place)| places[v as usize] = place);
        builder.renumber(&places);
        builder.named(order.iter().map(|&(_, v)| &self.names[v]).collect())
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use rand::Rng;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn batches_are_numbered_in_order_of_first_appearance() {
        let (mut rng, mut index, mut plain) = (seeded(16), Index::new(80_000), HashMap::new());
        for prefixes in
            [&[""][..], &["v"], &["", "0", "\0", "vertex: ", "a longer name "]].into_iter().cycle().take(90)
        {
            let name = |i: usize| format!("{}{}", prefixes[i % prefixes.len()], rng.random_range(0..10_001));
            let names: Vec<Cow<'_, str>> = (0..1000).map(name).map(Cow::from).collect();
            let number = |name: &Cow<'_, str>| {
                let next = plain.len() as Vertex;
                *plain.entry(name.to_string()).or_insert(next)
            };
            assert_eq!(index.vertices(&names), Ok(names.iter().map(number).collect()));
        }
    }
}
