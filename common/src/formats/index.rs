//! Finds vertices by name, for formats that name them in their edges.

use std::borrow::Cow;
use std::hash::BuildHasher;

use hashbrown::HashTable;

use super::builder::{Builder, Draft};
use super::error::Result;
use super::limits;
use crate::Vertex;
use crate::graph::Names;

/// Numbers the names that it is shown, in order of first appearance.
pub(crate) struct Index {
    names: Names,
    /// For a name that is a small number, its vertex plus one. This spares most large files all hashing.
    by_number: Vec<Vertex>,
    /// The other vertices, under the hashes of their names.
    by_text: HashTable<Vertex>,
    hasher: foldhash::fast::RandomState,
}

impl Index {
    /// An index for a file of so many bytes.
    pub(crate) fn new(bytes: usize) -> Self {
        Self {
            names: Names::default(),
            by_number: vec![0; bytes / 8],
            by_text: HashTable::new(),
            hasher: Default::default(),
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
    pub(crate) fn get(&self, name: &str) -> Option<Vertex> {
        match self.slot(name) {
            Some(slot) => self.by_number[slot].checked_sub(1),
            None => self.by_text.find(self.hasher.hash_one(name), |&v| &self.names[v] == name).copied(),
        }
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
        let known: Vec<_> = if let Some(slots) = slots {
            slots.into_iter().map(|slot| self.by_number[slot].checked_sub(1)).collect()
        } else {
            let hashes: Vec<_> = names.iter().map(|name| self.hasher.hash_one(&**name)).collect();
            let guesses: Vec<_> =
                hashes.iter().map(|&hash| self.by_text.find(hash, |_| true).copied()).collect();
            let named: Vec<_> = guesses.iter().map(|guess| guess.map(|v| (v, &self.names[v]))).collect();
            named
                .iter()
                .zip(names)
                .map(|(guess, name)| guess.filter(|(_, text)| text == name).map(|(v, _)| v))
                .collect()
        };
        let mut vertices = Vec::with_capacity(names.len());
        for (vertex, name) in known.into_iter().zip(names) {
            vertices.push(vertex.map_or_else(|| self.vertex(name), Ok)?);
        }
        Ok(vertices)
    }

    fn add(&mut self, name: &str) -> Result<Vertex> {
        limits::vertices(self.names.len() as u64 + 1)?;
        let vertex = self.names.push(name);
        match self.slot(name) {
            Some(slot) => self.by_number[slot] = vertex + 1,
            None => {
                let hash = |&v: &Vertex| self.hasher.hash_one(&self.names[v]);
                self.by_text.insert_unique(hash(&vertex), vertex, hash);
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
        for prefixes in [&[""][..], &["v"], &["", "0", "v"]].into_iter().cycle().take(90) {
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
