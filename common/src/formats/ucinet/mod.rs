//! UCINET's DL: a heading of keywords, and then matrices, in full or as lists. Each matrix is a graph.

mod heading;

use std::collections::HashMap;

use self::heading::{Heading, Layout, Words, is_keyword};
use super::builder::{Builder, Draft};
use super::error::{Fault, Result, refuse, shown};
use super::numbers::{self, entry, whole};
use super::roster::Roster;
use super::{limits, two_mode};
use crate::Vertex;

pub(super) fn sniff(text: &str) -> bool {
    let mut words = Words::new(text).map(|word| word.text);
    text.trim_start().starts_with(['d', 'D'])
        && words.next().is_some_and(|word| word.eq_ignore_ascii_case("dl"))
        && words.next().is_some_and(is_keyword)
        && text.lines().take(8).any(|line| line.contains(['=', ':']))
}

pub(super) fn read(text: &str) -> Result<Vec<Draft>> {
    let mut words = Words::new(text);
    drafts(&mut words).map_err(|fault| fault.on(words.line))
}

fn drafts(words: &mut Words<'_>) -> Result<Vec<Draft>> {
    let heading = Heading::read(words)?;
    let mut data = Data::new(&heading, words)?;
    let mut builders = Vec::new();
    for number in 1..=heading.matrices {
        let vertices: usize = data.modes.iter().map(|mode| mode.count).sum();
        limits::vertices(number * vertices.max(1) as u64)?;
        if number > 1 && data.words.peek().is_none() {
            refuse!(
                "the file states {} matrices, but holds {}: it is cut short",
                heading.matrices,
                number - 1
            );
        }
        builders.push(match heading.layout {
            Layout::Full | Layout::Upper | Layout::Lower => data.matrix()?,
            _ => data.lists()?,
        });
    }
    if let Some(word) = data.words.next() {
        refuse!("the data go on with {}, past the size that the file states", shown(word.text));
    }
    builders.into_iter().map(|builder| data.finish(builder)).collect()
}

/// The vertices of one kind.
struct Mode<'a> {
    count: usize,
    labels: Vec<&'a str>,
    /// By their labels in capitals, since UCINET tells no case apart.
    places: HashMap<String, Vertex>,
}

impl<'a> Mode<'a> {
    fn new(count: usize, labels: &[&'a str]) -> Result<Self> {
        if labels.len() > count {
            refuse!(
                "there are {} labels for {count} vertices: put those with spaces in quotes",
                labels.len()
            );
        }
        let places = labels.iter().map(|label| label.to_uppercase()).zip(0..).collect();
        Ok(Self { count, labels: labels.to_vec(), places })
    }

    /// The vertex with this label, which is the next one if the label is new.
    fn labelled(&mut self, label: &'a str) -> Result<Vertex> {
        let next = self.labels.len() as Vertex;
        let vertex = *self.places.entry(label.to_uppercase()).or_insert(next);
        self.labels.extend((vertex == next).then_some(label));
        if self.labels.len() > self.count {
            refuse!("the file states {} vertices, but {} is one more", self.count, shown(label));
        }
        Ok(vertex)
    }

    /// A label for each vertex, or none at all.
    fn all_labels(&self) -> Vec<String> {
        let unnamed = (1..=self.count - self.labels.len()).map(|number| format!("unnamed{number}"));
        self.labels
            .iter()
            .map(|label| label.to_string())
            .chain(unnamed.take_while(|_| !self.labels.is_empty()))
            .collect()
    }
}

struct Data<'r, 'a> {
    heading: &'r Heading<'a>,
    words: &'r mut Words<'a>,
    /// One, or the rows and then the columns.
    modes: Vec<Mode<'a>>,
}

impl<'r, 'a> Data<'r, 'a> {
    fn new(heading: &'r Heading<'a>, words: &'r mut Words<'a>) -> Result<Self> {
        let [rows, columns] = &heading.sides;
        let (Some(height), Some(width)) = (rows.count, columns.count) else {
            refuse!("the file does not state its size, as N= or as NR= and NC=");
        };
        let mut modes = vec![Mode::new(height, &rows.labels)?, Mode::new(width, &columns.labels)?];
        let are_labelled = !rows.labels.is_empty() && !columns.labels.is_empty();
        let are_alike = modes[0].places == modes[1].places;
        let are_apart = modes[0].places.keys().all(|label| !modes[1].places.contains_key(label));
        // Embedded labels show only later what they are. The first row's has to be among the columns'.
        let mut ahead = words.clone().map(|word| word.text.to_uppercase());
        let is_other = heading.has_two_counts
            && heading.layout == Layout::Full
            && rows.is_embedded
            && columns.is_embedded
            && {
                let above: Vec<_> = ahead.by_ref().take(width).collect();
                ahead.next().is_some_and(|label| !above.contains(&label))
            };
        if !(heading.is_two_mode || height != width || are_labelled && are_apart || is_other) {
            if are_labelled && !are_alike {
                refuse!("the rows and the columns have different labels, so this is not an adjacency matrix");
            }
            modes.remove(usize::from(columns.labels.is_empty()));
        } else if matches!(heading.layout, Layout::Upper | Layout::Lower) {
            refuse!("half of a matrix cannot hold two modes");
        }
        Ok(Self { heading, words, modes })
    }

    fn mode(&mut self, side: usize) -> &mut Mode<'a> {
        let last = self.modes.len() - 1;
        &mut self.modes[side.min(last)]
    }

    fn word(&mut self) -> Result<&'a str> {
        self.words.next().map(|word| word.text).ok_or_else(|| Fault::new("the data are cut short"))
    }

    /// The next word, if it is on the same line.
    fn further(&mut self) -> Option<&'a str> {
        self.words.peek().filter(|word| word.line == self.words.line)?;
        self.word().ok()
    }

    /// The row (side 0) or the column (side 1) that a word names.
    fn vertex(&mut self, side: usize, word: &'a str) -> Result<Vertex> {
        let (is_embedded, mode) = (self.heading.sides[side].is_embedded, self.mode(side));
        if is_embedded || !numbers::is_integer(word) && mode.places.contains_key(&word.to_uppercase()) {
            return mode.labelled(word);
        }
        numbers::vertex(Some(word), 1, mode.count)
    }

    /// The row or column of a matrix that comes at this place.
    fn placed(&mut self, side: usize, place: usize) -> Result<Vertex> {
        if !self.heading.sides[side].is_embedded {
            return Ok(place as Vertex);
        }
        self.word().and_then(|label| self.vertex(side, label))
    }

    fn tie(&self, builder: &mut Builder, u: Vertex, v: Vertex, value: &str) -> Result<()> {
        let Some(value) = entry(value) else { refuse!("expected a number, but found {}", shown(value)) };
        if value == 0.0 {
            return Ok(());
        }
        builder.weighted |= value != 1.0;
        builder.edge(u, v + if self.modes.len() > 1 { self.modes[0].count as Vertex } else { 0 })
    }

    fn matrix(&mut self) -> Result<Builder> {
        let (layout, height, width) = (self.heading.layout, self.mode(0).count, self.mode(1).count);
        let is_square = layout == Layout::Full && self.modes.len() == 1;
        let mut builder = if is_square { Builder::matrix() } else { Builder::default() };
        let columns = (0..width).map(|j| self.placed(1, j)).collect::<Result<Vec<_>>>()?;
        for i in 0..height {
            let span = match layout {
                Layout::Upper => i..width,
                Layout::Lower => 0..i + 1,
                _ => 0..width,
            };
            // Without its diagonal, half of a matrix has an empty row, whose label may be left out.
            let is_empty = self.heading.lacks_diagonal && span.len() == 1;
            let is_labelled = |data: &Self| {
                data.words
                    .peek()
                    .is_some_and(|word| data.modes[0].places.get(&word.text.to_uppercase()) == columns.get(i))
            };
            if is_empty && self.heading.sides[1].is_embedded && !is_labelled(self) {
                continue;
            }
            let u = self.placed(0, i)?;
            for j in span.filter(|&j| j != i || !self.heading.lacks_diagonal) {
                self.word().and_then(|value| self.tie(&mut builder, u, columns[j], value))?;
            }
        }
        Ok(builder)
    }

    /// Reads lines up to the `!` that ends a matrix.
    fn lists(&mut self) -> Result<Builder> {
        let (layout, mut row) = (self.heading.layout, 0);
        let mut builder = Builder::mirrored();
        while let Some(first) = self.words.next().map(|word| word.text).filter(|&first| first != "!") {
            row += 1;
            let u = match layout {
                Layout::Degrees => numbers::vertex(Some(&row.to_string()), 1, self.mode(0).count)?,
                _ => self.vertex(0, first)?,
            };
            let mut degree = 0;
            while let Some(word) = self.further() {
                let v = self.vertex(1, word)?;
                let value = if layout == Layout::Edges { self.further() } else { None };
                self.tie(&mut builder, u, v, value.unwrap_or("1"))?;
                degree += 1;
            }
            if layout == Layout::Edges && degree > 1 {
                refuse!("expected two vertices and a value: put labels with spaces in quotes");
            }
            if layout == Layout::Degrees && whole(Some(first), "the number of neighbours")? != degree {
                refuse!("the line states {first} neighbours, but lists {degree}");
            }
        }
        Ok(builder)
    }

    fn finish(&self, builder: Builder) -> Result<Draft> {
        match &self.modes[..] {
            [rows, columns] => two_mode::draft(
                [rows.count, columns.count],
                [&rows.all_labels(), &columns.all_labels()],
                builder,
            ),
            [mode, ..] if !mode.labels.is_empty() => Roster::labelled(&mode.all_labels(), builder),
            modes => Ok(builder.numbered(1, modes[0].count)),
        }
    }
}
