//! The names of a graph's vertices, packed into one string.

use std::fmt::Write;
use std::ops::{Index, Range};

use super::Vertex;

/// A list of names, indexed by [`Vertex`]. Whoever builds it keeps the names distinct.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Names {
    text: String,
    ends: Vec<usize>,
}

impl Names {
    /// The numbers of a range, in decimal.
    pub fn numbered(numbers: Range<usize>) -> Self {
        let mut names = Self::default();
        for number in numbers {
            write!(names.text, "{number}").expect("a string takes any write");
            names.ends.push(names.text.len());
        }
        names
    }

    /// Adds a name, and returns its vertex.
    pub fn push(&mut self, name: &str) -> Vertex {
        self.text.push_str(name);
        self.ends.push(self.text.len());
        (self.ends.len() - 1) as Vertex
    }

    /// The number of names.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there is no name.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// Every name, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len() as Vertex).map(|v| &self[v])
    }

    /// The vertex with this name, by a linear scan.
    pub fn find(&self, name: &str) -> Option<Vertex> {
        self.iter().position(|other| other == name).map(|v| v as Vertex)
    }
}

impl Index<Vertex> for Names {
    type Output = str;

    #[inline]
    fn index(&self, v: Vertex) -> &str {
        let start = v.checked_sub(1).map_or(0, |before| self.ends[before as usize]);
        &self.text[start..self.ends[v as usize]]
    }
}

impl<S: AsRef<str>> FromIterator<S> for Names {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut all = Self::default();
        for name in names {
            all.push(name.as_ref());
        }
        all
    }
}
