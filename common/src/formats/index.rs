//! Finds vertices by name, for formats that name them in their edges.

use std::collections::HashMap;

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
    by_text: HashMap<Box<str>, Vertex, foldhash::fast::RandomState>,
}

impl Index {
    /// An index for a file of so many bytes.
    pub(crate) fn new(bytes: usize) -> Self {
        Self { names: Names::default(), by_number: vec![0; bytes / 8], by_text: HashMap::default() }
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
            None => self.by_text.get(name).copied(),
        }
    }

    /// The vertex of this name, which is added if it is new.
    #[inline]
    pub(crate) fn vertex(&mut self, name: &str) -> Result<Vertex> {
        self.get(name).map_or_else(|| self.add(name), Ok)
    }

    fn add(&mut self, name: &str) -> Result<Vertex> {
        limits::vertices(self.names.len() as u64 + 1)?;
        let vertex = self.names.push(name);
        match self.slot(name) {
            Some(slot) => self.by_number[slot] = vertex + 1,
            None => drop(self.by_text.insert(name.into(), vertex)),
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
