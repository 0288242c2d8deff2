//! A list that is filtered and filled without conditional jumps, which would be mispredicted half the time.

use std::ops::Deref;

use super::ranked::{Quad, Rank};

#[derive(Default)]
pub(super) struct List {
    /// The items, and then spare room.
    room: Vec<Rank>,
    len: usize,
}

impl List {
    #[inline]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }

    #[inline]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    #[inline(always)]
    pub fn extend(&mut self, items: &[Rank]) {
        self.extend_if(items, |_| true);
    }

    /// Appends the `wanted` of `items`.
    #[inline(always)]
    pub fn extend_if(&mut self, items: &[Rank], wanted: impl FnMut(Rank) -> bool) {
        self.reserve(items.len());
        self.len += copy_if(items.iter().copied(), &mut self.room[self.len..], wanted);
    }

    /// Like `extend_if`, four at a time.
    #[inline(always)]
    pub fn extend_quads_if(&mut self, quads: &[Quad], mut wanted: impl FnMut(Rank) -> bool) {
        self.reserve(4 * quads.len());
        let (room, mut len) = (&mut self.room[..], self.len);
        for quad in quads {
            let (room, mut copied) = (&mut room[len..len + 4], 0);
            for &v in quad {
                room[copied] = v;
                copied += usize::from(wanted(v));
            }
            len += copied;
        }
        self.len = len;
    }

    #[inline(always)]
    pub fn push(&mut self, v: Rank) {
        self.reserve(1);
        self.room[self.len] = v;
        self.len += 1;
    }

    /// Appends the `wanted` ranks below `end`.
    pub fn extend_below(&mut self, end: usize, wanted: impl FnMut(Rank) -> bool) {
        self.reserve(end);
        self.len += copy_if(0..end as Rank, &mut self.room[self.len..], wanted);
    }

    /// Appends the `wanted` of its own items from `start` on.
    #[inline(always)]
    pub fn repeat_if(&mut self, start: usize, wanted: impl FnMut(Rank) -> bool) {
        self.reserve(self.len - start);
        let (items, room) = self.room.split_at_mut(self.len);
        self.len += copy_if(items[start..].iter().copied(), room, wanted);
    }

    /// Keeps the `wanted` items.
    #[inline(always)]
    pub fn retain(&mut self, mut wanted: impl FnMut(Rank) -> bool) {
        let (items, mut kept) = (&mut self.room[..self.len], 0);
        for i in 0..items.len() {
            let v = items[i];
            items[kept] = v;
            kept += usize::from(wanted(v));
        }
        self.len = kept;
    }

    #[inline(always)]
    fn reserve(&mut self, more: usize) {
        if self.room.len() < self.len + more {
            self.grow(more);
        }
    }

    #[cold]
    fn grow(&mut self, more: usize) {
        self.room.resize(2 * (self.len + more), 0);
    }
}

#[inline(always)]
fn copy_if(
    items: impl Iterator<Item = Rank>,
    room: &mut [Rank],
    mut wanted: impl FnMut(Rank) -> bool,
) -> usize {
    let mut copied = 0;
    for v in items {
        room[copied] = v;
        copied += usize::from(wanted(v));
    }
    copied
}

impl Deref for List {
    type Target = [Rank];

    #[inline]
    fn deref(&self) -> &[Rank] {
        &self.room[..self.len]
    }
}
